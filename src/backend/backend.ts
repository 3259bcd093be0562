// Which backend a synchronous fit runs on.
/** Registers the cpu backend. The mark keeps TensorFlow.js's types out of ours. @internal */
import '@tensorflow/tfjs-backend-cpu';
import * as tf from '@tensorflow/tfjs-core';
import { messageOf } from '../errors.js';
import { checkOptions, either, oneOf, requireValue, text } from '../options.js';
import { type BackendName, blasFor, releaseMemory } from './engines.js';
import { type Dispatch, type Plan, runKernelOn, runPlan } from './plan.js';
import { canStartTensorFlowWasm, startTensorFlowWasm } from './start-wasm.js';
import { runKernelInTensorFlow } from './tensorflow.js';

/** Options of {@link setBackend}. */
export interface BackendOptions {
  /**
   * Where the `.wasm` files of `@tensorflow/tfjs-backend-wasm` are served: their folder, or an address for each file
   * name. In a browser, TensorFlow.js itself switches to `wasm` only with these; this library's kernels need no files.
   */
  wasmPaths?: string | Record<string, string>;
}

let chosen: BackendName | undefined;
/** Whether our kernels are on `wasm` while TensorFlow.js, for want of its files, stays on `cpu`. */
let isWasmAlone = false;
let lastSwitch: Promise<unknown> = Promise.resolve();

function isOurs(name: string | undefined): name is BackendName {
  return name === 'cpu' || name === 'wasm';
}

/** The backend that `fit` and `transform` run on now. */
export function getBackend(): BackendName {
  const active = tf.getBackend();
  return isOurs(active) && !isWasmAlone ? active : (chosen ?? 'cpu');
}

/** Whether fits run on `cpu` only because nobody chose. */
export function isOnDefaultBackend(): boolean {
  return chosen === undefined && getBackend() === 'cpu';
}

async function switchTo(name: BackendName, { wasmPaths }: BackendOptions): Promise<void> {
  try {
    blasFor(name);
  } catch (cause) {
    const advice = "A Content Security Policy must allow 'wasm-unsafe-eval'. Fits still run on the cpu backend.";
    throw new Error(`WebAssembly with SIMD can't run here: ${messageOf(cause)} ${advice}`, { cause });
  }
  const active = tf.getBackend();
  const isAlone = name === 'wasm' && !canStartTensorFlowWasm(wasmPaths);
  if (!isAlone && (!active || isOurs(active))) {
    if (name === 'wasm') await startTensorFlowWasm(wasmPaths);
    if (!(await tf.setBackend(name))) throw new Error(`TensorFlow.js could not start its ${name} backend.`);
  }
  [chosen, isWasmAlone] = [name, isAlone];
}

/**
 * Chooses where `fit` and `transform` run, and makes that TensorFlow.js's active backend. If the application has a
 * different one active, such as `webgl`, that stays as it is and only this library switches. On failure the promise
 * rejects with the cause, and the backend is what it was.
 */
export async function setBackend(name: BackendName, options?: BackendOptions): Promise<void> {
  requireValue('setBackend: the name', name, oneOf('cpu', 'wasm'));
  const isMap = (value: unknown): boolean =>
    Object(value) === value && Object.values(value as object).every(text.accepts);
  const checked = checkOptions('setBackend', options, {
    wasmPaths: either(text, { expected: 'an object of addresses by file name', accepts: isMap }),
  });
  const thisSwitch = lastSwitch.then(() => switchTo(name, checked));
  lastSwitch = thisSwitch.catch(() => undefined);
  return thisSwitch;
}

/** Whether kernels can go through TensorFlow.js without changing which backend it uses, or would pick. */
function isActiveInTensorFlow(name: BackendName): boolean {
  const registered = tf.engine().backendNames();
  if ((tf.getBackend() ?? (registered.length === 1 ? registered[0] : null)) !== name) return false;
  try {
    return Boolean(tf.backend());
  } catch {
    // The application is starting a backend right now.
    return false;
  }
}

/** Runs a plan on this thread, on the backend that {@link getBackend} names. */
export function runNow<T>(plan: Plan<T>): T {
  const name = getBackend();
  const dispatch: Dispatch = (call) =>
    isActiveInTensorFlow(name) ? runKernelInTensorFlow(name, call) : runKernelOn(blasFor(name), call);
  try {
    return runPlan(plan, dispatch);
  } finally {
    releaseMemory();
  }
}
