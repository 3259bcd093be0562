import { selectRows } from '../data/dataset.js';
import type { CsrMatrix, Table } from '../data/table.js';
import { type ChunkedData, isChunked } from '../data/input.js';
import { chunkedTable, streamToCut } from '../stream/chunked.js';
import { callback, flag, requireValue } from '../core/options.js';
import { type Cut, cuttableRule, labelled, type Labels, valuesOf } from './labelled.js';

/**
 * A new table of the rows for which `keep` returns true. It is given the row's annotations by name, and its index.
 * A sparse table stays sparse, and data on disk stays there.
 * @example
 * const background = filterRows(mice, (row) => row.class === 'c-CS-s');
 */
export function filterRows<Given extends Table | CsrMatrix | (ChunkedData & Labels) = Table>(
  table: Given,
  keep: (annotations: Record<string, string>, index: number) => boolean,
): Cut<Given> {
  requireValue('filterRows: table', table, cuttableRule);
  requireValue('filterRows: keep', keep, callback);
  const annotations = Object.entries(table.annotations ?? {});
  const kept: number[] = [];
  for (let row = 0; row < table.shape[0]; row++) {
    const isKept = keep(Object.fromEntries(annotations.map(([name, cells]) => [name, cells[row]])), row);
    requireValue('filterRows: the result of keep', isKept, flag);
    if (isKept) kept.push(row);
  }

  const pick = (cells: string[]): string[] => kept.map((row) => cells[row]);
  const labels = {
    columns: table.columns && [...table.columns],
    rowNames: table.rowNames && pick(table.rowNames),
    annotations: Object.fromEntries(annotations.map(([name, cells]) => [name, pick(cells)])),
  };
  if (!isChunked(table)) return labelled(selectRows(valuesOf(table), kept), labels) as Cut<Given>;
  return chunkedTable(streamToCut(table).pickRows(kept), labels) as Cut<Given>;
}
