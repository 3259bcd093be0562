// The Rayleigh–Ritz method (Parlett, chapter 11): an orthonormal basis's images under some symmetric operators, and those
// operators restricted to it.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { addProduct, copyOf, mirrorUpper, orthogonalize, product } from '../dense/basics.js';
import { sum } from '../../core/matrix.js';
import { imagesOf, type Operator, sumImages } from './operator.js';
import { type OrthonormalRows, orthonormalSpan } from './orthonormal-rows.js';
import type { Stepwise } from '../../core/stepwise.js';
import type { BasisSizes } from '../../route/eigensolvers.js';
import { Monitor } from '../convergence.js';

/** Solutions in a basis's coordinates. Solution i has the residual (Σ `weights[i][f]`·form f − `shifts[i]`·I)·y. */
export interface RitzPairs {
  vectors: View;
  weights: number[][];
  shifts: number[];
  /** How many of the first pairs are no solutions, but must converge for the solutions to be accurate. */
  spurious?: number;
}

/** A problem as the Rayleigh–Ritz method sees it: the dense solver to apply in a small basis. */
export interface RitzProblem {
  /** The matrices of the problem, each as weights on the operators. */
  forms: (readonly number[])[];
  /** How many solutions must converge. */
  wanted: number;
  /** The basis vectors to add to the usual number, for spurious pairs. */
  extraRoom?: number;
  /** `count` solutions for the forms in a basis: those that are wanted, then those that come nearest to them. */
  solve(forms: View[], count: number): Stepwise<RitzPairs>;
  /** Turns the residual of a solution with this shift into a better direction to search in. */
  precondition?(residual: View, shift: number): void;
}

/** What an iterative solver works with. It fills the empty `basis` with the span of the problem's solutions. */
export interface RitzSearch extends BasisSizes {
  operators: readonly Operator[];
  problem: RitzProblem;
  basis: OrthonormalRows;
  monitor: Monitor;
}

/** The state of a Rayleigh–Ritz method, for up to `capacity` rows of a basis. Each form is a weighted sum of the operators. */
export class RitzBasis {
  /** Each form's products with the basis vectors, in its first rows. */
  readonly images: View[];
  private readonly restricted: View[];

  constructor(
    private readonly blas: Blas,
    private readonly operators: readonly Operator[],
    private readonly sums: readonly (readonly number[])[],
    private readonly basis: OrthonormalRows,
    capacity: number,
  ) {
    this.images = sums.map(() => blas.reserve(capacity, basis.rows.cols));
    this.restricted = sums.map(() => blas.reserve(capacity, capacity));
  }

  /** The forms in the basis's coordinates. */
  get forms(): View[] {
    return this.restricted.map((form) => form.block(0, 0, this.basis.size, this.basis.size));
  }

  /** A bound on the norm of the matrix whose residual solution i has, from the norms of the operators. */
  normOf({ weights }: RitzPairs, i: number, norms: number[] = this.operators.map(({ norm }) => norm)): number {
    return sum(this.sums.flatMap((terms, f) => terms.map((weight, s) => Math.abs(weights[i][f] * weight) * norms[s])));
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
    return orthogonalize(blas, basis.rows, out);
  }

  /** Takes in the basis's last rows. Returns each operator's images of them, newly allocated. */
  *absorb(added: View): Stepwise<View[]> {
    const { blas, basis } = this;
    const [own, first] = [yield* imagesOf(blas, this.operators, added), basis.size - added.rows];
    this.sums.forEach((terms, f) => {
      const edge = blas.alloc(added.rows, basis.size);
      addProduct(blas, 1, sumImages(blas, own, terms, this.images[f].block(first, 0, added.rows)), basis.rows.t, edge);
      this.restricted[f].block(0, first, basis.size, added.rows).assign(edge.t);
      mirrorUpper(this.forms[f]);
    });
    return own;
  }

  /** Shrinks the basis to the span of the given rows of coordinates, which keep their order. */
  restart(...spans: View[]): void {
    const { blas } = this;
    blas.scope(() => {
      const q = orthonormalSpan(blas, spans);
      for (const form of this.forms) {
        form.block(0, 0, q.rows, q.rows).assign(product(blas, product(blas, q, form), q.t));
      }
      this.basis.rotate(q, this.images);
    });
  }
}
