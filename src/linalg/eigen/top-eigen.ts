import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { Random } from '../../core/random.js';
import { EPSILON, multiply, norm } from '../dense/basics.js';
import { Lanczos, type Operator } from '../krylov/lanczos.js';
import { finish, scoped, type Stepwise, within } from '../../core/stepwise.js';
import { type Eigenpairs, symmetricEigen, tridiagonalEigen } from './symmetric-eigen.js';

/** When the iterative solver stops. */
export interface IterationLimits {
  /** The residual that is accepted, relative to the eigenvalue. 0 asks for working precision. */
  tolerance: number;
  /** Steps after which the dense solver takes over. */
  maxSteps: number;
}

/** Working precision, in as many steps as are cheaper than the dense solver. */
export const FULL_PRECISION: IterationLimits = { tolerance: 0, maxSteps: Number.MAX_SAFE_INTEGER };

/** Below this order the dense solver wins. */
const SMALLEST_ITERATIVE = 256;
/** The chance, over the random start, that the guard lets a missed eigenvalue through. */
const MISS_CHANCE = 1e-7;

/** A run of this many steps reports that it is half done. */
const USUAL_STEPS = 100;

/** Runs until the top Ritz pairs settle, and writes their vectors. Null if the basis fills or the process breaks down. */
function* converge(
  blas: Blas,
  lanczos: Lanczos,
  basis: View,
  tolerance: number,
  vectors: View,
): Stepwise<Float64Array | null> {
  const k = vectors.rows;
  for (let check = 2 * k + 12; !lanczos.isFull;) {
    const { beta } = lanczos.step();
    const m = lanczos.steps;
    yield m / (m + USUAL_STEPS);
    const brokeDown = beta <= EPSILON * lanczos.scale;
    if (m >= k && (m >= check || brokeDown || lanczos.isFull)) {
      check = m + 4 + (m >> 3);
      const values = blas.scope(() => {
        const ritz = blas.alloc(k, m);
        const thetas = finish(tridiagonalEigen(blas, lanczos, { top: k, bottom: 0 }, ritz));
        const settled = thetas.every(
          (theta, i) =>
            beta * Math.abs(ritz.get(i, m - 1)) <= Math.max(tolerance * Math.abs(theta), EPSILON * lanczos.scale),
        );
        if (settled) multiply(blas, ritz, basis.top(m), vectors);
        return settled ? thetas : null;
      });
      if (values) return values;
    }
    if (brokeDown) break;
  }
  return null;
}

/**
 * Whether the deflated operator has no eigenvalue at or above `bound`. The Lanczos polynomials satisfy ‖pⱼ(A)·v‖ = 1
 * and grow beyond their roots, so the start v has weight at most 1/pⱼ(bound) on any such eigenvector, and a random
 * start has so little only with the chance MISS_CHANCE. A sign change means that a Ritz value has passed the bound.
 */
function* nothingAbove(lanczos: Lanczos, bound: number, n: number): Stepwise<boolean> {
  let [previous, current, previousBeta] = [0, 1, 0];
  while (!lanczos.isFull) {
    const { alpha, beta } = lanczos.step();
    [previous, current, previousBeta] = [current, ((bound - alpha) * current - previousBeta * previous) / beta, beta];
    yield;
    if (!(current > 0)) return false;
    if (current * MISS_CHANCE > Math.sqrt(n)) return true;
  }
  return false;
}

/**
 * Writes the largest eigenpairs' vectors to the rows of `vectors` and returns their values, or null where the answer
 * can't be certified: every residual is checked, and a second, independent run looks for a missed eigenvalue.
 */
export function lanczosTop(
  blas: Blas,
  operator: Operator,
  vectors: View,
  limits: IterationLimits,
): Stepwise<Float64Array | null> {
  return scoped(blas, function* () {
    const { rows: k, cols: n } = vectors;
    const random = new Random(0);
    const basis = blas.reserve(Math.max(k + 2, Math.min(limits.maxSteps, n >> 1) + 1), n);
    const search = new Lanczos(blas, operator, basis, 0, random);
    const values = yield* converge(blas, search, basis, limits.tolerance, vectors);
    if (!values) return null;

    const noise = 2 * n * EPSILON * search.scale;
    const image = basis.row(0);
    for (let i = 0; i < k; i++) {
      operator.apply(vectors.row(i), image);
      blas.axpy(-values[i], vectors.row(i), image);
      if (!(norm(blas, image) <= limits.tolerance * Math.abs(values[i]) + noise)) return null;
    }
    // One run sees one vector of a repeated eigenvalue, which matters only where more than one pair is wanted.
    if (k === 1) return values;
    basis.top(k).assign(vectors);
    return (yield* nothingAbove(new Lanczos(blas, operator, basis, k, random), values[k - 1] + noise, n))
      ? values
      : null;
  });
}

/** The k largest eigenpairs (by value) of the matrix in the upper triangle of A, which may be overwritten. */
export function* topEigenpairs(
  blas: Blas,
  a: View,
  k: number,
  limits: IterationLimits = FULL_PRECISION,
): Stepwise<Eigenpairs> {
  const n = a.rows;
  if (n >= SMALLEST_ITERATIVE && 24 * k <= n) {
    const vectors = blas.alloc(k, n);
    const values = yield* within(
      0,
      0.3,
      lanczosTop(blas, { size: n, apply: (x, y) => blas.symv(a, x, y) }, vectors, limits),
    );
    if (values) return { values, vectors };
  }
  return yield* within(0.3, 1, symmetricEigen(blas, a, { top: k, bottom: 0 }));
}
