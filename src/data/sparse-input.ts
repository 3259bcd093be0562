import type { Stepwise } from '../core/stepwise.js';
import { describeValue, ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';
import { MAX_EXTENT, requireMemory } from '../core/limits.js';
import { isList, oneOf, requireValue } from '../core/options.js';
import { CELLS_PER_PAUSE, isFloat64Array, LARGEST_CELL, readCell, type Reading } from './cells.js';
import { type SparseRows, sumDuplicates, transposeSparse } from './dataset.js';
import { readShape } from './dense-input.js';
import type { Span } from './spans.js';
import type { SparseMatrix } from './table.js';

/** Entries `start` up to `end` as integers below `limit`, which go to `result` unless that is the list itself. */
function readIndices(
  list: ArrayLike<unknown>,
  result: Int32Array,
  [start, end]: Span,
  limit: number,
  name: string,
): void {
  for (let k = start; k < end; k++) {
    const index = (typeof list[k] === 'bigint' ? Number(list[k]) : list[k]) as number;
    if (!Number.isInteger(index) || index < 0 || index >= limit) {
      throw new ValidationError(
        `${name}[${k}] must be an integer from 0 to ${limit - 1}; got ${describeValue(list[k])}.`,
      );
    }
    if (result !== list) result[k] = index;
  }
}

/** An Int32Array is used in place. */
const integersFor = (list: ArrayLike<unknown>): Int32Array =>
  (list as Int32Array)[Symbol.toStringTag] === 'Int32Array' ? (list as Int32Array) : new Int32Array(list.length);

/** Whether a line has ordinary numbers at places that ascend strictly and are in range, as nearly all do. */
function isPlain({ cols, data, indices, indptr }: SparseRows, i: number): boolean {
  const largest = LARGEST_CELL;
  let last = -1;
  for (let k = indptr[i], end = indptr[i + 1]; k < end; last = indices[k++]) {
    if (indices[k] <= last || !(Math.abs(data[k]) <= largest)) return false;
  }
  return last < cols;
}

function readPointers({ format, data, indices, indptr }: SparseMatrix, lines: number, label: string): Int32Array {
  const fail = (problem: string): never => {
    throw new ValidationError(`${label} is not a valid ${format} matrix: ${problem}.`);
  };
  if (![data, indices, indptr].every(isList)) fail('data, indices and indptr must be arrays');
  if (indptr.length !== lines + 1) {
    fail(`its shape calls for ${plural(lines + 1, 'value')} in indptr, not ${indptr.length}`);
  }
  if (data.length !== indices.length) {
    fail(`data has ${plural(data.length, 'value')} and indices has ${indices.length}`);
  }
  const pointers = integersFor(indptr);
  readIndices(indptr, pointers, [0, lines + 1], data.length + 1, `${label}: indptr`);
  if (pointers[0] !== 0 || pointers[lines] !== data.length) {
    fail(`indptr must run from 0 to ${data.length}, the length of data`);
  }
  for (let i = 0; i < lines; i++) if (pointers[i + 1] < pointers[i]) fail(`indptr falls at entry ${i + 1}`);
  return pointers;
}

const checked = new WeakSet<object>();

/** Spares sparse rows any further look at their entries. They must have passed one, and be out of every user's reach. */
export function markChecked({ data }: SparseRows): void {
  checked.add(data);
}

/** Checks a SciPy-style matrix and brings it to sorted rows. */
export function* readSparse(input: SparseMatrix, reading: Reading): Stepwise<SparseRows> {
  const { label } = reading;
  requireValue(`${label}: format`, input.format, oneOf('csr', 'csc'));
  const byRows = input.format === 'csr';
  const shape = readShape(input.shape, label);
  const [lines, width] = byRows ? shape : [shape[1], shape[0]];
  const what = `${label}, a sparse ${shape[0]} × ${shape[1]} matrix,`;
  if (Math.max(lines, width) >= MAX_EXTENT) {
    throw new ValidationError(`${what} is past the limit of ${MAX_EXTENT - 1} a side. Check its shape.`);
  }
  const indptr = readPointers(input, lines, label);
  const count = indptr[lines];
  requireMemory(36 * count + 16 * shape[0] + 256 * shape[1], what, 'Check its shape, or pass fewer rows or columns.');

  const indices = integersFor(input.indices);
  const data = isFloat64Array(input.data) ? input.data : new Float64Array(count);
  const stored: SparseRows = { rows: lines, cols: width, data, indices, indptr };
  const isInPlace = data === input.data && indices === input.indices;
  if (checked.has(data)) return stored;
  let isSorted = byRows;
  for (let i = 0, pause = CELLS_PER_PAUSE; i < lines; i++) {
    const start = isInPlace && isPlain(stored, i) ? indptr[i + 1] : indptr[i];
    readIndices(input.indices, indices, [start, indptr[i + 1]], width, `${label}: indices`);
    for (let k = start; k < indptr[i + 1]; k++) {
      const value = readCell(input.data[k], byRows ? i : indices[k], byRows ? indices[k] : i, reading);
      if (data !== input.data) data[k] = value;
      if (k > indptr[i] && indices[k] <= indices[k - 1]) isSorted = false;
    }
    if (indptr[i + 1] < pause) continue;
    pause += CELLS_PER_PAUSE;
    yield;
  }
  if (isSorted) return stored;
  return sumDuplicates(transposeSparse(byRows ? transposeSparse(stored) : stored));
}
