import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { cholesky } from '../../linalg/dense/cholesky.js';
import { download, matrix, type Matrix, rowRange, upload, view } from '../../core/matrix.js';
import { orthogonalPencilEigen, pencilEigen } from '../../linalg/eigen/pencil.js';
import { reporting, scoped, type Stepwise, within } from '../../core/stepwise.js';
import { type Eigenpairs, type Ends, symmetricEigen } from '../../linalg/eigen/symmetric-eigen.js';
import type { Limits } from '../../linalg/convergence.js';
import { topEigenpairs } from '../../linalg/eigen/top-eigen.js';
import { traceRatio, type TraceRatio } from '../../solvers/trace-ratio.js';
import { boundingAlphas } from '../../solvers/bounded-variance.js';
import { GramSearch, type GramSolution, topGramContrast } from '../../linalg/krylov/gram-contrast.js';
import { addToDiagonal } from '../../linalg/dense/basics.js';

/** Eigenvalues, and their unit eigenvectors as rows. */
export interface Spectrum {
  values: Float64Array;
  vectors: Matrix;
}

/** A weighted sum of one or two symmetric matrices. */
export interface WeightedSum {
  a: Matrix;
  b?: Matrix;
  /** By default 1 for each. */
  weights?: readonly number[];
}

/** Writes the sum's upper triangle. Going row by row, it needs no copy of its parts in the Blas. */
function loadSum(blas: Blas, { a, b, weights = [1, 1] }: WeightedSum, out: View): View {
  const [first, second, spare] = [view(a), b && view(b), blas.alloc(1, a.rows)];
  for (let i = 0; i < a.rows; i++) {
    const row = out.row(i, i).assign(first.row(i, i));
    if (weights[0] !== 1) blas.scal(weights[0], row);
    if (second) blas.axpy(weights[1], spare.row(0, i).assign(second.row(i, i)), row);
  }
  return out;
}

const keep = ({ values, vectors }: Eigenpairs): Spectrum => ({ values, vectors: download(vectors) });

/** Eigenpairs of a symmetric matrix by descending value: all, or those at the given ends. */
export function* eigen(blas: Blas, { a, ends }: { a: Matrix; ends?: Ends }): Stepwise<Spectrum> {
  return keep(yield* symmetricEigen(blas, upload(blas, a), ends));
}

/** The k eigenpairs of order n that `solve` gives for each α, one α after another. */
export function* eachAlpha(
  blas: Blas,
  alphas: number[],
  k: number,
  n: number,
  solve: (alpha: number) => Stepwise<Eigenpairs>,
): Stepwise<Spectrum> {
  const result = { values: new Float64Array(alphas.length * k), vectors: matrix(alphas.length * k, n) };
  for (const [at, alpha] of alphas.entries()) {
    yield* scoped(blas, function* () {
      const { values, vectors } = yield* within(at / alphas.length, (at + 1) / alphas.length, solve(alpha));
      result.values.set(values, at * k);
      view(rowRange(result.vectors, at * k, (at + 1) * k)).assign(vectors);
    });
  }
  return result;
}

/** The top k eigenpairs of A − α·B for each α, one α after another. */
export function* topEigen(
  blas: Blas,
  { a, b, alphas, k, limits }: { a: Matrix; b: Matrix; alphas: number[]; k: number; limits?: Limits },
): Stepwise<Spectrum> {
  const contrast = blas.alloc(a.rows, a.rows);
  return yield* eachAlpha(blas, alphas, k, a.rows, (alpha) =>
    topEigenpairs(blas, loadSum(blas, { a, b, weights: [1, -alpha] }, contrast), k, limits),
  );
}

/** The α that is the largest ratio of A's trace to B's plus k·η over k directions, and the top k eigenvectors of A − α·B. */
export function* ratioEigen(
  blas: Blas,
  { a, b, k, eta }: { a: Matrix; b: Matrix; k: number; eta: number },
): Stepwise<TraceRatio & { vectors: Matrix }> {
  const vectors = blas.alloc(k, a.rows);
  return { ...(yield* traceRatio(blas, upload(blas, a), upload(blas, b), eta, vectors)), vectors: download(vectors) };
}

/** The α at which the top eigenvector of A − Σαⱼ·Bⱼ has the most of A while it has at most 1 of each Bⱼ. */
export function* bounds(blas: Blas, { forms }: { forms: readonly Matrix[] }): Stepwise<{ alphas: number[] }> {
  const views = forms.map((form) => upload(blas, form));
  return { alphas: yield* boundingAlphas(blas, views) };
}

/** The top k eigenpairs of Fᵀ·diag(weights)·F, from G = F·Fᵀ: each as coefficients c on F's rows, and as scores G·c. */
export function* gramContrast(
  blas: Blas,
  { gram, weights, k, ...limits }: Limits & { gram: Matrix; weights: Float64Array; k: number },
): Stepwise<GramSolution & { coefficients: Matrix; scores: Matrix }> {
  const search = new GramSearch(blas, upload(blas, gram), weights, k, limits);
  const found = yield* reporting(search.monitor, topGramContrast(search));
  return { ...found, coefficients: download(search.coefficients), scores: download(search.scores) };
}

/** Solutions of N·y = μ·D·y at the given ends; without D, of N·y = μ·y. Null if D is not positive definite. */
export function* generalizedEigen(
  blas: Blas,
  args: { numerator: Matrix; denominator: Matrix | null; ends: Ends; orthogonal: boolean },
): Stepwise<Spectrum | { values: null }> {
  const numerator = upload(blas, args.numerator);
  const r = args.denominator && upload(blas, args.denominator);
  if (r && !(yield* within(0, 0.05, cholesky(blas, r)))) return { values: null };
  const solve =
    r && args.orthogonal
      ? orthogonalPencilEigen(blas, numerator, r, args.ends)
      : pencilEigen(blas, numerator, r, args.ends);
  return keep(yield* within(0.05, 1, solve));
}

/** Whether the sum less diag(margins) is positive definite: a bound on its smallest eigenvalue for one Cholesky. */
export function* definiteness(
  blas: Blas,
  args: WeightedSum & { margins: Float64Array },
): Stepwise<{ isDefinite: boolean }> {
  const total = loadSum(blas, args, blas.alloc(args.a.rows, args.a.rows));
  addToDiagonal(total, (i) => -args.margins[i]);
  return { isDefinite: yield* cholesky(blas, total) };
}
