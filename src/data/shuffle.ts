import type { Stepwise } from '../core/stepwise.js';
import { SHUFFLED_TOGETHER as STRIP, shuffleStrip } from '../blas/shuffle.js';
import { matrix, view } from '../core/matrix.js';
import type { Random } from '../core/random.js';
import { copyBlock, type Dataset, isSparse, type SparseRows, transposeSparse } from './dataset.js';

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
