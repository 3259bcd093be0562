// The symmetric pencil N·y = μ·D·y with D positive definite. With D = Rᵀ·R it is the ordinary eigenproblem of
// S = R⁻ᵀ·N·R⁻¹, and y = R⁻¹·z (LAPACK's dsygst and dsygvx). R comes in the upper triangle, and N whole.
import type { Blas } from '../../blas/blas.js';
import { View } from '../../blas/view.js';
import { solveTriangular } from '../dense/cholesky.js';
import { identityView, normalize, orthogonalize, transposeSquare } from '../dense/basics.js';
import { makeReflector } from '../dense/householder.js';
import { scoped, type Stepwise, within } from '../../core/stepwise.js';
import { type Eigenpairs, type Ends, ranksAt, symmetricEigen } from './symmetric-eigen.js';
import { topEigenpairs } from './top-eigen.js';
import { reflectSymmetric } from './tridiagonalize.js';

/** Columns of S that are solved for together. */
const STRIP = 128;

/** Overwrites the upper triangle of the full symmetric N with that of S. */
function* whiten(blas: Blas, numerator: View, r: View): Stepwise<View> {
  const n = r.rows;
  yield* within(0, 0.75, solveTriangular(blas, r, numerator, true));
  transposeSquare(numerator);
  // Forward substitution can stop at the diagonal.
  for (let left = 0; left < n; left += STRIP) {
    const end = Math.min(left + STRIP, n);
    const strip = solveTriangular(blas, r.block(0, 0, end, end), numerator.block(0, left, end, end - left), true);
    yield* within(0.75 + left / n / 4, 0.75 + end / n / 4, strip);
  }
  return numerator;
}

/** The pencil's eigenpairs at the wanted ends, with unit vectors. A null R stands for D = I. Overwrites N. */
export function* pencilEigen(blas: Blas, numerator: View, r: View | null, ends: Ends): Stepwise<Eigenpairs> {
  const s = r ? yield* within(0, 0.2, whiten(blas, numerator, r)) : numerator;
  const solve = ends.bottom === 0 ? topEigenpairs(blas, s, ends.top) : symmetricEigen(blas, s, ends);
  const { values, vectors } = yield* within(0.2, 0.85, solve);
  if (r) {
    const columns = new View(s.store, s.offset, vectors.cols, vectors.rows).assign(vectors.t);
    yield* within(0.85, 1, solveTriangular(blas, r, columns, false));
    vectors.assign(columns.t);
    for (let i = 0; i < vectors.rows; i++) normalize(blas, vectors.row(i));
  }
  return { values, vectors };
}

/** Writes the solution at one end of S, in the coordinates that `basis` maps to, and returns its value. */
function extremeSolution(blas: Blas, s: View, basis: View, sign: number, solution: View): Stepwise<number> {
  return scoped(blas, function* () {
    const signed = blas.alloc(s.rows, s.rows);
    for (let i = 0; i < s.rows; i++) blas.axpy(sign, s.row(i, i), signed.row(i, i));
    const { values, vectors } = yield* topEigenpairs(blas, signed, 1);
    blas.gemv(1, basis.t, vectors, solution);
    return sign * values[0];
  });
}

/** Reflects the whitened space so that only its first axis has a part along `taken`. */
function isolate(blas: Blas, s: View, basis: View, taken: View): void {
  blas.scope(() => {
    const [v, mixed] = [blas.alloc(1, s.rows), blas.alloc(1, basis.cols)];
    blas.gemv(1, basis, taken, v);
    const { tau } = makeReflector(blas, v);
    reflectSymmetric(blas, v, tau, s, blas.reserve(1, s.rows));
    blas.gemv(1, basis.t, v, mixed);
    for (let i = 0; i < basis.rows; i++) blas.axpy(-tau * v.get(0, i), mixed, basis.row(i));
  });
}

/**
 * Orthonormal solutions: in turn the top one, the bottom one, the top one…, each among the directions orthogonal to
 * all before it. They are ordered top picks first, then bottom picks in reverse, and only the turns that the wanted
 * ends need are taken. Overwrites N.
 */
export function* orthogonalPencilEigen(blas: Blas, numerator: View, r: View, ends: Ends): Stepwise<Eigenpairs> {
  const n = numerator.rows;
  const turns = ranksAt(ends, n).map((place) => (2 * place < n ? 2 * place : 2 * (n - place) - 1));
  const picks = blas.alloc(turns.reduce((a, b) => Math.max(a, b)) + 1, n);
  const values = new Float64Array(picks.rows);
  // The preparation costs about as much as ten turns.
  const shareAt = (turn: number): number => (10 + turn) / (10 + picks.rows);
  yield* scoped(blas, function* () {
    let s = yield* within(0, shareAt(-5), whiten(blas, numerator, r));
    let basis = identityView(blas, n);
    yield* within(shareAt(-5), shareAt(0), solveTriangular(blas, r, basis, true));
    for (let turn = 0; turn < picks.rows; turn++) {
      const pick = picks.row(turn);
      const solve = extremeSolution(blas, s, basis, turn % 2 === 0 ? 1 : -1, pick);
      values[turn] = yield* within(shareAt(turn), shareAt(turn + 1), solve);
      // The whitened basis loses orthogonality in proportion to √cond(D).
      orthogonalize(blas, picks.top(turn), pick);
      normalize(blas, pick);
      isolate(blas, s, basis, pick);
      [s, basis] = [s.block(1, 1), basis.block(1, 0)];
    }
  });
  const vectors = blas.alloc(turns.length, n);
  turns.forEach((turn, i) => vectors.row(i).assign(picks.row(turn)));
  return { values: Float64Array.from(turns, (turn) => values[turn]), vectors };
}
