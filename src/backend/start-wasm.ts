// Starts TensorFlow.js's wasm backend without disturbing the application.
import { hasRoomForMemory, noRoomAdvice } from '../blas/wasm-module.js';
import { messageOf } from '../core/errors.js';
import { host } from '../host/current.js';
import { findsWasmFiles } from '../host/tensorflow-backends.node.js';
import { engine } from '../host/tensorflow.node.js';

/** The folder that holds TensorFlow.js's `.wasm` files, or the address of each by its file name. */
type WasmPaths = string | Record<string, string>;
type Factory = Parameters<ReturnType<typeof engine>['registerBackend']>[1];

/** TensorFlow.js picks the backend of highest priority. Its cpu backend has 1. */
const [LAST_RESORT, USUAL_PRIORITY] = [0, 2];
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

const isRunning = (): boolean => 'wasm' in engine().registry;

/** Whether the application imported the backend, and so has seen to its files. */
const isApplications = (): boolean => engine().registryFactory.wasm?.priority > LAST_RESORT;

function reregister(factory: Factory, priority: number): void {
  engine().removeBackend('wasm');
  engine().registerBackend('wasm', factory, priority);
}

/**
 * Calling the backend's factory ourselves keeps the cause of a failure, which `tf.setBackend` would print and drop, and
 * leaves the active backend usable in the meantime.
 */
async function start(paths: WasmPaths | undefined): Promise<void> {
  if (!hasRoomForMemory()) throw new Error(noRoomAdvice());
  if (paths !== undefined) await requireWasmAt(paths);
  const wasImported = isApplications();
  const { setWasmPaths } = await import('@tensorflow/tfjs-backend-wasm');
  const factory = engine().findBackendFactory('wasm');
  // As it registers itself, the backend would be picked before it is ready, and synchronous operations would throw.
  if (!wasImported && !isRunning()) reregister(factory, LAST_RESORT);
  if (paths !== undefined) setWasmPaths(paths);
  const started = [await withoutListeners(factory)];
  if (!isRunning()) reregister(() => started.pop() ?? factory(), USUAL_PRIORITY);
}

/**
 * Makes `tf.setBackend('wasm')` succeed at once, and says whether it could. Only files that were asked for by `paths`
 * are worth an error: this library's kernels need none.
 */
export async function startTensorFlowWasm(paths: WasmPaths | undefined): Promise<boolean> {
  if (isRunning()) return true;
  // TensorFlow.js prints its failure to find the files, so it must not get as far as looking.
  if (paths === undefined && !isApplications() && !findsWasmFiles()) return false;
  try {
    await start(paths);
    return true;
  } catch (cause) {
    if (paths === undefined) return false;
    const advice =
      'Set wasmPaths to where the .wasm files of @tensorflow/tfjs-backend-wasm are served, or leave it out.';
    throw new Error(`TensorFlow.js's wasm backend could not start: ${messageOf(cause)}. ${advice}`, { cause });
  }
}
