import { range } from '../core/matrix.js';

/** A half-open range of indices. */
export type Span = [start: number, end: number];

/** `length` cut into the fewest equal spans of at most `most`. */
export function spans(length: number, most: number): Span[] {
  const count = Math.ceil(length / Math.max(1, Math.floor(most)));
  return range(count).map((i) => [Math.floor((i * length) / count), Math.floor(((i + 1) * length) / count)]);
}
