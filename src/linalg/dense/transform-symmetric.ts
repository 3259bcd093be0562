// A change of coordinates for a symmetric matrix, by reflectors. Symmetry halves the work of applying them twice
// (LAPACK's dlarfy, by blocks as in dsytrd_sy2sb).
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { mirrorUpper, product } from './basics.js';
import { blockFor, type BlockReflector, joinReflectors, reflectRowsByBlock } from './householder.js';
import { gemmInSteps, scoped, type Stepwise, within } from '../../core/stepwise.js';

/** Columns of a symmetric product that are formed together. */
const STRIP = 192;

/** Y ← V·A, from the upper triangle of the symmetric A. */
function* timesSymmetric(blas: Blas, v: View, a: View, y: View): Stepwise<View> {
  for (let left = 0; left < a.cols; left += STRIP) {
    const width = Math.min(STRIP, a.cols - left);
    const strip = y.block(0, left, y.rows, width);
    mirrorUpper(a.block(left, left, width, width));
    blas.gemm(1, v.block(0, left), a.block(left, left, width).t, 0, strip);
    if (left > 0) blas.gemm(1, v.block(0, 0, v.rows, left), a.block(0, left, left, width), 1, strip);
    yield left / a.cols;
  }
  return y;
}

/** A ← Hᵀ·A·H in the upper triangle, as A − Vᵀ·W − Wᵀ·V, where W = X − ½·X·Vᵀ·T·V and X = Tᵀ·V·A. */
function* reflectBothSides(blas: Blas, { v, t }: BlockReflector, a: View): Stepwise<void> {
  const count = v.rows;
  const stacked = blas.reserve(3 * count, a.cols);
  const [first, w, last] = [0, 1, 2].map((i) => stacked.block(i * count, 0, count));
  blas.gemm(1, t.t, yield* within(0, 0.5, timesSymmetric(blas, v, a, first)), 0, w);
  blas.gemm(-0.5, product(blas, product(blas, w, v.t), t), v, 1, w);
  first.assign(v);
  last.assign(v);
  yield* within(0.5, 1, gemmInSteps(blas, -1, stacked.top(2 * count).t, stacked.block(count, 0), 1, a, true));
}

/**
 * Overwrites the symmetric A with Qᵀ·A·Q, where Q = H₀·H₁·… is that of `tridiagonalize`. Q may be of a smaller order,
 * and then acts on the first coordinates.
 */
export function* transformSymmetric(blas: Blas, reflectors: View, taus: Float64Array, a: View): Stepwise<void> {
  const [m, block] = [reflectors.rows + 1, blockFor(a.rows)];
  for (let start = 0; start < reflectors.rows; start += block) {
    const [end, first] = [Math.min(start + block, reflectors.rows), start + 1];
    const work = scoped(blas, function* () {
      const joined = joinReflectors(blas, reflectors.block(start, start, end - start), taus.subarray(start, end));
      yield* within(0, 0.2, reflectRowsByBlock(blas, joined, a.block(0, first, first, m - first), true));
      yield* within(0.2, 0.4, reflectRowsByBlock(blas, joined, a.block(m, first, a.rows - m, m - first), true));
      yield* within(0.4, 1, reflectBothSides(blas, joined, a.block(first, first, m - first, m - first)));
    });
    yield* within(1 - (1 - start / m) ** 2, 1 - (1 - end / m) ** 2, work);
  }
  a.block(0, m, m).assign(a.block(m, 0, a.rows - m, m).t);
  mirrorUpper(a);
}
