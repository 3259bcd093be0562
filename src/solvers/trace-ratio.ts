import type { Blas } from '../blas/blas.js';
import type { View } from '../blas/view.js';
import { contrastOf, traceAlong } from '../linalg/dense/basics.js';
import { scoped, type Stepwise, within } from '../core/stepwise.js';
import { FULL_PRECISION, type Status } from '../linalg/convergence.js';
import { topEigenpairs } from '../linalg/eigen/top-eigen.js';

const MAX_STEPS = 100;
/** A step this small, relative to α, is the last. */
const SETTLED = 1e-12;
/** Until a step is this small, the eigenvectors need no more than this precision. */
const ROUGH = 1e-3;

/** Where the search for the largest ratio ended. */
export interface TraceRatio extends Status {
  alpha: number;
}

/**
 * The largest tr(V·A·Vᵀ)/(tr(V·B·Vᵀ) + k·η) over V with k orthonormal rows, which go to `vectors`. Taking for V the top
 * eigenvectors of A − α·B, and for α the ratio at V, is Newton's method (Dinkelbach 1967; Ngo, Bellalij and Saad
 * 2010), which converges from any `start`.
 */
export function* traceRatio(
  blas: Blas,
  a: View,
  b: View,
  eta: number,
  vectors: View,
  start: number = 0,
): Stepwise<TraceRatio> {
  const k = vectors.rows;
  for (let step = 0, alpha = start, isRough = true; ; step++) {
    const next = yield* scoped(blas, function* () {
      const contrast = contrastOf(blas, [a, b], [alpha]);
      const solve = topEigenpairs(blas, contrast, k, { ...FULL_PRECISION, tolerance: isRough ? ROUGH : 0 });
      vectors.assign((yield* within(1 - 0.8 ** step, 1 - 0.8 ** (step + 1), solve)).vectors);
      const [above, below] = [a, b].map((form) => Math.max(0, traceAlong(blas, form, vectors)));
      return above / (below + k * eta);
    });
    const converged = !isRough && next - alpha <= SETTLED * alpha;
    if (converged || step === MAX_STEPS) return { alpha, steps: step, converged };
    isRough &&= next - alpha > ROUGH * alpha;
    // A start that was too high gives a ratio below the largest. After that, only rounding could lower α.
    alpha = step === 0 && next < (1 - SETTLED) * alpha ? next : Math.max(alpha, next);
  }
}
