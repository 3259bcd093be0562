import type { Stepwise } from '../core/stepwise.js';
import { CpuBlas } from '../blas/cpu.js';
import { toRows } from '../data/output.js';
import { bestTrial, type KMeansSettings } from './kmeans-trials.js';
import type { Matrix } from '../core/matrix.js';
import { numberGroups } from './distance.js';
import { kmeans as lloyd } from './ml-kmeans.js';

/** A group number for each point. */
export interface Clustering {
  labels: Int32Array;
  converged: boolean;
}

/** ml-kmeans from the best of several seeded starts. With too few distinct points there are fewer groups. */
export function* kMeans(points: Matrix, settings: KMeansSettings): Stepwise<Clustering> {
  const { start } = yield* bestTrial(new CpuBlas(), points, settings);
  const rows = toRows(points);
  let run = { clusters: [] as number[], centroids: start.map((i) => rows[i]), converged: false };
  for (let step = 0; step < settings.maxSteps && !run.converged; step++) {
    run = lloyd(rows, start.length, { initialization: run.centroids, maxIterations: 1, tolerance: settings.tolerance });
    yield;
  }
  return { labels: numberGroups(run.clusters), converged: run.converged };
}
