// Xᵀ·X for sparse rows that are fairly full. Of each two columns, the sparser is read by its non-zeros and the other as
// part of a dense strip, so that the sums stay in SIMD registers.
import { type Blas, type SparseView, STRIP, stripStart } from '../../blas/blas.js';
import { integersOf, type View } from '../../blas/view.js';
import { type Matrix, matrix, range } from '../../core/matrix.js';
import type { Stepwise } from '../../core/stepwise.js';
import type { SparseRows } from '../../data/dataset.js';

/** The rows of a panel. A strip of them takes 32 kB, and stays in the level 1 cache. */
const PANEL = 256;
/** The calls that a panel is cut into for a team of threads. */
const CALLS = 8;

/** Each column's place, from the sparsest to the fullest. One with an origin other than 0 is full. */
function placesOf({ rows, cols, indices }: SparseRows, origin: Float64Array): Int32Array {
  const counts = new Int32Array(cols);
  for (let k = 0; k < indices.length; k++) counts[indices[k]]++;
  const filled = counts.map((count, j) => (origin[j] === 0 ? count : rows));
  const places = new Int32Array(cols);
  range(cols)
    .sort((a, b) => filled[a] - filled[b])
    .forEach((j, place) => (places[j] = place));
  return places;
}

/** Writes the transpose of the rows from `start` up to `end`, less the origin, and returns its number of entries. */
function loadPanel(
  { cols, data, indices, indptr }: SparseRows,
  [start, end]: [number, number],
  { origin, places }: { origin: Float64Array; places: Int32Array },
  panel: SparseView,
): number {
  const [rowOf, pointers] = [integersOf(panel.indices), integersOf(panel.pointers).fill(0)];
  const { data: values, offset } = panel.values;
  const next = new Int32Array(cols);
  for (let k = indptr[start], last = indptr[end]; k < last; k++) next[indices[k]]++;
  for (let j = 0; j < cols; j++) pointers[places[j] + 1] = origin[j] === 0 ? next[j] : end - start;
  for (let place = 1; place < pointers.length; place++) pointers[place] += pointers[place - 1];
  // A full column has a place for each row, so its `next` stays at its start.
  const isFull = new Int32Array(cols);
  for (let j = 0; j < cols; j++) {
    next[j] = pointers[places[j]];
    if (origin[j] === 0) continue;
    isFull[j] = 1;
    for (let i = 0, at = next[j]; i < end - start; i++, at++) {
      rowOf[at] = i;
      values[offset + at] = -origin[j];
    }
  }
  for (let i = 0; i < end - start; i++) {
    for (let k = indptr[start + i], last = indptr[start + i + 1]; k < last; k++) {
      const j = indices[k];
      const at = next[j] + isFull[j] * i;
      next[j] += 1 - isFull[j];
      rowOf[at] = i;
      values[offset + at] = data[k] - origin[j];
    }
  }
  return pointers[cols];
}

/** The upper triangle in the columns' own order. */
function fromStrips({ data, offset }: View, places: Int32Array): Matrix {
  const n = places.length;
  const products = matrix(n, n);
  const starts = places.map((place) => STRIP * stripStart(Math.floor(place / STRIP)) + (place % STRIP));
  for (let i = 0; i < n; i++) {
    for (let j = i; j < n; j++) {
      const at = places[i] < places[j] ? starts[j] + STRIP * places[i] : starts[i] + STRIP * places[j];
      products.data[i * n + j] = data[offset + at];
    }
  }
  return products;
}

/** The upper triangle of the columns' products about the origin. */
export function* productsByStrips(blas: Blas, data: SparseRows, origin: Float64Array): Stepwise<Matrix> {
  const { rows, cols } = data;
  const [places, strips, height] = [placesOf(data, origin), Math.ceil(cols / STRIP), Math.min(rows, PANEL)];
  const sums = blas.alloc(stripStart(strips), STRIP);
  const panel = {
    values: blas.reserve(1, height * cols),
    indices: blas.reserve(1, Math.ceil((height * cols) / 2)),
    pointers: blas.reserve(1, (STRIP * strips) / 2 + 1),
  };
  const rooms = range(CALLS).map(() => blas.reserve(height, STRIP));
  for (let start = 0; start < rows; start += PANEL) {
    const entries = loadPanel(data, [start, Math.min(rows, start + PANEL)], { origin, places }, panel);
    blas.together(entries * cols, () =>
      rooms.forEach((room, i) => blas.sparseSyrk(panel, strips, i, CALLS, room, sums)),
    );
    yield start / rows;
  }
  return fromStrips(sums, places);
}
