// A few eigenpairs of a tridiagonal matrix, by bisection and inverse iteration (LAPACK's dstebz and dstein).
import type { Blas } from '../../blas/blas.js';
import { type View, viewOf } from '../../blas/view.js';
import { Random } from '../../core/random.js';
import { EPSILON, norm, normalize, orthogonalize } from '../dense/basics.js';
import { eigenvalueAt, multiplyTridiagonal, type Tridiagonal } from './tridiagonal.js';

const MAX_ITERATIONS = 5;

/** x ← (T − λ·I)⁻¹·x by elimination with row exchanges. A vanishing pivot becomes ε: growth is the purpose. */
function solveShifted(t: Tridiagonal, lambda: number, x: Float64Array, u: Float64Array): void {
  const { diagonal: d, offDiagonal: e } = t;
  const n = d.length;
  const safe = (pivot: number): number => (Math.abs(pivot) < EPSILON / 4 ? EPSILON / 4 : pivot);
  let head = d[0] - lambda;
  let next = n > 1 ? e[0] : 0;
  for (let i = 0; i < n - 1; i++) {
    const below = d[i + 1] - lambda;
    const beyond = i + 2 < n ? e[i + 1] : 0;
    const exchange = Math.abs(e[i]) > Math.abs(head);
    u[3 * i] = safe(exchange ? e[i] : head);
    u[3 * i + 1] = exchange ? below : next;
    u[3 * i + 2] = exchange ? beyond : 0;
    const factor = (exchange ? head : e[i]) / u[3 * i];
    const other = x[exchange ? i : i + 1];
    if (exchange) x[i] = x[i + 1];
    x[i + 1] = other - factor * x[i];
    head = (exchange ? next : below) - factor * u[3 * i + 1];
    next = exchange ? -factor * beyond : beyond;
  }
  x[n - 1] /= safe(head);
  for (let i = n - 2; i >= 0; i--) {
    x[i] = (x[i] - u[3 * i + 1] * x[i + 1] - (i + 2 < n ? u[3 * i + 2] * x[i + 2] : 0)) / u[3 * i];
  }
}

/**
 * A few eigenpairs of a tridiagonal matrix with entries of at most about 1; `ranks` count from the largest eigenvalue.
 * Writes the vectors to z and returns the values, or null if a vector fails its residual check, as in a tight cluster.
 */
export function inverseIteration(blas: Blas, t: Tridiagonal, ranks: number[], z: View): Float64Array | null {
  const n = z.cols;
  const values = Float64Array.from(ranks, (rank) => eigenvalueAt(t, rank));
  const random = new Random(0);
  const [x, factors] = [new Float64Array(n), new Float64Array(3 * n)];
  const [host, residual] = [viewOf(x), blas.reserve(1, n)];
  const found = values.every((lambda, k) => {
    const vector = z.row(k);
    for (let i = 0; i < n; i++) x[i] = random.uniform() - 0.5;
    for (let iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
      solveShifted(t, lambda, x, factors);
      normalize(blas, vector.assign(host));
      const independent = orthogonalize(blas, z.top(k), vector)[0] > 1e-8;
      normalize(blas, vector);
      host.assign(vector);
      if (!independent || iteration === 0) continue;
      multiplyTridiagonal(t, vector, residual);
      blas.axpy(-lambda, vector, residual);
      if (norm(blas, residual) <= (4 + Math.sqrt(n)) * EPSILON) return true;
    }
    return false;
  });
  return found ? values : null;
}
