import type { Table } from '../data/table.js';
import { matrix, pickRows } from '../linalg/matrix.js';
import { callback, flag, isList, requireValue, type Rule } from '../options.js';

const tableRule: Rule = {
  expected: 'a Table, as parseTable and await readTable give',
  accepts(value) {
    const { data, shape, annotations } = (value ?? {}) as Partial<Table>;
    return ArrayBuffer.isView(data) && isList(shape) && data.length === shape[0] * shape[1] && Boolean(annotations);
  },
};

/**
 * A new table of the rows for which `keep` returns true. It is given the row's annotations by name, and its index.
 * @example
 * const background = filterRows(mice, (row) => row.class === 'c-CS-s');
 */
export function filterRows(table: Table, keep: (annotations: Record<string, string>, index: number) => boolean): Table {
  requireValue('filterRows: table', table, tableRule);
  requireValue('filterRows: keep', keep, callback);
  const [rows, cols] = table.shape;
  const annotations = Object.entries(table.annotations);
  const kept: number[] = [];
  for (let row = 0; row < rows; row++) {
    const isKept = keep(Object.fromEntries(annotations.map(([name, cells]) => [name, cells[row]])), row);
    requireValue('filterRows: the result of keep', isKept, flag);
    if (isKept) kept.push(row);
  }

  const { data } = pickRows(matrix(rows, cols, table.data), kept);
  const pick = (cells: string[]): string[] => kept.map((row) => cells[row]);
  return {
    data,
    shape: [kept.length, cols],
    columns: table.columns && [...table.columns],
    rowNames: table.rowNames && pick(table.rowNames),
    annotations: Object.fromEntries(annotations.map(([name, cells]) => [name, pick(cells)])),
  };
}
