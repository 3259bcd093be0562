// Recognises the dense kinds of input by their shape, with no dependency on their libraries.
import { describeValue, ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';
import { isList } from '../core/options.js';
import { arrowDecoders, type ArrowType } from './arrow-types.js';
import { type Declared, readLayout } from './flat-layout.js';

/** Any dense input, as its size, its column names and a way to its cells. */
export interface Grid {
  rows: number;
  cols: number;
  names: readonly string[] | null;
  /** The cells of row i. The next call may reuse the list. */
  row(i: number): ArrayLike<unknown>;
  /** All cells, row after row, where the input has them so. */
  flat?: unknown;
}

/** What the recognisers look for. An input has only a few of these. */
interface Candidate extends Declared {
  data: ArrayLike<unknown>;
  shape: unknown;
  values: unknown[];
  rows: number;
  columns: unknown;
  numRows: number | (() => number);
  schema: { fields: { name: string; type?: ArrowType }[] };
  get(i: number, j: number): unknown;
  dataSync(): ArrayLike<unknown>;
  getChildAt(j: number): Iterable<unknown>;
  columnNames(): string[];
  column?(name: string): { type?: ArrowType } | undefined;
  getter(name: string): (i: number) => unknown;
}

/** The two extents in a `shape` property. */
export function readShape(shape: unknown, label: string): [number, number] {
  if (
    isList(shape) &&
    shape.length === 2 &&
    Array.from(shape).every((n) => Number.isSafeInteger(n) && (n as number) >= 0)
  ) {
    return [shape[0] as number, shape[1] as number];
  }
  throw new ValidationError(`${label} must have the shape [rows, columns]; got ${describeValue(shape)}.`);
}

/** The names in a `columns` property, if there is one. */
export function readNames(columns: unknown, cols: number, label: string): string[] | null {
  if (columns === undefined || columns === null) return null;
  if (Array.isArray(columns) && columns.length === cols) return columns.map(String);
  throw new ValidationError(
    `${label} has ${plural(cols, 'column')}, but its column names are ${describeValue(columns)}.`,
  );
}

function byCell(rows: number, cols: number, names: string[] | null, cell: (i: number, j: number) => unknown): Grid {
  const cells = new Array<unknown>(rows > 0 ? Math.min(cols, 2 ** 24) : 0);
  const row = (i: number): unknown[] => {
    for (let j = 0; j < cols; j++) cells[j] = cell(i, j);
    return cells;
  };
  return { rows, cols, names, row };
}

function fromRows(rows: unknown[], label: string): Grid {
  const cols = (rows[0] as ArrayLike<unknown>).length;
  const row = (i: number): ArrayLike<unknown> => {
    const cells = rows[i];
    if (isList(cells) && cells.length === cols) return cells;
    const found = isList(cells) ? `has ${plural(cells.length, 'value')}` : `is ${describeValue(cells)}`;
    throw new ValidationError(`${label} is ragged: row ${i} ${found}, but row 0 has ${plural(cols, 'value')}.`);
  };
  return { rows: rows.length, cols, names: null, row };
}

function fromRecords(records: Record<string, unknown>[], label: string): Grid {
  const keys = new Set<string>();
  for (const [i, record] of records.entries()) {
    if (typeof record !== 'object' || record === null || isList(record)) {
      throw new ValidationError(`${label} starts with a record, but row ${i} is ${describeValue(record)}.`);
    }
    for (const key of Object.keys(record)) keys.add(key);
  }
  const names = [...keys];
  return byCell(records.length, names.length, names, (i, j) =>
    Object.hasOwn(records[i], names[j]) ? records[i][names[j]] : undefined,
  );
}

function fromArray(rows: unknown[], label: string): Grid {
  if (rows.length === 0) return byCell(0, 0, null, () => undefined);
  if (isList(rows[0])) return fromRows(rows, label);
  if (typeof rows[0] === 'object' && rows[0] !== null) return fromRecords(rows as Record<string, unknown>[], label);
  throw new ValidationError(
    `${label} must be a list of rows, but row 0 is ${describeValue(rows[0])}. Wrap a single row as [row].`,
  );
}

function fromFlat(data: ArrayLike<unknown>, it: Partial<Candidate>, label: string): Grid {
  const [rows, cols] = readShape(it.shape, label);
  const { offset, down, across } = readLayout(it, [rows, cols], data.length, label);
  const grid = byCell(rows, cols, readNames(it.columns, cols, label), (i, j) => data[offset + i * down + j * across]);
  if (!ArrayBuffer.isView(data) || across !== 1) return grid;
  const run = (start: number, length: number): Float64Array => (data as Float64Array).subarray(start, start + length);
  return {
    ...grid,
    row: (i) => run(offset + i * down, cols),
    flat: down === cols ? run(offset, rows * cols) : undefined,
  };
}

/** Arrow's iterators see nulls and decode half floats and dictionaries; its `toArray` doesn't. */
function fromArrow(table: Candidate, label: string): Grid {
  const names = table.schema.fields.map((field) => field.name);
  const types = table.schema.fields.map((field) => field.type);
  const decoders = arrowDecoders(types, names, label);
  const cursors = names.map((_, j) => table.getChildAt(j)[Symbol.iterator]());
  return byCell(table.numRows as number, names.length, names, (_, j) => decoders[j](cursors[j].next().value));
}

/** arquero's `getter` follows the table's filter and order; its `column` doesn't. A column may be Arrow's. */
function fromArquero(table: Candidate, label: string): Grid {
  const names = table.columnNames();
  const types = names.map((name) => table.column?.(name)?.type);
  const decoders = arrowDecoders(types, names, label);
  const getters = names.map((name) => table.getter(name));
  return byCell((table.numRows as () => number)(), names.length, names, (i, j) => decoders[j](getters[j](i)));
}

const isRow = (it: unknown): boolean => isList(it) || Object.prototype.toString.call(it) === '[object Object]';
const isArrow = (it: Candidate): boolean => typeof it.getChildAt === 'function' && Boolean(it.schema);
const isArquero = (it: Candidate): boolean => typeof it.getter === 'function' && typeof it.columnNames === 'function';

/** The input as a grid whose rows are read once, in order. */
export function recognizeDense(input: unknown, label: string): Grid {
  if (isMatrixList(input)) {
    throw new ValidationError(
      `${label} is a list of matrices. Only UCA takes several, as the backgrounds of a fit or a specificity, alone or as the last step of a pipeline. Stack them into one.`,
    );
  }
  if (Array.isArray(input)) return fromArray(input, label);
  const it = Object(input) as Candidate;
  if (typeof it.dataSync === 'function') return fromFlat(it.dataSync(), { shape: it.shape }, label);
  if (isArrow(it)) return fromArrow(it, label);
  if (isArquero(it)) return fromArquero(it, label);
  if (typeof it.get === 'function' && (typeof it.columns === 'number' || it.shape)) {
    const [rows, cols] = readShape(it.shape ?? [it.rows, it.columns], label);
    return byCell(rows, cols, null, (i, j) => it.get(i, j));
  }
  if (Array.isArray(it.columns) && Array.isArray(it.values)) {
    const grid = fromArray(it.values, label);
    return grid.rows === 0 ? grid : { ...grid, names: readNames(it.columns, grid.cols, label) };
  }
  if (isList(it.data) && it.shape !== undefined) return fromFlat(it.data, it, label);

  let advice = 'Pass number[][], { data, shape }, records, a tensor, a table or a sparse matrix.';
  if ('then' in it) advice = 'It is a promise: await it first.';
  else if ('covariance' in it) advice = 'For moments, call fitMoments.';
  throw new ValidationError(`${label} must be a matrix; got ${describeValue(input)}. ${advice}`);
}

/** Whether the input is a list of matrices, and not of rows or records: their cells are never lists. */
export function isMatrixList(input: unknown): input is unknown[] {
  if (!Array.isArray(input)) return false;
  const first: unknown = input.find((entry) => !isList(entry) || entry.length > 0);
  if (isList(first)) return isRow(first[0]) && isRow(first[first.length - 1]);
  const it = Object(first) as Candidate;
  // A record may be an instance of a class that has a `get` of its own.
  const isMlMatrix = typeof it.get === 'function' && Number.isInteger(it.rows) && Number.isInteger(it.columns);
  // Moments are no matrix, but read as one they get the advice that they need.
  const isMoments = 'update' in it && 'covariance' in it && typeof it.update === 'function';
  return isList(it.shape) || Array.isArray(it.values) || isMoments || isMlMatrix || isArrow(it) || isArquero(it);
}
