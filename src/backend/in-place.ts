// The kernels that an asynchronous fit runs on the calling thread. They pause, and other fits go on meanwhile.
import type { Blas } from '../blas/blas.js';
import { WasmBlas } from '../blas/wasm.js';
import { host } from '../host/current.js';
import { fastestBlas, memoryCeiling, startWhereItFits, useThreads } from './engines.js';
import type { KernelCall } from './plan.js';
import { startHelper } from './recruit.js';

/** What to await between two steps of a kernel. It is told the share that is done, and throws to stop the kernel. */
type Pause = (share: number | undefined) => Promise<void>;

/** The end of the queue for this thread's own Blas. */
let lastInLine: Promise<unknown> = Promise.resolve();

/** The Blas of a finished fit, until it is collected. A new memory for each tiny fit would cost more than the fit. */
let spare: WeakRef<Blas> | undefined;

function takeBlas(): Blas {
  const blas = spare?.deref() ?? new WasmBlas();
  spare = undefined;
  return blas;
}

async function runWithPauses(blas: Blas, call: KernelCall, pause: Pause): Promise<object> {
  const mark = blas.mark();
  try {
    const steps = startWhereItFits(blas, call);
    let next = steps.next();
    for (; !next.done; next = steps.next()) await pause(next.value);
    return next.value;
  } finally {
    blas.release(mark);
  }
}

/** Runs one fit's kernels in place, in a WASM memory of the fit's own unless addresses are limited. */
export class InPlace {
  private own: Blas | undefined;

  /** `threads` is the most that a kernel uses where it stands in for workers that had no room. */
  constructor(private readonly threads: number) {}

  /** Leaves the memory to the next fit. Only for a fit that has succeeded: an aborted one may still be inside a kernel. */
  finish(): void {
    if (this.own) spare = new WeakRef(this.own);
  }

  run(call: KernelCall, pause: Pause): Promise<object> {
    if (memoryCeiling() === 0) return runWithPauses(fastestBlas(), call, pause);
    if (host.spareAddresses() === Infinity) return runWithPauses((this.own ??= takeBlas()), call, pause);
    // Memory is freed as a stack. A whole `fit` can run within a pause, but two kernels that pause must take turns.
    const result = lastInLine.then(async () => {
      await pause(undefined);
      useThreads(this.threads, startHelper);
      return runWithPauses(fastestBlas(), call, pause);
    });
    lastInLine = result.then(
      () => undefined,
      () => undefined,
    );
    return result;
  }
}
