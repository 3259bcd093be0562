// All that an iterative eigensolver sees of a matrix.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { sum } from '../../core/matrix.js';
import { scoped, type Stepwise } from '../../core/stepwise.js';

/** A symmetric matrix, known by what it does to vectors. */
export interface Operator {
  /** A bound on its norm. */
  norm: number;
  /** Writes its product with each row of `vectors` to that row of `images`. */
  apply(vectors: View, images: View): Stepwise<void>;
}

/** `Operator.apply` for a product that is too short to pause within. */
export function inOneStep(apply: (vectors: View, images: View) => void): Operator['apply'] {
  return function* (vectors, images) {
    apply(vectors, images);
    yield;
  };
}

/** Each operator's images of the rows of `vectors`, newly allocated. */
export function* imagesOf(blas: Blas, operators: readonly Operator[], vectors: View): Stepwise<View[]> {
  const images = operators.map(() => blas.reserve(vectors.rows, vectors.cols));
  for (const [s, operator] of operators.entries()) yield* operator.apply(vectors, images[s]);
  return images;
}

/** Writes the weighted sum of some images. */
export function sumImages(blas: Blas, images: View[], weights: readonly number[], out: View): View {
  out.fill(0);
  weights.forEach((weight, s) => {
    for (let i = 0; i < out.rows && weight !== 0; i++) blas.axpy(weight, images[s].row(i), out.row(i));
  });
  return out;
}

/** The weighted sum of some operators. */
export function sumOperators(blas: Blas, operators: readonly Operator[], weights: readonly number[]): Operator {
  return {
    norm: sum(weights.map((weight, s) => Math.abs(weight) * operators[s].norm)),
    apply: (vectors, images) =>
      scoped(blas, function* () {
        sumImages(blas, yield* imagesOf(blas, operators, vectors), weights, images);
      }),
  };
}
