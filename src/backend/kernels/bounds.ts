import type { Blas } from '../../blas/blas.js';
import { boundingAlphas } from '../../solvers/bounded-variance.js';
import { type Matrix, upload } from '../../core/matrix.js';
import type { Stepwise } from '../../core/stepwise.js';

/** The α at which the top eigenvector of A − Σαⱼ·Bⱼ has the most of A while it has at most 1 of each Bⱼ. */
export function* bounds(blas: Blas, { forms }: { forms: readonly Matrix[] }): Stepwise<{ alphas: number[] }> {
  const views = forms.map((form) => upload(blas, form));
  return { alphas: yield* boundingAlphas(blas, views) };
}
