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

const WAY_OUT = 'If that is right, open the file with openData, or split the matrix; if not, the file is damaged.';
const INDICES_AT_ONCE = 2 ** 14;

/** Refuses a shape that is no matrix's. */
export function requireShape(name: string, shape: readonly number[]): void {
  if (shape.length !== 2) {
    const sizes = shape.length > 0 ? ` (${shape.join(' × ')})` : '';
    throw new ValidationError(
      `${name} has ${plural(shape.length, 'dimension')}${sizes}, and a matrix has two. Reshape it.`,
    );
  }
  if (!shape.every((extent) => Number.isInteger(extent) && extent >= 0)) {
    throw damaged(`${name} has the shape ${shape.join(' × ')}`);
  }
}

/** Refuses such a shape too, or a matrix of `count` stored values that could not be held. */
export function requireRoom(name: string, shape: readonly number[], count: number, bytesEach: number): void {
  requireShape(name, shape);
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

/** Writes the positions in some of an array's bytes to the start of `target`. They never exist as doubles all at once. */
export function decodeIndices(bytes: Uint8Array, { name, type }: StoredArray, target: Int32Array): void {
  const count = bytes.length / type.bytes;
  let done = 0;
  if (type.kind === 'i' && type.bytes >= 4 && !type.isBigEndian && bytes.byteOffset % 4 === 0) {
    const words = new Int32Array(bytes.buffer, bytes.byteOffset, bytes.length / 4);
    if (type.bytes === 4) return target.set(words);
    for (; done < count && words[2 * done + 1] === words[2 * done] >> 31; done++) target[done] = words[2 * done];
  }
  for (const room = new Float64Array(Math.min(INDICES_AT_ONCE, count - done)); done < count;) {
    const values = decodeNumbers(bytes.subarray(done * type.bytes, (done + room.length) * type.bytes), type, room);
    for (let i = 0; i < values.length; i++, done++) {
      target[done] = values[i];
      if (target[done] !== values[i]) throw damaged(`${name} has ${values[i]} for an index`);
    }
  }
}

/** An array of positions, of any stored type. */
export function readIndices(array: StoredArray): Int32Array {
  const indices = new Int32Array(lengthOf(array, 4));
  let at = 0;
  for (const piece of array.pieces()) {
    decodeIndices(piece, array, indices.subarray(at));
    at += piece.length / array.type.bytes;
  }
  return indices;
}

/** The shape of a dense matrix, where a vector is one column. */
export function matrixShape({ shape }: StoredArray): number[] {
  return shape.length === 1 ? [shape[0], 1] : shape;
}

/** A dense matrix. Its shape is as the file means it. */
export function readDense(array: StoredArray, isByColumns: boolean): Stored {
  const shape = matrixShape(array);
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
  requireRoom(name, shape, countOf(parts.data), SPARSE_BYTES);
  requireCounts(name, parts, shape[isByColumns ? 1 : 0]);
  const arrays = {
    indptr: readIndices(parts.indptr),
    indices: readIndices(parts.indices),
    data: readValues(parts.data),
  };
  return compressed(name, shape, arrays, isByColumns);
}

/** Throws unless the arrays' lengths suit a matrix of so many rows, or columns. */
export function requireCounts(name: string, parts: Compressed<StoredArray>, lines: number): void {
  const [count, indexCount] = [countOf(parts.data), countOf(parts.indices)];
  if (indexCount !== count) throw damaged(`${name} has ${plural(count, 'value')}, and indices for ${indexCount}`);
  requirePointerCount(name, countOf(parts.indptr), lines);
}

function requirePointerCount(name: string, count: number, lines: number): void {
  if (count !== lines + 1) throw damaged(`${name} has ${plural(count, 'pointer')}, and its shape needs ${lines + 1}`);
}

/** Throws unless `indptr` cuts at most `count` entries into `lines` runs. Writers may leave spare room after them. */
export function requirePointers(name: string, indptr: Int32Array | Float64Array, lines: number, count: number): void {
  requirePointerCount(name, indptr.length, lines);
  const fault = indptr.findIndex((at, i) =>
    i === 0 ? at !== 0 : !(at >= indptr[i - 1] && at <= count && at % 1 === 0),
  );
  if (fault >= 0) throw damaged(`pointer ${fault} of ${name} is out of order, or beyond its values`);
}

/** Whether the entries from `start` up to `end` are no zeros, and at places that ascend strictly below `cols`. */
function isTidyLine({ cols, data, indices }: SparseRows, start: number, end: number): boolean {
  let last = -1;
  for (let k = start; k < end; last = indices[k++]) if (indices[k] <= last || data[k] === 0) return false;
  return last < cols;
}

/** Whether `tidyLines` would find nothing to do. */
export function isTidy(lines: SparseRows): boolean {
  const { rows, indptr } = lines;
  for (let i = 0; i < rows; i++) if (!isTidyLine(lines, indptr[i], indptr[i + 1])) return false;
  return true;
}

/** Checks some lines of a matrix of the given shape, and in place sorts each, sums repeated entries and drops zeros. */
export function tidyLines(name: string, shape: number[], lines: SparseRows): SparseRows {
  const { rows, cols, data, indices, indptr } = lines;
  let line: Float64Array | undefined;
  let kept = 0;
  for (let i = 0, start = 0; i < rows; i++) {
    const end = indptr[i + 1];
    if (kept === start && isTidyLine(lines, start, end)) {
      kept = start = end;
      continue;
    }
    line ??= new Float64Array(cols);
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
  return { rows, cols, data: data.subarray(0, kept), indices: indices.subarray(0, kept), indptr };
}

/** Checks a sparse matrix, and tidies its lines. */
export function compressed(
  name: string,
  shape: number[],
  arrays: Omit<SparseRows, 'rows' | 'cols'>,
  isByColumns: boolean,
): Stored {
  const [rows, cols] = isByColumns ? shape.toReversed() : shape;
  requirePointers(name, arrays.indptr, rows, Math.min(arrays.data.length, arrays.indices.length));
  return { values: tidyLines(name, shape, { ...arrays, rows, cols }), isByColumns };
}
