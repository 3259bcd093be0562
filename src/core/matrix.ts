import type { Blas } from '../blas/blas.js';
import { integersOf, type View, viewOf } from '../blas/view.js';

/** A row-major matrix in ordinary memory: plain data that can be saved or sent to a worker. */
export interface Matrix {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;
}

/** A matrix over `data`, or of zeros. */
export function matrix(rows: number, cols: number, data: Float64Array = new Float64Array(rows * cols)): Matrix {
  return { rows, cols, data };
}

/** The n × n identity. */
export function identity(n: number): Matrix {
  const result = matrix(n, n);
  for (let i = 0; i < n; i++) result.data[i * (n + 1)] = 1;
  return result;
}

/** A view of the matrix, for copying with `assign`. */
export function view({ rows, cols, data }: Matrix): View {
  return viewOf(data, rows, cols);
}

/** A copy of the matrix, or of a vector as one row, in the Blas's memory. */
export function upload(blas: Blas, source: Matrix | Float64Array): View {
  const from = 'rows' in source ? view(source) : viewOf(source);
  return blas.reserve(from.rows, from.cols).assign(from);
}

/** A copy of 32-bit integers in the Blas's memory, two to an entry. */
export function uploadIntegers(blas: Blas, integers: Int32Array): View {
  const copy = blas.reserve(1, Math.ceil(integers.length / 2));
  integersOf(copy).set(integers);
  return copy;
}

/** A copy of the view in ordinary memory. */
export function download(source: View): Matrix {
  return matrix(source.rows, source.cols, source.toArray());
}

/** Row i, sharing memory. */
export function rowOf({ cols, data }: Matrix, i: number): Float64Array {
  return data.subarray(i * cols, (i + 1) * cols);
}

/** The rows from `start` up to `end`, sharing memory. */
export function rowRange({ cols, data }: Matrix, start: number, end: number): Matrix {
  return matrix(end - start, cols, data.subarray(start * cols, end * cols));
}

/** A copy of the columns from `start` up to `end`. */
export function columnRange(source: Matrix, start: number, end: number): Matrix {
  return download(view(source).block(0, start, source.rows, end - start));
}

/** A copy of the given rows, in the given order. */
export function pickRows(source: Matrix, indices: ArrayLike<number>): Matrix {
  const result = matrix(indices.length, source.cols);
  for (let i = 0; i < indices.length; i++) result.data.set(rowOf(source, indices[i]), i * source.cols);
  return result;
}

/** A copy of the given columns, in the given order. */
export function pickColumns({ rows, cols, data }: Matrix, indices: ArrayLike<number>): Matrix {
  const result = matrix(rows, indices.length);
  for (let i = 0, at = 0; i < rows; i++) {
    for (let j = 0; j < indices.length; j++) result.data[at++] = data[i * cols + indices[j]];
  }
  return result;
}

/** The matrices one below another, at the start of any memory given. */
export function stack(parts: readonly Matrix[], into?: Float64Array): Matrix {
  const [rows, { cols }] = [parts.reduce((all, part) => all + part.rows, 0), parts[0]];
  const result = matrix(rows, cols, into?.subarray(0, rows * cols));
  let at = 0;
  for (const { data } of parts) {
    result.data.set(data, at);
    at += data.length;
  }
  return result;
}

/** α·A + β·B. */
export function combine(alpha: number, a: Matrix, beta: number, b: Matrix): Matrix {
  const result = matrix(a.rows, a.cols);
  for (let i = 0; i < result.data.length; i++) result.data[i] = alpha * a.data[i] + beta * b.data[i];
  return result;
}

/** A copy of the matrix with row i multiplied by `factor(i)`. */
export function scaleRows({ rows, cols, data }: Matrix, factor: (i: number) => number): Matrix {
  const result = matrix(rows, cols);
  for (let i = 0; i < rows; i++) {
    const by = factor(i);
    for (let at = i * cols; at < (i + 1) * cols; at++) result.data[at] = by * data[at];
  }
  return result;
}

/** A copy of the main diagonal. */
export function diagonalOf(source: Matrix): Float64Array {
  return view(source).diagonal().toArray();
}

/** The sum of the values. */
export function sum(values: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

/** 0, 1, … `count` − 1. */
export function range(count: number): number[] {
  const values: number[] = [];
  for (let i = 0; i + 1 <= count; i++) values.push(i);
  return values;
}
