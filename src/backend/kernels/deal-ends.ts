// The two extreme eigenvalues of the pencil of one deal, from the products of all rows and of one of its two sets.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { type Matrix, upload, view } from '../../core/matrix.js';
import { scoped, type Stepwise, within } from '../../core/stepwise.js';
import { FULL_PRECISION } from '../../linalg/convergence.js';
import { addToDiagonal, copyOf, mirrorUpper, normalize } from '../../linalg/dense/basics.js';
import { cholesky } from '../../linalg/dense/cholesky.js';
import { orthogonalPencilEigen, pencilEigen } from '../../linalg/eigen/pencil.js';
import { lanczosEigen } from '../../linalg/krylov/lanczos.js';
import { inOneStep } from '../../linalg/krylov/operator.js';
import { prefersLanczos } from '../../route/eigensolvers.js';
import type { Form } from '../../solvers/goals.js';

/** A set's matrix is F·(P − count·shift·shiftᵀ)·F, where P holds its products about 0 and F is diag(`factor`). */
interface DealtSet {
  count: number;
  shift: Float64Array;
  factor: Float64Array;
}

/** N and D are weighted sums of the two sets' matrices, plus a multiple of the identity. */
interface Deal {
  /** The products of all rows, and the parts whose sum is those of set `side`. */
  products: { total: Matrix; parts: readonly Matrix[]; side: number };
  sets: readonly DealtSet[];
  forms: readonly Form[];
  /** If given, D less diag(margins) must be positive definite. */
  margins: Float64Array | null;
  /** Whether the bottom solution must be orthogonal to the top one. */
  orthogonal: boolean;
}

/** An eigenvalue's error is the square of the residual over the gap, so this residual gives it about twelve digits. */
const FOR_VALUES = { ...FULL_PRECISION, tolerance: 1e-6 };
const FOR_VECTORS = { ...FULL_PRECISION, tolerance: 1e-12 };
const BOTH_ENDS = { top: 1, bottom: 1 };

/** Writes the upper triangles of N and D a row at a time, so that each matrix passes through the cache once. */
function* formPencil(blas: Blas, { products, sets, forms }: Deal, out: View[]): Stepwise<void> {
  const n = products.total.rows;
  const [total, parts] = [view(products.total), products.parts.map(view)];
  const [rows, spare, zeros] = [blas.alloc(2, n), blas.alloc(1, n), blas.alloc(1, n)];
  const shifts = sets.map(({ shift }) => upload(blas, shift));
  const factors = sets.map(({ factor }) => upload(blas, factor));
  for (let i = 0; i < n; i++) {
    const own = rows.row(products.side, i).assign(parts[0].row(i, i));
    for (let k = 1; k < parts.length; k++) blas.axpy(1, spare.row(0, i).assign(parts[k].row(i, i)), own);
    blas.axpy(-1, own, rows.row(1 - products.side, i).assign(total.row(i, i)));
    for (const matrix of out) matrix.row(i, i).fill(0);
    sets.forEach(({ count, shift, factor }, side) => {
      const row = rows.row(side, i);
      blas.axpy(-count * shift[i], shifts[side].row(0, i), row);
      blas.standardize(row, zeros.row(0, i), factors[side].row(0, i));
      forms.forEach(({ weights }, f) => blas.axpy(weights[side] * factor[i], row, out[f].row(i, i)));
    });
    forms.forEach(({ ridge }, f) => out[f].set(i, i, out[f].get(i, i) + ridge));
    if (i % 128 === 127) yield i / n;
  }
}

/** By Lanczos's method on R⁻ᵀ·N·R⁻¹, which is never formed. Null if that doesn't converge. */
function* byLanczos(blas: Blas, numerator: View, r: View, orthogonal: boolean): Stepwise<number[] | null> {
  const [vectors, spare] = [blas.alloc(2, r.rows), blas.alloc(1, r.rows)];
  const apply = inOneStep((x, y) => {
    blas.trsv(r, spare.assign(x), false);
    blas.symv(numerator, spare, y);
    blas.trsv(r, y, true);
  });
  if (!orthogonal) {
    const { values, converged } = yield* lanczosEigen(blas, { apply }, BOTH_ENDS, vectors, FOR_VALUES);
    return converged ? [...values] : null;
  }
  const [first, second] = [vectors.row(0), vectors.row(1)];
  const top = yield* within(0, 0.5, lanczosEigen(blas, { apply }, { top: 1, bottom: 0 }, first, FOR_VECTORS));
  if (!top.converged) return null;
  // With y = R⁻¹·z, a solution is orthogonal to y₁ where z is to R⁻ᵀ·y₁.
  blas.trsv(r, first, false);
  blas.trsv(r, first, true);
  normalize(blas, first);
  const bottom = yield* within(0.5, 1, lanczosEigen(blas, { apply }, { top: 0, bottom: 1 }, second, FOR_VALUES, first));
  return bottom.converged ? [top.values[0], bottom.values[0]] : null;
}

/** The top and the bottom eigenvalue of N·y = μ·D·y, or null if D is too near singular for them to be trusted. */
export function* dealEnds(blas: Blas, deal: Deal): Stepwise<{ values: number[] | null }> {
  const { products, margins, orthogonal } = deal;
  const n = products.total.rows;
  const [numerator, r] = [blas.reserve(n, n), blas.reserve(n, n)];
  yield* within(0, 0.1, formPencil(blas, deal, [numerator, r]));
  const clears =
    margins &&
    scoped(blas, () =>
      cholesky(
        blas,
        addToDiagonal(copyOf(blas, r), (i) => -margins[i]),
      ),
    );
  if (clears && !(yield* within(0.1, 0.2, clears))) return { values: null };
  if (!(yield* within(0.2, 0.4, cholesky(blas, r)))) return { values: null };
  const found = prefersLanczos(n, 2) ? yield* within(0.4, 0.9, byLanczos(blas, numerator, r, orthogonal)) : null;
  if (found) return { values: found };
  const solve = orthogonal ? orthogonalPencilEigen : pencilEigen;
  return { values: [...(yield* within(0.9, 1, solve(blas, mirrorUpper(numerator), r, BOTH_ENDS))).values] };
}
