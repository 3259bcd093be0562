// The numerical rank of the stacked data X, and its leading singular vectors, from the smaller of XᵀX and X·Xᵀ.
import type { Spectrum, WeightedSum } from '../backend/kernels/eigen.js';
import { kernel, type Plan } from '../backend/plan.js';
import { EPSILON } from '../linalg/dense/basics.js';
import { combine, diagonalOf, type Matrix, range, rowOf, rowRange, scaleRows, stack, sum } from '../core/matrix.js';
import { type FormedSets, type PreparedSets, scaledSetsOf } from './prepare.js';
import { times, timesTransposed, transposedTimes } from './products.js';

/** An eigenvalue of a Gram matrix above this share of the largest has half its digits or more. */
const RESOLVED = 1e-8;

/** The first `count` eigenpairs. */
export function leading({ values, vectors }: Spectrum, count: number): Spectrum {
  return { values: values.slice(0, count), vectors: rowRange(vectors, 0, Math.min(count, vectors.rows)) };
}

/** The eigenpairs whose values exceed `floor`. */
export function above(all: Spectrum, floor: number): Spectrum {
  return leading(all, all.values.filter((value) => value > floor).length);
}

/** The eigenvalue of A − weight·B up to which rounding could be the cause, for positive semi-definite A and B. */
export function contrastNoise([a, b]: readonly Matrix[], weight: number): number {
  const background = diagonalOf(b);
  const largest = diagonalOf(a).reduce((most, value, j) => Math.max(most, value + weight * background[j]), 0);
  return 4 * a.rows * EPSILON * largest;
}

/** The squared singular value at or below which a direction doesn't count, given the largest one. */
export function rankFloor({ sets, features, noise }: PreparedSets, largest: number): number {
  return Math.max((Math.max(sum(sets.map(({ count }) => count)), features) * EPSILON) ** 2 * largest, noise ** 2);
}

/** The error of an entry of the Gram matrix, as a share of the two diagonal entries' geometric mean, summed along a row. */
function gramError({ features, precision }: PreparedSets): number {
  return Math.max(64 * EPSILON, features * EPSILON, 2 * Math.sqrt(features) * precision);
}

/**
 * Whether the columns that vary at all are clearly independent, whatever their units. `squares` is the diagonal of
 * their Gram matrix. Costs one Cholesky.
 */
export function* hasIndependentColumns(prepared: FormedSets, gram: WeightedSum, squares: Float64Array): Plan<boolean> {
  const [floor, share] = [rankFloor(prepared, sum(squares)), Math.max(RESOLVED, gramError(prepared))];
  if (squares.some((square) => square > 0 && share * square <= floor)) return false;
  const margins = squares.map((square) => (square > 0 ? share * square : -1));
  return (yield* kernel('definiteness', { ...gram, margins })).isDefinite;
}

/** Whether a Gram matrix whose eigenvalues lie between these bounds resolves every one of its directions. */
export function isResolved(prepared: FormedSets, smallest: number, largest: number): boolean {
  return smallest > Math.max(Math.max(RESOLVED, gramError(prepared)) * largest, rankFloor(prepared, largest));
}

/** The weak vectors' products under the Gram matrix, and the noise in them. They come from the rows, if there are any. */
function* productsAlong(
  prepared: FormedSets,
  gram: Matrix,
  vectors: Matrix,
): Plan<{ inner: Matrix; images: Matrix; noise: number }> {
  const scaledSets = scaledSetsOf(prepared);
  if (scaledSets.length > 0) {
    const { inner, images } = yield* kernel('gramAlong', { scaledSets, vectors, byColumns: 'gram' in prepared.inner });
    return { inner, images, noise: 4 * vectors.rows * EPSILON * sum(diagonalOf(inner)) };
  }
  // Each entry of the Gram matrix is accurate for its own size, so columns in small units can still be told from noise.
  const [images, squares] = [yield* times(vectors, gram), diagonalOf(gram)];
  const sizes = range(vectors.rows).map((i) => sum(rowOf(vectors, i).map((value, j) => value * value * squares[j])));
  return { inner: yield* timesTransposed(images, vectors), images, noise: gramError(prepared) * Math.max(...sizes) };
}

/**
 * The eigenpairs that hide in the rounding of a Gram matrix's eigenvalues. The Schur complement takes out what the weak
 * vectors have of the strong ones.
 */
function* weakDirections(prepared: FormedSets, gram: Matrix, strong: Spectrum, weak: Matrix): Plan<Spectrum> {
  const { inner, images, noise } = yield* productsAlong(prepared, gram, weak);
  const whitening = scaleRows(strong.vectors, (i) => 1 / Math.sqrt(strong.values[i]));
  const leak = yield* timesTransposed(whitening, images);
  const found = yield* kernel('eigen', { a: combine(1, inner, -1, yield* transposedTimes(leak, leak)) });
  const { values, vectors } = above(found, Math.max(noise, rankFloor(prepared, strong.values[0])));
  return { values, vectors: yield* times(vectors, weak) };
}

/**
 * The eigenpairs of `gram` that count towards the rank, `limit` at most. `hasWeak` says that some of them were too
 * small for its eigenvalues to show.
 */
export function* principalAxes(
  prepared: FormedSets,
  gram: Matrix,
  limit: number,
): Plan<Spectrum & { hasWeak: boolean }> {
  const all = yield* kernel('eigen', { a: gram });
  // A truncated set is known only through the Gram matrix, so there its rounding is the floor.
  const isTruncated = prepared.sets[0].kept !== null;
  const share = isTruncated ? Math.max(64, gram.rows) * EPSILON : Math.max(RESOLVED, gramError(prepared));
  const strong = above(all, share * all.values[0]);
  if (isTruncated || strong.values.length >= limit) return { ...leading(strong, limit), hasWeak: false };
  // Wide data goes to a QR if it has any weak direction, so one that stands above the rounding settles the matter.
  const floor = Math.max(gramError(prepared) * all.values[0], rankFloor(prepared, all.values[0]));
  if ('gram' in prepared.inner && all.values[strong.values.length] > floor) return { ...strong, hasWeak: true };
  const weak = yield* weakDirections(prepared, gram, strong, rowRange(all.vectors, strong.values.length, gram.rows));
  const joined = {
    values: Float64Array.from([...strong.values, ...weak.values]),
    vectors: stack([strong.vectors, weak.vectors]),
  };
  return { ...leading(joined, limit), hasWeak: weak.values.length > 0 };
}
