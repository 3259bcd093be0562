import { requireHeap } from '../core/limits.js';
import { type Matrix, matrix, view } from '../core/matrix.js';
import { copyBlock, type Dataset, isSparse } from './dataset.js';

/** Plain rows of doubles, where entry (i, j) is `data[i * stride + j * step]` times `factors[j]`. */
function nest(
  data: Float64Array,
  rows: number,
  cols: number,
  stride: number,
  step: number,
  factors?: Float64Array,
): number[][] {
  requireHeap(rows, cols);
  const result: number[][] = [];
  // A copy of this holds doubles from the start, where a new array would be converted at its first one.
  const template = new Array<number>(rows > 0 ? cols : 0).fill(0.5);
  for (let i = 0; i < rows; i++) {
    const row = template.slice();
    if (factors) for (let j = 0, at = i * stride; j < cols; j++, at += step) row[j] = data[at] * factors[j];
    else for (let j = 0, at = i * stride; j < cols; j++, at += step) row[j] = data[at];
    result.push(row);
  }
  return result;
}

/** The data as `number[][]`, each column multiplied by its factor if there are any. */
export function toRows(dataset: Dataset, factors?: Float64Array): number[][] {
  const { rows, cols, data } = dataset;
  if (!isSparse(dataset)) return nest(data, rows, cols, cols, 1, factors);
  requireHeap(rows, cols);
  const dense = matrix(rows, cols);
  copyBlock(dataset, 0, 0, view(dense));
  return toRows(dense, factors);
}

/** The matrix's transpose as `number[][]`. */
export function toColumns({ rows, cols, data }: Matrix): number[][] {
  return nest(data, cols, rows, 1, cols);
}
