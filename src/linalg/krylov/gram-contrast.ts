// The top eigenpairs of Fᵀ·D·F, where F is known only by G = F·Fᵀ, and D is diagonal. A direction is Fᵀ·c, and its
// scores are G·c. The c are sought in a Krylov space of D·G. Its basis is orthonormal in the plain sense: Lanczos in the
// inner product of G would let the parts that a singular G can't see grow without bound.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { Random } from '../../core/random.js';
import { copyOf, EPSILON, norm, normalize, orthogonalize, product, productInSteps } from '../dense/basics.js';
import { range } from '../../core/matrix.js';
import { gemmInSteps, scoped, type Stepwise, within } from '../../core/stepwise.js';
import { symmetricEigen } from '../eigen/symmetric-eigen.js';

/** The residual that is accepted in the scores, relative to their size. */
const TOLERANCE = 1e-11;
/** A search with this many vectors reports that it is half done. */
const USUAL_VECTORS = 80;

/** G's upper triangle and the diagonal of D. G's entries are rounded as numbers of size 1 are, or better. */
export interface GramProblem {
  gram: View;
  weights: Float64Array;
  /** The most vectors of the search, which is at most G's order. */
  mostVectors: number;
}

/** How a search ended. With a `rank` below k, it has no eigenpairs. */
export interface GramSolution {
  values: Float64Array;
  /** The directions of F that were found above the rounding of G, and the squared length that rounding can have. */
  rank: number;
  floor: number;
  converged: boolean;
}

function weigh(rows: View, weights: Float64Array): View {
  const { data, offset, stride } = rows;
  for (let i = 0; i < rows.rows; i++) for (let j = 0; j < rows.cols; j++) data[offset + i * stride + j] *= weights[j];
  return rows;
}

/** Rayleigh–Ritz in the span of `basis`, whose products with G are `images`. */
function* solveIn(
  blas: Blas,
  { gram, weights }: GramProblem,
  [basis, images]: View[],
  [coefficients, scores]: View[],
): Stepwise<GramSolution> {
  const [m, k, n] = [basis.rows, scores.rows, gram.rows];
  const inner = yield* symmetricEigen(blas, yield* gemmInSteps(blas, 1, basis, images.t, 0, blas.alloc(m, m), true));
  const floor = n * EPSILON * Math.max(inner.values[0], 1);
  const rank = inner.values.filter((value) => value > floor).length;
  if (rank < k) return { values: new Float64Array(0), rank, floor, converged: false };
  const mixing = inner.vectors.top(rank);
  for (let i = 0; i < rank; i++) blas.scal(1 / Math.sqrt(inner.values[i]), mixing.row(i));
  const f = yield* productInSteps(blas, mixing, images);
  const contrast = yield* gemmInSteps(blas, 1, weigh(copyOf(blas, f), weights), f.t, 0, blas.alloc(rank, rank), true);
  const { values, vectors } = yield* symmetricEigen(blas, contrast, { top: k, bottom: 0 });
  scores.assign(yield* productInSteps(blas, vectors, f));
  coefficients.assign(yield* productInSteps(blas, product(blas, vectors, mixing), basis));

  const [weighted, residual] = [weigh(copyOf(blas, scores), weights), blas.alloc(1, n)];
  let converged = true;
  for (let i = 0; i < k && converged; i++) {
    blas.symv(gram, weighted.row(i), residual);
    blas.axpy(-values[i], scores.row(i), residual);
    const wanted = TOLERANCE * Math.abs(values[i]) * norm(blas, scores.row(i));
    converged = norm(blas, residual) <= wanted + floor * norm(blas, weighted.row(i));
    yield;
  }
  return { values, rank, floor, converged };
}

/** Writes the coefficients c and the scores G·c of the top eigenpairs, one to a row. */
export function* topGramContrast(
  blas: Blas,
  problem: GramProblem,
  coefficients: View,
  scores: View,
): Stepwise<GramSolution> {
  const { rows: k, cols: n } = scores;
  const [basis, images] = range(2).map(() => blas.alloc(problem.mostVectors, n));
  const random = new Random(0);
  // A block of k starts finds every wanted copy of a repeated eigenvalue.
  for (let m = 0, check = 4 * k + 16, rank = -1; ;) {
    const next = basis.row(m);
    if (m >= k) normalize(blas, weigh(next.assign(images.row(m - k)), problem.weights));
    if (orthogonalize(blas, basis.top(m), next) < 1e-13) {
      for (let j = 0; j < n; j++) next.set(0, j, random.normal());
      orthogonalize(blas, basis.top(m), next);
    }
    normalize(blas, next);
    blas.symv(problem.gram, next, images.row(m++));
    const share = m / (m + USUAL_VECTORS);
    yield share;
    if (m < Math.min(check, basis.rows)) continue;
    const solve = scoped(blas, () => solveIn(blas, problem, [basis.top(m), images.top(m)], [coefficients, scores]));
    const found = yield* within(share, share, solve);
    // A space that has stopped gaining directions holds all that can be told from rounding.
    if (found.converged || found.rank === rank || m === n) return { ...found, converged: true };
    if (m === basis.rows) return found;
    [rank, check] = [found.rank, m + 2 * k + 8 + (m >> 2)];
  }
}
