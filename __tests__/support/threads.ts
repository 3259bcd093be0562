import { host } from '../../src/host/current.js';

/** The threads that the library has started since the last `killThreads`. */
export const threads = [];
const deaths = [];

const { startThread } = host;
host.startThread = (source, events, reserving) => {
  let noteDeath;
  const onDeath = (reason) => {
    events.onDeath(reason);
    noteDeath();
  };
  threads.push(startThread(source, { ...events, onDeath }, reserving));
  deaths.push(new Promise((resolve) => (noteDeath = resolve)));
  return threads.at(-1);
};

/** Ends every thread, and resolves once the library has heard of it. */
export async function killThreads() {
  for (const thread of threads.splice(0)) thread.terminate();
  await Promise.all(deaths);
}
