// SCPCA's search over contrasts and penalties, on all rows or by cross-validation.
import type { Sample } from '../../backend/kernels/panels.js';
import { batch, type Plan } from '../../backend/plan.js';
import { numberGroups } from '../../cluster/distance.js';
import { type Dataset, selectRows } from '../../data/dataset.js';
import { dealFolds } from '../../data/folds.js';
import { type Both, mapBoth } from '../../data/pair-input.js';
import { sum } from '../../core/matrix.js';
import { EIGEN_COST } from '../../route/costs.js';
import { type Source } from '../../space/prepare.js';
import type { Search } from '../../route/route.js';
import { type Space, spaceFor } from '../../space/search.js';
import { sweepCost } from '../cpca/alpha-path.js';
import { type Candidate, type ContrastResult, contrastTask, type PointSettings, type Scoring } from './contrast.js';
import type { Subspace } from '../../space/subspace.js';

/** A grid, and all that its points depend on. */
export interface Grid extends PointSettings {
  contrasts: number[];
  penalties: number[];
  scale: boolean;
  preprocessWithPcaDim: number | null;
}

/** About the flops of one component's elastic nets at one penalty, for each feature and dimension. */
const NET_COST = 70;

/** What SCPCA asks of its subspace. */
export function scpcaSearch({
  scale,
  preprocessWithPcaDim,
  contrasts,
  penalties,
  alg,
  nComponents,
  nCenters,
}: Grid): Search {
  const isIterative = alg === 'iterative' && nCenters !== 1 && penalties.some(Boolean);
  return {
    how: { center: true, divisor: scale ? (n) => n - 1 : null },
    limit: preprocessWithPcaDim ?? Infinity,
    work: (size, features) =>
      isIterative
        ? contrasts.length * size * (EIGEN_COST * size * size + NET_COST * penalties.length * nComponents * features)
        : sweepCost(size, contrasts, nComponents),
  };
}

/** The data as SCPCA sees it. `fits` counts the searches of the grid that follow, and is left out for a refit. */
export function prepareScpca(sources: Both<Source>, grid: Grid, fits?: number): Plan<Space> {
  return spaceFor(
    sources,
    scpcaSearch(grid),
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
  folds: number,
  labels: Int32Array | null,
): Plan<Candidate[]> {
  const dealt = mapBoth(sets, ({ rows }, side) =>
    dealFolds(rows, folds, grid.randomState, side, side === 0 ? labels : null),
  );
  const byFold: Candidate[][] = [];
  for (let fold = 0; fold < folds; fold++) {
    const { pair, subspace } = yield* prepareScpca(
      mapBoth(sets, (set, side) => selectRows(set, dealt[side](fold).train)),
      grid,
    );
    const heldOut = dealt[0](fold).test;
    const scoring = {
      sample: { ...(pair.sets[0].sample as Sample), data: selectRows(sets[0], heldOut) },
      labels: labels && numberGroups(heldOut.map((i) => labels[i])),
    };
    const results = yield* searchGrid(`grid, fold ${fold + 1} of ${folds}`, subspace, grid, scoring);
    byFold.push(results.flatMap(({ candidates }) => candidates));
  }
  return byFold[0].map((candidate, at) => {
    const all = byFold.map((candidates) => candidates[at]);
    const widths = all.flatMap(({ silhouette }) => silhouette ?? []);
    return {
      ...candidate,
      silhouette: widths.length === folds ? sum(widths) / folds : null,
      nonZero: Math.round(sum(all.map(({ nonZero }) => nonZero)) / folds),
      steps: all.reduce((most, { steps }) => Math.max(most, steps), 0),
      converged: all.every(({ converged }) => converged),
    };
  });
}
