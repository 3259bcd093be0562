// SCPCA's search over contrasts and penalties, on all rows or by cross-validation.
import type { ScaledRows } from '../../backend/kernels/panels.js';
import { batch, type Plan } from '../../backend/plan.js';
import { numberGroups } from '../../cluster/distance.js';
import { type Dataset, selectRows } from '../../data/dataset.js';
import type { Fold } from '../../data/folds.js';
import { type Both, mapBoth } from '../../data/sets.js';
import { sum } from '../../core/matrix.js';
import { type Scored, scpcaWorkload } from '../../route/workloads.js';
import { type Search, spaceFor } from '../../space/search.js';
import { type Candidate, type ContrastResult, contrastTask, type GridTask } from './contrast.js';
import { searchFor } from '../settings.js';
import type { Grid } from './settings.js';

/** Whether the grid has elastic nets to solve. */
export function hasNets({ alg, nCenters, penalties }: Grid): boolean {
  return alg === 'iterative' && nCenters !== 1 && penalties.some(Boolean);
}

/** What SCPCA asks of its subspace. */
export function scpcaSearch(grid: Grid, scored?: Scored): Search {
  const workload = scpcaWorkload(grid.contrasts, grid.penalties.length, grid.nComponents, hasNets(grid), scored);
  return searchFor({ ...grid, standardize: grid.scale }, 1, workload);
}

/** Solves every point of the grid, and scores it if there are rows to score on. */
export function* searchGrid(stage: string, shared: GridTask): Plan<ContrastResult[]> {
  const { contrasts } = shared.grid;
  const results: ContrastResult[] = [];
  yield* batch({
    stage,
    task: contrastTask,
    shared,
    count: contrasts.length,
    item: (i) => contrasts[i],
    collect: (result) => results.push(result),
  });
  return results;
}

/** Every point's mean silhouette on held-out target rows. A point that any fold skips is not scored. */
export function* crossValidate(
  sets: Both<Dataset>,
  grid: Grid,
  folds: readonly Fold[],
  labels: Int32Array | null,
): Plan<Candidate[]> {
  const byFold: Candidate[][] = [];
  for (const [fold, { train, test }] of folds.entries()) {
    const seen = mapBoth(sets, (set, side) => selectRows(set, train[side]));
    const { prepared, subspace } = yield* spaceFor(seen, scpcaSearch(grid), grid.nComponents);
    const [heldOut] = test;
    const scoring = {
      scaled: { ...(prepared.sets[0].scaled as ScaledRows), data: selectRows(sets[0], heldOut) },
      labels: labels && numberGroups(heldOut.map((i) => labels[i])),
    };
    const results = yield* searchGrid(`grid, fold ${fold + 1} of ${folds.length}`, { subspace, grid, scoring });
    byFold.push(results.flatMap(({ candidates }) => candidates));
  }
  return byFold[0].map((candidate, at) => {
    const all = byFold.map((candidates) => candidates[at]);
    const widths = all.flatMap(({ silhouette }) => silhouette ?? []);
    return {
      ...candidate,
      silhouette: widths.length === folds.length ? sum(widths) / folds.length : null,
      nonZero: Math.round(sum(all.map(({ nonZero }) => nonZero)) / folds.length),
      steps: all.reduce((most, { steps }) => Math.max(most, steps), 0),
      converged: all.every(({ converged }) => converged),
    };
  });
}
