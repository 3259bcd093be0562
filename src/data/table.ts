import { type Dataset, isSparse } from './dataset.js';

/** A numeric table with names, as `contrastive-pca/io` reads it. Every estimator takes one as input. */
export interface Table {
  /** The numeric cells, row after row. Blanks and NA are NaN. */
  data: Float64Array;
  /** Rows, then numeric columns. */
  shape: [number, number];
  /** The names of the numeric columns, or null where the file has no header. */
  columns: string[] | null;
  /** The name of each row, or null where the file has none. */
  rowNames: string[] | null;
  /** The text columns, by name. */
  annotations: Record<string, string[]>;
}

/** A compressed sparse matrix, laid out as in SciPy. */
export interface SparseMatrix {
  /** Compressed by rows or by columns. */
  format: 'csr' | 'csc';
  /** The stored values. */
  data: ArrayLike<number> | ArrayLike<bigint>;
  /** The column (csr) or row (csc) of each stored value. */
  indices: ArrayLike<number> | ArrayLike<bigint>;
  /** Where each row (csr) or column (csc) starts in `data`, and then where the last one ends. */
  indptr: ArrayLike<number> | ArrayLike<bigint>;
  /** Rows, then columns. */
  shape: readonly number[];
  /** The names of the columns. */
  columns?: readonly string[] | null;
}

/** A sparse matrix compressed by rows, in typed arrays. Columns ascend within each row, and none repeats. */
export interface CsrMatrix extends SparseMatrix {
  format: 'csr';
  data: Float64Array;
  indices: Int32Array;
  indptr: Int32Array;
  shape: [number, number];
  columns: string[] | null;
  /** The name of each row, or null where the file has none. */
  rowNames?: string[] | null;
  /** Text about the rows, by name. */
  annotations?: Record<string, string[]>;
}

/** A {@link CsrMatrix} as `contrastive-pca/io` gives it: like a {@link Table}, it always has both of these fields. */
export interface SparseTable extends CsrMatrix {
  rowNames: string[] | null;
  annotations: Record<string, string[]>;
}

/** What a table says about its rows and columns. */
export type Labels = Partial<Pick<Table, 'columns' | 'rowNames' | 'annotations'>>;

/** The public form of a data set with its labels. */
export function labelled(values: Dataset, labels: Labels): Table | SparseTable {
  const { columns = null, rowNames = null, annotations = {} } = labels;
  const table: Table = { data: values.data, shape: [values.rows, values.cols], columns, rowNames, annotations };
  return isSparse(values) ? { format: 'csr', ...table, indices: values.indices, indptr: values.indptr } : table;
}
