// The top eigenpairs of Fᵀ·D·F, where F is known only by G = F·Fᵀ, and D is diagonal. A direction is Fᵀ·c, and its
// scores are G·c. The basis for c is orthonormal in the plain inner product. In that of G, which the other solvers would
// need, the parts that a singular G can't see would grow without bound; and a Cholesky factor of G would take n³/3
// flops, where a usual search takes some 200·n². So G's inner product enters only the Rayleigh–Ritz step.
//
// The search starts in a Krylov space of D·G. Where the negative weights spread the spectrum too far for that, it goes on
// by Davidson's method, with their part of the problem as the preconditioner.
// At α = 1000 on 1,000 rows that is four times as fast, and the gain grows with the rows.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { range, sum } from '../../core/matrix.js';
import { gemmInSteps, scoped, type Stepwise } from '../../core/stepwise.js';
import { basisSizes, prefersKernelPreconditioner } from '../../route/eigensolvers.js';
import { type Limits, Monitor, type Status } from '../convergence.js';
import {
  addProduct,
  addToDiagonal,
  copyOf,
  EPSILON,
  norm,
  orthogonalize,
  product,
  productInSteps,
} from '../dense/basics.js';
import { cholesky } from '../dense/cholesky.js';
import { symmetricEigen } from '../eigen/symmetric-eigen.js';
import { OrthonormalRows } from './orthonormal-rows.js';
import { whiteningRows } from '../eigen/positive-part.js';
import { RitzBasis } from './ritz-basis.js';

/** The preconditioner is factored anew once the eigenvalue has moved from its shift by this factor. */
const DRIFT = 8;
/** Davidson's method takes 20 to 60 steps, and finds any positive eigenvalue in the first few. */
const [MOST_STEPS, MOST_NEGATIVE_STEPS] = [200, 12];

/** How a search ended. With a `rank` below k, it has no eigenpairs. */
export interface GramSolution extends Status {
  values: Float64Array;
  /** The directions of F that were found above the rounding of G, and the squared length that rounding can have. */
  rank: number;
  floor: number;
}

/** Ritz pairs, with their vectors in the coordinates of the basis. */
type RitzPairs = Omit<GramSolution, keyof Status> & { vectors: View };

function weigh(rows: View, weights: Float64Array): View {
  const { data, offset, stride } = rows;
  for (let i = 0; i < rows.rows; i++) for (let j = 0; j < rows.cols; j++) data[offset + i * stride + j] *= weights[j];
  return rows;
}

/**
 * A basis, its products with G, and the best k solutions in it. G's entries are rounded as numbers of size 1 are, or
 * better. `weights` is the diagonal of D, with its negative entries last.
 */
export class GramSearch {
  readonly monitor: Monitor;
  readonly basis: OrthonormalRows;
  readonly ritz: RitzBasis;
  /** A row for each solution: c, its scores s = G·c, and the residual G·D·s − λ·s. */
  readonly coefficients: View;
  readonly scores: View;
  readonly residuals: View;

  constructor(
    readonly blas: Blas,
    readonly gram: View,
    readonly weights: Float64Array,
    readonly k: number,
    limits: Limits,
  ) {
    this.monitor = new Monitor(limits, k);
    this.basis = new OrthonormalRows(blas, Array(gram.rows).fill(true), k * limits.maxSteps);
    const operator = { norm: Infinity, apply: (rows: View, images: View) => this.multiply(rows, images) };
    this.ritz = new RitzBasis(blas, [operator], [[1]], this.basis, this.basis.capacity);
    [this.coefficients, this.scores, this.residuals] = range(3).map(() => blas.alloc(k, gram.rows));
  }

  /** Adds what is new in each direction while there is room, or else a random vector. */
  *extend(directions: View): Stepwise<void> {
    orthogonalize(this.blas, this.basis.rows, directions);
    yield* scoped(this.blas, () => this.ritz.absorb(this.basis.append(directions, directions.rows)));
    this.monitor.steps++;
  }

  /** Rayleigh–Ritz for `count` pairs, in coordinates that are orthonormal under G. Writes the first k as the solutions. */
  *solve(count: number): Stepwise<RitzPairs> {
    const { blas, k, scores } = this;
    const [basis, images] = [this.basis.rows, this.ritz.images[0].top(this.basis.size)];
    const inner = yield* symmetricEigen(blas, copyOf(blas, this.ritz.forms[0]));
    const floor = basis.cols * EPSILON * Math.max(inner.values[0], 1);
    const whitening = whiteningRows(blas, inner, floor);
    const rank = whitening.rows;
    if (rank < k) return { values: new Float64Array(0), vectors: whitening, rank, floor };
    const f = yield* productInSteps(blas, whitening, images);
    const weighted = weigh(copyOf(blas, f), this.weights);
    const contrast = yield* gemmInSteps(blas, 1, weighted, f.t, 0, blas.alloc(rank, rank), true);
    const found = yield* symmetricEigen(blas, contrast, { top: Math.min(count, rank), bottom: 0 });
    const vectors = product(blas, found.vectors, whitening);
    scores.assign(yield* productInSteps(blas, found.vectors.top(k), f));
    this.coefficients.assign(yield* productInSteps(blas, vectors.top(k), basis));
    return { values: found.values.slice(0, k), vectors, rank, floor };
  }

  /** Writes the residuals, from fresh products. */
  *findResiduals({ values }: RitzPairs): Stepwise<void> {
    yield* this.multiply(weigh(copyOf(this.blas, this.scores), this.weights), this.residuals);
    values.forEach((value, i) => this.blas.axpy(-value, this.scores.row(i), this.residuals.row(i)));
  }

  /** The solutions whose residuals are too large. */
  unconverged({ values, floor }: RitzPairs): number[] {
    const { blas, scores, residuals } = this;
    const weighted = weigh(copyOf(blas, scores), this.weights);
    return range(values.length).filter((i) => {
      const [size, rounding] = [values[i] * norm(blas, scores.row(i)), floor * norm(blas, weighted.row(i))];
      return !this.monitor.accepts(i, norm(blas, residuals.row(i)), size, rounding / EPSILON);
    });
  }

  /** Multiplies rows by G, two in each pass over it. */
  private *multiply(rows: View, images: View): Stepwise<void> {
    for (let i = 0; i < rows.rows; i += 2) {
      this.blas.symv(this.gram, rows.block(i, 0, Math.min(2, rows.rows - i)), images.block(i, 0));
      yield;
    }
  }
}

/** Block Krylov, with k starts, which find every wanted copy of a repeated eigenvalue. It may stop for `isSlow`. */
function* byKrylov(search: GramSearch, isSlow: (found: RitzPairs) => boolean): Stepwise<GramSolution> {
  const [{ blas, monitor, k }, n] = [search, search.gram.rows];
  // Zeros stand for random starts.
  const next = blas.alloc(k, n);
  for (let due = 4 * k + 16, before = -1; ;) {
    yield* search.extend(next);
    const m = search.basis.size;
    weigh(next.assign(search.ritz.images[0].block(m - k, 0, k)), search.weights);
    const isLast = monitor.isAtLimit || m === n;
    if (m < due && !isLast) continue;
    const ended = yield* scoped(blas, function* () {
      const found = yield* search.solve(basisSizes(k, 2).kept);
      const { values, rank, floor } = found;
      // A space that has stopped gaining directions holds all that can be told from rounding.
      yield* search.findResiduals(found);
      const converged = (rank >= k && search.unconverged(found).length === 0) || rank === before || m === n;
      [before, due] = [rank, m + 2 * k + 8 + (m >> 2)];
      if (!converged && !isLast && !(rank >= k && isSlow(found))) return null;
      if (!converged && rank >= k) search.ritz.restart(found.vectors);
      return { values, rank, floor, converged, steps: monitor.steps };
    });
    if (ended) return ended;
  }
}

/**
 * Davidson's method with GD+k restarts. The residual of c is r = D·G·c − λ·c. With B the rows whose weight is −w, the
 * preconditioner is (σ·I + w·F_Bᵀ·F_B)⁻¹ for σ near |λ|. By Woodbury's identity, it takes (G_BB + σ/w·I)⁻¹·(G·r)_B from r_B.
 * Null if it gives up.
 */
function* byDavidson(search: GramSearch, { rank, floor, steps }: GramSolution): Stepwise<GramSolution | null> {
  const [{ blas, gram, weights, k, coefficients, scores, monitor }, n] = [search, search.gram.rows];
  const { kept, capacity } = basisSizes(k, 2);
  const first = weights.findIndex((weight) => weight < 0);
  const factor = blas.reserve(n - first, n - first);
  const [directions, previous] = [blas.alloc(k, n), blas.alloc(k, capacity)];
  let shift = 0;

  /** Preconditions the directions, and the residuals with them, which stay their products with G. */
  function* precondition(value: number): Stepwise<void> {
    const wanted = Math.max(Math.abs(value / weights[first]), DRIFT * floor);
    if (wanted > DRIFT * shift || DRIFT * wanted < shift) {
      shift = wanted;
      addToDiagonal(factor.assign(gram.block(first, first)), () => shift);
      if (!(yield* cholesky(blas, factor))) throw new RangeError('A kernel matrix is not positive semi-definite.');
    }
    const parts = copyOf(blas, search.residuals.block(0, first));
    for (let i = 0; i < k; i++) {
      const part = parts.row(i);
      blas.trsv(factor, part, true);
      blas.trsv(factor, part, false);
      blas.axpy(-1, part, directions.row(i, first));
      blas.scal(shift, search.residuals.row(i, first).assign(part));
      yield;
    }
    addProduct(blas, -1, parts, gram.block(0, first, first).t, search.residuals.block(0, 0, k, first));
  }

  function* step(): Stepwise<GramSolution | 'open' | null> {
    const m = search.basis.size;
    const found = yield* search.solve(kept);
    const { values, vectors } = found;
    // A negative eigenvalue means a G of low rank, in which a Krylov space soon ends, and this method stalls.
    if (found.rank < k || monitor.steps > steps + (values[k - 1] > 0 ? MOST_STEPS : MOST_NEGATIVE_STEPS)) return null;
    yield* search.findResiduals(found);
    weigh(directions.assign(scores), weights);
    values.forEach((value, i) => blas.axpy(-value, coefficients.row(i), directions.row(i)));
    yield* precondition(values[k - 1]);
    // Before that, a residual is mostly the rounding of the scores, which the weights magnify.
    const open = search.unconverged(found);
    if (open.length === 0) return { values, rank, floor, converged: true, steps: monitor.steps };
    open.forEach((i, at) => directions.row(at).assign(directions.row(i)));
    if (m + k > capacity) search.ritz.restart(vectors, previous.block(0, 0, k, m));
    previous.fill(0);
    if (m + k <= capacity) previous.block(0, 0, k, m).assign(vectors.top(k));
    yield* search.extend(directions.top(open.length));
    return 'open';
  }

  for (;;) {
    const ended = yield* scoped(blas, step);
    if (ended !== 'open') return ended;
  }
}

/** Finds the top eigenpairs, and leaves them in the search. A step adds up to k vectors. */
export function* topGramContrast(search: GramSearch): Stepwise<GramSolution> {
  const { blas, gram, weights, basis, monitor, k } = search;
  const spread = sum(weights.map((weight, i) => Math.max(0, -weight) * gram.get(i, i)));
  const negatives = weights.filter((weight) => weight < 0).length;
  const found = yield* byKrylov(search, ({ values }) =>
    prefersKernelPreconditioner(gram.rows, negatives, basis.size, spread / Math.abs(values[k - 1])),
  );
  if (found.converged || monitor.isAtLimit) return found;
  const preconditioned = yield* scoped(blas, () => byDavidson(search, found));
  if (preconditioned) return preconditioned;
  basis.size = monitor.steps = 0;
  return yield* byKrylov(search, () => false);
}
