// The dense symmetric eigensolver: reduce to tridiagonal form, solve that, and transform back. For all eigenpairs it is
// LAPACK's dsyevd, and for a few its dsyevx.
import type { Blas } from '../../blas/blas.js';
import { type View, viewOf } from '../../blas/view.js';
import { maxAbs, powerOfTwo } from '../dense/basics.js';
import { divideAndConquer } from './divide-and-conquer.js';
import { applyReflectors } from '../dense/householder.js';
import { inverseIteration } from './inverse-iteration.js';
import { range } from '../../core/matrix.js';
import { scoped, type Stepwise, within } from '../../core/stepwise.js';
import { sturmCount, type Tridiagonal } from './tridiagonal.js';
import { tridiagonalize } from './tridiagonalize.js';

/** Eigenvalues in descending order, and their unit eigenvectors as rows. */
export interface Eigenpairs {
  values: Float64Array;
  vectors: View;
}

/** How many eigenpairs are wanted from each end of the spectrum. Together they are at most all. */
export interface Ends {
  top: number;
  bottom: number;
}

/** The places, in descending order of n eigenvalues, of those at the wanted ends. */
export function ranksAt({ top, bottom }: Ends, n: number): number[] {
  return range(top + bottom).map((i) => (i < top ? i : n - top - bottom + i));
}

/** Entries of the vectors that inverse iteration, which doesn't pause, finds in some hundredths of a second. */
const MOST_ITERATED = 2 ** 17;

/** Moves row `order[i]` to row i, in place, following the permutation's cycles. */
function permuteRows(blas: Blas, z: View, order: number[]): void {
  const held = blas.alloc(1, z.cols);
  const placed = new Uint8Array(order.length);
  for (let start = 0; start < order.length; start++) {
    if (!placed[start]) held.assign(z.row(start));
    for (let i = start; !placed[i]; i = order[i]) {
      z.row(i).assign(order[i] === start ? held : z.row(order[i]));
      placed[i] = 1;
    }
  }
}

/** Writes the wanted eigenvectors of a tridiagonal matrix to the rows of z, which starts as zeros; returns the values. */
export function* tridiagonalEigen(blas: Blas, t: Tridiagonal, ends: Ends, z: View): Stepwise<Float64Array> {
  const n = z.cols;
  const [d, e] = [t.diagonal.slice(0, n), t.offDiagonal.slice(0, n - 1)];
  const unit = powerOfTwo(Math.max(maxAbs(viewOf(d)), maxAbs(viewOf(e))));
  for (const part of [d, e]) for (let i = 0; i < part.length; i++) part[i] /= unit;
  const ranks = ranksAt(ends, n);

  function* solveWhole(): Stepwise<Float64Array> {
    const all = z.rows === n ? z : blas.alloc(n, n);
    yield* divideAndConquer(blas, d, e, all, ends);
    const order = range(n).sort((a, b) => d[b] - d[a]);
    if (all === z) permuteRows(blas, z, order);
    else ranks.forEach((rank, i) => z.row(i).assign(all.row(order[rank])));
    return Float64Array.from(ranks, (rank) => d[order[rank]]);
  }
  // A zero matrix has exact zeros for eigenvalues, which bisection would only approach.
  const few = 8 * z.rows <= n && z.rows * n <= Math.max(MOST_ITERATED, 16 * n) && (d.some(Boolean) || e.some(Boolean));
  const values = few ? inverseIteration(blas, { diagonal: d, offDiagonal: e }, ranks, z) : null;
  return (values ?? (yield* scoped(blas, solveWhole))).map((value) => value * unit);
}

/**
 * Eigenpairs of the symmetric matrix in the upper triangle of A, by default all of them. The ends may be chosen by how
 * many eigenvalues exceed a bound, which is known before any vector is formed. Overwrites A.
 */
export function* symmetricEigen(
  blas: Blas,
  a: View,
  wanted: Ends | ((countAbove: (bound: number) => number) => Ends) = { top: a.rows, bottom: 0 },
): Stepwise<Eigenpairs> {
  const n = a.rows;
  let size = 0;
  for (let i = 0; i < n; i++) size = Math.max(size, blas.asum(a.row(i, i)));
  if (!Number.isFinite(size)) throw new RangeError('An eigenproblem overflowed the range of float64.');
  const unit = powerOfTwo(size);
  for (let i = 0; i < n; i++) blas.scal(1 / unit, a.row(i, i));

  const reduced = n / (n + 2 * (typeof wanted === 'function' ? n / 2 : wanted.top + wanted.bottom));
  const solved = 0.4 + 0.6 * reduced;
  const t = yield* within(0, reduced, tridiagonalize(blas, a));
  const ends = typeof wanted === 'function' ? wanted((bound) => sturmCount(t, bound / unit)) : wanted;
  const vectors = blas.alloc(ends.top + ends.bottom, n);
  const values = yield* within(reduced, solved, tridiagonalEigen(blas, t, ends, vectors));
  yield* within(solved, 1, applyReflectors(blas, a.block(0, 1, n - 1), t.taus, vectors.block(0, 1)));
  return { values: values.map((value) => value * unit), vectors };
}
