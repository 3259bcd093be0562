// The data passes through the Blas a panel at a time, so that it is never copied, scaled or made dense as a whole.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { copyBlock, type Dataset } from '../../data/dataset.js';
import { upload } from '../../linalg/matrix.js';

/** A data set, to be read as (x − shift)·factor. */
export interface Sample {
  data: Dataset;
  shift: Float64Array;
  factor: Float64Array;
}

/** The depth at which a product packs its operands just once. */
const PANEL = 256;
const MOST_CELLS = 2 ** 21;

/** How many rows of the given width make a panel. */
export function panelLength(width: number): number {
  return Math.max(1, Math.min(PANEL, Math.floor(MOST_CELLS / width)));
}

/** Visits the standardized sample by blocks of rows; `start` is a block's first row. */
export function eachRowPanel(
  blas: Blas,
  { data, ...scaling }: Sample,
  visit: (panel: View, start: number) => void,
): void {
  blas.scope(() => {
    const [shift, factor] = [upload(blas, scaling.shift), upload(blas, scaling.factor)];
    const buffer = blas.alloc(Math.min(data.rows, panelLength(data.cols)), data.cols);
    for (let start = 0; start < data.rows; start += buffer.rows) {
      const panel = buffer.top(Math.min(buffer.rows, data.rows - start));
      copyBlock(data, start, 0, panel);
      blas.standardize(panel, shift, factor);
      visit(panel, start);
    }
  });
}

/** The rows that the samples have together. */
export function stackedRows(samples: readonly Sample[]): number {
  return samples.reduce((rows, { data }) => rows + data.rows, 0);
}

/** Visits the standardized samples, one below another, by blocks of columns; `start` is a block's first column. */
export function eachColumnPanel(
  blas: Blas,
  samples: readonly Sample[],
  visit: (panel: View, start: number) => void,
): void {
  blas.scope(() => {
    const { cols } = samples[0].data;
    const scalings = samples.map(({ shift, factor }) => [upload(blas, shift), upload(blas, factor)]);
    // The spare cache line keeps rows from lying a power of two apart, where they would evict one another.
    const buffer = blas.alloc(stackedRows(samples), PANEL + 8);
    for (let start = 0; start < cols; start += PANEL) {
      const end = Math.min(start + PANEL, cols);
      let top = 0;
      samples.forEach(({ data }, s) => {
        const part = buffer.block(top, 0, data.rows, end - start);
        copyBlock(data, 0, start, part);
        blas.standardize(part, scalings[s][0].row(0, start, end), scalings[s][1].row(0, start, end));
        top += data.rows;
      });
      visit(buffer.block(0, 0, top, end - start), start);
    }
  });
}
