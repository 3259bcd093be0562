import { selectRows } from '../data/dataset.js';
import type { CsrMatrix, SparseTable, Table } from '../data/table.js';
import { callback, flag, requireValue } from '../core/options.js';
import { labelled, tableRule, valuesOf } from './labelled.js';

/**
 * A new table of the rows for which `keep` returns true. It is given the row's annotations by name, and its index.
 * A sparse table stays sparse.
 * @example
 * const background = filterRows(mice, (row) => row.class === 'c-CS-s');
 */
export function filterRows<Given extends Table | CsrMatrix = Table>(
  table: Given,
  keep: (annotations: Record<string, string>, index: number) => boolean,
): Given extends CsrMatrix ? SparseTable : Table {
  requireValue('filterRows: table', table, tableRule);
  requireValue('filterRows: keep', keep, callback);
  const annotations = Object.entries(table.annotations ?? {});
  const kept: number[] = [];
  for (let row = 0; row < table.shape[0]; row++) {
    const isKept = keep(Object.fromEntries(annotations.map(([name, cells]) => [name, cells[row]])), row);
    requireValue('filterRows: the result of keep', isKept, flag);
    if (isKept) kept.push(row);
  }

  const pick = (cells: string[]): string[] => kept.map((row) => cells[row]);
  return labelled(selectRows(valuesOf(table), kept), {
    columns: table.columns && [...table.columns],
    rowNames: table.rowNames && pick(table.rowNames),
    annotations: Object.fromEntries(annotations.map(([name, cells]) => [name, pick(cells)])),
  }) as Given extends CsrMatrix ? SparseTable : Table;
}
