// Xᵀ·X for sparse rows that are fairly full. Of each two columns, the sparser is read by its non-zeros and the other as
// part of a dense strip, so that the sums stay in SIMD registers.
import { type Blas, type SparseView, STRIP, stripStart } from '../../blas/blas.js';
import { integersOf, type View } from '../../blas/view.js';
import { diagonalOf, type Matrix, matrix, range } from '../../core/matrix.js';
import type { Stepwise } from '../../core/stepwise.js';
import { placesOf, type SparseRows } from '../../data/dataset.js';
import type { Span } from '../../data/spans.js';
import { headOf } from '../../data/sparse-products.js';

/** The rows of a panel. A strip of them takes 32 kB, and stays in the level 1 cache. */
const PANEL = 256;
/** The calls that a panel is cut into for a team of threads. */
const CALLS = 8;

/** Each column's place, from the sparsest to the fullest. One with an origin other than 0 is full. */
function placesByDensity({ rows, cols, indices }: SparseRows, origin: Float64Array): Int32Array {
  const counts = new Int32Array(cols);
  for (let k = 0; k < indices.length; k++) counts[indices[k]]++;
  const filled = counts.map((count, j) => (origin[j] === 0 ? count : rows));
  const order = range(cols).sort((a, b) => filled[a] - filled[b]);
  return placesOf(order, cols);
}

/** What the panels share: each column's origin and place, and its sum about the origin so far. */
interface Columns {
  origin: Float64Array;
  places: Int32Array;
  sums: Float64Array;
}

/**
 * Writes a row's entries where `next` says, and moves that on. A full column has a place for each row, and `next` holds
 * the complement of its first.
 */
function addRow(
  { data, indices }: SparseRows,
  [start, end, row]: number[],
  next: Int32Array,
  values: Float64Array,
  rowOf: Int32Array,
): void {
  for (let k = start; k < end; k++) {
    const j = indices[k];
    const place = next[j];
    const fullMask = place >> 31;
    const at = (place ^ fullMask) + (row & fullMask);
    next[j] = place + 1 + fullMask;
    rowOf[at] = row;
    values[at] = data[k];
  }
}

/** Writes the transpose of the rows from `start` up to `end`, less the origin, and returns its number of entries. */
function loadPanel(data: SparseRows, [start, end]: Span, { origin, places, sums }: Columns, panel: SparseView): number {
  const { cols, indices, indptr } = data;
  const [rowOf, pointers] = [integersOf(panel.indices), integersOf(panel.pointers).fill(0)];
  const [values, next] = [panel.values.data.subarray(panel.values.offset), new Int32Array(cols)];
  for (let k = indptr[start], last = indptr[end]; k < last; k++) next[indices[k]]++;
  for (let j = 0; j < cols; j++) pointers[places[j] + 1] = origin[j] === 0 ? next[j] : end - start;
  for (let place = 1; place < pointers.length; place++) pointers[place] += pointers[place - 1];
  for (let j = 0; j < cols; j++) {
    const first = pointers[places[j]];
    next[j] = origin[j] === 0 ? first : ~first;
    if (origin[j] === 0) continue;
    for (let i = 0; i < end - start; i++) {
      rowOf[first + i] = i;
      values[first + i] = 0;
    }
  }
  for (let i = start; i < end; i++) addRow(data, [indptr[i], indptr[i + 1], i - start], next, values, rowOf);
  for (let j = 0; j < cols; j++) {
    const shift = origin[j];
    let sum = 0;
    for (let at = pointers[places[j]], last = pointers[places[j] + 1]; at < last; at++) sum += values[at] -= shift;
    sums[j] += sum;
  }
  return pointers[cols];
}

/** The upper triangle in the columns' own order. */
function fromStrips({ data: strips, offset }: View, places: Int32Array): Matrix {
  const n = places.length;
  const [{ data }, order] = [matrix(n, n), new Int32Array(n)];
  places.forEach((place, j) => (order[place] = j));
  // Each product goes to the row of its strip's column, which keeps the writes in cache, whichever triangle that is in.
  for (let place = 0; place < n; place++) {
    const [row, from] = [order[place] * n, offset + STRIP * stripStart(Math.floor(place / STRIP)) + (place % STRIP)];
    for (let other = 0; other <= place; other++) data[row + order[other]] = strips[from + STRIP * other];
  }
  for (let left = 0; left < n; left += STRIP) {
    for (let i = 0; i < Math.min(n, left + STRIP); i++) {
      for (let j = Math.max(left, i + 1), end = Math.min(n, left + STRIP); j < end; j++) {
        data[i * n + j] += data[j * n + i];
      }
    }
  }
  return matrix(n, n, data);
}

/** The columns' sums and squares about the origin, and the upper triangle of their products. */
export function* sumsByStrips(
  blas: Blas,
  data: SparseRows,
  origin: Float64Array,
): Stepwise<{ sums: Float64Array; squares: Float64Array; products: Matrix }> {
  const { rows, cols } = data;
  const [strips, height] = [Math.ceil(cols / STRIP), Math.min(rows, PANEL)];
  const columns = { origin, places: placesByDensity(headOf(data, 4 * PANEL), origin), sums: new Float64Array(cols) };
  const totals = blas.alloc(stripStart(strips), STRIP);
  const panel = {
    values: blas.reserve(1, height * cols),
    indices: blas.reserve(1, Math.ceil((height * cols) / 2)),
    pointers: blas.reserve(1, (STRIP * strips) / 2 + 1),
  };
  const rooms = range(CALLS).map(() => blas.reserve(height, STRIP));
  for (let start = 0; start < rows; start += PANEL) {
    const entries = loadPanel(data, [start, Math.min(rows, start + PANEL)], columns, panel);
    blas.together(entries * cols, () =>
      rooms.forEach((room, i) => blas.sparseSyrk(panel, strips, i, CALLS, room, totals)),
    );
    yield start / rows;
  }
  const products = fromStrips(totals, columns.places);
  return { sums: columns.sums, squares: diagonalOf(products), products };
}
