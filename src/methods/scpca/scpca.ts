// Sparse contrastive PCA (Boileau, Hejazi and Dudoit 2020).
import type { ScaledRows } from '../../backend/kernels/panels.js';
import { once, type Plan } from '../../backend/plan.js';
import type { Dataset } from '../../data/dataset.js';
import type { Both } from '../../data/sets.js';
import { ValidationError } from '../../core/errors.js';
import { type Matrix, matrix, rowRange, stack } from '../../core/matrix.js';
import type { Status } from '../../linalg/convergence.js';
import { routeOf, type SearchResult, spaceFor } from '../../space/search.js';
import type { FitWarning } from '../../core/warnings.js';
import { preferredSolution, spectralTask, sweep, sweepSolutions } from '../cpca/alpha-path.js';
import { contrastSolutions, hasZeroRow, measure, type Solution } from '../../space/components.js';
import { contrastWarnings, dominantRows } from '../diagnostics.js';
import { ignoredIf, type Outcome, outcomeOf, warnIf } from '../outcome.js';
import { hasRows, shapeOf, type Source } from '../../space/prepare.js';
import { projectRows } from '../../space/row-blocks.js';
import { checkTuning, type Grid, requireLabelCount, type ScpcaSettings, type Tuning } from './settings.js';
import { type Candidate, type ContrastResult, firstBest, labelTask } from './contrast.js';
import { crossValidate, hasNets, scpcaSearch, searchGrid } from './grid.js';
import { requireResult, requireVectors } from '../../route/size.js';
import { timesTransposed } from '../../space/products.js';
import { lift } from '../../space/subspace.js';

/** A fitted SCPCA. */
export interface ScpcaOutcome extends Outcome<Solution & Status & { contrast: number; penalty: number }> {
  grid: Candidate[];
  labels: number[] | null;
}

type Choice = Omit<ScpcaOutcome, 'sets' | 'solver'>;

/** The mean of the target's scores on each row of coordinates, in the units of their covariance. */
function* scoreMeans({ prepared, subspace }: SearchResult, coordinates: Matrix): Plan<Matrix> {
  const [{ count, shift, scale }] = prepared.sets;
  const mean = shift.map((value, j) => (value / scale[j]) * Math.sqrt(count / (count - 1)));
  return yield* timesTransposed(yield* lift(subspace.basis, coordinates), matrix(1, mean.length, mean));
}

/** `nCenters: 1`: no penalty, and one contrast for each group of similar projections. */
function* chooseMedoids(space: SearchResult, grid: Grid): Plan<Choice> {
  const [{ subspace }, { nComponents: k, nMedoids: groups, randomState: seed }] = [space, grid];
  const limits = { tolerance: grid.eigdecompTol, maxSteps: grid.eigdecompIter };
  const vectors = yield* sweep(subspace, grid.contrasts, k, limits);
  const means = grid.center ? undefined : yield* scoreMeans(space, vectors);
  const spaces = { form: subspace.covariances[0], vectors, k, means };
  const { exemplars } = yield* once('grouping', spectralTask, spaces, { groups, seed });
  exemplars.sort((a, b) => grid.contrasts[a] - grid.contrasts[b]);
  const contrasts = exemplars.map((i) => grid.contrasts[i]);
  const chosen = stack(exemplars.map((i) => rowRange(vectors, i * k, (i + 1) * k)));
  const solutions = yield* sweepSolutions(subspace, contrasts, chosen);
  const path = solutions.map((own, i) => ({ ...own, contrast: contrasts[i], penalty: 0, steps: 0, converged: true }));
  return { path, selected: preferredSolution(path), grid: [], labels: null, warnings: [] };
}

function solverWarnings(candidates: Candidate[], { best, components }: ContrastResult): FitWarning[] {
  const capped = candidates.filter(({ converged }) => !converged).length;
  const where = `at ${capped} of ${candidates.length} grid points, and ${best.converged ? 'not ' : ''}at the chosen one; grid_ marks them`;
  const stopped = `The sparse solver reached its limit ${candidates.length > 1 ? where : 'before it converged'}.`;
  const zeros = 'A component has only zero loadings. Lower the penalty or the contrast.';
  return [
    ...warnIf(capped > 0 || !best.converged, 'not-converged', stopped),
    ...warnIf(hasZeroRow(components), 'zero-loadings', zeros),
  ];
}

function winnerOf(candidates: Candidate[]): number {
  const at = firstBest(candidates);
  if (at >= 0) return at;
  throw new ValidationError(
    'SCPCA: every point of the grid gave a component with only zero loadings. Lower the penalties or the contrasts; ' +
      "with alg 'iterative' penalties are in units of variance, so data in small units needs scale: true.",
  );
}

/** The grid's only point; or with `tuning`, its first best one and the target's groups there. */
function* choosePoint(sources: Both<Source>, space: SearchResult, grid: Grid, tuning: Tuning | null): Plan<Choice> {
  const { prepared, subspace } = space;
  const scaled = prepared.sets[0].scaled as ScaledRows;
  let [points, validated] = [grid, null as Candidate[] | null];
  if (tuning?.folds) {
    // The folds search the same number of axes as the whole, also where that was reduced of its own accord.
    const inFolds = { ...grid, preprocessWithPcaDim: space.limit };
    validated = yield* crossValidate(sources as Both<Dataset>, inFolds, tuning.folds, tuning.labels);
    const { contrast, penalty } = validated[winnerOf(validated)];
    points = { ...grid, contrasts: [contrast], penalties: [penalty] };
  }
  const scoring = tuning && !validated ? { scaled, labels: tuning.labels } : null;
  const results = yield* searchGrid(scoring ? 'grid' : 'solution', { subspace, grid: points, scoring });
  const winner = results[scoring ? winnerOf(results.map(({ best }) => best)) : 0];
  const candidates = validated ?? results.flatMap((result) => result.candidates);

  const [{ contrast, penalty, steps, converged }, { components }] = [winner.best, winner];
  const variances = (yield* measure(prepared, components, false)).map(({ variance }) => variance);
  const path = [{ ...contrastSolutions(components, variances, [contrast])[0], contrast, penalty, steps, converged }];
  const warnings = solverWarnings(candidates, winner);
  let labels = tuning?.labels ?? null;
  if (tuning && !labels) {
    const [{ scores }] = yield* projectRows([scaled], components);
    const found = yield* once('labels', labelTask, grid, scores);
    const advice = grid.clustMethod === 'kmeans' ? ` Raise maxIter, now ${grid.maxIter}.` : '';
    const message = `The clustering at the chosen point had not settled.${advice}`;
    warnings.push(...warnIf(!found.converged, 'not-converged', message));
    labels = found.labels;
  }
  return { path, selected: 0, grid: candidates, labels: labels && Array.from(labels), warnings };
}

/** Whether a grid is scored by how well the target's rows cluster. */
export function usesSilhouettes(settings: Omit<ScpcaSettings, 'subjects'>): boolean {
  const points = [settings.contrasts].flat().length * [settings.penalties].flat().length;
  return points > 1 && (settings.nCenters !== 1 || Boolean(settings.clusters));
}

/** Fits SCPCA. */
export function* fitScpca(sources: Both<Source>, settings: ScpcaSettings): Plan<ScpcaOutcome> {
  const grid = { ...settings, contrasts: [settings.contrasts].flat(), penalties: [settings.penalties].flat() };
  const [rows, features] = shapeOf(sources[0]);
  if (settings.clusters) requireLabelCount(settings.clusters, rows);
  const vectors = Math.min(grid.nComponents, features) * (grid.contrasts.length + grid.penalties.length);
  requireResult(vectors, features, hasRows(sources[0]) ? rows : 0, 'nComponents or the size of the grid');
  if (hasNets(grid)) {
    // The elastic net holds the positive part's eigenvectors twice, and they are fewer than the target's rows.
    const { limit } = routeOf(sources, scpcaSearch(grid));
    requireVectors(2 * Math.min(rows, features, limit), features, "Use alg 'var_proj' or preprocessWithPcaDim");
  }
  const tuning = usesSilhouettes(grid) ? checkTuning(sources, grid) : null;
  const times = tuning?.folds?.length ?? 1;
  const scored = tuning ? { rows: rows / times, clustering: tuning.labels ? null : grid.clustMethod } : undefined;
  const space = yield* spaceFor(sources, scpcaSearch(grid, scored), grid.nComponents, { times, option: 'cv' });
  const isPoint = grid.contrasts.length === 1 && grid.penalties.length === 1;
  const choice = yield* tuning || isPoint ? choosePoint(sources, space, grid, tuning) : chooseMedoids(space, grid);

  const outcome = outcomeOf(space, choice.path, [
    ...dominantRows(space.prepared),
    ...space.warnings,
    ...choice.warnings,
    ...ignoredIf(!tuning && grid.cv !== null, 'cv', isPoint ? 'with one contrast and one penalty' : 'with nCenters 1'),
    ...contrastWarnings(space.prepared, choice.path, 'the contrast'),
  ]);
  if (!grid.center) for (const set of outcome.sets) set.shift = new Float64Array(features);
  return { ...choice, ...outcome, selected: choice.selected };
}
