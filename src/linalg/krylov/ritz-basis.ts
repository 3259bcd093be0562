// An orthonormal basis's images under some symmetric operators, and those operators restricted to it.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { copyOf, mirrorUpper, product } from '../dense/basics.js';
import { sum } from '../../core/matrix.js';
import { imagesOf, mixImages, normOfMix, type Operators } from './operators.js';
import { addProduct, appendRow, OrthonormalRows, rotateRows } from './orthonormal-rows.js';
import type { Stepwise } from '../../core/stepwise.js';

/** Solutions in a basis's coordinates. Solution i has the residual (Σ `weights[i][f]`·form f − `shifts[i]`·I)·y. */
export interface RitzPairs {
  vectors: View;
  weights: number[][];
  shifts: number[];
}

/** The state of a Rayleigh–Ritz method, for up to `capacity` rows of a basis. Each form is a weighted sum of the operators. */
export class RitzBasis {
  private readonly images: View[];
  private readonly restricted: View[];

  constructor(
    private readonly blas: Blas,
    private readonly operators: Operators,
    private readonly mixes: readonly (readonly number[])[],
    private readonly basis: OrthonormalRows,
    capacity: number,
  ) {
    this.images = mixes.map(() => blas.alloc(capacity, operators.isUsed.length));
    this.restricted = mixes.map(() => blas.alloc(capacity, capacity));
  }

  /** The forms in the basis's coordinates. */
  get forms(): View[] {
    return this.restricted.map((form) => form.block(0, 0, this.basis.size, this.basis.size));
  }

  /** A bound on the norm of the matrix whose residual solution i has. */
  scaleOf({ weights }: RitzPairs, i: number): number {
    return sum(this.mixes.map((mix, f) => Math.abs(weights[i][f]) * normOfMix(this.operators, mix)));
  }

  /** Writes what lies outside the basis of the residuals of the pairs from `first` on, and returns its lengths. */
  residuals({ vectors, weights, shifts }: RitzPairs, first: number, out: View): number[] {
    const { blas, basis } = this;
    out.fill(0);
    [...this.images, basis.rows].forEach((source, f) =>
      blas.scope(() => {
        const weighted = copyOf(blas, vectors.block(first, 0, out.rows));
        for (let i = 0; i < out.rows; i++) blas.scal(weights[first + i][f] ?? -shifts[first + i], weighted.row(i));
        addProduct(blas, 1, weighted, source.top(basis.size), out);
      }),
    );
    return basis.deflate(out);
  }

  /** Takes in the basis's last rows. Returns each operator's images of them, newly allocated. */
  *absorb(added: View): Stepwise<View[]> {
    const { blas, basis } = this;
    const [own, first] = [yield* imagesOf(blas, this.operators, added), basis.size - added.rows];
    this.mixes.forEach((mix, f) => {
      const edge = blas.alloc(added.rows, basis.size);
      addProduct(blas, 1, mixImages(blas, own, mix, this.images[f].block(first, 0, added.rows)), basis.rows.t, edge);
      this.restricted[f].block(0, first, basis.size, added.rows).assign(edge.t);
      mirrorUpper(this.forms[f]);
    });
    return own;
  }

  /** Shrinks the basis to the span of the given rows of coordinates, which keep their order. */
  restart(...spans: View[]): void {
    const { blas } = this;
    const { size } = this.basis;
    blas.scope(() => {
      const all = blas.alloc(size + 1, size);
      let count = 0;
      for (const span of spans) {
        for (let i = 0; i < span.rows && count < size; i++) count = appendRow(blas, all, count, span.row(i));
      }
      const q = all.top(count);
      for (const images of this.images) rotateRows(blas, q, images);
      for (const form of this.forms) form.block(0, 0, count, count).assign(product(blas, product(blas, q, form), q.t));
      this.basis.rotate(q);
    });
  }
}
