import type { Stepwise } from '../core/stepwise.js';
import { EPSILON } from '../linalg/dense/basics.js';
import { type Matrix, sum } from '../core/matrix.js';
import { distancesFrom, numberGroups, PASSES_PER_PAUSE } from './distance.js';
import type { Clustering } from './kmeans.js';

/** Each swap lowers the cost, and about k of them are usual. */
const MAX_SWAPS_PER_MEDOID = 100;

/** Each point's nearest medoid, and its distances to that one and to the next. */
function assign(points: Matrix, medoids: number[]): { owner: Int32Array; first: Float64Array; second: Float64Array } {
  const n = points.rows;
  const [owner, distances] = [new Int32Array(n), new Float64Array(n)];
  const [first, second] = [new Float64Array(n).fill(Infinity), new Float64Array(n).fill(Infinity)];
  medoids.forEach((medoid, m) =>
    distancesFrom(points, medoid, distances).forEach((distance, j) => {
      second[j] = Math.min(second[j], Math.max(distance, first[j]));
      if (distance >= first[j]) return;
      first[j] = distance;
      owner[j] = m;
    }),
  );
  return { owner, first, second };
}

/** The cost with one more medoid, at these distances. */
function costWith(distances: Float64Array, first: Float64Array): number {
  let cost = 0;
  for (let j = 0; j < distances.length; j++) cost += distances[j] < first[j] ? distances[j] : first[j];
  return cost;
}

/** What a new medoid at these distances gains. Writes what giving up each old one then loses. */
function price(
  distances: Float64Array,
  { owner, first, second }: ReturnType<typeof assign>,
  losses: Float64Array,
): number {
  losses.fill(0);
  let gain = 0;
  for (let j = 0; j < distances.length; j++) {
    const distance = distances[j];
    if (distance < first[j]) gain += first[j] - distance;
    else losses[owner[j]] += (distance < second[j] ? distance : second[j]) - first[j];
  }
  return gain;
}

/** Adds, k times, the point that lowers the cost most. Stops early when every point lies on a medoid. */
function* build(points: Matrix, k: number): Stepwise<number[]> {
  const medoids: number[] = [];
  const distances = new Float64Array(points.rows);
  for (let lowest = Infinity; medoids.length < k && lowest > 0;) {
    const { first } = assign(points, medoids);
    let winner = 0;
    for (let candidate = 0; candidate < points.rows; candidate++) {
      const cost = costWith(distancesFrom(points, candidate, distances), first);
      if (cost <= lowest) [winner, lowest] = [candidate, cost];
      if (candidate % PASSES_PER_PAUSE === 0) yield;
    }
    medoids.push(winner);
  }
  return medoids;
}

/** Makes the swap that lowers the cost most, if any does. One pass prices a candidate against all medoids (FastPAM1). */
function* swap(points: Matrix, medoids: number[]): Stepwise<boolean> {
  const assigned = assign(points, medoids);
  const [distances, losses] = [new Float64Array(points.rows), new Float64Array(medoids.length)];
  let best = { change: -16 * EPSILON * sum(assigned.first), place: -1, candidate: -1 };
  for (let candidate = 0; candidate < points.rows; candidate++) {
    const gain = price(distancesFrom(points, candidate, distances), assigned, losses);
    if (candidate % PASSES_PER_PAUSE === 0) yield;
    for (let place = 0; place < losses.length; place++) {
      if (losses[place] - gain < best.change) best = { change: losses[place] - gain, place, candidate };
    }
  }
  if (best.place >= 0) medoids[best.place] = best.candidate;
  return best.place >= 0;
}

/** Partitioning around medoids (Kaufman and Rousseeuw): BUILD, then SWAP until no swap helps. */
export function* pam(points: Matrix, k: number): Stepwise<Clustering> {
  const medoids = yield* build(points, k);
  let converged = false;
  for (let swaps = 0; swaps < MAX_SWAPS_PER_MEDOID * k && !converged; swaps++) {
    converged = !(yield* swap(points, medoids));
  }
  return { labels: numberGroups(assign(points, medoids).owner), converged };
}
