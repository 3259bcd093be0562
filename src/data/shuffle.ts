import { matrix, view } from '../linalg/matrix.js';
import type { Random } from '../random.js';
import { copyBlock, type Dataset, isSparse, type SparseRows, transposeSparse } from './dataset.js';

/** Columns that share a cache line or two are gathered together. */
const STRIP = 16;

function shuffleSparse(dataset: SparseRows, random: Random): SparseRows {
  const columns = transposeSparse(dataset);
  const column = matrix(1, dataset.rows);
  const indptr = new Int32Array(dataset.cols + 1);
  for (let j = 0, at = 0; j < dataset.cols; j++) {
    copyBlock(columns, j, 0, view(column));
    const values = random.shuffle(column.data);
    for (let i = 0; i < values.length; i++) {
      if (values[i] === 0) continue;
      columns.data[at] = values[i];
      columns.indices[at++] = i;
    }
    indptr[j + 1] = at;
  }
  return transposeSparse({ ...columns, indptr });
}

/** A copy in which every column is permuted independently. Dense and sparse data get the same permutations. */
export function shuffleColumns(dataset: Dataset, random: Random): Dataset {
  if (isSparse(dataset)) return shuffleSparse(dataset, random);
  const { rows, cols } = dataset;
  const [result, buffer] = [matrix(rows, cols), matrix(STRIP, rows)];
  for (let left = 0; left < cols; left += STRIP) {
    const width = Math.min(STRIP, cols - left);
    const strip = view(buffer)
      .top(width)
      .t.assign(view(dataset).block(0, left, rows, width));
    for (let j = 0; j < width; j++) random.shuffle(buffer.data.subarray(j * rows, (j + 1) * rows));
    view(result).block(0, left, rows, width).assign(strip);
  }
  return result;
}
