import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { availableParallelism, totalmem } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { getHeapStatistics } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { freeOf, limitOf, spareOf, wasmReservation } from './address-space.js';
import type { Host } from './host.js';

/** The addresses that Node reserves for itself, at the least. */
const PROCESS_ADDRESSES = 1e9;
/** Those of a thread: 100 MB up to Node 24, where this leaves room for its heap, and 400 MB in Node 26. */
const THREAD_ADDRESSES = 420e6;

/**
 * What gives a script its `port`. Node's own `onmessage` would load its HTTP client for the class of the event, which
 * takes time and a WASM memory. Deno's port can't be closed.
 */
const PRELUDE = `const { parentPort } = require('node:worker_threads');
const port = { postMessage: (...args) => parentPort.postMessage(...args), close: () => parentPort.close?.() };
parentPort.on('message', (data) => port.onmessage({ data }));`;

/** The threads that are still starting, and the addresses that each will take, which the system may not show yet. */
const starting = new Map<Worker, number>();

function roomForThreads(reserving: number): number {
  const byAddresses = host.spareAddresses() / (THREAD_ADDRESSES + reserving);
  return Math.max(0, Math.floor(Math.min(byAddresses, spareOf('data') / THREAD_ADDRESSES - starting.size)));
}

/** The host under Node. */
export const host: Host = {
  cores: availableParallelism,
  memoryBytes: () =>
    Math.min(
      totalmem(),
      process.constrainedMemory() || Infinity,
      limitOf('addresses') - PROCESS_ADDRESSES,
      limitOf('data'),
    ),
  freeHeapBytes: () => Math.min(getHeapStatistics().total_available_size, freeOf('addresses'), freeOf('data')),
  spareAddresses: () => [...starting.values()].reduce((spare, bytes) => spare - bytes, spareOf('addresses')),
  wasmReservation,
  roomForThreads,
  startsHelpersAhead: false,
  startThread(source, { onMessage, onDeath }, reserving = 0) {
    if (roomForThreads(reserving) === 0) throw new Error('The limits of ulimit leave no room for a thread.');
    const worker = new Worker(PRELUDE + source, {
      eval: true,
      // These keep the application's preloads, loaders and --input-type, also those of NODE_OPTIONS, from our script.
      execArgv: [],
      env: {},
      // Matrices are freed by collections of the young generation, which a small one makes frequent. The default code
      // range would reserve 512 MB.
      resourceLimits: { maxYoungGenerationSizeMb: 8, codeRangeSizeMb: 16 },
    });
    starting.set(worker, THREAD_ADDRESSES + reserving);
    for (const event of ['message', 'exit']) worker.once(event, () => starting.delete(worker));
    worker.on('message', onMessage);
    worker.on('error', (error) => onDeath(error.message));
    worker.on('exit', (code) => onDeath(`it exited with code ${code}`));
    return {
      post: (message, transfer) => worker.postMessage(message, transfer),
      keepAlive: (on) => (on ? worker.ref() : worker.unref()),
      terminate: () => void worker.terminate(),
    };
  },
  nextTurn: () => setImmediate(),
  loadAsset: (path) => readFile(path.startsWith('file:') ? new URL(path) : path),
  readFile: (path) => createReadStream(path, { highWaterMark: 1 << 20 }),
};
