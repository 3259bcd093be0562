// This thread's two Blas objects, made on first use.
import type { Blas } from '../blas/blas.js';
import { CpuBlas } from '../blas/cpu.js';
import type { Recruiter } from '../blas/team.js';
import { WasmBlas } from '../blas/wasm.js';
import { HeapLimitError } from '../blas/wasm-heap.js';
import { hasRoomForMemory, noRoomAdvice, roomForMemory } from '../blas/wasm-module.js';
import type { Stepwise } from '../core/stepwise.js';
import { type KernelCall, startKernel } from './plan.js';

/** The backends that the kernels run on. */
export type BackendName = 'cpu' | 'wasm';

/** A WASM memory never shrinks, so one that has grown past this is let go when its work is done. */
const MOST_BYTES_KEPT = 2 ** 27;

let cpu: CpuBlas | undefined;
let wasm: WasmBlas | undefined;
/** The one that was let go. Until it is collected it serves again, so that two large memories never pile up. */
let released: WeakRef<WasmBlas> | undefined;
let wasmIsForbidden = false;
let findRoom = roomForMemory;
/** What `findRoom` gave for the latest memory. */
let ceiling = 0;
let team: { threads: number; recruit?: Recruiter } = { threads: 1 };

/** Lets this thread's WASM kernels use so many threads, its own included, where memory can be shared. */
export function useThreads(threads: number, recruit: Recruiter): void {
  team = { threads, recruit };
}

/** Gives a worker's memories the size that the main thread has found room for. With 0 it runs on `cpu`. */
export function allowMemory(bytes: number): void {
  findRoom = () => bytes;
}

/** The size that this thread's WASM memory may grow to, or 0 where it runs on `cpu`. */
export function memoryCeiling(): number {
  return fastestBlas() === cpu ? 0 : ceiling;
}

function makeWasmBlas(): WasmBlas {
  ceiling = findRoom();
  if (ceiling === 0) throw new Error(noRoomAdvice());
  try {
    if (typeof SharedArrayBuffer !== 'undefined') {
      return new WasmBlas((invitation) => team.recruit?.(invitation), ceiling);
    }
  } catch {
    // Shared memory reserves all its addresses at once, which not every system grants.
  }
  return new WasmBlas(undefined, ceiling);
}

/** The Blas of a backend. Throws if that is `wasm` and the platform forbids it, or has no room for it. */
export function blasFor(backend: BackendName): Blas {
  if (backend === 'cpu') return (cpu ??= new CpuBlas());
  wasm ??= released?.deref() ?? makeWasmBlas();
  wasm.team?.limit(team.threads);
  return wasm;
}

/** The WASM Blas where it can run, and the portable one elsewhere. */
export function fastestBlas(): Blas {
  try {
    if (!wasmIsForbidden) return blasFor('wasm');
  } catch {
    // Room may come back, when workers end.
    wasmIsForbidden = ceiling > 0;
  }
  return blasFor('cpu');
}

/** Why this thread runs on `cpu` although nobody asked for that, and what to do about it. */
export function fallbackAdvice(): string {
  return ceiling === 0 ? noRoomAdvice() : "A Content Security Policy must allow 'wasm-unsafe-eval'.";
}

/** A kernel's run on `blas`, or anew on `cpu` if the system refuses that Blas the memory. */
export function* startWhereItFits(blas: Blas, call: KernelCall): Stepwise<object> {
  try {
    return yield* startKernel(blas, call);
  } catch (error) {
    if (!(error instanceof HeapLimitError && error.cause)) throw error;
    return yield* startKernel(blasFor('cpu'), call);
  }
}

/** Lets this thread's WASM memory be collected, and tells whether there was one. */
export function dropMemory(): boolean {
  if (wasm) [released, wasm] = [new WeakRef(wasm), undefined];
  return released?.deref() !== undefined;
}

/**
 * Gives a large WASM memory back to the system, unless its addresses might not be had again. Its helpers leave by
 * themselves once they are idle.
 */
export function releaseMemory(): void {
  if (wasm && wasm.heap.store.values.byteLength > MOST_BYTES_KEPT && hasRoomForMemory()) dropMemory();
}
