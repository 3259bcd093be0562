import { Random } from '../../src/core/random.js';
import { column, sum, table } from './naive.js';

/**
 * Both sets share strong nuisance factors. Only the target has four groups: one factor shifts the first `block` columns,
 * and another the next `block`.
 */
export function planted({ targetRows = 60, backgroundRows = 50, cols = 8, block = 2, shift = 7, seed = 1 } = {}) {
  const random = new Random(seed);
  const nuisance = table(2, cols, () => 3 * random.normal());
  const draw = (rows, gap) => {
    const weights = table(rows, 2, () => random.normal());
    const signal = (i, j) => (j < block ? gap * (i & 1) : j < 2 * block ? 0.8 * gap * ((i >> 1) & 1) : 0);
    return table(
      rows,
      cols,
      (i, j) => j + random.normal() + weights[i][0] * nuisance[0][j] + weights[i][1] * nuisance[1][j] + signal(i, j),
    );
  };
  return {
    target: draw(targetRows, shift),
    background: draw(backgroundRows, 0),
    labels: Array.from({ length: targetRows }, (_, i) => i & 3),
  };
}

export const TALL = planted();
export const WIDE = planted({ targetRows: 16, backgroundRows: 12, cols: 45, block: 6 });

/** In its first two columns the target has two rings, and the background one between them. Both have noise beside. */
export function rings(rows = 120, seed = 1) {
  const random = new Random(seed);
  const draw = (radiusOf) =>
    Array.from({ length: rows }, (_, i) => {
      const [radius, angle] = [radiusOf(i), 2 * Math.PI * random.uniform()];
      return [radius * Math.cos(angle), radius * Math.sin(angle), random.normal(), random.normal()];
    });
  return {
    target: draw((i) => (i & 1 ? 6 : 1) + 0.2 * random.normal()),
    background: draw(() => 4 + 0.3 * random.normal()),
    labels: Array.from({ length: rows }, (_, i) => i & 1),
  };
}

/** The share of rows that lie nearest to their own group's mean. */
export function separation(scores, labels) {
  const groups = [...new Set(labels)];
  const centers = groups.map((group) => {
    const rows = scores.filter((_, i) => labels[i] === group);
    return rows[0].map((_, j) => sum(column(rows, j)) / rows.length);
  });
  const nearest = (row) => {
    const distances = centers.map((center) => Math.hypot(...row.map((value, j) => value - center[j])));
    return groups[distances.indexOf(Math.min(...distances))];
  };
  return scores.filter((row, i) => nearest(row) === labels[i]).length / labels.length;
}

export function toCsr(rows, format = 'csr') {
  const lines = format === 'csr' ? rows : rows[0].map((_, j) => column(rows, j));
  const matrix = { format, data: [], indices: [], indptr: [0], shape: [rows.length, rows[0].length] };
  for (const line of lines) {
    line.forEach((value, j) => value !== 0 && matrix.data.push(value) && matrix.indices.push(j));
    matrix.indptr.push(matrix.data.length);
  }
  return matrix;
}

export const toRecords = (rows, names) => rows.map((row) => Object.fromEntries(names.map((name, j) => [name, row[j]])));
export const namesFor = (rows) => rows[0].map((_, j) => `gene ${j}`);
