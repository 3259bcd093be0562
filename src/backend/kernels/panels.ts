// The data passes through the Blas a panel at a time, so that it is never copied, scaled or made dense as a whole.
import type { Blas } from '../../blas/blas.js';
import { type View, viewOf } from '../../blas/view.js';
import { copyBlock, type Dataset } from '../../data/dataset.js';
import { upload } from '../../core/matrix.js';
import { type Stepwise, within } from '../../core/stepwise.js';

/** A data set, to be read as (x − shift)·factor. */
export interface ScaledRows {
  data: Dataset;
  shift: Float64Array;
  factor: Float64Array;
}

/** The depth at which a product packs its operands just once. */
const PANEL = 256;
const MOST_CELLS = 2 ** 21;

/** How many rows of the given width make a panel, if `wanted` are too many. */
export function panelLength(width: number, wanted: number = PANEL): number {
  return Math.max(1, Math.min(wanted, Math.floor(MOST_CELLS / width)));
}

/** How many rows of the given width stay in the level 2 cache, for work that reads each only a few times. */
export function cachedLength(width: number): number {
  return Math.max(1, Math.min(PANEL, Math.floor(2 ** 16 / width)));
}

/** Some standardized rows or columns. The next panel overwrites them. */
export interface Panel {
  panel: View;
  /** The first of them in the data. */
  start: number;
  /** Reports work on this panel as its share of all the panels'. */
  part<T>(work: Stepwise<T>): Stepwise<T>;
}

/** The standardized set by blocks of `length` rows. */
export function* rowPanels(
  blas: Blas,
  { data, ...scaling }: ScaledRows,
  length: number = panelLength(data.cols),
): Generator<Panel> {
  const [shift, factor] = [upload(blas, scaling.shift), upload(blas, scaling.factor)];
  const buffer = blas.reserve(Math.min(data.rows, length), data.cols);
  for (let start = 0; start < data.rows; start += buffer.rows) {
    const panel = buffer.top(Math.min(buffer.rows, data.rows - start));
    copyBlock(data, start, 0, panel);
    blas.standardize(panel, shift, factor);
    yield { panel, start, part: (work) => within(start / data.rows, (start + panel.rows) / data.rows, work) };
  }
}

/** The rows that the sets have together. */
export function stackedRows(scaledSets: readonly ScaledRows[]): number {
  return scaledSets.reduce((rows, { data }) => rows + data.rows, 0);
}

/** Some columns of sets that stand one below another. Without a span, all. */
export interface ColumnBlock {
  scaledSets: readonly ScaledRows[];
  span?: readonly [start: number, end: number];
}

/** The standardized block by a few columns at a time. */
export function* columnPanels(blas: Blas, { scaledSets, span }: ColumnBlock): Generator<Panel> {
  const [first, last] = span ?? [0, scaledSets[0].data.cols];
  // The spare cache line keeps rows from lying a power of two apart, where they would evict one another.
  const buffer = blas.reserve(stackedRows(scaledSets), PANEL + 8);
  const scaling = blas.alloc(2, PANEL);
  const shareAt = (column: number): number => (column - first) / (last - first);
  for (let start = first; start < last; start += PANEL) {
    const width = Math.min(PANEL, last - start);
    const load = (row: number, values: Float64Array): View =>
      scaling.row(row, 0, width).assign(viewOf(values).row(0, start, start + width));
    let top = 0;
    for (const { data, shift, factor } of scaledSets) {
      const own = buffer.block(top, 0, data.rows, width);
      copyBlock(data, 0, start, own);
      blas.standardize(own, load(0, shift), load(1, factor));
      top += data.rows;
    }
    yield {
      panel: buffer.block(0, 0, top, width),
      start,
      part: (work) => within(shareAt(start), shareAt(start + width), work),
    };
  }
}
