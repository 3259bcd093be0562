// The Lanczos process from one vector, with full reorthogonalization and no restart (Parlett, The Symmetric Eigenvalue
// Problem, chapter 13). It is for operators whose product is cheap, as a formed matrix's is: its small problem is
// tridiagonal, which makes it five times as fast as block-lanczos.ts at order 300, and twice as fast at order 1,000.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { Random } from '../../core/random.js';
import { finish, reporting, scoped, type Stepwise } from '../../core/stepwise.js';
import { type Limits, Monitor, type Status } from '../convergence.js';
import { EPSILON, multiply, normalize, orthogonalize } from '../dense/basics.js';
import { type Ends, tridiagonalEigen } from '../eigen/symmetric-eigen.js';
import type { Tridiagonal } from '../eigen/tridiagonal.js';
import type { Operator } from './operator.js';
import { stepsBetweenChecks } from '../../route/eigensolvers.js';

/** The chance, over the random start, that `nothingBeyond` lets a missed eigenvalue through. */
const MISS_CHANCE = 1e-7;

/** One run from a random start. The first `locked` rows of `basis` are vectors to stay orthogonal to; its own follow. */
class Lanczos implements Tridiagonal {
  readonly diagonal: Float64Array;
  readonly offDiagonal: Float64Array;
  steps = 0;
  /** A lower estimate of the operator's norm. */
  scale = 0;

  constructor(
    private readonly blas: Blas,
    private readonly operator: Pick<Operator, 'apply'>,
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
  *step(): Stepwise<{ alpha: number; beta: number }> {
    const { blas, basis, steps } = this;
    const at = this.locked + steps;
    const [current, next] = [basis.row(at), basis.row(at + 1)];
    yield* this.operator.apply(current, next);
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

  /** Runs until the Ritz pairs at the ends settle, and writes their vectors. Null if the basis fills or the process breaks down. */
  *converge(ends: Ends, monitor: Monitor, vectors: View): Stepwise<Float64Array | null> {
    const [{ blas }, k] = [this, vectors.rows];
    for (let check = 2 * k + 12, brokeDown = false; !this.isFull && !brokeDown;) {
      const { beta } = yield* this.step();
      const m = this.steps;
      brokeDown = beta <= EPSILON * this.scale;
      if (m < k || !(m >= check || brokeDown || this.isFull)) continue;
      check = m + stepsBetweenChecks(vectors.cols, k, m);
      const values = blas.scope(() => {
        const ritz = blas.alloc(k, m);
        const thetas = finish(tridiagonalEigen(blas, this, ends, ritz));
        const isOpen = (theta: number, i: number): boolean =>
          !monitor.accepts(i, beta * Math.abs(ritz.get(i, m - 1)), theta, this.scale);
        if (thetas.filter(isOpen).length > 0) return null;
        multiply(blas, ritz, this.basis.block(this.locked, 0, m), vectors);
        return thetas;
      });
      if (values) return values;
    }
    return null;
  }

  /**
   * Whether no eigenvalue lies at or beyond `bound`: above it for a `sign` of 1, and below it for −1. The Lanczos
   * polynomials satisfy ‖pⱼ(A)·v‖ = 1 and grow beyond their roots, so the start v has weight at most 1/pⱼ(bound) on any
   * such eigenvector, and a random start has so little only with the chance MISS_CHANCE. A sign change means that a Ritz
   * value has passed the bound.
   */
  *nothingBeyond(bound: number, sign: number): Stepwise<boolean> {
    let [previous, current, previousBeta] = [0, 1, 0];
    while (!this.isFull) {
      const { alpha, beta } = yield* this.step();
      const next = (sign * (bound - alpha) * current - previousBeta * previous) / beta;
      [previous, current, previousBeta] = [current, next, beta];
      if (!(current > 0)) return false;
      if (current * MISS_CHANCE > Math.sqrt(this.basis.cols)) return true;
    }
    return false;
  }
}

/**
 * The eigenvalues at the ends of the spectrum, in descending order; their vectors go to the rows of `vectors`. They are
 * sought among the directions orthogonal to any `locked` orthonormal rows, in at most half as many steps as the order.
 * `converged` means that every residual has been checked, and that another run has found no missed eigenvalue.
 */
export function lanczosEigen(
  blas: Blas,
  operator: Pick<Operator, 'apply'>,
  ends: Ends,
  vectors: View,
  limits: Limits,
  locked: View = vectors.top(0),
): Stepwise<Status & { values: Float64Array }> {
  const { rows: k, cols: n } = vectors;
  const [monitor, random, first] = [new Monitor(limits, k), new Random(0), locked.rows];

  function* isCertain(values: Float64Array, basis: View, noise: number): Stepwise<boolean> {
    const image = basis.row(first);
    for (let i = 0; i < k; i++) {
      yield* operator.apply(vectors.row(i), image);
      blas.axpy(-values[i], vectors.row(i), image);
      const residual = orthogonalize(blas, locked, image)[0];
      if (!(residual <= limits.tolerance * Math.abs(values[i]) + noise)) return false;
    }
    // One run sees one vector of a repeated eigenvalue, which matters only at an end where more than one is wanted.
    basis.block(first, 0, k).assign(vectors);
    const nothingBeyond = (value: number, sign: number): Stepwise<boolean> =>
      new Lanczos(blas, operator, basis, first + k, random).nothingBeyond(value + sign * noise, sign);
    if (ends.top > 1 && !(yield* nothingBeyond(values[ends.top - 1], 1))) return false;
    return ends.bottom <= 1 || (yield* nothingBeyond(values[ends.top], -1));
  }

  const work = scoped(blas, function* () {
    const basis = blas.reserve(first + Math.max(k + 2, Math.min(limits.maxSteps, (n - first) >> 1) + 1), n);
    basis.top(first).assign(locked);
    const run = new Lanczos(blas, operator, basis, first, random);
    const values = yield* run.converge(ends, monitor, vectors);
    const converged = values !== null && (yield* isCertain(values, basis, 2 * n * EPSILON * run.scale));
    return { values: values ?? new Float64Array(0), steps: run.steps, converged };
  });
  return reporting(monitor, work);
}
