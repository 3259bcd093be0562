// The top eigenvectors of A − α·B for many α. Lanczos slows as α spreads the spectrum; where B is tridiagonal, Davidson's
// method can divide that spread out, and takes as few steps at any α as at 0.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { copyOf, norm, powerOfTwo } from '../../linalg/dense/basics.js';
import { applyReflectors } from '../../linalg/dense/householder.js';
import { solveByIteration } from '../../linalg/krylov/iterate.js';
import { diagonalOf, download, type Matrix, range, sum, upload, view } from '../../core/matrix.js';
import { lanczosEigen } from '../../linalg/krylov/lanczos.js';
import { inOneStep, type Operator, sumOperators } from '../../linalg/krylov/operator.js';
import { basisSizes, prefersDavidson } from '../../route/eigensolvers.js';
import { ritzProblem } from '../../solvers/goals.js';
import { type Stepwise, within } from '../../core/stepwise.js';
import { type Eigenpairs, symmetricEigen } from '../../linalg/eigen/symmetric-eigen.js';
import { FULL_PRECISION } from '../../linalg/convergence.js';
import { transformSymmetric } from '../../linalg/dense/transform-symmetric.js';
import { eigenvalueAt, multiplyTridiagonal, solveDefinite, type Tridiagonal } from '../../linalg/eigen/tridiagonal.js';
import { tridiagonalize } from '../../linalg/eigen/tridiagonalize.js';
import { eachAlpha, type Spectrum } from './eigen.js';

/** The accepted residual, relative to the eigenvalue. */
const TOLERANCE = 1e-13;

/** A and B in coordinates where B is tridiagonal, and B's extreme eigenvalues. */
export interface ReducedPair {
  a: Matrix;
  b: Tridiagonal & { least: number; largest: number };
}

/** The reflectors that led to those coordinates. They act on the first of them. */
export interface Reflectors {
  reflectors: Matrix;
  taus: Float64Array;
}

/** Tridiagonalizes the positive semi-definite B, which may be 0 outside a leading corner. */
export function* reducePair(blas: Blas, args: { a: Matrix; b: Matrix }): Stepwise<ReducedPair & Reflectors> {
  const [n, variances] = [args.a.rows, diagonalOf(args.b)];
  const m = Math.max(1, variances.findLastIndex(Boolean) + 1);
  const unit = powerOfTwo(sum(variances));
  const corner = copyOf(blas, view(args.b).block(0, 0, m, m));
  blas.scal(1 / unit, corner.row(0, 0, m * m));
  const { taus, ...found } = yield* within(0, 0.4, tridiagonalize(blas, corner));
  const [a, reflectors] = [upload(blas, args.a), corner.block(0, 1, m - 1)];
  yield* within(0.4, 1, transformSymmetric(blas, reflectors, taus, a));
  const inUnits = (values: Float64Array): Float64Array => variances.map((_, j) => (j < m ? unit * values[j] : 0));
  const b = {
    diagonal: inUnits(found.diagonal),
    offDiagonal: inUnits(found.offDiagonal),
    least: m < n ? 0 : unit * eigenvalueAt(found, m - 1),
    largest: unit * eigenvalueAt(found, 0),
  };
  return { a: download(a), b, reflectors: download(reflectors), taus };
}

/** Rows of coordinates of a reduced pair, in those of the pair itself (LAPACK's dormtr). */
export function* backTransform(blas: Blas, args: Reflectors & { vectors: Matrix }): Stepwise<{ vectors: Matrix }> {
  const [reflectors, vectors] = [upload(blas, args.reflectors), upload(blas, args.vectors)];
  yield* applyReflectors(blas, reflectors, args.taus, vectors.block(0, 1, vectors.rows, reflectors.cols));
  return { vectors: download(vectors) };
}

/** As the kernel `topEigen`, for a reduced pair. */
export function* topEigenReduced(
  blas: Blas,
  { b, alphas, k, ...args }: ReducedPair & { alphas: number[]; k: number },
): Stepwise<Spectrum> {
  const [a, n] = [upload(blas, args.a), args.a.rows];
  const [typical, factors] = [sum(diagonalOf(args.a)) / n, new Float64Array(n)];
  const operators: Operator[] = [
    { norm: norm(blas, a.row(0, 0, n * n)), apply: inOneStep((x, y) => blas.symv(a, x, y)) },
    { norm: b.largest, apply: inOneStep((x, y) => multiplyTridiagonal(b, x, y)) },
  ];
  const isUsed = range(n).map(() => true);
  // With more products than this, the dense solver would have been cheaper.
  const limits = { tolerance: TOLERANCE, maxSteps: n / 2 / basisSizes(k, 2).block };

  function* byLanczos(alpha: number): Stepwise<Eigenpairs | null> {
    const [contrast, vectors] = [sumOperators(blas, operators, [1, -alpha]), blas.alloc(k, n)];
    const { values, converged } = yield* lanczosEigen(blas, contrast, { top: k, bottom: 0 }, vectors, FULL_PRECISION);
    return converged ? { values, vectors } : null;
  }

  function* byDavidson(alpha: number): Stepwise<Eigenpairs | null> {
    // θ·I + α·B is the part of θ·I − A + α·B that spreads. A poor θ must not make it indefinite.
    const precondition = (residual: View, shift: number): void => {
      const floor = Math.max(shift + alpha * b.least, typical, 1e-9 * alpha * b.largest, 1e-300);
      solveDefinite(b, alpha / floor, 1 - (alpha * b.least) / floor, residual, factors);
    };
    const problem = { ...ritzProblem(blas, { kind: 'eigen', weights: [1, -alpha], count: k }), precondition };
    const found = yield* solveByIteration(blas, operators, problem, isUsed, limits);
    return found.converged ? { values: Float64Array.from(found.shifts), vectors: found.vectors } : null;
  }

  return yield* eachAlpha(blas, alphas, k, n, function* (alpha) {
    const found = yield* (prefersDavidson(n, alpha) ? byDavidson : byLanczos)(alpha);
    if (found) return found;
    const contrast = copyOf(blas, a);
    for (let j = 0; j < n; j++) {
      contrast.set(j, j, contrast.get(j, j) - alpha * b.diagonal[j]);
      if (j + 1 < n) contrast.set(j, j + 1, contrast.get(j, j + 1) - alpha * b.offDiagonal[j]);
    }
    return yield* symmetricEigen(blas, contrast, { top: k, bottom: 0 });
  });
}
