// What the iterative solvers for a few solutions of a large problem have in common.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { EPSILON } from '../dense/basics.js';
import { sum } from '../../core/matrix.js';
import type { Stepwise } from '../../core/stepwise.js';

/** Positive semi-definite matrices of one order, each known by what it does to a block of vectors. */
export interface Operators {
  /** Whether each coordinate takes part. The others are 0 in every vector. */
  isUsed: readonly boolean[];
  /** A bound on each one's norm. */
  norms: readonly number[];
  /** Writes each one's images of the rows of `vectors`. */
  apply(vectors: View, images: View[]): Stepwise<void>;
}

/** Each operator's images of the rows of `vectors`, newly allocated. */
export function* imagesOf(blas: Blas, operators: Operators, vectors: View): Stepwise<View[]> {
  const images = operators.norms.map(() => blas.alloc(vectors.rows, vectors.cols));
  yield* operators.apply(vectors, images);
  return images;
}

/** Writes the weighted sum of the operators' images. */
export function mixImages(blas: Blas, images: View[], mix: readonly number[], out: View): View {
  out.fill(0);
  mix.forEach((weight, s) => {
    for (let i = 0; i < out.rows && weight !== 0; i++) blas.axpy(weight, images[s].row(i), out.row(i));
  });
  return out;
}

/** A bound on the norm of a weighted sum of the operators. */
export function normOfMix({ norms }: Operators, mix: readonly number[]): number {
  return sum(mix.map((weight, s) => Math.abs(weight) * norms[s]));
}

/** When a search ends. */
export interface SearchLimits {
  /** The residual that is accepted, relative to the eigenvalue. */
  tolerance: number;
  /** The most vectors that the operators are applied to. */
  mostProducts: number;
}

/** The residual that is accepted for an eigenvalue of a matrix with this norm: the tolerance, or what rounding leaves. */
export function acceptedResidual({ tolerance }: SearchLimits, value: number, scale: number): number {
  return Math.max(tolerance * Math.abs(value), EPSILON * scale);
}

/** The share of a solution's digits that it has, if its residual is `excess` times the accepted one. */
export function shareOfDigits({ tolerance }: SearchLimits, excess: number): number {
  return Math.max(0, Math.min(1, 1 + Math.log(excess) / Math.log(tolerance)));
}

/** The vectors in a step, after a restart, and before one. */
export interface BasisSizes {
  block: number;
  kept: number;
  capacity: number;
}

/** Up to this many solutions are all improved in every step. */
const MOST_AT_ONCE = 8;

/** The sizes for `wanted` solutions of a problem with so many forms. Kernels take vectors in twos. */
export function basisSizes(wanted: number, forms: number, block?: number): BasisSizes {
  const whole = 2 * Math.ceil(wanted / 2);
  const step = block ?? (wanted <= MOST_AT_ONCE || forms > 1 ? whole : 4 * Math.ceil(wanted / 64));
  // Lanczos's method loses more at a restart than Davidson's, and pays less for a large basis.
  const kept = wanted + Math.max(forms > 1 ? 6 : 22, Math.ceil(0.4 * wanted));
  return { block: step, kept, capacity: 2 * kept + 4 * step };
}
