import type { Stepwise } from '../core/stepwise.js';
import { type Matrix, range } from '../core/matrix.js';
import { distancesFrom, numberGroups, PASSES_PER_PAUSE } from './distance.js';
import type { Clustering } from './kmeans.js';

/** The linkages of hierarchical clustering, under R's names. */
export type Linkage = 'ward.D2' | 'single' | 'complete' | 'average' | 'mcquitty' | 'median' | 'centroid';

/** The distance from group k to the union of groups i and j, from the three distances and the three sizes. */
type Update = (ik: number, jk: number, ij: number, i: number, j: number, k: number) => number;

/** Lance and Williams's updates. As in R, all but Ward's work on plain distances. */
export const LINKAGES: Record<Linkage, Update> = {
  'ward.D2': (ik, jk, ij, i, j, k) => ((i + k) * ik + (j + k) * jk - k * ij) / (i + j + k),
  single: (ik, jk) => Math.min(ik, jk),
  complete: (ik, jk) => Math.max(ik, jk),
  average: (ik, jk, _ij, i, j) => (i * ik + j * jk) / (i + j),
  mcquitty: (ik, jk) => (ik + jk) / 2,
  median: (ik, jk, ij) => (ik + jk - ij / 2) / 2,
  centroid: (ik, jk, ij, i, j) => (i * ik + j * jk - (i * j * ij) / (i + j)) / (i + j),
};

/** Merges the closest two groups until k are left. A group goes by its lowest row, and ties go to the lowest rows. */
export function* hierarchical(points: Matrix, k: number, linkage: Linkage): Stepwise<Clustering> {
  const n = points.rows;
  // The distance of i < j is at distances[starts[i] + j].
  const starts = Int32Array.from(range(n), (i) => i * n - (i * (i + 1)) / 2 - i - 1);
  const placeOf = (i: number, j: number): number => (i < j ? starts[i] + j : starts[j] + i);
  const distances = new Float64Array((n * (n - 1)) / 2);

  const alive = range(n);
  const [sizes, parent] = [new Int32Array(n).fill(1), Int32Array.from(alive)];
  // Each group's nearest among the later groups.
  const [neighbor, gap] = [new Int32Array(n), new Float64Array(n)];
  const findNeighbor = (place: number): void => {
    const i = alive[place];
    let least = Infinity;
    for (let later = place + 1; later < alive.length; later++) {
      const distance = distances[starts[i] + alive[later]];
      if (distance >= least) continue;
      least = distance;
      neighbor[i] = alive[later];
    }
    gap[i] = least;
  };
  for (let i = 0; i < n; i++) {
    distancesFrom(points, i, distances.subarray(starts[i] + i + 1), i + 1, linkage === 'ward.D2');
    findNeighbor(i);
    if (i % PASSES_PER_PAUSE === 0) yield;
  }

  const update = LINKAGES[linkage];
  const mergeClosest = (): void => {
    let i = alive[0];
    for (const other of alive) if (gap[other] < gap[i]) i = other;
    const [j, joined] = [neighbor[i], gap[i]];
    alive.splice(alive.indexOf(j), 1);
    for (let place = 0; place < alive.length; place++) {
      const m = alive[place];
      if (m === i) continue;
      const at = placeOf(m, i);
      const distance = update(distances[at], distances[placeOf(m, j)], joined, sizes[i], sizes[j], sizes[m]);
      distances[at] = distance;
      if (m < i && (distance < gap[m] || (distance === gap[m] && i <= neighbor[m]))) {
        neighbor[m] = i;
        gap[m] = distance;
      } else if (neighbor[m] === i || neighbor[m] === j) {
        findNeighbor(place);
      }
    }
    findNeighbor(alive.indexOf(i));
    sizes[i] += sizes[j];
    parent[j] = i;
  };
  while (alive.length > k) {
    mergeClosest();
    if (alive.length % PASSES_PER_PAUSE === 0) yield;
  }
  for (let i = 0; i < n; i++) parent[i] = parent[parent[i]];
  return { labels: numberGroups(parent), converged: true };
}
