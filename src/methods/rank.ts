// The numerical rank of the stacked data X, and its leading singular vectors, from the smaller of XᵀX and X·Xᵀ.
import type { Spectrum } from '../backend/kernels/eigen.js';
import { kernel, type Plan } from '../backend/plan.js';
import { EPSILON } from '../linalg/dense.js';
import { combine, diagonalOf, type Matrix, rowRange, scaleRows, stack, sum } from '../linalg/matrix.js';
import { type Pair, samplesOf } from './prepare.js';
import { times, timesTransposed, transposedTimes } from './products.js';

/** An eigenvalue of a Gram matrix above this share of the largest has half its digits or more. */
const RESOLVED = 1e-8;

/** How many of the values exceed `floor`. */
export function countAbove(values: Float64Array, floor: number): number {
  return values.filter((value) => value > floor).length;
}

/** The first `count` eigenpairs. */
export function leading({ values, vectors }: Spectrum, count: number): Spectrum {
  return { values: values.slice(0, count), vectors: rowRange(vectors, 0, Math.min(count, vectors.rows)) };
}

/** The squared singular value at or below which a direction doesn't count, given the largest one. */
export function rankFloor({ sets, features, noise }: Pair, largest: number): number {
  return Math.max((Math.max(sets[0].count + sets[1].count, features) * EPSILON) ** 2 * largest, noise ** 2);
}

/** Whether the columns that vary at all are clearly independent, whatever their units. Costs one Cholesky. */
export function* hasIndependentColumns(pair: Pair, pooled: Matrix): Plan<boolean> {
  const squares = diagonalOf(pooled);
  const floor = rankFloor(pair, sum(squares));
  if (squares.some((square) => square > 0 && RESOLVED * square <= floor)) return false;
  const margins = squares.map((square) => (square > 0 ? RESOLVED * square : -1));
  return (yield* kernel('definiteness', { a: pooled, margins })).isDefinite;
}

/**
 * The eigenpairs that hide in a Gram matrix's rounding, measured on the data itself. The Schur complement takes out
 * what the weak vectors have of the strong ones.
 */
function* weakDirections(pair: Pair, strong: Spectrum, weak: Matrix): Plan<Spectrum> {
  const { inner, images } = yield* kernel('gramAlong', {
    samples: samplesOf(pair),
    vectors: weak,
    byColumns: 'gram' in pair.inner,
  });
  const leak = yield* timesTransposed(
    scaleRows(strong.vectors, (i) => 1 / Math.sqrt(strong.values[i])),
    images,
  );
  const found = yield* kernel('eigen', { a: combine(1, inner, -1, yield* transposedTimes(leak, leak)) });
  const floor = Math.max(rankFloor(pair, strong.values[0]), 4 * weak.rows * EPSILON * sum(diagonalOf(inner)));
  const { values, vectors } = leading(found, countAbove(found.values, floor));
  return { values, vectors: yield* times(vectors, weak) };
}

/**
 * The eigenpairs of `gram` that count towards the rank, `limit` at most. `hasWeak` says that some of them were too
 * small for the Gram matrix itself.
 */
export function* principalAxes(pair: Pair, gram: Matrix, limit: number): Plan<Spectrum & { hasWeak: boolean }> {
  const all = yield* kernel('eigen', { a: gram });
  const strong = leading(all, countAbove(all.values, RESOLVED * all.values[0]));
  if (strong.values.length >= limit) return { ...leading(all, limit), hasWeak: false };
  if (pair.sets.some(({ sample, kept }) => !sample || kept)) {
    // There are no rows that match the Gram matrix, so its own rounding is the floor.
    const rank = countAbove(all.values, Math.max(64, gram.rows) * EPSILON * all.values[0]);
    return { ...leading(all, Math.min(rank, limit)), hasWeak: false };
  }
  const weak = yield* weakDirections(pair, strong, rowRange(all.vectors, strong.values.length, gram.rows));
  const joined = {
    values: Float64Array.from([...strong.values, ...weak.values]),
    vectors: stack([strong.vectors, weak.vectors]),
  };
  return { ...leading(joined, limit), hasWeak: weak.values.length > 0 };
}
