import type { Random } from '../core/random.js';
import type { View } from './view.js';

/**
 * Columns that are shuffled side by side: enough to use whole cache lines, few enough to stay in cache. They take their
 * draws in turn, so a seed's permutations depend on this number.
 */
export const SHUFFLED_TOGETHER = 32;

/** Writes each column of `source` to `target` in a random order, by the inside-out form of Fisher and Yates. */
export function shuffleStrip(source: View, target: View, random: Random): void {
  const { data: from, rows, cols, step: fromStep } = source;
  const { data: to, offset, stride, step } = target;
  const draws = new Float64Array(cols);
  for (let i = 0; i < rows; i++) {
    random.fill(draws);
    for (
      let j = 0, read = source.offset + i * source.stride, top = offset;
      j < cols;
      j++, read += fromStep, top += step
    ) {
      const value = from[read];
      const other = top + ((draws[j] * (i + 1)) | 0) * stride;
      to[top + i * stride] = to[other];
      to[other] = value;
    }
  }
}
