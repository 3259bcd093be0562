import * as datasets from '../data/dataset.js';
import type { CsrMatrix, Table } from '../data/table.js';
import { describeValue, ValidationError } from '../core/errors.js';
import { type ChunkedData, isChunked } from '../data/input.js';
import { chunkedTable, streamToCut } from '../stream/chunked.js';
import { range } from '../core/matrix.js';
import { callback, either, flag, integer, listOf, requireValue, text } from '../core/options.js';
import { type Cut, cuttableRule, labelled, type Labels, valuesOf } from './labelled.js';
import { positionsOf } from './names.js';

/** The names of a table's numeric columns. Without a header they are x0, x1, and so on, as the estimators call them. */
export function columnNames({ columns, shape }: Labels & { shape: readonly number[] }): string[] {
  return columns ?? range(shape[1]).map((j) => `x${j}`);
}

/**
 * A new table with some of the numeric columns: those listed by name or by index from 0, in the order of the list, or
 * those for which a function returns true. Row names and annotations are kept. A sparse table stays sparse, and data
 * on disk stays there.
 * @example
 * const nuclear = selectColumns(cells, (gene) => !gene.startsWith('MT-'));
 */
export function selectColumns<Given extends Table | CsrMatrix | (ChunkedData & Labels) = Table>(
  table: Given,
  columns: ArrayLike<string | number> | ((name: string, index: number) => boolean),
): Cut<Given> {
  requireValue('selectColumns: table', table, cuttableRule);
  requireValue('selectColumns: columns', columns, either(listOf(either(text, integer(0)), 0), callback));
  const names = columnNames(table);
  let kept: number[];
  if (typeof columns === 'function') {
    kept = range(names.length).filter((j) => {
      const isKept = columns(names[j], j);
      requireValue('selectColumns: the result of the function', isKept, flag);
      return isKept;
    });
  } else {
    const picks = Array.from(columns);
    const annotation = picks.find(
      (pick) => typeof pick === 'string' && Object.hasOwn(table.annotations ?? {}, pick) && !names.includes(pick),
    );
    if (annotation !== undefined) {
      throw new ValidationError(
        `selectColumns picks numeric columns, and ${describeValue(annotation)} is an annotation. Leave it out: all annotations are kept.`,
      );
    }
    kept = [...positionsOf('selectColumns', picks, names)];
  }
  const labels = {
    columns: table.columns && kept.map((j) => names[j]),
    rowNames: table.rowNames && [...table.rowNames],
    annotations: Object.fromEntries(Object.entries(table.annotations ?? {}).map(([name, cells]) => [name, [...cells]])),
  };
  if (!isChunked(table)) return labelled(datasets.selectColumns(valuesOf(table), kept), labels) as Cut<Given>;
  return chunkedTable(streamToCut(table).pickColumns(kept), labels) as Cut<Given>;
}
