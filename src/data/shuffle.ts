import type { Stepwise } from '../core/stepwise.js';
import type { View } from '../blas/view.js';
import { matrix, view } from '../core/matrix.js';
import type { Random } from '../core/random.js';
import { copyBlock, type Dataset, isSparse, type SparseRows, transposeSparse } from './dataset.js';

/** Columns that are shuffled side by side: enough to use whole cache lines, few enough to stay in cache. */
const STRIP = 32;

/** Writes each column of `source` to `target` in a random order, by the inside-out form of Fisher and Yates. */
function shuffleStrip(source: View, target: View, random: Random): void {
  const { data: from, rows, cols } = source;
  const { data: to, offset, stride } = target;
  const draws = new Float64Array(cols);
  for (let i = 0; i < rows; i++) {
    random.fill(draws);
    const [read, last] = [source.offset + i * source.stride, offset + i * stride];
    for (let j = 0; j < cols; j++) {
      const value = from[read + j];
      const other = offset + ((draws[j] * (i + 1)) | 0) * stride + j;
      to[last + j] = to[other];
      to[other] = value;
    }
  }
}

function* shuffleSparse(dataset: SparseRows, random: Random): Stepwise<SparseRows> {
  const { rows, cols } = dataset;
  const [data, indices] = [new Float64Array(dataset.data.length), new Int32Array(dataset.data.length)];
  const indptr = new Int32Array(cols + 1);
  const buffer = view(matrix(rows, Math.min(STRIP, cols)));
  for (let left = 0, at = 0; left < cols; left += STRIP) {
    const strip = buffer.block(0, 0, rows, Math.min(STRIP, cols - left));
    copyBlock(dataset, 0, left, strip);
    shuffleStrip(strip, strip, random);
    for (let j = 0; j < strip.cols; indptr[left + ++j] = at) {
      for (let i = 0; i < rows; i++) {
        if (strip.get(i, j) === 0) continue;
        data[at] = strip.get(i, j);
        indices[at++] = i;
      }
    }
    yield;
  }
  return transposeSparse({ rows: cols, cols: rows, data, indices, indptr });
}

/**
 * A copy in which every column is permuted independently. Dense and sparse data get the same permutations. A dense copy
 * reuses the memory of `spent`, an earlier one.
 */
export function* shuffleColumns(dataset: Dataset, random: Random, spent?: Dataset): Stepwise<Dataset> {
  if (isSparse(dataset)) return yield* shuffleSparse(dataset, random);
  const { rows, cols } = dataset;
  const result = matrix(rows, cols, spent?.data);
  for (let left = 0; left < cols; left += STRIP) {
    const width = Math.min(STRIP, cols - left);
    shuffleStrip(view(dataset).block(0, left, rows, width), view(result).block(0, left, rows, width), random);
    yield;
  }
  return result;
}
