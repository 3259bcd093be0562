import { range } from '../core/matrix.js';

/** `count` evenly spaced values from `first` to `last`. */
export function linSpace(first: number, last: number, count: number): number[] {
  return range(count).map((i) =>
    i === 0 ? first : i === count - 1 ? last : first + (i * (last - first)) / (count - 1),
  );
}

/** `count` log-spaced values from 10^`first` to 10^`last`. */
export function logSpace(first: number, last: number, count: number): number[] {
  return linSpace(first, last, count).map((exponent) =>
    Number.isInteger(exponent) ? Number(`1e${exponent}`) : 10 ** exponent,
  );
}

/** The contrast strengths of a sweep: 0, then `count` log-spaced values from 0.1 to 10^`last`. */
export function contrastGrid(count: number, last: number): number[] {
  return [0, ...logSpace(-1, last, count)];
}
