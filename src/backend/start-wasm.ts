// Starts TensorFlow.js's wasm backend without disturbing the application.
import { host } from '../host/current.js';
import * as tf from '@tensorflow/tfjs-core';
import { messageOf } from '../errors.js';

/** The folder that holds TensorFlow.js's `.wasm` files, or the address of each by its file name. */
type WasmPaths = string | Record<string, string>;

const PROCESS_EVENTS = ['uncaughtException', 'unhandledRejection'];
const SIMD_FILE = 'tfjs-backend-wasm-simd.wasm';

/** After one failed load TensorFlow.js refuses new paths for good, so a wrong address must be caught before that. */
async function requireWasmAt(paths: WasmPaths): Promise<void> {
  const address = typeof paths === 'string' ? paths + SIMD_FILE : paths[SIMD_FILE];
  try {
    if (!WebAssembly.validate(await host.loadAsset(address))) throw new Error('it is not a WebAssembly file');
  } catch (cause) {
    throw new Error(`${SIMD_FILE} could not be loaded from ${String(address).slice(0, 200)}: ${messageOf(cause)}`, {
      cause,
    });
  }
}

/** Runs `start`, then takes off the process listeners that Emscripten adds: they rethrow every error of the application. */
async function withoutListeners<T>(start: () => T | Promise<T>): Promise<T> {
  const emitter = globalThis.process as NodeJS.EventEmitter | undefined;
  const before = PROCESS_EVENTS.map((event) => emitter?.listeners?.(event) ?? []);
  try {
    return await start();
  } finally {
    PROCESS_EVENTS.forEach((event, i) => {
      for (const listener of emitter?.listeners?.(event) ?? []) {
        // The application may have added listeners of its own meanwhile.
        const isEmscriptens = /ExitStatus|^function ?\((\w+)\) ?\{\s*throw \1;?\s*\}$/.test(String(listener));
        if (isEmscriptens && !before[i].includes(listener)) emitter?.off(event, listener as () => void);
      }
    });
  }
}

/** Whether TensorFlow.js's own `.wasm` files are within reach. An application that imported the backend has seen to that. */
export function canStartTensorFlowWasm(paths: WasmPaths | undefined): boolean {
  return host.findsWasmFiles || paths !== undefined || Boolean(tf.findBackendFactory('wasm'));
}

/**
 * Makes `tf.setBackend('wasm')` succeed at once. Calling the backend's factory ourselves keeps the cause of a failure,
 * which `tf.setBackend` would print and drop, and leaves the active backend usable in the meantime.
 */
export async function startTensorFlowWasm(paths: WasmPaths | undefined): Promise<void> {
  const isRunning = (): boolean => 'wasm' in tf.engine().registry;
  if (isRunning()) return;
  // With no backend active, the import alone would make the application's synchronous operations throw.
  if (!tf.getBackend()) await tf.setBackend('cpu');
  try {
    if (paths !== undefined) await requireWasmAt(paths);
    const { setWasmPaths } = await import('@tensorflow/tfjs-backend-wasm');
    if (paths !== undefined) setWasmPaths(paths);
    const factory = tf.findBackendFactory('wasm');
    const started = [await withoutListeners(factory)];
    if (isRunning()) return;
    tf.removeBackend('wasm');
    tf.registerBackend('wasm', () => started.pop() ?? factory(), 2);
  } catch (cause) {
    const advice =
      'Set wasmPaths to where the .wasm files of @tensorflow/tfjs-backend-wasm are served, or leave it out.';
    throw new Error(`TensorFlow.js's wasm backend could not start: ${messageOf(cause)}. ${advice}`, { cause });
  }
}
