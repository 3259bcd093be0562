// Householder reflectors: making one (LAPACK's dlarfg), applying it (dlarf), joining several in the compact WY form
// (dlarft), and applying those (dlarfb, dormqr). A reflector is stored as a row, with its leading 1.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { identityView, norm, product } from './basics.js';
import { gemmInSteps, scoped, type Stepwise, within } from '../../core/stepwise.js';

/** How many reflectors are applied as one to so many rows. Joining them must cost little beside applying them. */
export const blockFor = (rows: number): number => (rows < 300 ? 32 : 64);

/** Overwrites x with the v of H = I − τ·v·vᵀ for which H·x = β·e₁. v starts with 1. */
export function makeReflector(blas: Blas, x: View): { beta: number; tau: number } {
  const head = x.get(0, 0);
  const tail = x.row(0, 1);
  const rest = norm(blas, tail);
  x.set(0, 0, 1);
  if (rest < 1e-300) return { beta: head, tau: 0 };
  const beta = (head > 0 ? -1 : 1) * Math.hypot(head, rest);
  blas.scal(1 / (head - beta), tail);
  return { beta, tau: (beta - head) / beta };
}

/** Reflects every row of z. */
export function reflectRows(blas: Blas, v: View, tau: number, z: View): void {
  for (let i = 0; i < z.rows; i++) {
    const row = z.row(i);
    blas.axpy(-tau * blas.dot(v, row), v, row);
  }
}

/** Some reflectors in one: H₀·H₁·… = I − Vᵀ·T·V, with T upper triangular. */
export interface BlockReflector {
  v: View;
  t: View;
}

/**
 * Joins reflectors, of which reflector i is row i, from its diagonal on. T⁻¹ is the upper triangle of V·Vᵀ with 1/τ on
 * its diagonal (Puglisi).
 */
export function joinReflectors(blas: Blas, reflectors: View, taus: Float64Array): BlockReflector {
  const count = reflectors.rows;
  const [v, inverse, t] = [blas.alloc(count, reflectors.cols), blas.alloc(count, count), identityView(blas, count)];
  for (let i = 0; i < count; i++) if (taus[i] !== 0) v.row(i, i).assign(reflectors.row(i, i));
  blas.gemmUpper(1, v, v.t, 0, inverse);
  for (let i = 0; i < count; i++) inverse.set(i, i, taus[i] === 0 ? 1 : 1 / taus[i]);
  for (let i = 0; i < count; i++) blas.trsv(inverse.block(i, i), t.row(i, i), true);
  return { v, t };
}

/** Maps each row z to H₀·H₁·…·z, or with `transposed` to …·H₁·H₀·z. */
export function reflectRowsByBlock(blas: Blas, { v, t }: BlockReflector, z: View, transposed: boolean): Stepwise<void> {
  return scoped(blas, function* () {
    const parts = yield* within(0, 0.5, gemmInSteps(blas, 1, z, v.t, 0, blas.reserve(z.rows, v.rows)));
    yield* within(0.5, 1, gemmInSteps(blas, -1, product(blas, parts, transposed ? t : t.t), v, 1, z));
  });
}

/** Maps each row z to H₀·H₁·…·z, for any number of reflectors laid out as in `joinReflectors`. */
export function* applyReflectors(blas: Blas, reflectors: View, taus: Float64Array, z: View): Stepwise<void> {
  const block = z.rows < 16 ? 1 : blockFor(z.rows);
  for (let end = reflectors.rows; end > 0; end -= block) {
    const start = Math.max(0, end - block);
    const [v, part] = [reflectors.block(start, start, end - start), z.block(0, start)];
    const [from, to] = [(1 - end / reflectors.rows) ** 2, (1 - start / reflectors.rows) ** 2];
    const byBlock = (): Stepwise<void> =>
      reflectRowsByBlock(blas, joinReflectors(blas, v, taus.subarray(start, end)), part, false);
    if (block === 1) reflectRows(blas, v, taus[start], part);
    else yield* within(from, to, scoped(blas, byBlock));
  }
}
