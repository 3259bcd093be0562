// What each method costs once it has its subspace, and the iteration on the rows that could replace both. Counts of
// steps are rough guides: an iteration that needs more gives way. The units are those of costs.ts.
import { sum } from '../core/matrix.js';
import { EIGEN_COST, type Iteration } from './costs.js';
import { basisSizes, reducesBackground } from './eigensolvers.js';

/** A method, as the choice of route sees it. */
export interface Workload {
  /** Its flops in a subspace of this size, among so many features. */
  work(size: number, features: number): number;
  /** The iteration that finds all the solutions that it needs; or why there is none, with any way to get one. */
  iteration: Iteration | string;
  /** Ways to make it quicker, beside a smaller subspace. */
  shortcuts?: string[];
}

/** The steps of a Krylov method on A − α·B. They grow with the root of the spectrum's spread. */
const stepsAt = (alpha: number): number => 35 * Math.sqrt(1 + alpha);

/** The top k eigenvectors of A − α·B for each α. A product with one vector counts 3·size² flops. */
function sweepCost(size: number, alphas: readonly number[], k: number): number {
  // Reducing B and transforming A are 10/3·size³. Then every α takes the steps of α = 0, at twice a product's cost.
  if (reducesBackground(size, alphas, k)) return size * size * (4 * size + 6 * k * alphas.length * stepsAt(0));
  // Lanczos's method runs once more for each further eigenvector and for its check, unless the dense solver is cheaper.
  return sum(alphas.map((alpha) => size * size * Math.min(2 * size, 3 * (k + 2) * stepsAt(alpha))));
}

/** Up to four solutions converge together, and more take longer in proportion. */
const contrastSteps = (alpha: number, count: number): number => stepsAt(alpha) * Math.max(1, count / 4);

/** The leading principal axes: a start-up, and about 14 products for each. */
export function axesIteration(count: number): Iteration {
  return { count, matrices: 1, steps: 40 + (14 * count) / basisSizes(count, 1).block };
}

/** CPCA at one α, `times` over. PCPCA usually solves for five γ: four to find their limit, and its own. */
export function contrastWorkload(alpha: number, k: number, times: number = 1): Workload {
  return {
    work: (size) => times * sweepCost(size, [alpha], k),
    iteration: { count: k, matrices: 1, steps: times * contrastSteps(alpha, k) },
  };
}

/** CPCA over a grid, which reaches α at which an iteration on the rows would not end. */
export function gridWorkload(alphas: readonly number[], k: number, advice: string = ''): Workload {
  return { work: (size) => sweepCost(size, alphas, k), iteration: `an iteration can't search a grid of α${advice}` };
}

/** CPCA by the ratio. Newton's method usually passes six α on its way to about 10, and an iteration takes that α's steps. */
export function ratioWorkload(k: number): Workload {
  return {
    work: (size) => sweepCost(size, [0, 1, 3, 10, 10, 10], k),
    iteration: { count: k, matrices: 2, steps: 120 },
  };
}

/** About how many eigenproblems find the α for m bounds: by bisection for one, and else by the ellipsoid method. */
export function boundingSteps(m: number): number {
  return m === 1 ? 55 : 62 * m * m;
}

/** UCA with m backgrounds. `count` solutions decide its α. */
export function ucaWorkload(m: number, count: number): Workload {
  // Beside its eigenproblem, a step sums and applies the m matrices. In a small subspace nearly all the time goes to
  // moving the ellipsoid, 0.3 µs for each of its m² entries, and to the calls, 50 µs.
  const work = (size: number): number =>
    boundingSteps(m) * (sweepCost(size, [1], 1) + 6 * m * size * size + 6e3 * m * m + 1e6);
  const { kept, capacity } = basisSizes(count, m + 1);
  // While α moves, the steps are twice those at a fixed one. Each of about 100 finds the α anew, in its basis.
  const overhead = 100 * work((kept + capacity) / 2);
  return { work, iteration: { count, matrices: m + 1, steps: 2 * contrastSteps(1, count), overhead } };
}

/** With less shrinkage than this, a denominator is too ill-conditioned to iterate on. */
const LEAST_SHRINKAGE = 1e-4;

/** gcPCA for `count` solutions of its pencil, or Infinity for all. */
export function pencilWorkload(count: number, shrinkage: number, isOrthogonal: boolean, isSparse: boolean): Workload {
  // Whitening and reducing the pencil are 4·size³, and the sparse method has three whole eigenproblems and five products
  // more. An orthogonal solution takes a run of Lanczos's method, of about 100 products.
  const work = (size: number): number =>
    size * size * ((isSparse ? 30 : 4) * size + (isOrthogonal ? 300 : EIGEN_COST) * Math.min(count, size));
  if (isSparse) {
    return { work, iteration: "an iteration can't give all the dense components that the sparse method needs" };
  }
  const lacking = [
    ...(count === Infinity ? ['nComponents'] : []),
    ...(shrinkage < LEAST_SHRINKAGE ? [`a shrinkage of at least ${LEAST_SHRINKAGE}, or 'auto'`] : []),
  ];
  if (lacking.length > 0) return { work, iteration: `an iteration needs ${lacking.join(' and ')}` };
  // The denominator's condition number falls with the shrinkage, and the steps with its root.
  return { work, iteration: { count, matrices: 2, steps: 150 / Math.sqrt(shrinkage) } };
}

/** For each pair of rows, as timed: a silhouette, and the clustering before it. k-means has no work for each pair. */
const SILHOUETTE_COST = 10;
const CLUSTERING_COSTS = { kmeans: 0, pam: 6000, hclust: 700 };
/** One component's elastic nets at one penalty, for each feature and dimension. */
const NET_COST = 70;

/** How a grid's points are scored: on so many rows, which are first grouped unless their groups are given. */
export interface Scored {
  rows: number;
  clustering: keyof typeof CLUSTERING_COSTS | null;
}

/** SCPCA's grid. */
export function scpcaWorkload(
  contrasts: readonly number[],
  penalties: number,
  k: number,
  hasNets: boolean,
  { rows, clustering }: Scored = { rows: 0, clustering: null },
): Workload {
  const perPair = SILHOUETTE_COST + (clustering ? CLUSTERING_COSTS[clustering] : 0);
  const scoring = contrasts.length * penalties * perPair * rows * rows;
  const solving = (size: number, features: number): number =>
    hasNets
      ? contrasts.length * size * (EIGEN_COST * size * size + NET_COST * penalties * k * features)
      : sweepCost(size, contrasts, k);
  return {
    work: (size, features) => solving(size, features) + scoring,
    iteration: "an iteration can't give the whole decomposition that SCPCA needs",
    shortcuts: rows > 0 ? ['try fewer contrasts or penalties', 'fit on a sample of the rows'] : [],
  };
}
