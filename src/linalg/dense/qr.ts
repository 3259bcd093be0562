import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { applyReflectors, joinReflectors, makeReflector, reflectRows, reflectRowsByBlock } from './householder.js';
import { scoped, type Stepwise, within } from '../../core/stepwise.js';

const PANEL = 32;

/**
 * Blocked Householder QR of Aᵀ (LAPACK's dgelqf and dorglq), for A with no more rows than columns: A = L·Q with L = Rᵀ lower triangular and the
 * rows of Q orthonormal, whatever A's rank. Overwrites A.
 */
export function* qrOfRows(blas: Blas, a: View): Stepwise<{ l: View; q: View }> {
  const { rows, cols } = a;
  const l = blas.alloc(rows, rows);
  const q = blas.alloc(rows, cols);
  const taus = new Float64Array(rows);
  for (let start = 0; start < rows; start += PANEL) {
    const end = Math.min(start + PANEL, rows);
    for (let i = start; i < end; i++) {
      const { beta, tau } = makeReflector(blas, a.row(i, i));
      taus[i] = tau;
      l.row(i, 0, i).assign(a.row(i, 0, i));
      l.set(i, i, beta);
      q.set(i, i, 1);
      reflectRows(blas, a.row(i, i), tau, a.block(i + 1, i, end - i - 1));
    }
    if (end === rows) break;
    const reflectors = a.block(start, start, end - start);
    const update = scoped(blas, () =>
      reflectRowsByBlock(blas, joinReflectors(blas, reflectors, taus.subarray(start, end)), a.block(end, start), true),
    );
    yield* within(start / rows / 2, end / rows / 2, update);
  }
  yield* within(0.5, 1, applyReflectors(blas, a, taus, q));
  return { l, q };
}
