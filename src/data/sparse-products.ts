import { type Matrix, matrix, range } from '../core/matrix.js';
import type { Stepwise } from '../core/stepwise.js';
import { sliceRows, type SparseRows } from './dataset.js';

/** The rows of the product that are updated together hold about this many doubles, which stay in the level 2 cache. */
const BAND_CELLS = 2 ** 16;

/** 0 for a column that is at least half zeros, whose mean can't exceed its spread; for a fuller one, about its mean. */
function originOf({ rows, cols, data, indices }: SparseRows): Float64Array {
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

/** Each column's sum and sum of squares about the origin. */
function columnSums(
  { rows, cols, data, indices }: SparseRows,
  origin: Float64Array,
): { sums: Float64Array; squares: Float64Array } {
  const [sums, squares, stored] = [new Float64Array(cols), new Float64Array(cols), new Int32Array(cols)];
  for (let k = 0; k < data.length; k++) {
    const j = indices[k];
    const gap = data[k] - origin[j];
    sums[j] += gap;
    squares[j] += gap * gap;
    stored[j]++;
  }
  origin.forEach((value, j) => {
    sums[j] -= (rows - stored[j]) * value;
    squares[j] += (rows - stored[j]) * value * value;
  });
  return { sums, squares };
}

/** The sums and squares of a sparse matrix's columns about an origin. With `isExact`, that serves for products too. */
export function sparseSums(
  dataset: SparseRows,
  isExact: boolean,
): { origin: Float64Array; sums: Float64Array; squares: Float64Array } {
  // For the sums alone, the first rows tell an origin that is near enough.
  const origin = originOf(isExact ? dataset : (sliceRows(dataset, 0, Math.min(dataset.rows, 256)) as SparseRows));
  return { origin, ...columnSums(dataset, origin) };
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
