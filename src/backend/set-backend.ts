// Switches this library's backend, and TensorFlow.js's with it where that takes nothing from the application.
import { messageOf } from '../core/errors.js';
import { defaultThreads } from '../core/limits.js';
import { engine } from '../host/tensorflow.node.js';
import { checkOptions, either, integer, oneOf, requireValue, text } from '../core/options.js';
import { MOST_HELPERS } from '../blas/board.js';
import { choose } from './backend.js';
import { type BackendName, blasFor, fallbackAdvice } from './engines.js';
import { prepareHelpers } from './recruit.js';
import { startTensorFlowWasm } from './start-wasm.js';
import { isOurs } from './tensorflow.js';

/** Options of {@link setBackend}. */
export interface BackendOptions {
  /**
   * Where the `.wasm` files of `@tensorflow/tfjs-backend-wasm` are served: their folder, or an address for each file
   * name. In a browser or a bundle, TensorFlow.js itself switches to `wasm` only with these; this library's kernels
   * need no files.
   */
  wasmPaths?: string | Record<string, string>;
  /**
   * The most threads that a large `fit` or `transform` uses on `wasm`, the calling one included. By default one a core,
   * up to 8. A browser page has them only under cross-origin isolation, and for its first large fit only if
   * `setBackend('wasm')` has started them. They change no result.
   */
  threads?: number;
}

let lastSwitch: Promise<unknown> = Promise.resolve();

/** Whether TensorFlow.js is on a backend such as `webgl`, or may yet pick one and was not told where to find `wasm`. */
function hasOtherBackend({ wasmPaths }: BackendOptions): boolean {
  const { backendName, registryFactory } = engine();
  if (backendName) return !isOurs(backendName);
  return wasmPaths === undefined && !Object.keys(registryFactory).every(isOurs);
}

async function switchTensorFlow(name: BackendName, options: BackendOptions): Promise<void> {
  if (hasOtherBackend(options)) return;
  if (name === 'wasm' && !(await startTensorFlowWasm(options.wasmPaths))) return;
  // The application may have started a backend meanwhile.
  if (hasOtherBackend(options)) return;
  if (!(await engine().setBackend(name))) throw new Error(`TensorFlow.js could not start its ${name} backend.`);
}

async function switchTo(name: BackendName, options: BackendOptions): Promise<void> {
  try {
    blasFor(name);
  } catch (cause) {
    const reasons = [...new Set([messageOf(cause), fallbackAdvice()])].join(' ');
    throw new Error(`WebAssembly with SIMD can't run here: ${reasons} Fits still run on the cpu backend.`, { cause });
  }
  await switchTensorFlow(name, options);
  choose(name, options.threads);
  await prepareHelpers(name === 'wasm' ? (options.threads ?? defaultThreads()) - 1 : 0);
}

/**
 * Chooses where `fit` and `transform` run, and makes that TensorFlow.js's active backend. Only this library switches
 * if the application has a different one, such as `webgl`, or if TensorFlow.js's `.wasm` files are out of reach. On
 * failure the promise rejects with the cause, and both backends are what they were.
 */
export async function setBackend(name: BackendName, options?: BackendOptions): Promise<void> {
  requireValue('setBackend: the name', name, oneOf('cpu', 'wasm'));
  const isMap = (value: unknown): boolean =>
    Object(value) === value && Object.values(value as object).every(text.accepts);
  const checked = checkOptions('setBackend', options, {
    wasmPaths: either(text, { expected: 'an object of addresses by file name', accepts: isMap }),
    threads: integer(1, 1 + MOST_HELPERS),
  });
  const thisSwitch = lastSwitch.then(() => switchTo(name, checked));
  lastSwitch = thisSwitch.catch(() => undefined);
  return thisSwitch;
}
