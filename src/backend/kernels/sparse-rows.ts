// Products with a standardized sparse set Z = (X − 1·shift)·factor, in time that follows the non-zeros.
import type { Blas, SparseView } from '../../blas/blas.js';
import { View } from '../../blas/view.js';
import { cellAt, type Dataset, isSparse, seek, type SparseRows } from '../../data/dataset.js';
import { copyOf } from '../../linalg/dense/basics.js';
import { sum, upload, uploadIntegers } from '../../core/matrix.js';
import type { Stepwise } from '../../core/stepwise.js';
import type { ScaledRows } from './panels.js';
import { type Part, RowParts } from './row-parts.js';
import { densityForPasses } from '../../route/densities.js';

/** The most vectors of one pass. */
const WIDEST = 8;
/** What an entry costs in a pass, for each vector, in flops of a dense product. */
const ENTRY_COST = 16;

/** Whether a data set is sparse enough to be multiplied by its non-zeros, with so many vectors. */
export function isThin(data: Dataset, vectors: number = Infinity): data is SparseRows {
  return isSparse(data) && data.data.length <= densityForPasses(Math.ceil(vectors / WIDEST)) * data.rows * data.cols;
}

/**
 * The columns in which every row is within a sixteenth of the shift. In any other, the shift is at most 16·√rows times
 * the spread, so subtracting it after a product loses few digits.
 */
function fullColumns(data: SparseRows, shift: Float64Array): number[] {
  const isNear = (value: number, j: number): boolean => 16 * Math.abs(value - shift[j]) < Math.abs(shift[j]);
  let columns: number[] = [];
  for (let k = 0; k < data.indptr[1]; k++) if (isNear(data.data[k], data.indices[k])) columns.push(data.indices[k]);
  for (let i = 1; i < data.rows && columns.length > 0; i++) {
    columns = columns.filter((j) => isNear(cellAt(data, i, j), j));
  }
  return columns;
}

/** The rows in the Blas's memory, with the `full` columns shifted outright, since their means may be large. */
function loadSparse(blas: Blas, rows: SparseRows, full: number[], shift: Float64Array): SparseView {
  const values = upload(blas, rows.data);
  const [indices, pointers] = [uploadIntegers(blas, rows.indices), uploadIntegers(blas, rows.indptr)];
  const { data, offset } = values;
  for (let i = 0; i < rows.rows; i++) for (const j of full) data[offset + seek(rows, i, j)] -= shift[j];
  return { values, indices, pointers };
}

/** A block of vectors, and each part's products with it, which start as what the centring adds. */
interface Pass {
  columns: View;
  scores: View[];
}

/** The set as (S − 1·`rest`)·`factor`, where S is sparse. */
export class SparseScaledRows {
  readonly parts: RowParts<SparseView>;
  private readonly rest: View;
  private readonly factor: View;
  private readonly zeros: View;
  private readonly cellsPerRow: number;

  constructor(
    private readonly blas: Blas,
    data: SparseRows,
    { shift, factor }: Omit<ScaledRows, 'data'>,
  ) {
    const full = fullColumns(data, shift);
    [this.rest, this.factor, this.zeros] = [upload(blas, shift), upload(blas, factor), blas.alloc(1, data.cols)];
    for (const j of full) this.rest.set(0, j, 0);
    this.parts = new RowParts(blas, data, (rows) => loadSparse(blas, rows as SparseRows, full, shift));
    this.cellsPerRow = data.data.length / data.rows;
  }

  private begin(unscaled: View, parts: Part<SparseView>[]): Pass {
    const { blas } = this;
    const vectors = copyOf(blas, unscaled);
    blas.standardize(vectors, this.zeros, this.factor);
    const width = Math.max(2, 2 ** Math.ceil(Math.log2(vectors.rows)));
    const columns = blas.alloc(vectors.cols, width);
    columns.block(0, 0, vectors.cols, vectors.rows).assign(vectors.t);
    const offsets = blas.alloc(1, width);
    blas.gemv(-1, vectors, this.rest, offsets.row(0, 0, vectors.rows));
    const scores = parts.map(({ count }) =>
      blas.alloc(count, width).assign(new View(offsets.store, offsets.offset, count, width, 0)),
    );
    return { columns, scores };
  }

  private pass(parts: Part<SparseView>[], { columns, scores }: Pass, sums?: View[]): void {
    const flops = ENTRY_COST * columns.cols * this.cellsPerRow * sum(parts.map(({ count }) => count));
    this.blas.together(flops, () =>
      parts.forEach(({ rows }, i) => this.blas.sparsePass(rows, 0, columns, scores[i], sums?.[i] ?? null)),
    );
  }

  /**
   * Writes Z·Vᵀ to `out`, where `vectorsAt` gives some rows of V in the Blas's memory. Column j needs only the rows
   * up to j + `diagonal`.
   */
  project(vectorsAt: (first: number, count: number) => View, out: View, diagonal: number = Infinity): Stepwise<void> {
    const projectBlock = (all: Part<SparseView>[], first: number, width: number): void => {
      const parts = all
        .map((part) => ({ ...part, count: Math.min(part.count, first + width + diagonal - part.start) }))
        .filter(({ count }) => count > 0);
      if (parts.length === 0) return;
      const pass = this.begin(vectorsAt(first, width), parts);
      this.pass(parts, pass);
      parts.forEach(({ start, count }, i) =>
        out.block(start, first, count, width).assign(pass.scores[i].block(0, 0, count, width)),
      );
    };
    const { blas } = this;
    return this.parts.eachWave(function* (parts) {
      for (let first = 0; first < out.cols; first += WIDEST) {
        blas.scope(() => projectBlock(parts, first, Math.min(WIDEST, out.cols - first)));
        yield first / out.cols;
      }
    });
  }

  /** Adds V·Zᵀ·Z to `images`. */
  addGram(vectors: View, images: View): Stepwise<void> {
    const { blas, rest } = this;
    const addBlock = (parts: Part<SparseView>[], block: View, out: View): void => {
      const pass = this.begin(block, parts);
      const { rows: features, cols: width } = pass.columns;
      const sums = parts.map(() => blas.alloc(features, width));
      this.pass(parts, pass, sums);
      const [totals, unused, rows] = [blas.alloc(1, width), blas.alloc(1, width), blas.alloc(block.rows, features)];
      for (const scores of pass.scores) blas.columnSums(scores, totals, unused);
      for (const other of sums.slice(1)) {
        blas.axpy(1, other.row(0, 0, features * width), sums[0].row(0, 0, features * width));
      }
      rows.assign(sums[0].block(0, 0, features, block.rows).t);
      for (let i = 0; i < block.rows; i++) blas.axpy(-totals.get(0, i), rest, rows.row(i));
      blas.standardize(rows, this.zeros, this.factor);
      for (let i = 0; i < block.rows; i++) blas.axpy(1, rows.row(i), out.row(i));
    };
    return this.parts.eachWave(function* (parts) {
      for (let first = 0; first < vectors.rows; first += WIDEST) {
        const count = Math.min(WIDEST, vectors.rows - first);
        blas.scope(() => addBlock(parts, vectors.block(first, 0, count), images.block(first, 0, count)));
        yield first / vectors.rows;
      }
    });
  }
}
