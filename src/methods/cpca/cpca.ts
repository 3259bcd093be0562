// Contrastive PCA (Abid, Zhang, Bagaria and Zou 2018).
import { kernel, once, type Plan, stage } from '../../backend/plan.js';
import type { Both } from '../../data/sets.js';
import { ValidationError } from '../../core/errors.js';
import { formatNumber } from '../../core/format.js';
import type { Matrix } from '../../core/matrix.js';
import { contrastWorkload, gridWorkload, ratioWorkload, type Workload } from '../../route/workloads.js';
import { type Search, spaceFor } from '../../space/search.js';
import { contrastWarnings, dominantRows } from '../diagnostics.js';
import { contrastGoal } from '../../solvers/goals.js';
import { preferredSolution, spectralTask, sweep, sweepSolutions } from './alpha-path.js';
import type { ScoreSpaces } from '../../backend/kernels/algebra.js';
import type { Solution } from '../../space/components.js';
import { contrastGrid } from '../grids.js';
import { ignoredIf, type Outcome, outcomeOf, warnIf } from '../outcome.js';
import { type PreparedSets, shapeOf, type Source } from '../../space/prepare.js';
import { requireResult } from '../../route/size.js';
import { type ContrastSettings, searchFor } from '../settings.js';

/** CPCA's options, all resolved. */
export interface CpcaSettings extends ContrastSettings {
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

/** The α to try; for the ratio, its start. */
function alphaGrid({ alphaSelection, alphaValue, nAlphas, maxLogAlpha }: CpcaSettings): number[] {
  if (alphaSelection === 'ratio') return [0];
  if (alphaSelection !== 'manual') return contrastGrid(nAlphas, maxLogAlpha);
  if (alphaValue === null) throw new ValidationError("CPCA: alphaSelection 'manual' needs an alphaValue.");
  return [alphaValue];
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

/** 0, and one α for each other group of similar projections. */
function* chooseDistinct(
  grid: CpcaOutcome['path'],
  spaces: ScoreSpaces,
  { nAlphasToReturn, randomState: seed }: CpcaSettings,
): Plan<Pick<CpcaOutcome, 'path' | 'search'>> {
  const groups = nAlphasToReturn === 1 ? DEFAULT_GROUPS : nAlphasToReturn;
  const { affinity, exemplars, firstGroup } = yield* once('grouping', spectralTask, spaces, { groups, seed });
  const chosen = [0, ...exemplars.filter((i) => i !== firstGroup)].map((i) => grid[i]);
  return { path: nAlphasToReturn === 1 ? [chosen[preferredSolution(chosen)]] : chosen, search: { grid, affinity } };
}

/** Fits CPCA. */
export function* fitCpca(sources: Both<Source>, settings: CpcaSettings): Plan<CpcaOutcome> {
  const { nComponents: k, alphaSelection, alphaValue, eta } = settings;
  const tried = alphaGrid(settings);
  const features = shapeOf(sources[0])[1];
  requireResult(Math.min(k, features) * tried.length, features, 0, 'nComponents or nAlphas');
  const space = yield* spaceFor(sources, searchFor(settings, 0, workloadOf(settings, tried)), k, { times: 1 });
  const { prepared, subspace } = space;
  const [a, b] = subspace.covariances;
  // The α that maximizes the target's variance over the background's (Fujiwara, Zhao, Chen, Xu and Ma 2022).
  const ratio =
    alphaSelection === 'ratio'
      ? yield* stage('ratio', kernel('ratioEigen', { a, b, k, eta: etaOf(prepared, settings) }))
      : null;
  const [alphas, vectors] = ratio ? [[ratio.alpha], ratio.vectors] : [tried, yield* sweep(subspace, tried, k)];
  const solutions = yield* sweepSolutions(subspace, alphas, vectors);
  const grid = solutions.map((solution, i) => ({ ...solution, alpha: alphas[i] }));
  const { path, search } =
    alphaSelection === 'auto'
      ? yield* chooseDistinct(grid, { form: a, vectors, k }, settings)
      : { path: grid, search: null };

  const reason = `with alphaSelection '${alphaSelection}'`;
  const rising = `The ratio was still rising at α = ${formatNumber(alphas[0])} when its search reached its limit. Raise eta.`;
  const warnings = [
    ...dominantRows(prepared),
    ...ignoredIf(alphaSelection !== 'manual' && alphaValue !== null, 'alphaValue', reason),
    ...ignoredIf(alphaSelection !== 'ratio' && eta !== null, 'eta', reason),
    ...space.warnings,
    ...warnIf(ratio?.converged === false, 'not-converged', rising),
    ...contrastWarnings(prepared, path, 'α'),
  ];
  return { ...outcomeOf(space, path, warnings), selected: preferredSolution(path), search };
}
