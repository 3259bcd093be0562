// SCPCA's search over contrasts and penalties, on all rows or by cross-validation.
import type { ScaledRows } from '../../backend/kernels/panels.js';
import { batch, type Plan } from '../../backend/plan.js';
import { numberGroups } from '../../cluster/distance.js';
import { type Dataset, selectRows } from '../../data/dataset.js';
import type { Fold } from '../../data/folds.js';
import { type Both, mapBoth } from '../../data/sets.js';
import { sum } from '../../core/matrix.js';
import { type Scored, scpcaWorkload } from '../../route/workloads.js';
import { type Source } from '../../space/prepare.js';
import { type Search, type SearchResult, spaceFor } from '../../space/search.js';
import { type Candidate, type ContrastResult, contrastTask, type PointSettings, type Scoring } from './contrast.js';
import type { Subspace } from '../../space/subspace.js';
import { centring, type LinearSettings } from '../settings.js';

/** A grid, and all that its points depend on. */
export interface Grid extends PointSettings, LinearSettings {
  contrasts: number[];
  penalties: number[];
  scale: boolean;
}

/** What SCPCA asks of its subspace. */
export function scpcaSearch(grid: Grid, scored?: Scored): Search {
  const { scale, scaling, solver, preprocessWithPcaDim, contrasts, penalties, alg, nComponents, nCenters } = grid;
  const hasNets = alg === 'iterative' && nCenters !== 1 && penalties.some(Boolean);
  return {
    how: centring(scale, scaling, 1),
    solver,
    limit: preprocessWithPcaDim ?? Infinity,
    ...scpcaWorkload(contrasts, penalties.length, nComponents, hasNets, scored),
  };
}

/** The data as SCPCA sees it. `fits` counts the searches of the grid that follow, and is left out for a refit. */
export function prepareScpca(sources: Both<Source>, grid: Grid, fits?: number, scored?: Scored): Plan<SearchResult> {
  return spaceFor(
    sources,
    scpcaSearch(grid, scored),
    grid.nComponents,
    fits === undefined ? undefined : { times: fits, option: 'cv' },
  );
}

/** Solves every point of the grid, and scores it if there are rows to score on. */
export function* searchGrid(
  stage: string,
  subspace: Subspace,
  grid: Grid,
  scoring: Scoring | null,
): Plan<ContrastResult[]> {
  const { contrasts, penalties } = grid;
  const results: ContrastResult[] = [];
  yield* batch({
    stage,
    task: contrastTask,
    shared: { subspace, penalties, scoring, settings: grid },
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
    const { prepared, subspace } = yield* prepareScpca(
      mapBoth(sets, (set, side) => selectRows(set, train[side])),
      grid,
    );
    const [heldOut] = test;
    const scoring = {
      scaled: { ...(prepared.sets[0].scaled as ScaledRows), data: selectRows(sets[0], heldOut) },
      labels: labels && numberGroups(heldOut.map((i) => labels[i])),
    };
    const results = yield* searchGrid(`grid, fold ${fold + 1} of ${folds.length}`, subspace, grid, scoring);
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
