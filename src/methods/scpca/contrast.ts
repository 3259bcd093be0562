// All that SCPCA does at one contrast: one decomposition, then the loadings and the score for each penalty.
import type { ScaledRows } from '../../backend/kernels/panels.js';
import type { Axes, SparsePath } from '../../backend/kernels/sparse.js';
import { kernel, type Plan, type Task } from '../../backend/plan.js';
import { hierarchical } from '../../cluster/hierarchical.js';
import { type Clustering, kMeans } from '../../cluster/kmeans.js';
import { pam } from '../../cluster/pam.js';
import type { KMeansSettings } from '../../cluster/kmeans-trials.js';
import { columnRange, type Matrix, scaleRows, stack } from '../../core/matrix.js';
import type { Status } from '../../linalg/convergence.js';
import { countNonZero, hasZeroRow, orient } from '../../space/components.js';
import { contrastNoise } from '../../space/rank.js';
import { scaledRowsOf } from '../../space/prepare.js';
import { scoresOf } from '../../space/row-blocks.js';
import { type Basis, lift, type Subspace } from '../../space/subspace.js';
import type { Grid, ScpcaSettings } from './settings.js';

/** One point of the grid. A null silhouette means that it was not scored. */
export interface Candidate extends Status {
  contrast: number;
  penalty: number;
  silhouette: number | null;
  nonZero: number;
}

/** A contrast's candidates, the first best of them, and its loadings. */
export interface ContrastResult {
  candidates: Candidate[];
  best: Candidate;
  components: Matrix;
}

/** The ridge of both solvers, as in the R package. */
const RIDGE = 1e-6;
const PROJECTION_STOPPING = { tolerance: 1e-5, maxSteps: 1000 };
const KMEANS_RESTARTS = 5;

/** What all contrasts of a grid have in common. */
export interface GridTask {
  subspace: Subspace;
  grid: Grid;
  /** The rows that candidates are scored on, and their groups if these are known. */
  scoring: { scaled: ScaledRows; labels: Int32Array | null } | null;
  /** Room for a path's loadings, twice. A thread's contrasts take turns in it, to save 90 MB at 20,000 features. */
  room?: Float64Array[];
}

/** A basis as the elastic net takes it: null if it consists of features. */
function axesOf(basis: Basis): Axes | null {
  if ('columns' in basis) return null;
  return 'axes' in basis ? { scaledSets: [scaledRowsOf(basis.axes)], weights: null } : basis;
}

/** The loadings for the positive penalties, and the dense ones. */
function* solvePath({ subspace, grid, room }: GridTask, contrast: number): Plan<SparsePath & { dense: Matrix }> {
  const { basis, covariances } = subspace;
  const [[a, b], k, penalties] = [covariances, grid.nComponents, grid.penalties.filter((penalty) => penalty > 0)];
  const problem = { k, penalties, floor: contrastNoise(covariances, contrast), ridge: RIDGE, into: room?.[0] };
  if (grid.alg === 'iterative' && penalties.length > 0) {
    const axes = axesOf(basis);
    const { path, dense } = yield* kernel('elasticNet', { ...problem, a, b, contrast, axes });
    for (const solution of axes ? [] : path) solution.components = yield* lift(basis, solution.components);
    return { path, dense: axes ? dense : yield* lift(basis, dense) };
  }
  const limits = { tolerance: grid.eigdecompTol, maxSteps: grid.eigdecompIter };
  const { values, vectors } = yield* kernel('topEigen', { a, b, alphas: [contrast], k, limits });
  const dense = yield* lift(basis, vectors);
  // G has rank k here, so the sketch of 'rand_var_proj' would be exact: it is the same computation as 'var_proj'.
  const g = { values, vectors: dense, maps: null };
  return { ...(yield* kernel('proximalGradient', { ...problem, ...g, ...PROJECTION_STOPPING })), dense };
}

/** The scores in units of the first one's extent, since k-means's tolerance is absolute, and its settings. */
function forKMeans(scores: Matrix, { nCenters, maxIter, randomState }: ScpcaSettings): [Matrix, KMeansSettings] {
  let [low, high] = [Infinity, -Infinity];
  for (let at = 0; at < scores.data.length; at += scores.cols) {
    low = Math.min(low, scores.data[at]);
    high = Math.max(high, scores.data[at]);
  }
  return [
    scaleRows(scores, () => 1 / (high - low || 1)),
    { groups: nCenters as number, restarts: KMEANS_RESTARTS, maxSteps: maxIter, tolerance: 1e-6, seed: randomState },
  ];
}

function cluster(scores: Matrix, settings: ScpcaSettings): Plan<Clustering> {
  const groups = settings.nCenters as number;
  if (settings.clustMethod === 'pam') return pam(scores, groups);
  if (settings.clustMethod === 'hclust') return hierarchical(scores, groups, settings.linkageMethod);
  return kMeans(...forKMeans(scores, settings));
}

/** Clusters the target's scores on the winning loadings. */
export const labelTask: Task<ScpcaSettings, Matrix, Clustering> = {
  name: 'labels',
  plan: (settings, scores) => cluster(scores, settings),
};

function isSame({ data: a }: Matrix, { data: b }: Matrix): boolean {
  let at = a === b ? a.length : 0;
  while (at < a.length && a[at] === b[at]) at++;
  return at === a.length;
}

/** The silhouette for each set of loadings. Equal loadings are scored once, and those with a zero component not at all. */
function* silhouettes(all: Matrix[], { grid, scoring, room }: GridTask): Plan<(number | null)[]> {
  const distinct = all.filter(
    (components, i) => !hasZeroRow(components) && all.findIndex((other) => isSame(other, components)) === i,
  );
  if (!scoring || distinct.length === 0) return all.map(() => null);
  const k = grid.nComponents;
  const scores = yield* scoresOf(scoring.scaled, stack(distinct, room?.[1]));
  const widths: number[] = [];
  for (let i = 0; i < distinct.length; i++) {
    let points = columnRange(scores, i * k, (i + 1) * k);
    let groups: Int32Array | KMeansSettings | null = scoring.labels;
    // A silhouette has no unit, so the kernel can take both from the same points.
    if (!groups && grid.clustMethod === 'kmeans') [points, groups] = forKMeans(points, grid);
    groups ??= (yield* cluster(points, grid)).labels;
    widths.push((yield* kernel('silhouette', { points, labels: groups })).width);
  }
  return all.map((components) => widths[distinct.findIndex((other) => isSame(other, components))] ?? null);
}

/** Silhouettes this close are equal but for rounding, which differs between backends and must not pick the winner. */
const TIE = 1e-12;

/** The place of the first largest silhouette, or −1 if none was scored. */
export function firstBest(candidates: readonly Candidate[]): number {
  const best = candidates.reduce((largest, { silhouette }) => Math.max(largest, silhouette ?? -Infinity), -Infinity);
  return candidates.findIndex(({ silhouette }) => silhouette !== null && silhouette >= best - TIE);
}

/** Solves and scores every penalty at one contrast. */
export const contrastTask: Task<GridTask, number, ContrastResult> = {
  name: 'contrast',
  *plan(task, contrast) {
    const { grid, scoring } = task;
    const size = grid.penalties.length * grid.nComponents * (scoring?.scaled.data.cols ?? 0);
    if (scoring) task.room ??= [new Float64Array(size), new Float64Array(size)];
    const { path, dense } = yield* solvePath(task, contrast);
    const unpenalized = { components: dense, steps: 0, converged: true };
    const solved = grid.penalties.map((penalty) => (penalty > 0 && path.shift()) || unpenalized);
    const all = solved.map(({ components }) => orient(components, components === dense));
    const widths = yield* silhouettes(all, task);
    const candidates = solved.map(({ components, ...run }, i) => ({
      contrast,
      penalty: grid.penalties[i],
      silhouette: widths[i],
      nonZero: countNonZero(components.data),
      ...run,
    }));
    const at = Math.max(0, firstBest(candidates));
    // A copy, since the next contrast takes over the path's memory.
    return { candidates, best: candidates[at], components: stack([all[at]]) };
  },
};
