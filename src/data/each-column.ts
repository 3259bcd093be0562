import type { Stepwise } from '../core/stepwise.js';
import { matrix, rowOf, view } from '../core/matrix.js';
import { CELLS_PER_PAUSE } from './cells.js';
import { copyBlock, type Dataset, isSparse, transposeSparse } from './dataset.js';

/** Dense columns are gathered this many at a time, which uses whole cache lines. */
const STRIP = 8;

/** Visits each column's stored values, which `visit` may overwrite, with the number of zeros that are not stored. */
export function* eachColumn(
  data: Dataset,
  visit: (stored: Float64Array, zeros: number, column: number) => void,
): Stepwise<void> {
  const byColumn = isSparse(data) ? transposeSparse(data) : null;
  const strip = matrix(byColumn ? 0 : Math.min(STRIP, data.cols), data.rows);
  for (let j = 0, cells = 0; j < data.cols; j++) {
    if (!byColumn && j % STRIP === 0) copyBlock(data, 0, j, view(strip).top(Math.min(STRIP, data.cols - j)).t);
    const stored = byColumn?.data.subarray(byColumn.indptr[j], byColumn.indptr[j + 1]) ?? rowOf(strip, j % STRIP);
    visit(stored, data.rows - stored.length, j);
    // Sorting a cell costs about as much as reading ten.
    if ((cells += 10 * stored.length) < CELLS_PER_PAUSE) continue;
    cells = 0;
    yield;
  }
}
