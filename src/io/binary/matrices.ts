// From a file's arrays to a matrix. Every declared size is checked before anything is allocated for it.
import type { SparseRows } from '../../data/dataset.js';
import { ValidationError } from '../../core/errors.js';
import { formatCount, plural } from '../../core/format.js';
import { requireMemory } from '../../core/limits.js';
import { matrix } from '../../core/matrix.js';
import type { Stored } from '../labelled.js';
import { requireWithinLimits } from '../matrix-limits.js';
import { damaged } from './bytes.js';
import { countOf, decodeNumbers, type StoredArray } from './numbers.js';

const WAY_OUT = 'If that is right, split the matrix; if not, the file is damaged.';
const INDICES_AT_ONCE = 2 ** 14;

/** Refuses a shape that is no matrix's, or a matrix of `count` stored values that could not be held. */
export function requireRoom(name: string, shape: readonly number[], count: number, bytesEach: number): void {
  if (shape.length !== 2) {
    const sizes = shape.length > 0 ? ` (${shape.join(' × ')})` : '';
    throw new ValidationError(
      `${name} has ${plural(shape.length, 'dimension')}${sizes}, and a matrix has two. Reshape it.`,
    );
  }
  if (!shape.every((extent) => Number.isInteger(extent) && extent >= 0)) {
    throw damaged(`${name} has the shape ${shape.join(' × ')}`);
  }
  const claim = `${name} claims a ${shape.map(formatCount).join(' × ')} matrix with ${plural(count, 'value')}`;
  requireWithinLimits(claim, shape, count, WAY_OUT);
  requireMemory(bytesEach * count + 16 * Math.max(...shape), `${claim}, which`, WAY_OUT);
}

function lengthOf(array: StoredArray, bytesEach: number): number {
  const count = countOf(array);
  requireMemory(bytesEach * count, `${array.name} claims ${plural(count, 'value')}, which`, WAY_OUT);
  return count;
}

/** An array's numbers, in the file's order. */
export function readValues(array: StoredArray): Float64Array {
  const values = new Float64Array(lengthOf(array, 8));
  let at = 0;
  for (const piece of array.pieces()) at += decodeNumbers(piece, array.type, values.subarray(at)).length;
  return values;
}

/** An array of positions, of any stored type. They never exist as doubles all at once. */
export function readIndices(array: StoredArray): Int32Array {
  const indices = new Int32Array(lengthOf(array, 4));
  const room = new Float64Array(INDICES_AT_ONCE);
  const step = INDICES_AT_ONCE * array.type.bytes;
  let at = 0;
  for (const piece of array.pieces()) {
    for (let start = 0; start < piece.length; start += step) {
      const values = decodeNumbers(piece.subarray(start, start + step), array.type, room);
      for (let i = 0; i < values.length; i++, at++) {
        indices[at] = values[i];
        if (indices[at] !== values[i]) throw damaged(`${array.name} has ${values[i]} for an index`);
      }
    }
  }
  return indices;
}

/** A dense matrix. `shape` is as the file means it, and a vector is one column. */
export function readDense(array: StoredArray, isByColumns: boolean): Stored {
  const shape = array.shape.length === 1 ? [array.shape[0], 1] : array.shape;
  requireRoom(array.name, shape, countOf(array), 16);
  const [lines, width] = isByColumns ? shape.toReversed() : shape;
  return { values: matrix(lines, width, readValues(array)), isByColumns };
}

/** The peak cost of a stored value of a sparse matrix: itself and its index, before and after transposing. */
export const SPARSE_BYTES = 24;

/** The three arrays of a matrix that is compressed by rows or by columns. */
export type Compressed<Part> = Record<'data' | 'indices' | 'indptr', Part>;

/** A sparse matrix from arrays that can be read in any order. */
export function readCompressed(
  name: string,
  shape: number[],
  parts: Compressed<StoredArray>,
  isByColumns: boolean,
): Stored {
  const [count, indexCount] = [countOf(parts.data), countOf(parts.indices)];
  requireRoom(name, shape, count, SPARSE_BYTES);
  if (indexCount !== count) throw damaged(`${name} has ${plural(count, 'value')}, and indices for ${indexCount}`);
  requirePointerCount(name, countOf(parts.indptr), shape[isByColumns ? 1 : 0]);
  const arrays = {
    indptr: readIndices(parts.indptr),
    indices: readIndices(parts.indices),
    data: readValues(parts.data),
  };
  return compressed(name, shape, arrays, isByColumns);
}

function requirePointerCount(name: string, count: number, lines: number): void {
  if (count !== lines + 1) throw damaged(`${name} has ${plural(count, 'pointer')}, and its shape needs ${lines + 1}`);
}

/** Throws unless `indptr` cuts at most `count` entries into `lines` runs. Writers may leave spare room after them. */
export function requirePointers(name: string, indptr: Int32Array, lines: number, count: number): void {
  requirePointerCount(name, indptr.length, lines);
  const fault = indptr.findIndex((at, i) => (i === 0 ? at !== 0 : at < indptr[i - 1] || at > count));
  if (fault >= 0) throw damaged(`pointer ${fault} of ${name} is out of order, or beyond its values`);
}

/** Checks a sparse matrix, and in place sorts each line, sums repeated entries and drops zeros. */
export function compressed(
  name: string,
  shape: number[],
  arrays: Omit<SparseRows, 'rows' | 'cols'>,
  isByColumns: boolean,
): Stored {
  const { data, indices, indptr } = arrays;
  const [rows, cols] = isByColumns ? shape.toReversed() : shape;
  requirePointers(name, indptr, rows, Math.min(data.length, indices.length));
  const line = new Float64Array(cols);
  let kept = 0;
  for (let i = 0, start = 0; i < rows; i++) {
    const end = indptr[i + 1];
    let isSorted = true;
    for (let k = start; k < end; k++) {
      const j = indices[k];
      if (j < 0 || j >= cols) throw damaged(`${name} has the index ${j}, outside its shape of ${shape.join(' × ')}`);
      if (k > start && j < indices[k - 1]) isSorted = false;
      line[j] += data[k];
    }
    if (!isSorted) indices.subarray(start, end).sort();
    for (let k = start; k < end; k++) {
      const j = indices[k];
      if (line[j] === 0) continue;
      indices[kept] = j;
      data[kept++] = line[j];
      line[j] = 0;
    }
    start = end;
    indptr[i + 1] = kept;
  }
  return {
    values: { rows, cols, data: data.subarray(0, kept), indices: indices.subarray(0, kept), indptr },
    isByColumns,
  };
}
