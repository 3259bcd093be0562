// The nearest positive semi-definite matrix to a symmetric one (Higham 1988), as its eigenpairs.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import type { Stepwise } from '../../core/stepwise.js';
import { type Eigenpairs, symmetricEigen } from './symmetric-eigen.js';

/** The eigenpairs above `floor`. If they are fewer than `least`, the next ones follow with a value of 0. */
export function positivePart({ values, vectors }: Eigenpairs, floor: number, least: number): Eigenpairs {
  const count = Math.max(least, values.filter((value) => value > floor).length);
  return { values: values.slice(0, count).map((value) => (value > floor ? value : 0)), vectors: vectors.top(count) };
}

/** The positive part of A, which is overwritten. No other eigenvector is formed. */
export function* positiveEigen(blas: Blas, a: View, floor: number, least: number): Stepwise<Eigenpairs> {
  const pairs = yield* symmetricEigen(blas, a, (above) => ({ top: Math.max(least, above(floor)), bottom: 0 }));
  return positivePart(pairs, floor, least);
}

/** The rows W for which W·A·Wᵀ = I, from the eigenpairs of A above `floor`. Overwrites their vectors. */
export function whiteningRows(blas: Blas, pairs: Eigenpairs, floor: number): View {
  const { values, vectors } = positivePart(pairs, floor, 0);
  values.forEach((value, i) => blas.scal(1 / Math.sqrt(value), vectors.row(i)));
  return vectors;
}
