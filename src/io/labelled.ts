// Between the public tables, dense or sparse, and the data sets that the library's routines cut and turn.
import { type Dataset, isSparse, transposeSparse } from '../data/dataset.js';
import { type CsrMatrix, labelled, type Labels, type SparseTable, type Table } from '../data/table.js';
import { ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';
import { download, matrix, view } from '../core/matrix.js';
import { isList, type Rule } from '../core/options.js';
import { type ChunkedData, isChunked } from '../data/input.js';
import type { ChunkedTable } from '../stream/chunked.js';
import { uniqueNames } from './names.js';

export { labelled, type Labels };

/** A matrix as a file lays it out. The labels speak of the matrix that the file means. */
export interface Stored extends Labels {
  values: Dataset;
  /** Whether `values` holds that matrix's columns as its rows. Turning waits, since `transpose` may undo it. */
  isByColumns: boolean;
}

/** What the readers give. */
export const tableRule: Rule = {
  expected: 'a Table or a CsrMatrix, as parseTable, await readTable and await readData give',
  accepts(value) {
    const { data, shape, annotations, format, indices, indptr } = (value ?? {}) as Partial<CsrMatrix>;
    if (!ArrayBuffer.isView(data) || !isList(shape)) return false;
    if (indptr === undefined) return data.length === shape[0] * shape[1] && Boolean(annotations);
    return format === 'csr' && indices?.length === data.length && indptr?.[shape[0]] === data.length;
  },
};

/** What can be cut by rows or by columns. */
export const cuttableRule: Rule = {
  expected: `${tableRule.expected}, or what await openData gives`,
  accepts: (value) => isChunked(value) || tableRule.accepts(value),
};

/** What a table is, once it has been cut. */
export type Cut<Given> = Given extends ChunkedData ? ChunkedTable : Given extends CsrMatrix ? SparseTable : Table;

/** The numbers of a table, sharing its memory. */
export function valuesOf(table: Table | CsrMatrix): Dataset {
  const { data, shape } = table;
  const { indices, indptr } = table as Partial<CsrMatrix>;
  return indices && indptr ? { rows: shape[0], cols: shape[1], data, indices, indptr } : matrix(...shape, data);
}

/** Throws unless each list of labels has one entry for each row, or column. */
export function requireLabelCounts(
  [rows, cols]: readonly number[],
  labels: { [Name in keyof Labels]?: unknown },
  owner: string = '',
): void {
  const check = (what: string, list: unknown, count: number, noun: string): void => {
    if (!isList(list) || list.length === count) return;
    throw new ValidationError(`${owner}${what} has ${plural(list.length, 'value')}, for ${plural(count, noun)}.`);
  };
  check('columns', labels.columns, cols, 'column');
  check('rowNames', labels.rowNames, rows, 'row');
  for (const [name, cells] of Object.entries(labels.annotations ?? {})) {
    check(`annotations[${JSON.stringify(name)}]`, cells, rows, 'row');
  }
}

/** The labels of a matrix of the given shape, or of its transpose, which has no annotations: they describe what are now columns. */
export function labelsOf(stored: Labels, shape: readonly number[], transpose: boolean): Labels {
  requireLabelCounts(shape, stored, 'The file is damaged: ');
  const { columns, rowNames, annotations } = transpose
    ? { columns: stored.rowNames, rowNames: stored.columns, annotations: {} }
    : stored;
  return { columns: columns && uniqueNames(columns), rowNames, annotations };
}

/** The table that a file means, or its transpose. */
export function tableOf(stored: Stored, transpose: boolean = false): Table | SparseTable {
  const { values, isByColumns } = stored;
  const labels = labelsOf(stored, isByColumns ? [values.cols, values.rows] : [values.rows, values.cols], transpose);
  const turn = (): Dataset => (isSparse(values) ? transposeSparse(values) : download(view(values).t));
  return labelled(isByColumns === transpose ? values : turn(), labels);
}
