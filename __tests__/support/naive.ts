// Textbook arithmetic on number[][], which shares nothing with the library.
import { Random } from '../../src/core/random.js';

export const table = (rows, cols, cell) =>
  Array.from({ length: rows }, (_, i) => Array.from({ length: cols }, (_, j) => cell(i, j)));

export function gaussian(rows, cols, seed) {
  const random = new Random(seed);
  return table(rows, cols, () => random.normal());
}

export const sum = (values) => values.reduce((a, b) => a + b, 0);
export const column = (a, j) => a.map((row) => row[j]);
export const transpose = (a) => table(a[0].length, a.length, (i, j) => a[j][i]);
export const mapCells = (a, change) => a.map((row, i) => row.map((value, j) => change(value, j, i)));
export const subtract = (a, b) => mapCells(a, (value, j, i) => value - b[i][j]);
export const diagonal = (values) => table(values.length, values.length, (i, j) => (i === j ? values[i] : 0));
export const eye = (n) => diagonal(Array(n).fill(1));
export const maxAbs = (a) => [a].flat(3).reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
export const oneNorm = (a) => maxAbs(a.map((row) => sum(row.map(Math.abs))));

export function dot(x, y) {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

export function times(a, b) {
  const columns = transpose(b);
  return a.map((row) => columns.map((other) => dot(row, other)));
}

export const means = (a) => transpose(a).map((values) => sum(values) / a.length);

export function center(a) {
  const mean = means(a);
  return mapCells(a, (value, j) => value - mean[j]);
}

export const covariance = (a) => mapCells(times(transpose(center(a)), center(a)), (value) => value / (a.length - 1));

/** The largest difference between two arrays of one shape, relative to the largest expected entry. */
export function relativeError(got, want) {
  const [x, y] = [[got].flat(3), [want].flat(3)];
  if (x.length !== y.length || got.length !== want.length) return Infinity;
  return maxAbs(x.map((value, i) => value - y[i])) / (maxAbs(y) || 1);
}

/** Q·diag(values)·Qᵀ, where Q is a product of three random reflections. */
export function withSpectrum(values, seed) {
  let a = diagonal(values);
  for (const v of gaussian(3, values.length, seed)) {
    const reflect = (rows) =>
      rows.map((row) => {
        const part = 2 * (dot(row, v) / dot(v, v));
        return row.map((value, j) => value - part * v[j]);
      });
    a = reflect(transpose(reflect(a)));
  }
  return mapCells(a, (value, j, i) => (i <= j ? value : a[j][i]));
}
