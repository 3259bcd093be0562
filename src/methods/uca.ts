// Unique component analysis (Tu, Foss and Zhao 2021): the direction of most target variance whose variance in each
// background is at most 1.
import { kernel, type Plan, stage } from '../backend/plan.js';
import { labelOf, type Sets } from '../data/sets.js';
import { ValidationError } from '../core/errors.js';
import { LARGEST_ALPHA } from '../solvers/bounded-variance.js';
import { type Matrix, matrix, rowRange, stack, sum } from '../core/matrix.js';
import { liftAndMeasure } from '../space/components.js';
import { ucaWorkload } from '../route/workloads.js';
import { shapeOf, type Source } from '../space/prepare.js';
import { weightedSum } from '../space/products.js';
import { type SearchResult, spaceFor } from '../space/search.js';
import { requireResult } from '../route/size.js';
import type { FitWarning } from '../core/warnings.js';
import { sweep } from './cpca/alpha-path.js';
import { contrastWarnings, dominantRows } from './diagnostics.js';
import { type Outcome, outcomeOf, warnIf } from './outcome.js';
import { type ContrastSettings, searchFor } from './settings.js';

/** A fitted UCA. Its solution's `backgroundVariance` is the first background's. */
export interface UcaOutcome extends Outcome {
  alphas: Float64Array;
  /** Backgrounds × components. */
  backgroundVariances: Matrix;
}

/** Eigenvalues this close, relative to the target's variance, count as equal. */
const TIE = 1e-6;

/** Throws if the minimum lies on the far side of the search. */
function requireBounded(alphas: readonly number[], { prepared, limit }: SearchResult, standardize: boolean): void {
  const unmet = alphas.flatMap((alpha, j) =>
    alpha > (1 - 1e-6) * LARGEST_ALPHA ? labelOf(j + 1, prepared.sets.length) : [],
  );
  if (unmet.length === 0) return;
  const ways = [
    ...(standardize ? [] : ["set standardize: true, since that bound is in the data's units"]),
    ...(limit < prepared.maxRank ? [`raise preprocessWithPcaDim above ${limit}`] : []),
    'use CPCA, which has no bound',
  ];
  throw new ValidationError(
    `UCA found no direction whose variance in ${unmet.join(' and ')} is at most 1, with α up to ${LARGEST_ALPHA}. To go on, ${ways.join(', or ')}.`,
  );
}

function boundWarnings(alphas: readonly number[], isTied: boolean, isScaled: boolean): FitWarning[] {
  if (!alphas.some(Boolean)) {
    const advice = isScaled
      ? 'For a contrast all the same, use CPCA.'
      : "That bound is in the data's units: set standardize: true.";
    const message = `No background has a variance above 1 along the target's first principal component, so the result is plain PCA. ${advice}`;
    return [{ code: 'no-contrast', message }];
  }
  const message =
    'The top two eigenvalues are equal. The α and the span of the tied components are defined, but not each of them, nor need each meet the bounds. Read them together.';
  return warnIf(isTied, 'tied-components', message);
}

/** Fits UCA. */
export function* fitUca(sources: Sets<Source>, settings: ContrastSettings): Plan<UcaOutcome> {
  const { nComponents: k, standardize } = settings;
  const features = shapeOf(sources[0])[1];
  requireResult(Math.min(k, features), features, 0, 'nComponents');
  // Up to m + 1 eigenvalues can meet at the minimum, and all their vectors decide it.
  const goal = { kind: 'bounds', m: sources.length - 1, count: Math.max(k, sources.length) } as const;
  const search = searchFor(settings, 1, { ...ucaWorkload(goal.m, goal.count), goal: () => goal });
  const space = yield* spaceFor(sources, search, k, { times: 1 });
  const { prepared, subspace } = space;
  const [a, ...bounded] = subspace.covariances;
  const alphas = space.alphas ?? (yield* stage('bounds', kernel('bounds', { forms: subspace.covariances }))).alphas;
  requireBounded(alphas, space, standardize);

  // The second eigenvalue tells of a tie, even where one component is asked for.
  const count = Math.min(Math.max(k, 2), subspace.size);
  const vectors = yield* sweep({ ...subspace, covariances: [a, weightedSum(bounded, alphas)] }, [1], count);
  const { components, spreads } = yield* liftAndMeasure(prepared, subspace.basis, vectors, false);
  const [target, ...backgrounds] = spreads.map(({ variance }) => variance);
  const values = target.map((variance, j) => variance - sum(backgrounds.map((own, s) => alphas[s] * own[j])));
  const solution = {
    components: rowRange(components, 0, k),
    values: values.slice(0, k),
    targetVariance: target.slice(0, k),
    backgroundVariance: backgrounds[0].slice(0, k),
  };
  const warnings = [
    ...dominantRows(prepared),
    ...space.warnings,
    ...boundWarnings(alphas, values[0] - values[1] <= TIE * target[0], standardize),
    ...contrastWarnings(prepared, [solution], 'the number of backgrounds'),
  ];
  const backgroundVariances = stack(backgrounds.map((own) => matrix(1, k, own.slice(0, k))));
  return { ...outcomeOf(space, [solution], warnings), alphas: Float64Array.from(alphas), backgroundVariances };
}
