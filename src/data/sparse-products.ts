import { type Matrix, matrix, range } from '../linalg/matrix.js';
import type { SparseRows } from './dataset.js';

/**
 * Sums and products of a sparse matrix's columns about an origin, in time that follows the non-zeros. The origin is 0
 * for a column that is at least half zeros, whose mean can't exceed its spread; a fuller column is treated as dense,
 * about its mean. Only the upper triangle of `products` is filled.
 */
export function sparseProducts(dataset: SparseRows): { origin: Float64Array; sums: Float64Array; products: Matrix } {
  const { rows, cols, data, indices, indptr } = dataset;
  const [counts, first, gaps] = [new Int32Array(cols), new Float64Array(cols), new Float64Array(cols)];
  for (let k = 0; k < data.length; k++) {
    const j = indices[k];
    if (counts[j]++ === 0) first[j] = data[k];
    gaps[j] += data[k] - first[j];
  }
  const full = range(cols).filter((j) => 2 * counts[j] > rows);
  const origin = new Float64Array(cols);
  for (const j of full) origin[j] = (first[j] + gaps[j] / counts[j]) * (counts[j] / rows);

  const [sums, products] = [new Float64Array(cols), matrix(cols, cols)];
  const [places, values, cells] = [new Int32Array(cols), new Float64Array(cols), products.data];
  for (let i = 0; i < rows; i++) {
    let length = 0;
    for (let k = indptr[i], f = 0; k < indptr[i + 1] || f < full.length; length++) {
      const stored = k < indptr[i + 1] ? indices[k] : cols;
      const j = f < full.length && full[f] <= stored ? full[f++] : stored;
      places[length] = j;
      values[length] = (j === stored ? data[k++] : 0) - origin[j];
    }
    for (let s = 0; s < length; s++) {
      const value = values[s];
      const base = places[s] * cols;
      sums[places[s]] += value;
      for (let t = s; t < length; t++) cells[base + places[t]] += value * values[t];
    }
  }
  return { origin, sums, products };
}
