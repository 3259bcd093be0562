import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { type Stepwise, within } from '../../core/stepwise.js';
import { prefersLanczos } from '../../route/eigensolvers.js';
import { FULL_PRECISION, type Limits } from '../convergence.js';
import { lanczosEigen } from '../krylov/lanczos.js';
import { inOneStep } from '../krylov/operator.js';
import { type Eigenpairs, symmetricEigen } from './symmetric-eigen.js';

/**
 * The k largest eigenpairs (by value) of the matrix in the upper triangle of A, which may be overwritten. Where
 * Lanczos's method is tried, `limits` are its own, and the dense solver takes over if it leaves any doubt.
 */
export function* topEigenpairs(blas: Blas, a: View, k: number, limits: Limits = FULL_PRECISION): Stepwise<Eigenpairs> {
  const ends = { top: k, bottom: 0 };
  if (prefersLanczos(a.rows, k)) {
    const vectors = blas.alloc(k, a.rows);
    const search = lanczosEigen(blas, { apply: inOneStep((x, y) => blas.symv(a, x, y)) }, ends, vectors, limits);
    const { values, converged } = yield* within(0, 0.3, search);
    if (converged) return { values, vectors };
  }
  return yield* within(0.3, 1, symmetricEigen(blas, a, ends));
}
