// As a monitoring agent does, this holds a timer in each thread that loads it. It also says so.
if (!require('node:worker_threads').isMainThread) {
  require('node:fs').writeSync(2, 'The preload ran in a thread.\n');
  setInterval(() => undefined, 1000);
}
