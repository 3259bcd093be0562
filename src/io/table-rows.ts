import * as output from '../data/output.js';
import type { CsrMatrix, Table } from '../data/table.js';
import { requireHeap } from '../core/limits.js';
import { requireValue } from '../core/options.js';
import { tableRule, valuesOf } from './labelled.js';

/**
 * The numbers of a table, dense or sparse, as an array of rows.
 * @throws ValidationError where so many numbers would not fit in the JavaScript heap.
 * @example
 * const [first] = toRows(await readTable('mice.csv'));
 */
export function toRows(table: Table | CsrMatrix): number[][] {
  requireValue('toRows: table', table, tableRule);
  requireHeap(...table.shape, 'Take fewer with filterRows or selectColumns. Estimators take the table as it is.');
  return output.toRows(valuesOf(table));
}
