import { createReadStream } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { availableParallelism, totalmem } from 'node:os';
import { setImmediate } from 'node:timers/promises';
import { getHeapStatistics } from 'node:v8';
import { Worker } from 'node:worker_threads';
import { addressLimit, freeAddresses, spareAddresses, wasmReservation } from './address-space.js';
import type { Host } from './host.js';

/** The addresses that Node reserves for itself, at the least. */
const PROCESS_ADDRESSES = 1e9;
/** Those of a thread: 100 MB up to Node 24, where this leaves room for its heap, and 400 MB in Node 26. */
const THREAD_ADDRESSES = 420e6;

/** The addresses of threads that are still starting, which the system may not have counted yet. */
let promised = 0;

/** The host under Node. */
export const host: Host = {
  cores: availableParallelism,
  memoryBytes: () => Math.min(totalmem(), process.constrainedMemory() || Infinity, addressLimit() - PROCESS_ADDRESSES),
  freeHeapBytes: () => Math.min(getHeapStatistics().total_available_size, freeAddresses()),
  spareAddresses: () => spareAddresses() - promised,
  wasmReservation,
  roomForThreads: (reserving) => Math.max(0, Math.floor(host.spareAddresses() / (THREAD_ADDRESSES + reserving))),
  startsHelpersAhead: false,
  startThread(source, { onMessage, onDeath }, reserving = 0) {
    if (host.roomForThreads(reserving) === 0) throw new Error('ulimit -v leaves no room for a thread.');
    const worker = new Worker(`const port = require('node:worker_threads').parentPort;${source}`, {
      eval: true,
      // These keep the application's preloads, loaders and --input-type, also those of NODE_OPTIONS, from our script.
      execArgv: [],
      env: {},
      // Matrices are freed by collections of the young generation, which a small one makes frequent. The default code
      // range would reserve 512 MB.
      resourceLimits: { maxYoungGenerationSizeMb: 8, codeRangeSizeMb: 16 },
    });
    let untaken = THREAD_ADDRESSES + reserving;
    promised += untaken;
    const settle = (): void => void ([promised, untaken] = [promised - untaken, 0]);
    worker.once('message', settle).once('exit', settle);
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
