import type { Matrix } from '../core/matrix.js';

/** PAM and hierarchical clustering take time, and the latter memory, that grows with the square of the rows. */
export const MAX_PAIRWISE_ROWS = 10_000;

/** They pause after this many passes over the rows. */
export const PASSES_PER_PAUSE = 64;

/** Writes the Euclidean distances from point i to the points from `start` on, or their squares. */
export function distancesFrom(
  points: Matrix,
  i: number,
  out: Float64Array,
  start: number = 0,
  isSquared: boolean = false,
): Float64Array {
  const { rows, cols, data } = points;
  for (let j = start; j < rows; j++) {
    let square = 0;
    for (let d = 0; d < cols; d++) {
      const gap = data[i * cols + d] - data[j * cols + d];
      square += gap * gap;
    }
    out[j - start] = isSquared ? square : Math.sqrt(square);
  }
  return out;
}

/** The same groups, numbered from 0 in the order in which they first appear. */
export function numberGroups(labels: ArrayLike<unknown>): Int32Array {
  const numbers = new Map<unknown, number>();
  const result = new Int32Array(labels.length);
  for (let i = 0; i < labels.length; i++) {
    let number = numbers.get(labels[i]);
    if (number === undefined) numbers.set(labels[i], (number = numbers.size));
    result[i] = number;
  }
  return result;
}
