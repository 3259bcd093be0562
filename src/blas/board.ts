// The shared memory through which a thread hands calls of WASM routines to its helpers.

/** The places of the board's counters. */
export const UNCLAIMED = 0,
  UNFINISHED = 16,
  FAILED = 17,
  WANTED = 32,
  PRESENT = 48;
/** The most helpers of one team. Each has a flag from PRESENT on. */
export const MOST_HELPERS = 63;
/** The most calls on the board. Each takes ROW numbers: its routine's place among the exports, and its arguments. */
export const MOST_CALLS = 512,
  ROW = 12;
/** A thread looks this often for what it awaits before it sleeps: about a tenth of a millisecond. */
export const SPINS = 10_000;

/** An exported function of the module. */
export type Routine = (...args: number[]) => number;

/** A team's shared memory. */
export interface Board {
  counters: Int32Array;
  /** The number of calls, and the bytes of the WASM memory; then the calls. */
  calls: Float64Array;
}

/** All that a helper needs to join a team. */
export interface Invitation extends Board {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
  /** Its number, from 1. */
  thread: number;
}

/** What a helper tells the thread that started it. */
export type HelperNews = 'started' | 'left';

/** The routines of a new instance of the module. */
export function instantiate({ module, memory }: Pick<Invitation, 'module' | 'memory'>): WebAssembly.Exports {
  return new WebAssembly.Instance(module, { env: { memory }, counts: { log1p: Math.log1p } }).exports;
}

/** An empty board. */
export function makeBoard(): Board {
  return {
    counters: new Int32Array(new SharedArrayBuffer(4 * (PRESENT + 1 + MOST_HELPERS))),
    calls: new Float64Array(new SharedArrayBuffer(8 * ROW * (1 + MOST_CALLS))),
  };
}

/**
 * Looks at a counter again and again, and tells whether it came to be 0, or with `zero` false anything else. It stands
 * alone because V8 would otherwise throw away the compiled loop at each of its rare ends.
 */
export function spinUntil(counters: Int32Array, place: number, zero: boolean, spins: number): boolean {
  for (let spin = 0; spin < spins; spin++) if ((Atomics.load(counters, place) === 0) === zero) return true;
  return false;
}

/**
 * Claims calls one at a time and runs them, until none is left. A call is read only once it is claimed, and the board
 * doesn't change while one is unfinished, so a thread that comes late can't mistake one round for another.
 */
export function takeCalls({ counters, calls: c }: Board, routines: readonly Routine[], beforeCall?: () => void): void {
  for (let left = Atomics.load(counters, UNCLAIMED); left > 0; left = Atomics.load(counters, UNCLAIMED)) {
    if (Atomics.compareExchange(counters, UNCLAIMED, left, left - 1) !== left) continue;
    const i = ROW * (1 + c[0] - left);
    try {
      beforeCall?.();
      // prettier-ignore
      routines[c[i]](c[i + 1], c[i + 2], c[i + 3], c[i + 4], c[i + 5], c[i + 6], c[i + 7], c[i + 8], c[i + 9], c[i + 10], c[i + 11]);
    } catch {
      Atomics.store(counters, FAILED, 1);
    }
    if (Atomics.sub(counters, UNFINISHED, 1) === 1) Atomics.notify(counters, UNFINISHED);
  }
}
