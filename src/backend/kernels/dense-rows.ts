import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { copyBlock } from '../../data/dataset.js';
import { productInSteps } from '../../linalg/dense/basics.js';
import { sum, upload } from '../../core/matrix.js';
import { gemmInSteps, type Stepwise } from '../../core/stepwise.js';
import type { ScaledRows } from './panels.js';
import { type Part, RowParts } from './row-parts.js';

/** From this many vectors on, two matrix products beat reading the rows once for each two. */
const MANY = 10;

/** Products with a standardized dense set Z, which is held in the Blas's memory. */
export class DenseScaledRows {
  readonly parts: RowParts<View>;

  constructor(
    private readonly blas: Blas,
    { data, ...scaling }: ScaledRows,
  ) {
    const [shift, factor] = [upload(blas, scaling.shift), upload(blas, scaling.factor)];
    this.parts = new RowParts(blas, data, (rows) => {
      const loaded = blas.reserve(rows.rows, rows.cols);
      copyBlock(rows, 0, 0, loaded);
      blas.standardize(loaded, shift, factor);
      return loaded;
    });
  }

  /** Adds V·Zᵀ·Z to `images`. */
  addGram(vectors: View, images: View): Stepwise<void> {
    const { blas } = this;
    const addPair = (parts: Part<View>[], own: View, out: View): void => {
      const pair = blas.alloc(2, own.cols);
      pair.top(own.rows).assign(own);
      const sums = parts.map(() => blas.alloc(2, own.cols));
      const flops = 8 * own.cols * sum(parts.map(({ count }) => count));
      blas.together(flops, () => parts.forEach(({ rows }, i) => blas.addGram(rows, pair, sums[i])));
      for (const part of sums) for (let i = 0; i < own.rows; i++) blas.axpy(1, part.row(i), out.row(i));
    };
    return this.parts.eachWave(function* (parts) {
      if (vectors.rows >= MANY) {
        for (const { rows } of parts) {
          yield* gemmInSteps(blas, 1, yield* productInSteps(blas, vectors, rows.t), rows, 1, images);
        }
        return;
      }
      for (let first = 0; first < vectors.rows; first += 2) {
        const count = Math.min(2, vectors.rows - first);
        blas.scope(() => addPair(parts, vectors.block(first, 0, count), images.block(first, 0, count)));
        yield first / vectors.rows;
      }
    });
  }
}
