// The Cholesky factor and triangular solves, by recursion on halves (LAPACK's dpotrf2, and dtrsm). Only the upper
// triangle is read or written.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { gemmInSteps, type Stepwise, within } from '../../core/stepwise.js';

/** The recursions stop at this order, and go on row by row. */
const LEAF = 16;

/** Splits on a multiple of the micro-kernel's tile. */
const half = (n: number): number => 4 * Math.ceil(n / 8);

/** X ← R⁻¹·X, or with `transposed` X ← R⁻ᵀ·X, for upper triangular R. */
export function* solveTriangular(blas: Blas, r: View, x: View, transposed: boolean): Stepwise<void> {
  const n = r.rows;
  if (n > LEAF) {
    const m = half(n);
    const head = { r: r.block(0, 0, m, m), x: x.top(m) };
    const tail = { r: r.block(m, m), x: x.block(m, 0) };
    const [first, second, corner] = transposed ? [head, tail, r.block(0, m, m).t] : [tail, head, r.block(0, m, m)];
    yield* within(0, 0.25, solveTriangular(blas, first.r, first.x, transposed));
    yield* within(0.25, 0.75, gemmInSteps(blas, -1, corner, first.x, 1, second.x));
    yield* within(0.75, 1, solveTriangular(blas, second.r, second.x, transposed));
    return;
  }
  blas.scope(() => {
    const column = blas.alloc(1, n);
    for (let done = 0; done < n; done++) {
      const i = transposed ? done : n - 1 - done;
      if (transposed) blas.gemv(-1, x.top(i).t, column.row(0, 0, i).assign(r.block(0, i, i, 1).t), x.row(i));
      else blas.gemv(-1, x.block(i + 1, 0).t, r.row(i, i + 1), x.row(i));
      blas.scal(1 / r.get(i, i), x.row(i));
    }
  });
}

/** Overwrites the upper triangle of A with R, where A = Rᵀ·R. Returns false if A is not positive definite. */
export function* cholesky(blas: Blas, a: View): Stepwise<boolean> {
  const n = a.rows;
  if (n > LEAF) {
    const m = half(n);
    const [head, corner, tail] = [a.block(0, 0, m, m), a.block(0, m, m), a.block(m, m)];
    if (!(yield* within(0, 1 / 8, cholesky(blas, head)))) return false;
    yield* within(1 / 8, 1 / 2, solveTriangular(blas, head, corner, true));
    yield* within(1 / 2, 7 / 8, gemmInSteps(blas, -1, corner.t, corner, 1, tail, true));
    return yield* within(7 / 8, 1, cholesky(blas, tail));
  }
  for (let i = 0; i < n; i++) {
    const row = a.row(i, i);
    for (let k = 0; k < i; k++) blas.axpy(-a.get(k, i), a.row(k, i), row);
    const pivot = a.get(i, i);
    if (!(pivot > 0)) return false;
    blas.scal(1 / Math.sqrt(pivot), row);
  }
  return true;
}
