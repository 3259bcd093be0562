import type { Stepwise } from '../core/stepwise.js';
import { ValidationError } from '../core/errors.js';
import { formatCount } from '../core/format.js';
import { requireMemory } from '../core/limits.js';
import { type Matrix, matrix, rowRange } from '../core/matrix.js';
import { CELLS_PER_PAUSE, isFloat64Array, LARGEST_CELL, readCell, type Reading } from './cells.js';
import { type Dataset, placeOf } from './dataset.js';
import { type Grid, readNames, readShape, recognizeDense } from './dense-input.js';
import { readSparse } from './sparse-input.js';
import type { SparseMatrix } from './table.js';

/** A dense matrix as one flat array: row after row, unless it declares another layout. */
export interface FlatMatrix {
  /** The cells. */
  data: ArrayLike<number | bigint | null | undefined>;
  /** Rows, then columns. */
  shape: readonly number[];
  /** The names of the columns. */
  columns?: readonly string[] | null;
  /** Whether the cells stand column after column, as npyjs says of an array from pandas. Default false. */
  fortranOrder?: boolean;
  /** The steps in `data` to the next row and to the next column, as in an ndarray. It overrides `fortranOrder`. */
  stride?: readonly number[];
  /** Where the first cell stands in `data`. Default 0. */
  offset?: number;
}

/** A matrix or table of another library, known by its members. */
export type ForeignMatrix =
  | Record<'dataSync' | 'shape', unknown>
  | Record<'get', unknown>
  | Record<'getChildAt' | 'numRows', unknown>
  | Record<'columnNames' | 'getter', unknown>
  | Record<'columns' | 'values', unknown>;

/**
 * Samples in rows: an array of rows or of records, a {@link FlatMatrix} or `Table`, a {@link SparseMatrix}, a
 * TensorFlow.js tensor, an ml-matrix, an ndarray, or an Arrow, arquero or danfo table.
 */
export type MatrixInput = readonly object[] | FlatMatrix | SparseMatrix | ForeignMatrix;

/** Rows that are read in pieces, as often as a fit needs them. `openData` gives such data, and so can an application. */
export interface ChunkedData {
  /** All rows, then the columns. */
  shape: readonly number[];
  /** The names of the columns. */
  columns?: readonly string[] | null;
  /** Gives the same rows in the same order each time that it is called, in pieces of any size. */
  chunks(): Iterable<MatrixInput> | AsyncIterable<MatrixInput>;
}

/** Whether an input is data in chunks. */
export function isChunked(input: unknown): input is ChunkedData {
  return typeof (input as Partial<ChunkedData> | null)?.chunks === 'function' && 'shape' in (input as object);
}

/** An input, read and checked. */
export interface Frame {
  dataset: Dataset;
  names: readonly string[] | null;
}

/** The first cell from `start` up to `end` that is not an ordinary number, or `end`. */
function firstUnusual(data: Float64Array, start: number, end: number): number {
  const [{ abs }, largest] = [Math, LARGEST_CELL];
  let at = start;
  // One test clears four cells.
  while (at + 4 <= end && abs(data[at]) + abs(data[at + 1]) + abs(data[at + 2]) + abs(data[at + 3]) <= largest) {
    at += 4;
  }
  while (at < end && abs(data[at]) <= LARGEST_CELL) at++;
  return at;
}

function copyRows(grid: Grid, start: number, end: number, data: Float64Array, reading: Reading): void {
  const { cols } = grid;
  for (let i = start; i < end; i++) {
    const cells = grid.row(i);
    for (let j = 0, at = i * cols; j < cols; j++, at++) {
      const cell = cells[j];
      data[at] = typeof cell === 'number' && Math.abs(cell) <= LARGEST_CELL ? cell : readCell(cell, i, j, reading);
    }
  }
}

/** Throws at a cell that `reading` doesn't allow. The rows count from `firstRow`. */
export function requireCells(dataset: Dataset, firstRow: number, reading: Reading): void {
  const { data } = dataset;
  for (let at = firstUnusual(data, 0, data.length); at < data.length; at = firstUnusual(data, at + 1, data.length)) {
    if (reading.allowMissing && Number.isNaN(data[at])) continue;
    const [row, column] = placeOf(dataset, at);
    readCell(data[at], firstRow + row, column, reading);
  }
}

function* readDense(grid: Grid, reading: Reading): Stepwise<Matrix> {
  const { rows, cols } = grid;
  const own = isFloat64Array(grid.flat) ? grid.flat : undefined;
  if (!own) {
    const what = `${reading.label}, a ${formatCount(rows)} × ${formatCount(cols)} matrix,`;
    requireMemory(
      8 * rows * cols,
      what,
      'Pass it as a sparse matrix, give it to fitAsync in chunks, or stream it through Moments and call fitMoments.',
    );
  }
  const result = matrix(rows, cols, own);
  const step = Math.ceil(CELLS_PER_PAUSE / Math.max(1, cols));
  for (let start = 0; start < rows; start += step) {
    const end = Math.min(start + step, rows);
    if (own) requireCells(rowRange(result, start, end), start, reading);
    else copyRows(grid, start, end, result.data, reading);
    yield;
  }
  return result;
}

/** Reads any kind of input and checks every cell. Float64 arrays are read in place, not copied. */
export function* readInput(input: unknown, label: string, allowMissing: boolean = false): Stepwise<Frame> {
  if (isChunked(input)) {
    throw new ValidationError(
      `${label} is read in chunks, which only fitAsync, transformAsync, transformBackgroundAsync, crossValidate and ` +
        'stability can wait for. Call one of these, pass the chunks one by one, or load a file with readData.',
    );
  }
  let frame: Frame;
  if (typeof input === 'object' && input !== null && 'format' in input && 'shape' in input) {
    const sparse = input as SparseMatrix;
    const names = readNames(sparse.columns, readShape(sparse.shape, label)[1], label);
    frame = { names, dataset: yield* readSparse(sparse, { label, allowMissing, names }) };
  } else {
    const grid = recognizeDense(input, label);
    frame = { names: grid.names, dataset: yield* readDense(grid, { label, allowMissing, names: grid.names }) };
  }
  if (frame.dataset.rows > 0 && frame.dataset.cols === 0) throw new ValidationError(`${label} has no columns.`);
  return frame;
}
