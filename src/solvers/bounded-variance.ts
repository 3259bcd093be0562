// The unit v with the largest vᵀA·v for which every vᵀBⱼ·v is at most 1, through the dual problem: the α ≥ 0 that
// minimizes the convex g(α) = λmax(A − Σαⱼ·Bⱼ) + Σαⱼ. With v the top eigenvector, 1 − vᵀBⱼ·v is a subgradient
// (Tu, Foss and Zhao 2021).
import type { Blas } from '../blas/blas.js';
import type { View } from '../blas/view.js';
import { contrastOf, traceAlong } from '../linalg/dense/basics.js';
import { range, sum } from '../core/matrix.js';
import { scoped, type Stepwise, within } from '../core/stepwise.js';
import { boundingSteps } from '../route/workloads.js';
import { topEigenpairs } from '../linalg/eigen/top-eigen.js';

/** The search is for α up to this. Where no direction meets the bounds, g falls for ever. */
export const LARGEST_ALPHA = 1000;
/** A bound that is passed by less than this at α = 0 is met. */
const ROUNDING = 1e-12;
const MOST_HALVINGS = 200;

/** A subgradient at α, as step `step` of the search. */
type Slopes = (alphas: number[], step: number) => Stepwise<number[]>;

function* bisect(slopesAt: Slopes): Stepwise<number[]> {
  let [low, high] = [0, LARGEST_ALPHA];
  for (let step = 0; step < MOST_HALVINGS && high - low > 1e-13 * high; step++) {
    const middle = (low + high) / 2;
    if ((yield* slopesAt([middle], step))[0] < 0) low = middle;
    else high = middle;
  }
  return [(low + high) / 2];
}

/** The ellipsoid method (Shor 1977), which gets round the corners of g at which one α at a time stalls. */
function* ellipsoid(slopesAt: Slopes, m: number): Stepwise<number[]> {
  const [stretch, squeeze] = [m / Math.sqrt(m * m - 1), 1 - Math.sqrt((m - 1) / (m + 1))];
  let alphas = range(m).map(() => LARGEST_ALPHA / 2);
  let axes = range(m).map((i) => range(m).map((j) => (i === j ? alphas[0] * Math.sqrt(m) : 0)));
  for (let step = 0; step < 200 * m * m && axes.flat().some((entry) => Math.abs(entry) >= 1e-12); step++) {
    const outside = alphas.findIndex((alpha) => alpha < 0 || alpha > LARGEST_ALPHA);
    const slopes =
      outside < 0 ? yield* slopesAt(alphas, step) : alphas.map((alpha, j) => (j === outside ? Math.sign(alpha) : 0));
    const along = range(m).map((j) => sum(axes.map((row, i) => row[j] * slopes[i])));
    const length = Math.hypot(...along);
    if (length === 0) break;
    const u = along.map((entry) => entry / length);
    const move = axes.map((row) => sum(row.map((entry, j) => entry * u[j])));
    alphas = alphas.map((alpha, i) => alpha - move[i] / (m + 1));
    axes = axes.map((row, i) => row.map((entry, j) => stretch * (entry - squeeze * move[i] * u[j])));
  }
  return alphas.map((alpha) => (alpha < 1e-9 ? 0 : alpha));
}

/** The α that minimizes g, for the symmetric matrices A, B₁ … Bₘ in `forms`. */
export function* boundingAlphas(blas: Blas, forms: readonly View[]): Stepwise<number[]> {
  const m = forms.length - 1;
  const slopesAt: Slopes = (alphas, step) =>
    scoped(blas, function* () {
      const [from, to] = [step, step + 1].map((done) => Math.min(1, done / boundingSteps(m)));
      const { vectors } = yield* within(from, to, topEigenpairs(blas, contrastOf(blas, forms, alphas), 1));
      return forms.slice(1).map((b) => 1 - traceAlong(blas, b, vectors));
    });
  const zeros = range(m).map(() => 0);
  if ((yield* within(0, 0, slopesAt(zeros, 0))).every((slope) => slope > -ROUNDING)) return zeros;
  return yield* m === 1 ? bisect(slopesAt) : ellipsoid(slopesAt, m);
}
