const WIDTH = 30;
/** Work that ends sooner than this shows no bar. */
const QUIET_MS = 500;

/** An `onProgress` that draws a bar on standard error, and a `clear` for when the work is done. */
export function progressBar(title) {
  const { isTTY } = process.stderr;
  let next = Date.now() + QUIET_MS;
  let isShown = false;
  return {
    onProgress({ stage, done, total }) {
      if (Date.now() < next) return;
      next = Date.now() + (isTTY ? 50 : 1000);
      const bar = '#'.repeat(Math.round((WIDTH * done) / total)).padEnd(WIDTH, '-');
      const line = `${title} [${bar}] ${stage} ${done}/${total}`;
      process.stderr.write(isTTY ? `\r\x1b[K${line}` : `${line}\n`);
      isShown = true;
    },
    clear() {
      if (isTTY && isShown) process.stderr.write('\r\x1b[K');
    },
  };
}
