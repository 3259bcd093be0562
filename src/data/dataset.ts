// The two forms that every input takes inside the library, and the ways to cut them.
import type { Stepwise } from '../core/stepwise.js';
import type { View } from '../blas/view.js';
import { columnRange, type Matrix, pickColumns, pickRows, range, rowRange, stack, sum, view } from '../core/matrix.js';
import { CELLS_PER_PAUSE } from './cells.js';
import { Scratch } from './scratch.js';

/** Compressed sparse rows. Within a row the indices ascend strictly; `indptr` starts at 0. */
export interface SparseRows {
  readonly rows: number;
  readonly cols: number;
  readonly data: Float64Array;
  readonly indices: Int32Array;
  readonly indptr: Int32Array;
}

/** Samples in rows, dense or sparse. It may share memory with the caller's input, so it is never written to. */
export type Dataset = Matrix | SparseRows;

/** Whether the data set is sparse. */
export function isSparse(dataset: Dataset): dataset is SparseRows {
  return 'indptr' in dataset;
}

/** Where the entries of row i from `column` on begin. */
export function seek({ indices, indptr }: SparseRows, i: number, column: number): number {
  let [low, high] = [indptr[i], indptr[i + 1]];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (indices[middle] < column) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Where row i starts in `data`. */
export function rowStart(dataset: Dataset, i: number): number {
  return isSparse(dataset) ? dataset.indptr[i] : i * dataset.cols;
}

/** The row and the column of the value at `at` in `data`. */
export function placeOf(dataset: Dataset, at: number): [row: number, column: number] {
  if (!isSparse(dataset)) return [Math.floor(at / dataset.cols), at % dataset.cols];
  return [dataset.indptr.findIndex((start) => start > at) - 1, dataset.indices[at]];
}

/** The cell at row i and column j. */
export function cellAt(dataset: Dataset, i: number, j: number): number {
  if (!isSparse(dataset)) return dataset.data[i * dataset.cols + j];
  const at = seek(dataset, i, j);
  return at < dataset.indptr[i + 1] && dataset.indices[at] === j ? dataset.data[at] : 0;
}

/** Copies the block whose corner is (top, left) into `target`. */
export function copyBlock(dataset: Dataset, top: number, left: number, target: View): void {
  const { rows, cols } = target;
  if (!isSparse(dataset)) {
    target.assign(view(dataset).block(top, left, rows, cols));
    return;
  }
  const { data, offset, stride } = target.fill(0);
  for (let i = 0; i < rows; i++) {
    const end = seek(dataset, top + i, left + cols);
    const base = offset + i * stride - left;
    for (let k = seek(dataset, top + i, left); k < end; k++) data[base + dataset.indices[k]] = dataset.data[k];
  }
}

/** From this many entries on, a run is copied faster by a call. */
const LEAST_RUN = 64;

/** A sparse matrix whose row i holds the source's entries in the span `spans[i]`, with `left` off each index. */
function fromSpans(
  source: SparseRows,
  spans: [number, number][],
  [left, cols]: [number, number],
  room: Scratch = new Scratch(),
): SparseRows {
  const indptr = new Int32Array(spans.length + 1);
  spans.forEach(([start, end], i) => (indptr[i + 1] = indptr[i] + end - start));
  const [data, indices] = [room.values(indptr[spans.length]), room.indices(indptr[spans.length])];
  spans.forEach(([start, end], i) => {
    if (left === 0 && end - start >= LEAST_RUN) {
      data.set(source.data.subarray(start, end), indptr[i]);
      indices.set(source.indices.subarray(start, end), indptr[i]);
      return;
    }
    for (let k = start, at = indptr[i]; k < end; k++, at++) {
      data[at] = source.data[k];
      indices[at] = source.indices[k] - left;
    }
  });
  return { rows: spans.length, cols, data, indices, indptr };
}

/** The rows from `start` up to `end`, sharing memory. */
export function sliceRows(dataset: Dataset, start: number, end: number): Dataset {
  if (!isSparse(dataset)) return rowRange(dataset, start, end);
  const [first, last] = [dataset.indptr[start], dataset.indptr[end]];
  return {
    rows: end - start,
    cols: dataset.cols,
    data: dataset.data.subarray(first, last),
    indices: dataset.indices.subarray(first, last),
    indptr: dataset.indptr.subarray(start, end + 1).map((at) => at - first),
  };
}

/** The columns from `start` up to `end`. */
export function sliceColumns(dataset: Dataset, start: number, end: number): Dataset {
  if (end - start === dataset.cols) return dataset;
  if (!isSparse(dataset)) return columnRange(dataset, start, end);
  const spans = range(dataset.rows).map((i): [number, number] => [seek(dataset, i, start), seek(dataset, i, end)]);
  return fromSpans(dataset, spans, [start, end - start]);
}

/** The given rows, in the given order. Sparse rows go to any `room`, where the data set must not lie. */
export function selectRows(dataset: Dataset, rows: readonly number[], room?: Scratch): Dataset {
  if (!isSparse(dataset)) return pickRows(dataset, rows);
  const spans = rows.map((i): [number, number] => [dataset.indptr[i], dataset.indptr[i + 1]]);
  return fromSpans(dataset, spans, [0, dataset.cols], room);
}

/** The data set without its zeros, if it is dense. */
export function toSparse(dataset: Dataset): SparseRows {
  if (isSparse(dataset)) return dataset;
  const { rows, cols } = dataset;
  const data = dataset.data.filter((value) => value !== 0);
  const [indices, indptr] = [new Int32Array(data.length), new Int32Array(rows + 1)];
  for (let i = 0, at = 0; i < rows; indptr[++i] = at) {
    for (let j = 0; j < cols; j++) if (dataset.data[i * cols + j] !== 0) indices[at++] = j;
  }
  return { rows, cols, data, indices, indptr };
}

/** The data sets one below another: sparse if any of them is. */
export function stackRows(parts: readonly Dataset[]): Dataset {
  if (!parts.some(isSparse)) return stack(parts);
  const sparse = parts.map(toSparse);
  const [rows, count] = [sum(sparse.map((part) => part.rows)), sum(sparse.map((part) => part.indptr[part.rows]))];
  const [data, indices, indptr] = [new Float64Array(count), new Int32Array(count), new Int32Array(rows + 1)];
  let top = 0;
  for (const part of sparse) {
    const [start, stored] = [indptr[top], part.indptr[part.rows]];
    data.set(part.data.subarray(0, stored), start);
    indices.set(part.indices.subarray(0, stored), start);
    indptr.set(
      part.indptr.map((at) => start + at),
      top,
    );
    top += part.rows;
  }
  return { rows, cols: parts[0].cols, data, indices, indptr };
}

/** The transpose, by a counting sort. Its rows come out sorted even where the source's are not. */
export function transposeSparse({ rows, cols, data, indices, indptr }: SparseRows): SparseRows {
  const count = indptr[rows];
  const result = { data: new Float64Array(count), indices: new Int32Array(count), indptr: new Int32Array(cols + 1) };
  for (let k = 0; k < count; k++) result.indptr[indices[k] + 1]++;
  for (let j = 0; j < cols; j++) result.indptr[j + 1] += result.indptr[j];
  const next = result.indptr.slice();
  for (let i = 0; i < rows; i++) {
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      const at = next[indices[k]]++;
      result.data[at] = data[k];
      result.indices[at] = i;
    }
  }
  return { rows: cols, cols: rows, ...result };
}

/** Adds up entries that share a place, as SciPy does. The rows must be sorted, and the arrays are overwritten. */
export function sumDuplicates<Csr extends Pick<SparseRows, 'data' | 'indices' | 'indptr'>>(sorted: Csr): Csr {
  const { data, indices, indptr } = sorted;
  let kept = 0;
  for (let i = 0, k = 0; i + 1 < indptr.length; i++) {
    for (; k < indptr[i + 1]; k++) {
      if (kept > indptr[i] && indices[kept - 1] === indices[k]) data[kept - 1] += data[k];
      else {
        indices[kept] = indices[k];
        data[kept++] = data[k];
      }
    }
    indptr[i + 1] = kept;
  }
  return kept === data.length ? sorted : { ...sorted, data: data.slice(0, kept), indices: indices.slice(0, kept) };
}

/**
 * Copies those entries of row i whose column has a place, and returns where they end. Each entry
 * is written, and only a kept one moves on: a branch would be mispredicted all the time.
 */
function keepEntries(from: SparseRows, places: Int32Array, to: Omit<SparseRows, 'rows' | 'cols'>, i: number): number {
  const { data, indices, indptr } = from;
  const { data: values, indices: kept } = to;
  let at = to.indptr[i];
  let k = indptr[i];
  const end = indptr[i + 1];
  // Where a processor lets no read pass an earlier write, reading four entries first is twice as fast.
  for (; k + 4 <= end; k += 4) {
    // prettier-ignore
    const a = places[indices[k]], b = places[indices[k + 1]], c = places[indices[k + 2]], d = places[indices[k + 3]];
    // prettier-ignore
    const w = data[k], x = data[k + 1], y = data[k + 2], z = data[k + 3];
    values[at] = w;
    kept[at] = a;
    values[(at += (a >> 31) + 1)] = x;
    kept[at] = b;
    values[(at += (b >> 31) + 1)] = y;
    kept[at] = c;
    values[(at += (c >> 31) + 1)] = z;
    kept[at] = d;
    at += (d >> 31) + 1;
  }
  for (; k < end; k++) {
    const place = places[indices[k]];
    values[at] = data[k];
    kept[at] = place;
    at += (place >> 31) + 1;
  }
  return at;
}

/** Where each of `cols` columns stands among the given ones, or −1. */
export function placesOf(columns: readonly number[], cols: number): Int32Array {
  const places = new Int32Array(cols).fill(-1);
  for (let place = 0; place < columns.length; place++) places[columns[place]] = place;
  return places;
}

/** Ascending columns keep each row sorted, so their entries only need picking out. */
function filterColumns(source: SparseRows, columns: readonly number[], room?: Scratch): SparseRows {
  const { rows, cols, indices } = source;
  const places = placesOf(columns, cols);
  let count = indices.length;
  if (!room) for (let k = 0; k < indices.length; k++) count += places[indices[k]] >> 31;
  const [memory, most] = [room ?? new Scratch(), Math.min(indices.length, count + 1)];
  const kept = { data: memory.values(most), indices: memory.indices(most), indptr: new Int32Array(rows + 1) };
  for (let i = 0; i < rows; i++) kept.indptr[i + 1] = keepEntries(source, places, kept, i);
  const [{ indptr }, end] = [kept, kept.indptr[rows]];
  return {
    rows,
    cols: columns.length,
    data: kept.data.subarray(0, end),
    indices: kept.indices.subarray(0, end),
    indptr,
  };
}

/** The given columns, in the given order. Sparse rows may go to `room`, even if the data set lies there. */
export function selectColumns(dataset: Dataset, columns: readonly number[], room?: Scratch): Dataset {
  if (!isSparse(dataset)) return pickColumns(dataset, columns);
  if (columns.every((j, place) => place === 0 || j > columns[place - 1])) return filterColumns(dataset, columns, room);
  return transposeSparse(selectRows(transposeSparse(dataset), columns) as SparseRows);
}

/** A copy with `change` applied to every stored value; the zeros that a sparse matrix leaves out stay zero. */
export function* mapStored(
  dataset: Dataset,
  change: (value: number, row: number, column: number) => number,
): Stepwise<Dataset> {
  const [data, indices] = [new Float64Array(dataset.data.length), isSparse(dataset) ? dataset.indices : null];
  const mapRow = (i: number): void => {
    for (let start = rowStart(dataset, i), k = start, end = rowStart(dataset, i + 1); k < end; k++) {
      data[k] = change(dataset.data[k], i, indices ? indices[k] : k - start);
    }
  };
  const rowsPerPause = Math.ceil((CELLS_PER_PAUSE * dataset.rows) / (1 + data.length));
  for (let i = 0; i < dataset.rows; i++) {
    mapRow(i);
    if (i % rowsPerPause === 0) yield;
  }
  return { ...dataset, data };
}
