import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import type { Stepwise } from '../../core/stepwise.js';
import { type Eigenpairs, symmetricEigen } from './symmetric-eigen.js';

/** The eigenpairs of A above `floor`. If they are fewer than `least`, the next ones follow with a value of 0. Overwrites A. */
export function* positiveEigen(blas: Blas, a: View, floor: number, least: number): Stepwise<Eigenpairs> {
  const { values, vectors } = yield* symmetricEigen(blas, a, (above) => ({
    top: Math.max(least, above(floor)),
    bottom: 0,
  }));
  return { values: values.map((value) => (value > floor ? value : 0)), vectors };
}
