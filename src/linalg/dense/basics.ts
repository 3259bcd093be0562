// Small routines on views, which the factorizations share.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { gemmInSteps, type Stepwise } from '../../core/stepwise.js';
import { range, sum } from '../../core/matrix.js';

/** The distance from 1 to the next double. */
export const EPSILON = Number.EPSILON;

/** The largest magnitude in a view with contiguous rows. */
export function maxAbs({ data, offset, rows, cols, stride }: View): number {
  let largest = 0;
  for (let i = 0; i < rows; i++) {
    for (let at = offset + i * stride, end = at + cols; at < end; at++) {
      const size = Math.abs(data[at]);
      if (size > largest) largest = size;
    }
  }
  return largest;
}

/** A power of two near `size`, within the range where its reciprocal is finite too. Scaling by it is exact. */
export function powerOfTwo(size: number): number {
  return size > 0 ? 2 ** Math.max(-1020, Math.min(1020, Math.round(Math.log2(size)))) : 1;
}

/** The Euclidean norm (BLAS's dnrm2), also where the squares would overflow or underflow. */
export function norm(blas: Blas, x: View): number {
  const square = blas.dot(x, x);
  if (square > 1e-280 && square < 1e280) return Math.sqrt(square);
  const unit = powerOfTwo(maxAbs(x));
  let scaled = 0;
  for (let j = 0; j < x.cols; j++) scaled += (x.get(0, j) / unit) ** 2;
  return unit * Math.sqrt(scaled);
}

/** Scales a vector to unit length, unless it is zero, and returns the length it had. */
export function normalize(blas: Blas, x: View): number {
  const length = norm(blas, x);
  if (length > 1e-300) blas.scal(1 / length, x);
  return length;
}

/** A copy in the Blas's memory. */
export function copyOf(blas: Blas, source: View): View {
  return blas.reserve(source.rows, source.cols).assign(source);
}

/** The upper triangle of A − Σαⱼ·Bⱼ, newly allocated. */
export function contrastOf(blas: Blas, [a, ...bounded]: readonly View[], alphas: readonly number[]): View {
  const contrast = copyOf(blas, a);
  bounded.forEach((b, j) => {
    for (let i = 0; i < a.rows; i++) blas.axpy(-alphas[j], b.row(i, i), contrast.row(i, i));
  });
  return contrast;
}

/** tr(V·A·Vᵀ) for the symmetric matrix in the upper triangle of A. */
export function traceAlong(blas: Blas, a: View, vectors: View): number {
  const images = blas.reserve(vectors.rows, a.rows);
  blas.symv(a, vectors, images);
  return sum(range(vectors.rows).map((i) => blas.dot(vectors.row(i), images.row(i))));
}

/** Adds `valueAt(i)` to each diagonal entry of a square matrix. */
export function addToDiagonal(a: View, valueAt: (i: number) => number): View {
  for (let i = 0; i < a.rows; i++) a.set(i, i, a.get(i, i) + valueAt(i));
  return a;
}

/** The n × n identity in the Blas's memory. */
export const identityView = (blas: Blas, n: number): View => addToDiagonal(blas.alloc(n, n), () => 1);

/** Subtracts from each row its mean over each run of so many columns. */
export function centreRows({ data, offset, rows, stride }: View, counts: readonly number[]): void {
  for (let i = 0; i < rows; i++) {
    let at = offset + i * stride;
    for (const count of counts) {
      const mean = sum(data.subarray(at, at + count)) / count;
      for (const end = at + count; at < end; at++) data[at] -= mean;
    }
  }
}

function acrossDiagonal({ data, offset, rows: n, stride }: View, swap: boolean): void {
  for (let left = 0; left < n; left += 32) {
    for (let i = left + 1; i < n; i++) {
      let lower = offset + i * stride + left;
      let upper = offset + left * stride + i;
      for (const end = lower + Math.min(32, i - left); lower < end; lower++, upper += stride) {
        const value = data[upper];
        if (swap) data[upper] = data[lower];
        data[lower] = value;
      }
    }
  }
}

/** Copies the upper triangle of a square matrix to the lower. */
export function mirrorUpper(a: View): View {
  acrossDiagonal(a, false);
  return a;
}

/** Transposes a square matrix in place. */
export function transposeSquare(a: View): View {
  acrossDiagonal(a, true);
  return a;
}

/** Whether A has so few rows that gemv, which spares the packing of B, gives A·B sooner than gemm. */
const isNarrow = (a: View): boolean => a.rows <= 8 && a.step === 1;

/** C ← C + α·A·B. */
export function addProduct(blas: Blas, alpha: number, a: View, b: View, c: View): View {
  if (isNarrow(a)) blas.gemv(alpha, b.t, a, c);
  else blas.gemm(alpha, a, b, 1, c);
  return c;
}

/** C ← A·B. */
export function multiply(blas: Blas, a: View, b: View, c: View): View {
  return addProduct(blas, 1, a, b, c.fill(0));
}

/** A·B, newly allocated. */
export function product(blas: Blas, a: View, b: View): View {
  return multiply(blas, a, b, blas.reserve(a.rows, b.cols));
}

/** As `product`, for matrices that may be large. */
export function* productInSteps(blas: Blas, a: View, b: View): Stepwise<View> {
  return isNarrow(a) ? product(blas, a, b) : yield* gemmInSteps(blas, 1, a, b, 0, blas.reserve(a.rows, b.cols));
}

/**
 * Removes from each row of x its part in the span of the orthonormal rows of `basis`, adds those parts to any `total`,
 * and returns the lengths that are left. This is classical Gram–Schmidt, repeated where it cancels (Daniel, Gragg,
 * Kaufman and Stewart 1976). A row that cancels twice lay in the span, and becomes 0 (Kahan and Parlett).
 */
export function orthogonalize(blas: Blas, basis: View, x: View, total?: View): number[] {
  const rows = range(x.rows).map((i) => x.row(i));
  const lengths = rows.map((row) => norm(blas, row));
  for (let pass = 0, isCancelled = true; pass < 2 && isCancelled; pass++) {
    blas.scope(() => {
      const parts = addProduct(blas, 1, x, basis.t, blas.alloc(x.rows, basis.rows));
      addProduct(blas, -1, parts, basis, x);
      for (let i = 0; total && i < x.rows; i++) blas.axpy(1, parts.row(i), total.row(i));
    });
    isCancelled = false;
    for (let i = 0; i < rows.length; i++) {
      const before = lengths[i];
      lengths[i] = norm(blas, rows[i]);
      isCancelled ||= lengths[i] < Math.SQRT1_2 * before;
      if (pass === 1 && lengths[i] < Math.SQRT1_2 * before) rows[i].fill((lengths[i] = 0));
    }
  }
  return lengths;
}
