// Safe screening of a lasso's features (after El Ghaoui, Viallon and Rabbani 2012): bounds that rule most of them out.
import { type Blas, type ScreenTable, shortsOf } from '../blas/blas.js';
import { integersOf, type View } from '../blas/view.js';
import { EPSILON, norm } from '../linalg/dense/basics.js';

/** Vectors are rounded to integers at this length: each entry fits 16 bits, and by Cauchy and Schwarz each product 32. */
const LENGTH = 32_000;

/** The rows of a matrix Z as 16-bit integers, for bounds on Z·r. */
export interface QuantizedRows extends Pick<ScreenTable, 'rows' | 'inverseNorms'> {
  /** Z's columns are divided by these, and r is multiplied by them. With their norms the bounds are tightest. */
  scales: View;
}

/** Rounds x, stretched to LENGTH, into `shorts`. Returns the length that it had. */
function round(blas: Blas, x: View, shorts: Int16Array): number {
  const length = norm(blas, x);
  const { data, offset, cols } = x;
  const stretch = length > 1e-300 ? LENGTH / length : 0;
  // Truncating a positive number is several times faster than Math.round.
  for (let i = 0; i < cols; i++) shorts[i] = ((stretch * data[offset + i] + 32_768.5) | 0) - 32_768;
  return length;
}

/** Quantizes V·diag(scales), from V. */
export function quantize(blas: Blas, v: View, scales: View): QuantizedRows {
  const [rows, inverseNorms] = [blas.alloc(v.rows, 4 * Math.ceil(v.cols / 16)), blas.alloc(1, v.rows)];
  for (let j = 0; j < v.rows; j++) inverseNorms.set(0, j, 1 / round(blas, v.row(j), shortsOf(rows.row(j))));
  return { rows, inverseNorms, scales };
}

/**
 * Finds the rows z for which |z·r| may exceed a threshold, for one r after another, and misses none. `path` adds up how
 * far r has moved. By the triangle inequality, a row needs no look until the path has used up its distance from the
 * threshold. The look itself is at integers, a quarter of the memory, and allows for their rounding.
 */
export class Screen {
  private readonly table: ScreenTable;
  private readonly zeros: View;
  private readonly rounded: View;
  private latest: View;
  private before: View;
  /** The integer views, which take longer to make than a small screening, and the memory that they are of. */
  private held?: { data: Float64Array; shorts: Int16Array; suspects: Int32Array };
  private path = 0;
  private threshold = 0;

  constructor(
    private readonly blas: Blas,
    private readonly quantized: QuantizedRows,
  ) {
    const { rows, inverseNorms, scales } = quantized;
    this.table = {
      rows,
      inverseNorms,
      safeUntil: blas.alloc(1, rows.rows),
      suspects: blas.alloc(1, Math.ceil(rows.rows / 2)),
    };
    this.rounded = blas.alloc(1, rows.cols);
    [this.zeros, this.latest, this.before] = [0, 1, 2].map(() => blas.alloc(1, scales.cols));
  }

  /** The suspects are the first `count` entries of `rows`, which lasts until the next call or allocation. */
  suspects(r: View, threshold: number): { rows: Int32Array; count: number } {
    const { blas, table, latest: before, before: latest } = this;
    this.latest = latest;
    this.before = before;
    blas.standardize(latest.assign(r), this.zeros, this.quantized.scales);
    blas.axpy(-1, latest, before);
    this.path = (this.path + norm(blas, before)) * (1 + 4 * EPSILON);
    if (threshold < this.threshold) table.safeUntil.fill((this.path = 0));
    this.threshold = threshold;
    const { data } = this.rounded;
    if (this.held?.data !== data) {
      this.held = { data, shorts: shortsOf(this.rounded), suspects: integersOf(table.suspects) };
    }
    const length = round(blas, latest, this.held.shorts);
    // Rounding moves each entry of either vector by at most a half.
    const slip = (0.51 * Math.sqrt(r.cols)) / LENGTH;
    const error = slip * (2 + slip);
    const count = blas.screen(
      table,
      this.rounded,
      this.path,
      this.path - error * length,
      threshold,
      length / LENGTH ** 2,
    );
    return { rows: this.held.suspects, count };
  }

  /** For a suspect, a little more than |z·r| − threshold. */
  excess(j: number): number {
    return (this.path - this.table.safeUntil.get(0, j)) / this.table.inverseNorms.get(0, j);
  }
}
