// What the cells show about a data set, before it is fitted.
import { cellAt, isSparse } from '../../data/dataset.js';
import { valuesOf } from '../../io/labelled.js';
import { range } from '../../core/matrix.js';
import type { Data } from './source.js';

/** The result of one pass over a set. */
export interface Survey {
  /** The missing cells of each column. */
  missing: Int32Array;
  /** The rows without any value other than 0. */
  emptyRows: number;
  /** Whether every value is a whole number, and none is negative. */
  areCounts: boolean;
  largest: number;
}

/** Surveys a set. */
export function survey(table: Data): Survey {
  const values = valuesOf(table);
  const { rows, cols, data } = values;
  const sparse = isSparse(values) ? values : null;
  const found: Survey = { missing: new Int32Array(cols), emptyRows: 0, areCounts: true, largest: 0 };
  for (let i = 0; i < rows; i++) {
    const [start, end] = sparse ? [sparse.indptr[i], sparse.indptr[i + 1]] : [i * cols, (i + 1) * cols];
    let isEmpty = true;
    for (let k = start; k < end; k++) {
      const value = data[k];
      if (Number.isNaN(value)) found.missing[sparse ? sparse.indices[k] : k - start]++;
      else if (value !== 0) {
        isEmpty = false;
        if (value < 0 || !Number.isInteger(value)) found.areCounts = false;
        if (value > found.largest) found.largest = value;
      }
    }
    if (isEmpty) found.emptyRows++;
  }
  return found;
}

const ID_NAME = /(^|[\W_])(id|no|nr|number|index|idx)$/i;
const CAMEL_ID = /[a-z](ID|Id)$/;
/** Fewer rows could count up by chance. */
const FEWEST_COUNTED = 8;

/** The numeric columns that seem to name the rows: distinct whole numbers that count up, or that are called an id. */
export function idColumns(table: Data): string[] {
  const values = valuesOf(table);
  if (isSparse(values) || values.rows < FEWEST_COUNTED) return [];
  return (table.columns ?? []).filter((name, j) => {
    const isCalledId = ID_NAME.test(name) || CAMEL_ID.test(name);
    if (!isCalledId && j > 0) return false;
    const cells = range(values.rows).map((i) => cellAt(values, i, j));
    if (!cells.every(Number.isInteger)) return false;
    return isCalledId ? new Set(cells).size === cells.length : cells.every((cell, i) => cell === cells[0] + i);
  });
}
