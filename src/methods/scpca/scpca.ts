// Sparse contrastive PCA (Boileau, Hejazi and Dudoit 2020).
import type { ScaledRows } from '../../backend/kernels/panels.js';
import { once, type Plan } from '../../backend/plan.js';
import type { Dataset } from '../../data/dataset.js';
import { type Both, mapBoth } from '../../data/sets.js';
import { ValidationError } from '../../core/errors.js';
import type { Matrix } from '../../core/matrix.js';
import type { Status } from '../../linalg/convergence.js';
import { routeOf, type SearchResult } from '../../space/search.js';
import type { FitWarning } from '../../core/warnings.js';
import { groupSweep, preferredSolution, sweep, sweepSolutions, uncentred } from '../cpca/alpha-path.js';
import { contrastSolutions, hasZeroRow, measure, type Solution } from '../../space/components.js';
import { dominantRows, contrastWarnings } from '../diagnostics.js';
import { ignored, type Outcome, scalingsOf } from '../outcome.js';
import { hasRows, type PreparedSets, shapeOf, type Source } from '../../space/prepare.js';
import { projectRows } from '../../space/row-blocks.js';
import { checkTuning, requireLabelCount, type TuningSettings } from './checks.js';
import { type Candidate, type ContrastResult, firstBest, labelTask } from './contrast.js';
import { crossValidate, type Grid, prepareScpca, scpcaSearch, searchGrid } from './grid.js';
import { requireResult, requireVectors } from '../../route/size.js';
import type { Subspace } from '../../space/subspace.js';
import type { LinearSettings } from '../settings.js';

/** SCPCA's options, all resolved. */
export interface ScpcaSettings extends TuningSettings, LinearSettings {
  center: boolean;
  scale: boolean;
  contrasts: number | readonly number[];
  penalties: number | readonly number[];
  nMedoids: number;
}

/** A fitted SCPCA. */
export interface ScpcaOutcome extends Outcome<Solution & Status & { contrast: number; penalty: number }> {
  grid: Candidate[];
  labels: number[] | null;
}

type Choice = Omit<ScpcaOutcome, 'sets' | 'solver'>;

/** `nCenters: 1`: no penalty, and one contrast for each group of similar projections. */
function* chooseMedoids(
  prepared: PreparedSets,
  subspace: Subspace,
  grid: Grid,
  { nMedoids, center }: ScpcaSettings,
): Plan<Choice> {
  const swept = yield* sweep(subspace, grid.contrasts, grid.nComponents, {
    tolerance: grid.eigdecompTol,
    maxSteps: grid.eigdecompIter,
  });
  const spaces = { form: subspace.covariances[0], solutions: swept };
  const { exemplars } = yield* groupSweep(
    center ? spaces : yield* uncentred(spaces, subspace, prepared.sets[0]),
    nMedoids,
    grid.randomState,
  );
  exemplars.sort((a, b) => grid.contrasts[a] - grid.contrasts[b]);
  const contrasts = exemplars.map((i) => grid.contrasts[i]);
  const solutions = yield* sweepSolutions(
    subspace,
    contrasts,
    exemplars.map((i) => swept[i]),
  );
  const path = solutions.map((solution, i) => ({
    ...solution,
    contrast: contrasts[i],
    penalty: 0,
    steps: 0,
    converged: true,
  }));
  return { path, selected: preferredSolution(path), grid: [], labels: null, warnings: [] };
}

function solverWarnings(candidates: Candidate[], winner: Candidate, components: Matrix): FitWarning[] {
  const warnings: FitWarning[] = [];
  const capped = candidates.filter(({ converged }) => !converged).length;
  if (capped > 0 || !winner.converged) {
    const where = `at ${capped} of ${candidates.length} grid points, and ${winner.converged ? 'not ' : ''}at the chosen one; grid_ marks them`;
    warnings.push({
      code: 'not-converged',
      message: `The sparse solver reached its limit ${candidates.length > 1 ? where : 'before it converged'}.`,
    });
  }
  if (hasZeroRow(components)) {
    warnings.push({
      code: 'zero-loadings',
      message: 'A component has only zero loadings. Lower the penalty or the contrast.',
    });
  }
  return warnings;
}

/** The winner as the path's only entry. */
function* settleOn(
  prepared: PreparedSets,
  winner: Candidate,
  components: Matrix,
  candidates: Candidate[],
): Plan<Choice> {
  const { contrast, penalty, steps, converged } = winner;
  const variances = (yield* measure(prepared, components, false)).map(({ variance }) => variance);
  const [solution] = contrastSolutions(components, variances, [contrast]);
  const path = [{ ...solution, contrast, penalty, steps, converged }];
  return {
    path,
    selected: 0,
    grid: candidates,
    labels: null,
    warnings: solverWarnings(candidates, winner, components),
  };
}

function* solvePoint(subspace: Subspace, grid: Grid, contrast: number, penalty: number): Plan<ContrastResult> {
  return (yield* searchGrid('solution', subspace, { ...grid, contrasts: [contrast], penalties: [penalty] }, null))[0];
}

function winnerOf(candidates: Candidate[]): number {
  const at = firstBest(candidates);
  if (at >= 0) return at;
  throw new ValidationError(
    'SCPCA: every point of the grid gave a component with only zero loadings. Lower the penalties or the contrasts; ' +
      "with alg 'iterative' penalties are in units of variance, so data in small units needs scale: true.",
  );
}

/** Adds the target's groups along the winning loadings. */
function* withLabels(choice: Choice, scaled: ScaledRows, grid: Grid): Plan<Choice> {
  const [{ scores }] = yield* projectRows([scaled], choice.path[0].components);
  const { labels, converged } = yield* once('labels', labelTask, grid, scores);
  const warnings = [...choice.warnings];
  if (!converged) {
    const advice = grid.clustMethod === 'kmeans' ? ` Raise maxIter, now ${grid.maxIter}.` : '';
    warnings.push({ code: 'not-converged', message: `The clustering at the chosen point had not settled.${advice}` });
  }
  return { ...choice, labels: Array.from(labels), warnings };
}

/** Scores the grid, and keeps the first best point. */
function* chooseBySilhouette(
  sources: Both<Source>,
  settings: ScpcaSettings,
  grid: Grid,
): Plan<{ space: SearchResult; choice: Choice }> {
  const { labels, folds } = checkTuning(sources, settings);
  const fits = settings.cv ?? 1;
  const scored = { rows: shapeOf(sources[0])[0] / fits, clustering: labels ? null : grid.clustMethod };
  const space = yield* prepareScpca(sources, grid, fits, scored);
  const { prepared, subspace } = space;
  const scaled = prepared.sets[0].scaled as ScaledRows;
  let choice: Choice;
  if (!folds) {
    const results = yield* searchGrid('grid', subspace, grid, { scaled, labels });
    const bests = results.map(({ candidates }) => candidates[Math.max(0, firstBest(candidates))]);
    const at = winnerOf(bests);
    choice = yield* settleOn(
      prepared,
      bests[at],
      results[at].components,
      results.flatMap(({ candidates }) => candidates),
    );
  } else {
    // The folds search the same number of axes as the whole, also where that was reduced of its own accord.
    const inFolds = { ...grid, preprocessWithPcaDim: space.limit };
    const candidates = yield* crossValidate(sources as Both<Dataset>, inFolds, folds, labels);
    const { contrast, penalty } = candidates[winnerOf(candidates)];
    const refit = yield* solvePoint(subspace, grid, contrast, penalty);
    choice = yield* settleOn(prepared, refit.candidates[0], refit.components, candidates);
  }
  return {
    space,
    choice: labels ? { ...choice, labels: Array.from(labels) } : yield* withLabels(choice, scaled, grid),
  };
}

/** Whether a grid is scored by how well the target's rows cluster. */
export function usesSilhouettes(settings: Omit<ScpcaSettings, 'subjects'>): boolean {
  const points = [settings.contrasts].flat().length * [settings.penalties].flat().length;
  return points > 1 && (settings.nCenters !== 1 || Boolean(settings.clusters));
}

function* choose(
  sources: Both<Source>,
  settings: ScpcaSettings,
  grid: Grid,
): Plan<{ space: SearchResult; choice: Choice }> {
  const isPoint = grid.contrasts.length === 1 && grid.penalties.length === 1;
  if (usesSilhouettes(settings)) return yield* chooseBySilhouette(sources, settings, grid);
  const space = yield* prepareScpca(sources, grid, 1);
  const { prepared, subspace } = space;
  const point = isPoint ? yield* solvePoint(subspace, grid, grid.contrasts[0], grid.penalties[0]) : null;
  const choice = point
    ? yield* settleOn(prepared, point.candidates[0], point.components, point.candidates)
    : yield* chooseMedoids(prepared, subspace, grid, settings);
  if (settings.cv !== null) {
    choice.warnings.push(ignored('cv', isPoint ? 'with one contrast and one penalty' : 'with nCenters 1'));
  }
  return { space, choice };
}

/** Fits SCPCA. */
export function* fitScpca(sources: Both<Source>, settings: ScpcaSettings): Plan<ScpcaOutcome> {
  const grid = { ...settings, contrasts: [settings.contrasts].flat(), penalties: [settings.penalties].flat() };
  const [rows, features] = shapeOf(sources[0]);
  if (settings.clusters) requireLabelCount(settings.clusters, rows);
  const copies = grid.contrasts.length + grid.penalties.length;
  requireResult(
    Math.min(settings.nComponents, features) * copies,
    features,
    hasRows(sources[0]) ? rows : 0,
    'nComponents or the size of the grid',
  );
  if (grid.alg === 'iterative' && settings.nCenters !== 1 && grid.penalties.some(Boolean)) {
    // The elastic net holds the positive part's eigenvectors twice, and they are fewer than the target's rows.
    const { limit } = routeOf(sources, scpcaSearch(grid));
    requireVectors(2 * Math.min(rows, features, limit), features, "Use alg 'var_proj' or preprocessWithPcaDim");
  }
  const { space, choice } = yield* choose(sources, settings, grid);
  const { prepared } = space;
  const sets = mapBoth(scalingsOf(prepared), (set) =>
    settings.center ? set : { ...set, shift: new Float64Array(features) },
  );
  const warnings = [
    ...dominantRows(prepared),
    ...space.warnings,
    ...choice.warnings,
    ...contrastWarnings(prepared, choice.path, 'the contrast'),
  ];
  return { ...choice, sets, solver: space.solver, warnings };
}
