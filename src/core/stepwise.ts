// Long computations are generators, so that a fit without workers can give the event loop a turn, and any can tell how
// far it has come.
import type { Blas } from '../blas/blas.js';
import type { View } from '../blas/view.js';

/** Work that pauses now and then. Where it can tell, it yields the share of it that is done. */
export type Stepwise<T> = Generator<number | undefined, T, unknown>;

/** Multiplications between two pauses of a product: about a tenth of a second. */
const MOST_PER_STEP = 2 ** 30;
/** A tile of a product is no smaller, or packing its operands would take a noticeable share of its time. */
const LEAST_TILE = 384;

/** Runs work to its end. */
export function finish<T>(work: Stepwise<T>, onStep?: (share: number) => void): T {
  let next = work.next();
  for (; !next.done; next = work.next()) if (next.value !== undefined) onStep?.(next.value);
  return next.value;
}

/** Work that takes a larger whole from the share `from` to the share `to`. */
export function* within<T>(from: number, to: number, work: Stepwise<T>): Stepwise<T> {
  let next = work.next();
  for (; !next.done; next = work.next()) yield from + (to - from) * (next.value ?? 0);
  return next.value;
}

/** Runs the phases of one piece of work in turn. Each counts in its progress by the given relative cost. */
export function phases(...costs: number[]): <T>(work: Stepwise<T>) => Stepwise<T> {
  const total = costs.reduce((all, cost) => all + cost, 0);
  let [next, done] = [0, 0];
  return (work) => within(done / total, (done += costs[next++]) / total, work);
}

/** Work whose progress `observer` knows better than the work itself. */
export function* reporting<T>(observer: { readonly share: number }, work: Stepwise<T>): Stepwise<T> {
  let next = work.next();
  for (; !next.done; next = work.next()) yield observer.share;
  return next.value;
}

/** As `blas.scope`, for work that pauses. Nothing else may leave memory allocated in this Blas meanwhile. */
export function* scoped<T>(blas: Blas, work: () => Stepwise<T>): Stepwise<T> {
  const mark = blas.mark();
  try {
    return yield* work();
  } finally {
    blas.release(mark);
  }
}

/** `blas.gemm`, or with `upper` `blas.gemmUpper`, a tile of C at a time. The rounding is the same. */
export function* gemmInSteps(
  blas: Blas,
  alpha: number,
  a: View,
  b: View,
  beta: number,
  c: View,
  upper: boolean = false,
): Stepwise<View> {
  const cells = MOST_PER_STEP / a.cols;
  const height = Math.max(
    LEAST_TILE,
    Math.floor(upper ? Math.sqrt(cells) : Math.max(Math.sqrt(cells), cells / c.cols)),
  );
  const width = upper ? height : Math.max(LEAST_TILE, Math.floor(cells / Math.min(height, c.rows)));
  for (let i = 0; i < c.rows; i += height) {
    for (let j = upper ? i : 0; j < c.cols; j += width) {
      const tile = c.block(i, j, Math.min(height, c.rows - i), Math.min(width, c.cols - j));
      blas[upper && i === j ? 'gemmUpper' : 'gemm'](
        alpha,
        a.block(i, 0, tile.rows),
        b.block(0, j, b.rows, tile.cols),
        beta,
        tile,
      );
      yield (i + (tile.rows * (j + tile.cols)) / c.cols) / c.rows;
    }
  }
  return c;
}
