// The script of a thread that helps another with its kernels. The build bundles it into a string.
import {
  type HelperNews,
  instantiate,
  type Invitation,
  PRESENT,
  type Routine,
  SPINS,
  spinUntil,
  takeCalls,
  UNCLAIMED,
  WANTED,
} from './blas/board.js';

declare const port: {
  onmessage: (event: { data: Invitation | Record<never, never> }) => void;
  postMessage(news: HelperNews): void;
  close(): void;
};

/** A helper that has had no work for this long leaves, and lets go of the memory. */
const IDLE_MS = 3000;

port.onmessage = ({ data }) => {
  if (!('module' in data)) return port.postMessage('started');
  const { memory, counters, calls, thread } = data;
  const exports = instantiate(data);
  const routines = Object.values(exports) as Routine[];
  (exports.setThread as Routine)(thread);
  let bytes = 0;
  // Another thread's growth of the memory reaches this instance only in time, unless it asks.
  const catchUp = (): void => {
    if (calls[1] > bytes) bytes = 2 ** 16 * memory.grow(0);
  };
  /** Whether there may be work before the idle time is over. */
  const awaitWork = (): boolean =>
    spinUntil(counters, UNCLAIMED, false, SPINS) || Atomics.wait(counters, UNCLAIMED, 0, IDLE_MS) !== 'timed-out';
  while (awaitWork()) {
    const wanted = Atomics.load(counters, WANTED);
    if (thread <= wanted) takeCalls(data, routines, catchUp);
    else if (Atomics.wait(counters, WANTED, wanted, IDLE_MS) === 'timed-out') break;
  }
  Atomics.store(counters, PRESENT + thread, 0);
  port.postMessage('left');
  // That message has it ended, but not while its starter is busy.
  port.close();
};
