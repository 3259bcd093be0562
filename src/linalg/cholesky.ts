import type { Blas } from '../blas/blas.js';
import type { View } from '../blas/view.js';

/** The recursions stop at this order, and go on row by row. */
const LEAF = 16;

/** Splits on a multiple of the micro-kernel's tile. */
const half = (n: number): number => 4 * Math.ceil(n / 8);

/** X ← R⁻¹·X, or with `transposed` X ← R⁻ᵀ·X, for upper triangular R. */
export function solveTriangular(blas: Blas, r: View, x: View, transposed: boolean): void {
  const n = r.rows;
  if (n > LEAF) {
    const m = half(n);
    const [head, tail, corner] = [x.top(m), x.block(m, 0), r.block(0, m, m)];
    if (transposed) {
      solveTriangular(blas, r.block(0, 0, m, m), head, true);
      blas.gemm(-1, corner.t, head, 1, tail);
      solveTriangular(blas, r.block(m, m), tail, true);
    } else {
      solveTriangular(blas, r.block(m, m), tail, false);
      blas.gemm(-1, corner, tail, 1, head);
      solveTriangular(blas, r.block(0, 0, m, m), head, false);
    }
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
export function cholesky(blas: Blas, a: View): boolean {
  const n = a.rows;
  if (n > LEAF) {
    const m = half(n);
    const [head, corner, tail] = [a.block(0, 0, m, m), a.block(0, m, m), a.block(m, m)];
    if (!cholesky(blas, head)) return false;
    solveTriangular(blas, head, corner, true);
    blas.gemmUpper(-1, corner.t, corner, 1, tail);
    return cholesky(blas, tail);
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
