import { type Matrix, matrix, range } from '../core/matrix.js';
import type { Stepwise } from '../core/stepwise.js';
import { sliceRows, type SparseRows } from './dataset.js';

/** The rows of the product that are updated together hold about this many doubles, which stay in the level 2 cache. */
const BAND_CELLS = 2 ** 16;

/** 0 for a column that is at least half zeros, whose mean can't exceed its spread; for a fuller one, about its mean. */
export function originOf({ rows, cols, data, indices }: SparseRows): Float64Array {
  const [counts, first, gaps] = [new Int32Array(cols), new Float64Array(cols), new Float64Array(cols)];
  for (let k = 0; k < data.length; k++) {
    const j = indices[k];
    if (counts[j]++ === 0) first[j] = data[k];
    gaps[j] += data[k] - first[j];
  }
  return first.map((value, j) => (2 * counts[j] > rows ? (value + gaps[j] / counts[j]) * (counts[j] / rows) : 0));
}

/** The matrix less an origin. The columns that this fills up must have at least half of their entries already. */
export function shifted(dataset: SparseRows, origin: Float64Array): SparseRows {
  const { rows, cols, data, indices, indptr } = dataset;
  const full = range(cols).filter((j) => origin[j] !== 0);
  if (full.length === 0) return dataset;
  const most = data.length + Math.ceil(rows / 2) * full.length;
  const result = {
    rows,
    cols,
    data: new Float64Array(most),
    indices: new Int32Array(most),
    indptr: new Int32Array(rows + 1),
  };
  for (let i = 0, at = 0; i < rows; result.indptr[++i] = at) {
    for (let k = indptr[i], f = 0; k < indptr[i + 1] || f < full.length; at++) {
      const stored = k < indptr[i + 1] ? indices[k] : cols;
      const j = f < full.length && full[f] <= stored ? full[f++] : stored;
      result.indices[at] = j;
      result.data[at] = (j === stored ? data[k++] : 0) - origin[j];
    }
  }
  return result;
}

/** Adds each row's entries from its cursor up to column `limit`, and moves the cursors on. */
function addBand(
  { rows, cols, data, indices, indptr }: SparseRows,
  cursors: Int32Array,
  limit: number,
  cells: Float64Array,
): void {
  for (let i = 0; i < rows; i++) {
    const end = indptr[i + 1];
    let k = cursors[i];
    for (; k < end && indices[k] < limit; k++) {
      const value = data[k];
      const base = indices[k] * cols;
      for (let t = k; t < end; t++) cells[base + indices[t]] += value * data[t];
    }
    cursors[i] = k;
  }
}

/** The first rows, which tell enough of the columns for an origin or an order. */
export function headOf(dataset: SparseRows, rows: number = 256): SparseRows {
  return sliceRows(dataset, 0, Math.min(dataset.rows, rows)) as SparseRows;
}

/** The upper triangle of the columns' products about the origin, from each row's pairs of non-zeros. */
export function* productsByPairs(dataset: SparseRows, origin: Float64Array): Stepwise<Matrix> {
  const { cols } = dataset;
  const about = shifted(dataset, origin);
  const [products, cursors] = [matrix(cols, cols), about.indptr.slice()];
  const band = Math.max(32, Math.floor(BAND_CELLS / cols));
  for (let start = 0; start < cols; start += band) {
    addBand(about, cursors, start + band, products.data);
    yield 1 - (1 - start / cols) ** 2;
  }
  return products;
}
