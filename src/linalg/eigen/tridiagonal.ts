// What a symmetric tridiagonal matrix gives in linear time: products (LAPACK's dlagtm), solutions (dptsv), and single
// eigenvalues (dstebz).
import type { View } from '../../blas/view.js';

/** A symmetric tridiagonal matrix. `offDiagonal[i]` joins rows i and i + 1. */
export interface Tridiagonal {
  diagonal: Float64Array;
  offDiagonal: Float64Array;
}

/** The pivot that stands in for an exact 0. */
const TINY = -1e-300;

/** y ← T·x, for each row x and y. */
export function multiplyTridiagonal({ diagonal: d, offDiagonal: e }: Tridiagonal, x: View, y: View): void {
  const [xs, ys, last] = [x.data, y.data, d.length - 1];
  for (let row = 0, from = x.offset, to = y.offset; row < x.rows; row++, from += x.stride, to += y.stride) {
    let before = 0;
    for (let i = 0; i < last; i++) {
      ys[to + i] = before + d[i] * xs[from + i] + e[i] * xs[from + i + 1];
      before = e[i] * xs[from + i];
    }
    ys[to + last] = before + d[last] * xs[from + last];
  }
}

/** x ← (weight·T + shift·I)⁻¹·x, where that matrix is positive definite. `factors` is workspace as long as x. */
export function solveDefinite(
  { diagonal: d, offDiagonal: e }: Tridiagonal,
  weight: number,
  shift: number,
  { data: x, offset: at }: View,
  factors: Float64Array,
): void {
  let [factor, coupling, value] = [0, 0, 0];
  for (let i = 0; i < d.length; i++) {
    const inverse = 1 / (weight * d[i] + shift - factor * coupling);
    x[at + i] = value = (x[at + i] - coupling * value) * inverse;
    coupling = weight * e[i];
    factors[i] = factor = coupling * inverse;
  }
  for (let i = d.length - 2; i >= 0; i--) x[at + i] = value = x[at + i] - factors[i] * value;
}

/** How many eigenvalues exceed each of three bounds, by the signs of their Sturm sequences. Three take as long as one. */
function sturmCounts({ diagonal: d, offDiagonal: e }: Tridiagonal, a: number, b: number, c: number): number[] {
  // prettier-ignore
  let p = 1, q = 1, r = 1, aboveA = 0, aboveB = 0, aboveC = 0;
  for (let i = 0; i < d.length; i++) {
    const square = i > 0 ? e[i - 1] * e[i - 1] : 0;
    p = d[i] - a - square / (p === 0 ? TINY : p);
    q = d[i] - b - square / (q === 0 ? TINY : q);
    r = d[i] - c - square / (r === 0 ? TINY : r);
    aboveA += +(p > 0);
    aboveB += +(q > 0);
    aboveC += +(r > 0);
  }
  return [aboveA, aboveB, aboveC];
}

/** How many eigenvalues exceed the bound. */
export function sturmCount(t: Tridiagonal, bound: number): number {
  return sturmCounts(t, bound, bound, bound)[0];
}

/** The eigenvalue with `rank` larger ones, by quartering an interval. All eigenvalues lie within ±8. */
export function eigenvalueAt(t: Tridiagonal, rank: number): number {
  let [low, width] = [-8, 16];
  for (let step = 0; step < 29; step++) {
    width /= 4;
    const counts = sturmCounts(t, low + width, low + 2 * width, low + 3 * width);
    low += width * (counts[2] > rank ? 3 : counts[1] > rank ? 2 : counts[0] > rank ? 1 : 0);
  }
  return low + width / 2;
}
