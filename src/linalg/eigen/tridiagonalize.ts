// Householder reduction of a symmetric matrix to tridiagonal form: LAPACK's dsytrd, with dlatrd for a panel and dsytd2 for
// the rest. Only the upper triangle is read.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { makeReflector } from '../dense/householder.js';
import type { Stepwise } from '../../core/stepwise.js';
import type { Tridiagonal } from './tridiagonal.js';

const PANEL = 16;
/** Up to this order the matrix stays in cache, and holding updates back costs more than it saves. */
const MOST_UNBLOCKED = 208;

/** w ← τ·w − (τ²/2)·(vᵀ·w)·v. Given w = A·v, then H·A·H = A − v·wᵀ − w·vᵀ. */
function completeTwoSidedUpdate(blas: Blas, v: View, tau: number, w: View): void {
  blas.scal(tau, w);
  blas.axpy(-0.5 * tau * blas.dot(v, w), v, w);
}

/** A ← H·A·H for symmetric A and the reflector H. Overwrites w, which is as long as v. */
export function reflectSymmetric(blas: Blas, v: View, tau: number, a: View, w: View): void {
  blas.symv(a, v, w);
  completeTwoSidedUpdate(blas, v, tau, w);
  blas.syr2(a, v, w);
}

/** A tridiagonal form, and the τ of the reflectors that led to it. */
export interface Reduction extends Tridiagonal {
  taus: Float64Array;
}

/** Reduces a panel's rows from `start` on, and then the rest of A (Dongarra, Hammarling and Sorensen). */
function reducePanel(blas: Blas, a: View, start: number, { diagonal, offDiagonal, taus }: Reduction): void {
  // The updates are held back as A − Pᵀ·Q, where P has the rows v₀, w₀, v₁, w₁… and Q has w₀, v₀, w₁, v₁…
  const [p, q] = [blas.reserve(2 * PANEL, a.cols), blas.reserve(2 * PANEL, a.cols)];
  const [weights, end] = [blas.alloc(1, 2 * PANEL), start + PANEL];
  for (let i = start; i < end; i++) {
    const held = 2 * (i - start);
    const x = weights.row(0, 0, held);
    blas.gemv(-1, q.block(0, i, held).t, x.assign(p.block(0, i, held, 1).t), a.row(i, i));
    diagonal[i] = a.get(i, i);
    const [v, w] = [a.row(i, i + 1), p.row(held + 1, i + 1)];
    ({ beta: offDiagonal[i], tau: taus[i] } = makeReflector(blas, v));
    blas.symv(a.block(i + 1, i + 1), v, w);
    blas.gemv(1, q.block(0, i + 1, held), v, x.fill(0));
    blas.gemv(-1, p.block(0, i + 1, held).t, x, w);
    completeTwoSidedUpdate(blas, v, taus[i], w);
    p.row(held, i + 1).assign(v);
    q.row(held, i + 1).assign(w);
    q.row(held + 1, i + 1).assign(v);
  }
  blas.gemmUpper(-1, p.block(0, end).t, q.block(0, end), 1, a.block(end, end));
}

/** Reduces all rows from `start` on, one at a time. */
function reduceRest(blas: Blas, a: View, start: number, { diagonal, offDiagonal, taus }: Reduction): void {
  const images = blas.reserve(1, a.cols);
  for (let i = start; i < a.rows; i++) {
    diagonal[i] = a.get(i, i);
    if (i === a.rows - 1) return;
    const v = a.row(i, i + 1);
    const { beta, tau } = makeReflector(blas, v);
    offDiagonal[i] = beta;
    taus[i] = tau;
    reflectSymmetric(blas, v, tau, a.block(i + 1, i + 1), images.row(0, i + 1));
  }
}

/** Householder reduction of the upper triangle of A. Leaves reflector i in row i of A, right of the diagonal. */
export function* tridiagonalize(blas: Blas, a: View): Stepwise<Reduction> {
  const n = a.rows;
  const reduction = { diagonal: new Float64Array(n), offDiagonal: new Float64Array(n), taus: new Float64Array(n) };
  let start = 0;
  for (; n - start > MOST_UNBLOCKED; start += PANEL) {
    blas.scope(() => reducePanel(blas, a, start, reduction));
    yield 1 - (1 - (start + PANEL) / n) ** 3;
  }
  blas.scope(() => reduceRest(blas, a, start, reduction));
  yield 1;
  return reduction;
}
