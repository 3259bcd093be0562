import { ValidationError } from '../core/errors.js';
import type { Host } from './host.js';

const GIGABYTE = 2 ** 30;

/** The host in browsers, and in any other runtime that lacks Node's modules. */
export const host: Host = {
  cores: () => globalThis.navigator?.hardwareConcurrency ?? 1,
  // Browsers don't tell; these are what a tab gets on a desktop.
  memoryBytes: () => 8 * GIGABYTE,
  freeHeapBytes: () => 2 * GIGABYTE,
  spareAddresses: () => Infinity,
  wasmReservation: (bytes) => bytes,
  roomForThreads: () => Infinity,
  startsHelpersAhead: globalThis.crossOriginIsolated === true,
  startThread(source, { onMessage, onDeath }) {
    const url = URL.createObjectURL(new Blob([`const port = self;${source}`], { type: 'text/javascript' }));
    try {
      const worker = new Worker(url);
      worker.onmessage = ({ data }) => onMessage(data);
      worker.onerror = (event) => {
        event.preventDefault();
        onDeath(event.message ?? 'the browser refused to run it');
      };
      return {
        post: (message, transfer) => worker.postMessage(message, transfer),
        keepAlive: () => undefined,
        terminate: () => worker.terminate(),
      };
    } finally {
      URL.revokeObjectURL(url);
    }
  },
  nextTurn: () => new Promise((resolve) => setTimeout(resolve)),
  async loadAsset(address) {
    const response = await fetch(address);
    if (!response.ok) throw new Error(`the server answered ${response.status}`);
    return new Uint8Array(await response.arrayBuffer());
  },
  readFile(path) {
    throw new ValidationError(
      `Reading ${String(path)} by its path needs Node. In a browser, pass the bytes to parseTable.`,
    );
  },
};
