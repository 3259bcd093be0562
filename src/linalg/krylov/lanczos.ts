import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import type { Random } from '../../core/random.js';
import { normalize, orthogonalize } from '../dense/basics.js';
import type { Tridiagonal } from '../eigen/tridiagonal.js';

/** A symmetric matrix, known by what it does to a vector. */
export interface Operator {
  size: number;
  /** y ← A·x. */
  apply(x: View, y: View): void;
}

/**
 * The Lanczos process with full reorthogonalization, from a random start. The first `locked` rows of `basis` hold
 * eigenvectors to stay away from; the Lanczos vectors fill the rows after them.
 */
export class Lanczos implements Tridiagonal {
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
  steps = 0;
  /** A lower estimate of the operator's norm. */
  scale = 0;

  constructor(
    private readonly blas: Blas,
    private readonly operator: Operator,
    private readonly basis: View,
    private readonly locked: number,
    random: Random,
  ) {
    this.diagonal = new Float64Array(basis.rows);
    this.offDiagonal = new Float64Array(basis.rows);
    const start = basis.row(locked);
    for (let j = 0; j < start.cols; j++) start.set(0, j, random.normal());
    orthogonalize(blas, basis.top(locked), start);
    normalize(blas, start);
  }

  /** Whether the basis has no room for another step. */
  get isFull(): boolean {
    return this.locked + this.steps + 1 >= this.basis.rows;
  }

  /** Takes one step, and returns the new entries of the tridiagonal matrix. */
  step(): { alpha: number; beta: number } {
    const { blas, basis, steps } = this;
    const at = this.locked + steps;
    const [current, next] = [basis.row(at), basis.row(at + 1)];
    this.operator.apply(current, next);
    if (steps > 0) blas.axpy(-this.offDiagonal[steps - 1], basis.row(at - 1), next);
    const alpha = blas.dot(current, next);
    blas.axpy(-alpha, current, next);
    orthogonalize(blas, basis.top(at + 1), next);
    const beta = normalize(blas, next);
    this.diagonal[steps] = alpha;
    this.offDiagonal[steps] = beta;
    this.scale = Math.max(this.scale, Math.abs(alpha), beta);
    this.steps++;
    return { alpha, beta };
  }
}
