// Which backend a synchronous fit runs on.
import { HeapLimitError } from '../blas/wasm-heap.js';
import { engine } from '../host/tensorflow.node.js';
import { defaultThreads } from '../core/limits.js';
import { type BackendName, blasFor, memoryCeiling, releaseMemory, useThreads } from './engines.js';
import { type Dispatch, type Plan, runPlan } from './plan.js';
import { startHelper } from './recruit.js';
import { runKernelInTensorFlow } from './tensorflow.js';

let chosen: BackendName | undefined;
let threads: number | undefined;

/** Records what `setBackend` was given. */
export function choose(name: BackendName, mostThreads: number | undefined): void {
  [chosen, threads] = [name, mostThreads];
}

/** The backend that somebody asked for, here or through TensorFlow.js. */
function requested(): BackendName | undefined {
  const { backendName, registry } = engine();
  // TensorFlow.js also comes to cpu by itself, with the first tensor. That is a choice only if it has left wasm.
  if ((backendName === 'wasm' || backendName === 'cpu') && 'wasm' in registry) return backendName;
  return chosen;
}

/**
 * The backend that `fit` and `transform` run on now. With no set-up that is `wasm` wherever it compiles, and `cpu`
 * elsewhere. It need not be TensorFlow.js's own.
 */
export function getBackend(): BackendName {
  const name = requested() === 'cpu' || memoryCeiling() === 0 ? 'cpu' : 'wasm';
  // Asking has taken hold of the memory again.
  releaseMemory();
  return name;
}

/** Whether fits run on `cpu` only because WASM can't. */
export function isOnFallback(): boolean {
  return requested() !== 'cpu' && getBackend() === 'cpu';
}

/** Runs a plan on this thread, on the backend that {@link getBackend} names. */
export function runNow<T>(plan: Plan<T>): T {
  useThreads((threads ??= defaultThreads()), startHelper);
  const name = getBackend();
  const dispatch: Dispatch = (call) => {
    try {
      return runKernelInTensorFlow(blasFor(name), call);
    } catch (error) {
      // Unless WASM was asked for, its 4 GB are no limit.
      if (error instanceof HeapLimitError && !requested()) return runKernelInTensorFlow(blasFor('cpu'), call);
      throw error;
    }
  };
  try {
    return runPlan(plan, dispatch);
  } finally {
    releaseMemory();
  }
}
