// An orthonormal basis for the span of wide rows, from a Cholesky factor of their Gram matrix (Cholesky QR).
import type { Blas } from '../../blas/blas.js';
import { View } from '../../blas/view.js';
import { cholesky, solveTriangular } from '../../linalg/dense/cholesky.js';
import { addToDiagonal, centreRows, mirrorUpper, norm, transposeSquare } from '../../linalg/dense/basics.js';
import { download, matrix, type Matrix, range, sum, upload, view } from '../../core/matrix.js';
import { gemmInSteps, phases, type Stepwise } from '../../core/stepwise.js';

/** Columns of the inverse factor that are solved for together. */
const STRIP = 256;

/** An orthonormal basis of some rows' span, as `weights` on those rows, and each set's Xᵀ·X/(n − 1) in it. */
export interface RowCoordinates {
  weights: Matrix;
  covariances: Matrix[];
  /** Bounds on the eigenvalues of the basis rows' Gram matrix. */
  smallest: number;
  largest: number;
}

/** A set's `count` rows start at `top` in the Gram matrix. The `kept` of them start at `first` in the basis. */
type Placed = Record<'top' | 'count' | 'first' | 'kept', number>;

/** Each set's covariance, from the coordinates of its kept rows in R and of its last row in `left`. Overwrites `square`. */
function* covariancesOf(blas: Blas, sets: Placed[], r: View, left: View, square: View): Stepwise<Matrix[]> {
  const [covariances, phase] = [[] as Matrix[], phases(...sets.map(({ kept }) => kept).reverse())];
  square.fill(0);
  for (const [s, { first, kept, count }] of [...sets.entries()].reverse()) {
    const end = first + kept;
    const [own, last, corner] = [r.block(0, first, end, kept), left.block(0, s, end, 1), square.block(0, 0, end, end)];
    blas.gemmUpper(1 / (count - 1), last, last.t, 0, corner);
    yield* phase(gemmInSteps(blas, 1 / (count - 1), own, own.t, 1, corner, true));
    covariances.unshift(download(mirrorUpper(square)));
  }
  return covariances;
}

/** Writes R⁻ᵀ. It is lower triangular, so a strip of its columns needs only the rows from its diagonal on. */
function* invertTransposed(blas: Blas, r: View, inverse: View): Stepwise<void> {
  const m = r.rows;
  const starts = range(Math.ceil(m / STRIP)).map((strip) => strip * STRIP);
  const phase = phases(...starts.map((j) => (m - j) ** 2));
  addToDiagonal(inverse.fill(0), () => 1);
  for (const j of starts) {
    yield* phase(solveTriangular(blas, r.block(j, j), inverse.block(j, j, m - j, Math.min(STRIP, m - j)), true));
  }
}

/**
 * From the Gram matrix of sets with the given row counts. The columns of its Cholesky factor are the rows' coordinates.
 * The last set comes first in the basis, so that its covariance is 0 outside a corner.
 * With `centred`, each set's last row depends on the others, and is left out of the basis. Null if more rows do.
 */
export function* rowCoordinates(
  blas: Blas,
  { gram, counts, centred }: { gram: Matrix; counts: readonly number[]; centred: boolean },
): Stepwise<RowCoordinates | { weights: null }> {
  const sets = counts.map((count, s) => {
    const keptOf = (rows: number): number => rows - (centred ? 1 : 0);
    return { top: sum(counts.slice(0, s)), count, first: sum(counts.slice(s + 1).map(keptOf)), kept: keptOf(count) };
  });
  const m = sum(sets.map(({ kept }) => kept));
  const whole = upload(blas, gram);
  // What rounding has left of a set's mean would otherwise all fall on its last row.
  if (centred) {
    centreRows(whole, counts);
    centreRows(transposeSquare(whole), counts);
  }
  const [r, left] = [blas.alloc(m, m), blas.alloc(m, sets.length)];
  for (const a of sets) {
    sets.forEach((b, s) => {
      r.block(a.first, b.first, a.kept, b.kept).assign(whole.block(a.top, b.top, a.kept, b.kept));
      if (centred) left.block(a.first, s, a.kept, 1).assign(whole.block(a.top, b.top + b.kept, a.kept, 1));
    });
  }
  const largest = norm(blas, r.row(0, 0, m * m));
  const [square, phase] = [new View(whole.store, whole.offset, m, m), phases(1, 0, 2, 1)];
  if (!(yield* phase(cholesky(blas, r)))) return { weights: null };
  for (let i = 1; i < m; i++) r.row(i, 0, i).fill(0);
  yield* phase(solveTriangular(blas, r, left, true));
  const covariances = yield* phase(covariancesOf(blas, sets, r, left, square));
  yield* phase(invertTransposed(blas, r, square));

  const weights = matrix(m, gram.rows);
  for (const { top, first, kept } of sets) {
    view(weights)
      .block(0, top, m, kept)
      .assign(square.block(0, first, m, kept));
  }
  if (centred) centreRows(view(weights), counts);
  return { weights, covariances, smallest: norm(blas, square.row(0, 0, m * m)) ** -2, largest };
}
