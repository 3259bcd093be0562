// Textbook arithmetic on number[][], which shares nothing with the library.
import { Random } from '../../src/core/random.js';

export function table(rows, cols, cell) {
  const all = [];
  for (let i = 0; i < rows; i++) {
    const row = [];
    for (let j = 0; j < cols; j++) row.push(cell(i, j));
    all.push(row);
  }
  return all;
}

const { isArray } = Array;

/** As `[a].flat(Infinity)`, which is several times slower. */
function entriesOf(a, into = []) {
  if (isArray(a)) for (let i = 0; i < a.length; i++) entriesOf(a[i], into);
  else into.push(a);
  return into;
}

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
export const maxAbs = (a) => entriesOf(a).reduce((largest, value) => Math.max(largest, Math.abs(value)), 0);
export const oneNorm = (a) => maxAbs(a.map((row) => sum(row.map(Math.abs))));

export function dot(x, y) {
  let total = 0;
  for (let i = 0; i < x.length; i++) total += x[i] * y[i];
  return total;
}

/** `dot` for typed arrays, in four sums that don't wait for each other. */
function typedDot(x, y) {
  let [a, b, c, d, i] = [0, 0, 0, 0, 0];
  for (; i + 3 < x.length; i += 4) {
    a += x[i] * y[i];
    b += x[i + 1] * y[i + 1];
    c += x[i + 2] * y[i + 2];
    d += x[i + 3] * y[i + 3];
  }
  for (; i < x.length; i++) a += x[i] * y[i];
  return a + b + (c + d);
}

export function times(a, b) {
  const [rows, columns] = [a, transpose(b)].map((lines) => lines.map((line) => new Float64Array(line)));
  return table(rows.length, columns.length, (i, j) => typedDot(rows[i], columns[j]));
}

export const means = (a) => transpose(a).map((values) => sum(values) / a.length);

export function center(a) {
  const mean = means(a);
  return mapCells(a, (value, j) => value - mean[j]);
}

export function covariance(a) {
  const centred = center(a);
  return mapCells(times(transpose(centred), centred), (value) => value / (a.length - 1));
}

/** The largest difference between two arrays of one shape, relative to the largest expected entry. */
export function relativeError(got, want) {
  const [x, y] = [entriesOf(got), entriesOf(want)];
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
