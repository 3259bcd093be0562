import { toRows } from '../data/output.js';
import { type Matrix, sum } from '../linalg/matrix.js';
import { Random } from '../random.js';
import { numberGroups, squaredDistances } from './distance.js';
import { kmeans as lloyd } from './ml-kmeans.js';

/** A group number for each point. */
export interface Clustering {
  labels: Int32Array;
  converged: boolean;
}

/** How k-means runs. */
export interface KMeansSettings {
  restarts: number;
  maxSteps: number;
  /** The squared move of a centre that counts as none. It is absolute, so the points should be of order 1. */
  tolerance: number;
  seed: number;
}

function drawByWeight(weights: Float64Array, total: number, random: Random): number {
  let [left, last] = [random.uniform() * total, 0];
  for (let i = 0; i < weights.length && left > 0; i++) {
    if (weights[i] > 0) last = i;
    left -= weights[i];
  }
  return last;
}

/**
 * Greedy k-means++ (Arthur and Vassilvitskii): the rows that start as centres. Unlike ml-kmeans's own, it stops when
 * the distinct points run out.
 */
function seedCenters(points: Matrix, k: number, random: Random, buffers: Float64Array[]): number[] {
  let [nearest, trial, best] = buffers;
  const centers = [random.below(points.rows)];
  squaredDistances(points, centers[0], nearest);
  for (let total = sum(nearest); centers.length < k && total > 0; [nearest, best] = [best, nearest]) {
    let [winner, lowest] = [0, Infinity];
    for (let attempt = 0; attempt < 2 + Math.floor(Math.log(k)); attempt++) {
      const candidate = drawByWeight(nearest, total, random);
      squaredDistances(points, candidate, trial);
      let cost = 0;
      for (let i = 0; i < trial.length; i++) cost += trial[i] = trial[i] < nearest[i] ? trial[i] : nearest[i];
      if (cost < lowest) [winner, lowest, best, trial] = [candidate, cost, trial, best];
    }
    centers.push(winner);
    total = lowest;
  }
  return centers;
}

function inertia({ rows, cols, data }: Matrix, labels: number[], centroids: number[][]): number {
  let total = 0;
  for (let i = 0; i < rows; i++) {
    const centroid = centroids[labels[i]];
    for (let d = 0; d < cols; d++) total += (data[i * cols + d] - centroid[d]) ** 2;
  }
  return total;
}

/** The best of several seeded runs of ml-kmeans. With fewer than k distinct points there are fewer groups. */
export function kMeans(points: Matrix, k: number, { restarts, maxSteps, tolerance, seed }: KMeansSettings): Clustering {
  const rows = toRows(points);
  const random = new Random(seed);
  const buffers = [0, 1, 2].map(() => new Float64Array(points.rows));
  let best = { cost: Infinity, clusters: [] as number[], converged: false };
  for (let restart = 0; restart < restarts; restart++) {
    const initialization = seedCenters(points, k, random, buffers).map((i) => rows[i]);
    const { clusters, centroids, converged } = lloyd(rows, initialization.length, {
      initialization,
      maxIterations: maxSteps,
      tolerance,
    });
    const cost = inertia(points, clusters, centroids);
    if (cost < best.cost) best = { cost, clusters, converged };
  }
  return { labels: numberGroups(best.clusters), converged: best.converged };
}
