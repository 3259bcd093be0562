// Contrastive PCA (Abid, Zhang, Bagaria and Zou 2018).
import { kernel, type Plan, stage } from '../../backend/plan.js';
import type { Both } from '../../data/sets.js';
import { ValidationError } from '../../core/errors.js';
import { formatNumber } from '../../core/format.js';
import type { Matrix } from '../../core/matrix.js';
import { contrastWorkload, gridWorkload, ratioWorkload, type Workload } from '../../route/workloads.js';
import { type Search, spaceFor } from '../../space/search.js';
import type { FitWarning } from '../../core/warnings.js';
import { dominantRows, contrastWarnings } from '../diagnostics.js';
import { contrastGoal, groupSweep, preferredSolution, type ScoreSpaces, sweep, sweepSolutions } from './alpha-path.js';
import type { Solution } from '../../space/components.js';
import { contrastGrid } from '../grids.js';
import { ignored, type Outcome, scalingsOf } from '../outcome.js';
import { type PreparedSets, shapeOf, type Source } from '../../space/prepare.js';
import { requireResult } from '../../route/size.js';
import { type Subspace } from '../../space/subspace.js';
import { centring, type LinearSettings } from '../settings.js';

/** CPCA's options, all resolved. */
export interface CpcaSettings extends LinearSettings {
  nComponents: number;
  standardize: boolean;
  alphaSelection: 'auto' | 'manual' | 'all' | 'ratio';
  eta: number | null;
  alphaValue: number | null;
  nAlphas: number;
  maxLogAlpha: number;
  nAlphasToReturn: number;
  randomState: number;
}

/** A fitted CPCA. */
export interface CpcaOutcome extends Outcome<Solution & { alpha: number }> {
  /** Where α was selected automatically: the whole grid, and the affinities between its solutions. */
  search: { grid: CpcaOutcome['path']; affinity: Matrix } | null;
}

/** A single α is the best of this many groups. */
const DEFAULT_GROUPS = 4;

/** The α that were tried, and the components at each in the subspace's coordinates. */
interface Trial {
  alphas: number[];
  swept: Matrix[];
  warnings: FitWarning[];
}

/** The α to try; for the ratio, its start. */
function alphaGrid({ alphaSelection, alphaValue, nAlphas, maxLogAlpha }: CpcaSettings): number[] {
  if (alphaSelection === 'ratio') return [0];
  if (alphaSelection !== 'manual') return contrastGrid(nAlphas, maxLogAlpha);
  if (alphaValue === null) throw new ValidationError("CPCA: alphaSelection 'manual' needs an alphaValue.");
  return [alphaValue];
}

function ignoredOptions({ alphaSelection, alphaValue, eta }: CpcaSettings): FitWarning[] {
  const reason = `with alphaSelection '${alphaSelection}'`;
  return [
    ...(alphaSelection !== 'manual' && alphaValue !== null ? [ignored('alphaValue', reason)] : []),
    ...(alphaSelection !== 'ratio' && eta !== null ? [ignored('eta', reason)] : []),
  ];
}

/** η, by default the mean column variance. */
function etaOf({ sets, features }: PreparedSets, { eta }: CpcaSettings): number {
  const mean = (sets[0].trace + sets[1].trace) / (2 * features);
  if (eta === null || eta * 1e15 >= mean) return eta ?? mean;
  throw new ValidationError(
    `CPCA: eta is ${eta}, which is lost in the rounding of the mean column variance, ${formatNumber(mean)}. Raise it, or leave it out.`,
  );
}

function workloadOf(settings: CpcaSettings, alphas: number[]): Workload & Pick<Search, 'goal'> {
  const { alphaSelection, nComponents: count } = settings;
  if (alphaSelection === 'manual') {
    return { ...contrastWorkload(alphas[0], count), goal: () => contrastGoal(alphas[0], count) };
  }
  if (alphaSelection === 'ratio') {
    return { ...ratioWorkload(count), goal: (prepared) => ({ kind: 'ratio', eta: etaOf(prepared, settings), count }) };
  }
  return gridWorkload(alphas, count, ", only an alphaValue or alphaSelection 'ratio'");
}

/** The α that maximizes the target's variance over the background's (Fujiwara, Zhao, Chen, Xu and Ma 2022). */
function* byRatio({ covariances: [a, b] }: Subspace, k: number, eta: number): Plan<Trial> {
  const { alpha, vectors, converged } = yield* stage('ratio', kernel('ratioEigen', { a, b, k, eta }));
  const message = `The ratio was still rising at α = ${formatNumber(alpha)} when its search reached its limit. Raise eta.`;
  return { alphas: [alpha], swept: [vectors], warnings: converged ? [] : [{ code: 'not-converged', message }] };
}

/** 0, and one α for each other group of similar projections. */
function* chooseDistinct(
  grid: CpcaOutcome['path'],
  spaces: ScoreSpaces,
  { nAlphasToReturn, randomState }: CpcaSettings,
): Plan<Pick<CpcaOutcome, 'path' | 'search'>> {
  const groups = nAlphasToReturn === 1 ? DEFAULT_GROUPS : nAlphasToReturn;
  const { affinity, exemplars, firstGroup } = yield* groupSweep(spaces, groups, randomState);
  const chosen = [0, ...exemplars.filter((i) => i !== firstGroup)].map((i) => grid[i]);
  return { path: nAlphasToReturn === 1 ? [chosen[preferredSolution(chosen)]] : chosen, search: { grid, affinity } };
}

/** Fits CPCA. */
export function* fitCpca(sources: Both<Source>, settings: CpcaSettings): Plan<CpcaOutcome> {
  const { nComponents: k, alphaSelection } = settings;
  const tried = alphaGrid(settings);
  const features = shapeOf(sources[0])[1];
  requireResult(Math.min(k, features) * tried.length, features, 0, 'nComponents or nAlphas');
  const request: Search = {
    how: centring(settings.standardize, settings.scaling, 0),
    solver: settings.solver,
    limit: settings.preprocessWithPcaDim ?? Infinity,
    ...workloadOf(settings, tried),
  };
  const { prepared, subspace, solver, warnings: found } = yield* spaceFor(sources, request, k, { times: 1 });
  const { alphas, swept, warnings }: Trial =
    alphaSelection === 'ratio'
      ? yield* byRatio(subspace, k, etaOf(prepared, settings))
      : { alphas: tried, swept: yield* sweep(subspace, tried, k), warnings: [] };
  const solutions = yield* sweepSolutions(subspace, alphas, swept);
  const grid = solutions.map((solution, i) => ({ ...solution, alpha: alphas[i] }));
  const { path, search } =
    alphaSelection === 'auto'
      ? yield* chooseDistinct(grid, { form: subspace.covariances[0], solutions: swept }, settings)
      : { path: grid, search: null };
  return {
    sets: scalingsOf(prepared),
    path,
    selected: preferredSolution(path),
    solver,
    search,
    warnings: [
      ...dominantRows(prepared),
      ...ignoredOptions(settings),
      ...found,
      ...warnings,
      ...contrastWarnings(prepared, path, 'α'),
    ],
  };
}
