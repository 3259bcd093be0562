// The methods by their definitions, in feature space, with a textbook Jacobi eigensolver.
import { center, column, covariance, dot, eye, mapCells, maxAbs, subtract, times, transpose } from './naive.js';

function rotate(x, i, y, j, c, s) {
  const held = x[i];
  x[i] = c * held - s * y[j];
  y[j] = s * held + c * y[j];
}

/** Eigenvalues in descending order, and the eigenvectors as rows. */
export function eigen(symmetric) {
  const [a, v] = [symmetric.map((row) => [...row]), eye(symmetric.length)];
  for (let sweep = 0; sweep < 15; sweep++) {
    for (let i = 0; i < a.length; i++) {
      for (let j = i + 1; j < a.length; j++) {
        if (a[i][j] === 0) continue;
        const angle = Math.atan((2 * a[i][j]) / (a[j][j] - a[i][i])) / 2;
        const [c, s] = [Math.cos(angle), Math.sin(angle)];
        for (let k = 0; k < a.length; k++) {
          rotate(a[i], k, a[j], k, c, s);
          rotate(v[i], k, v[j], k, c, s);
        }
        for (const row of a) rotate(row, i, row, j, c, s);
      }
    }
  }
  const order = [...a.keys()].sort((i, j) => a[j][j] - a[i][i]);
  return { values: order.map((i) => a[i][i]), vectors: order.map((i) => v[i]) };
}

export const oriented = (rows) =>
  rows.map((row) => (Math.max(...row) === maxAbs(row) ? row : row.map((value) => -value)));

/** Centred columns, each divided by √(its sum of squares / `divisor`). */
export function standardized(rows, divisor) {
  const centred = center(rows);
  const scales = rows[0].map((_, j) => Math.sqrt(dot(column(centred, j), column(centred, j)) / divisor));
  return mapCells(centred, (value, j) => value / scales[j]);
}

export const contrast = (a, b, alpha) =>
  subtract(
    covariance(a),
    mapCells(covariance(b), (value) => alpha * value),
  );

/** The squared singular values and right singular vectors. */
export const principal = (rows) => eigen(times(transpose(rows), rows));
