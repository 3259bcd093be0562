// The trials of k-means from several starts. The groups that a fit reports come from ml-kmeans, in kmeans.ts. Lloyd's
// iteration stands here a second time, on SIMD, because SCPCA's grid makes thousands of trials: on ml-kmeans they would
// take half of its time. A test holds the two to the same groups.
import type { Blas } from '../blas/blas.js';
import type { View } from '../blas/view.js';
import { Random } from '../core/random.js';
import { type Matrix, view } from '../core/matrix.js';

/** How k-means runs. */
export interface KMeansSettings {
  groups: number;
  restarts: number;
  maxSteps: number;
  /** The squared move of a centre that counts as none. It is absolute, so the points should be of order 1. */
  tolerance: number;
  seed: number;
}

/** A pass over fewer coordinates than this is too short to pause after. */
const LEAST_TO_PAUSE = 2 ** 14;

function drawByWeight({ data, offset, cols }: View, total: number, random: Random): number {
  let left = random.uniform() * total;
  let i = 0;
  while (i < cols && left > 0) left -= data[offset + i++];
  while (i > 1 && data[offset + i - 1] === 0) i--;
  return Math.max(0, i - 1);
}

/** Moves each centre that has points to their mean, and returns the largest squared move. Clears the sums. */
function moveCenters(centers: View, sums: View): number {
  let largest = 0;
  for (let group = 0; group < centers.rows; group++) {
    const size = sums.get(group, centers.cols);
    let square = 0;
    for (let d = 0; d < centers.cols && size > 0; d++) {
      const mean = sums.get(group, d) / size;
      square += (mean - centers.get(group, d)) ** 2;
      centers.set(group, d, mean);
    }
    for (let d = 0; d <= centers.cols; d++) sums.set(group, d, 0);
    largest = Math.max(largest, square);
  }
  return largest;
}

function inertia({ rows, cols, data }: Matrix, owners: View, { data: centers, offset: first }: View): number {
  const { data: groups, offset } = owners;
  let total = 0;
  for (let i = 0, from = 0; i < rows; i++) {
    for (let at = first + (groups[offset + i] | 0) * cols, end = from + cols; from < end;) {
      const gap = data[from++] - centers[at++];
      total += gap * gap;
    }
  }
  return total;
}

/**
 * Takes Lloyd's steps, as ml-kmeans does, from each of several starts by greedy k-means++ (Arthur and Vassilvitskii).
 * Returns the rows of the best start and the groups that it led to, which are fewer if the distinct points run out.
 */
export function* bestTrial(
  blas: Blas,
  points: Matrix,
  { groups, restarts, maxSteps, tolerance, seed }: KMeansSettings,
): Generator<undefined, { start: number[]; labels: Int32Array }> {
  const { rows: n, cols: dims } = points;
  const columns = blas.alloc(dims, 4 * Math.ceil(n / 4));
  columns.block(0, 0, dims, n).assign(view(points).t);
  const lists = blas.alloc(5, columns.cols);
  const far = lists.row(0);
  const owners = lists.row(1);
  // The padding keeps a distance of 0.
  far.row(0, 0, n).fill(Infinity);
  // A 1 after each point's coordinates counts it in its group's sums.
  const rows = blas.alloc(n, (dims | 1) + 1);
  for (let i = 0; i < n; i++) for (let d = 0; d <= dims; d++) rows.set(i, d, d < dims ? columns.get(d, i) : 1);
  const [all, sums] = [blas.alloc(groups, dims), blas.alloc(groups, rows.cols)];
  const [random, isLong, probe] = [new Random(seed), n * dims >= LEAST_TO_PAUSE, all.top(1)];
  const place = (group: number, row: number): void => {
    for (let d = 0; d < dims; d++) all.set(group, d, points.data[row * dims + d]);
  };
  const best = { cost: Infinity, start: [0], labels: new Int32Array(n) };
  for (let restart = 0; restart < restarts; restart++) {
    let nearest = lists.row(2);
    let trial = lists.row(3);
    let kept = lists.row(4);
    const start = [random.below(n)];
    place(0, start[0]);
    let total = blas.nearest(columns, probe, far, nearest, owners);
    for (; start.length < groups && total > 0; [nearest, kept] = [kept, nearest]) {
      let [winner, lowest] = [0, Infinity];
      for (let attempt = 0; attempt < 2 + Math.floor(Math.log(groups)); attempt++) {
        const candidate = drawByWeight(nearest, total, random);
        place(0, candidate);
        const cost = blas.nearest(columns, probe, nearest, trial, owners);
        if (cost < lowest) [winner, lowest, kept, trial] = [candidate, cost, trial, kept];
      }
      start.push(winner);
      total = lowest;
      if (isLong) yield;
    }
    start.forEach((row, group) => place(group, row));
    const centers = all.top(start.length);
    for (let step = 0; step < maxSteps; step++) {
      blas.nearest(columns, centers, far, trial, owners);
      blas.addByOwner(rows, owners, sums);
      if (moveCenters(centers, sums) <= tolerance) break;
      if (isLong) yield;
    }
    const cost = inertia(points, owners, centers);
    if (cost < best.cost) {
      [best.cost, best.start] = [cost, start];
      for (let i = 0; i < n; i++) best.labels[i] = owners.get(0, i);
    }
    yield;
  }
  return best;
}
