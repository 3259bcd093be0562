import type { Blas } from '../../blas/blas.js';
import { cholesky } from '../../linalg/cholesky.js';
import { download, type Matrix, matrix, upload, view } from '../../linalg/matrix.js';
import { orthogonalPencilEigen, pencilEigen } from '../../linalg/pencil.js';
import { type Eigenpairs, type Ends, symmetricEigen } from '../../linalg/symmetric-eigen.js';
import { type IterationLimits, topEigenpairs } from '../../linalg/top-eigen.js';

/** Eigenvalues, and their unit eigenvectors as rows. */
export interface Spectrum {
  values: Float64Array;
  vectors: Matrix;
}

const keep = ({ values, vectors }: Eigenpairs): Spectrum => ({ values, vectors: download(vectors) });

/** Eigenpairs of a symmetric matrix by descending value: all, or those at the given ends. */
export function eigen(blas: Blas, { a, ends }: { a: Matrix; ends?: Ends }): Spectrum {
  return keep(symmetricEigen(blas, upload(blas, a), ends));
}

/** The top k eigenpairs of A − α·B for each α, one α after another. */
export function topEigen(
  blas: Blas,
  { a, b, alphas, k, limits }: { a: Matrix; b: Matrix; alphas: number[]; k: number; limits?: IterationLimits },
): Spectrum {
  const n = a.rows;
  const [target, background, contrast] = [upload(blas, a), upload(blas, b), blas.alloc(n, n)];
  const result = { values: new Float64Array(alphas.length * k), vectors: matrix(alphas.length * k, n) };
  alphas.forEach((alpha, at) =>
    blas.scope(() => {
      for (let i = 0; i < n; i++) blas.axpy(-alpha, background.row(i, i), contrast.row(i, i).assign(target.row(i, i)));
      const { values, vectors } = topEigenpairs(blas, contrast, k, limits);
      result.values.set(values, at * k);
      view(result.vectors)
        .block(at * k, 0, k)
        .assign(vectors);
    }),
  );
  return result;
}

/** Solutions of N·y = μ·D·y at the given ends; without D, of N·y = μ·y. Null if D is not positive definite. */
export function generalizedEigen(
  blas: Blas,
  args: { numerator: Matrix; denominator: Matrix | null; ends: Ends; orthogonal: boolean },
): Spectrum | { values: null } {
  const numerator = upload(blas, args.numerator);
  const r = args.denominator && upload(blas, args.denominator);
  if (r && !cholesky(blas, r)) return { values: null };
  return keep(
    r && args.orthogonal
      ? orthogonalPencilEigen(blas, numerator, r, args.ends)
      : pencilEigen(blas, numerator, r, args.ends),
  );
}

/** Whether A − diag(margins) is positive definite: a bound on the smallest eigenvalue for the price of a Cholesky. */
export function definiteness(
  blas: Blas,
  { a, margins }: { a: Matrix; margins: Float64Array },
): { isDefinite: boolean } {
  const shifted = upload(blas, a);
  margins.forEach((margin, i) => shifted.set(i, i, shifted.get(i, i) - margin));
  return { isDefinite: cholesky(blas, shifted) };
}
