import type { Matrix } from '../core/matrix.js';

/**
 * The first two moments of some rows. The mean is `origin + offset`: kept in two parts, the difference of two large
 * means loses nothing. A constant column has an offset and squares of exactly 0.
 */
export interface Scatter {
  count: number;
  origin: Float64Array;
  offset: Float64Array;
  /** Σ(x − mean)² for each column. */
  squares: Float64Array;
  /** Σ(x − mean)·(x − mean)ᵀ, where it was asked for. */
  products: Matrix | null;
  /** The relative error of products that were rounded elsewhere, or 0. */
  precision: number;
}

/** The column means. */
export function meanOf({ origin, offset }: Scatter): Float64Array {
  return origin.map((value, j) => value + offset[j]);
}

/** S ← S + weight·v·vᵀ, which stays exactly symmetric. */
export function addOuterProduct({ rows: n, data }: Matrix, weight: number, v: Float64Array): void {
  for (let i = 0; i < n; i++) {
    const vi = v[i];
    for (let j = 0, at = i * n; j < n; j++, at++) data[at] += weight * (vi * v[j]);
  }
}

/** Adds `part` to `total`, in place, by the formula of Chan, Golub and LeVeque. A null total takes over the part. */
export function absorb(total: Scatter | null, part: Scatter): Scatter {
  if (!total) return part;
  const count = total.count + part.count;
  const weight = (total.count * part.count) / count;
  const gap = total.origin.map((origin, j) => part.origin[j] - origin + (part.offset[j] - total.offset[j]));
  gap.forEach((value, j) => {
    total.offset[j] += (value * part.count) / count;
    total.squares[j] = total.squares[j] + part.squares[j] + weight * (value * value);
  });
  if (total.products && part.products) {
    const [sums, added] = [total.products.data, part.products.data];
    for (let i = 0, n = gap.length; i < n; i++) {
      const own = gap[i];
      for (let j = 0, at = i * n; j < n; j++, at++) sums[at] = sums[at] + added[at] + weight * (own * gap[j]);
    }
  }
  total.count = count;
  total.precision = Math.max(total.precision, part.precision);
  return total;
}
