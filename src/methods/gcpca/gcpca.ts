// Generalized contrastive PCA: the dense fit, which the sparse one starts from.
import type { Spectrum } from '../../backend/kernels/eigen.js';
import { type Plan, stage } from '../../backend/plan.js';
import type { Dataset } from '../../data/dataset.js';
import { type Both, mapBoth, type Sets } from '../../data/sets.js';
import { ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import { requireMemory } from '../../core/limits.js';
import { EPSILON } from '../../linalg/dense/basics.js';
import { type Matrix, rowOf, view } from '../../core/matrix.js';
import type { Ends } from '../../linalg/eigen/symmetric-eigen.js';
import { requireRoom, routeOf } from '../../space/search.js';
import type { FitWarning } from '../../core/warnings.js';
import { isNegligible, liftAndMeasure, type Solution, type Spread } from '../../space/components.js';
import {
  buildPencil,
  type GcPCAMethod,
  gcpcaSearch,
  isRatio,
  objectiveValues,
  type Pencil,
  type PencilSettings,
  searchLimit,
  solvePencil,
} from './pencil.js';
import { permutationTest, routeOfDeals } from './deal-fits.js';
import type { PermutationTest } from './permutations.js';
import { type NullDistribution, nullDistribution } from './shuffles.js';
import { swampedComponents } from '../diagnostics.js';
import { type Outcome, scalingsOf } from '../outcome.js';
import { hasRows, type PreparedSets, shapeOf, type Source } from '../../space/prepare.js';
import { requireResult, requireVectors } from '../../route/size.js';
import { requireComponents } from '../../space/subspace.js';
import { gcpcaWarnings } from './warnings.js';

/** A gcPCA solution, with each set's scores and their column norms. Moments give no scores. */
export interface ScoredSolution extends Solution {
  norms: Both<Float64Array>;
  scores: Both<Matrix | null>;
}

/** The two nulls of a dense fit. */
export interface Nulls {
  shuffles: NullDistribution | null;
  permutations: PermutationTest | null;
}

/** A fitted GcPCA. */
export interface GcpcaOutcome<Entry extends ScoredSolution = ScoredSolution> extends Outcome<Entry>, Nulls {
  shrinkage: number;
}

/** GcPCA's options, all resolved. */
export interface GcpcaSettings extends PencilSettings {
  nComponents: number | readonly number[] | null;
}

/** The components that a fit wants: their number or null for all, the option that says so, and how many times over. */
interface Demand {
  option: string;
  count: number | null;
  copies: number;
  principal: boolean;
  /** The solutions of the pencil that they need, or null for all. */
  ends: Ends | null;
}

/** A score column whose sum of squares is below this share of what could cancel in it is rounding noise. */
const NOISE = EPSILON;

/** Checks the job, and builds its pencil. */
export function* setUpGcpca(
  sources: Both<Source>,
  settings: PencilSettings,
  demand: Demand,
): Plan<{ pencil: Pencil; warnings: FitWarning[] }> {
  const { nShuffle, nPermutations } = settings;
  const { option, count, copies, principal, ends } = demand;
  for (const [name, runs] of Object.entries({ nShuffle, nPermutations })) {
    if (runs === 0 || hasRows(sources[0])) continue;
    throw new ValidationError(`${name} needs the rows, which moments lack. Call fit, or set ${name} to 0.`);
  }
  const [[nA, features], [nB]] = mapBoth(sources, shapeOf);
  const { limit: asked, why } = searchLimit(sources, settings);
  const search = gcpcaSearch(settings, { limit: asked, principal }, ends);
  const limit = requireRoom(sources, search, option, count ?? 1, why);
  requireResult(copies * (count ?? limit), features, hasRows(sources[0]) ? nA + nB : 0, option);

  // The sparse solver holds two maps between the search space and the features.
  if (principal) requireVectors(2 * limit, features, 'Set preprocessWithPcaDim');
  requireMemory(24 * nShuffle * limit, `A null of ${nShuffle} shuffles`, 'Lower nShuffle.');
  requireMemory(32 * nPermutations, `A null of ${nPermutations} permutations`, 'Lower nPermutations.');

  // Permutations count for as many fits as they cost.
  const dealing = nPermutations > 0 ? routeOfDeals(sources, settings).cost / routeOf(sources, search).cost : 0;
  const repeats = { times: 1 + nShuffle + dealing, option: nShuffle > dealing ? 'nShuffle' : 'nPermutations' };
  const pencil = yield* buildPencil(sources, settings, search, repeats);
  const { size } = pencil.subspace;
  requireComponents(option, count ?? 1, size, `the two sets together have rank ${size}`);
  return { pencil, warnings: gcpcaWarnings(pencil, settings, count === null) };
}

/** Sets the score columns of one set that are only rounding noise to 0, in place, and returns the norms of all. */
function scoreNorms(prepared: PreparedSets, components: Matrix, spreads: Sets<Spread>, side: number): Float64Array {
  const { squares, scores } = spreads[side];
  return squares.map((square, j) => {
    const means = mapBoth(spreads, (spread, set) => spread.squares[j] / (prepared.sets[set].count - 1));
    if (!isNegligible(prepared, side, rowOf(components, j), means, NOISE)) return Math.sqrt(square);
    if (scores) view(scores).block(0, j, scores.rows, 1).fill(0);
    return 0;
  });
}

/** A solution from its loadings and both sets along them. `difference` is v1's objective. */
export function scoredSolution(
  { prepared, shrinkage }: Pencil,
  method: GcPCAMethod,
  components: Matrix,
  spreads: Sets<Spread>,
  difference: Float64Array,
): ScoredSolution {
  return {
    components,
    values: objectiveValues(
      method,
      shrinkage,
      mapBoth(spreads, ({ squares }) => squares),
      difference,
    ),
    targetVariance: spreads[0].variance,
    backgroundVariance: spreads[1].variance,
    norms: mapBoth(spreads, (_, side) => scoreNorms(prepared, components, spreads, side)),
    scores: mapBoth(spreads, ({ scores }) => scores),
  };
}

/** The fit from the pencil's solutions at the given ends, with the shuffles and the permutations. */
export function* denseOutcome(
  sources: Both<Source>,
  settings: PencilSettings,
  pencil: Pencil,
  { values, vectors }: Spectrum,
  { ends, withScores }: { ends: Ends; withScores: boolean },
): Plan<GcpcaOutcome> {
  const { prepared, subspace, shrinkage } = pencil;
  const { components, spreads } = yield* liftAndMeasure(prepared, subspace.basis, vectors, withScores);
  const solution = scoredSolution(pencil, settings.method, components, spreads, values);
  const refits = { sets: sources as Both<Dataset>, settings };
  const shuffles = settings.nShuffle > 0 ? yield* nullDistribution({ ...refits, size: pencil.searched, ends }) : null;
  const permutations =
    settings.nPermutations > 0 ? yield* permutationTest(refits.sets, settings, pencil, solution.values) : null;
  const open = (shuffles?.unconverged ?? 0) + (permutations?.unconverged ?? 0);
  const message = `The solver did not converge in ${plural(open, 'refit')} of the null, which is then too narrow. Set preprocessWithPcaDim.`;
  return {
    sets: scalingsOf(prepared),
    path: [solution],
    selected: 0,
    solver: pencil.solver,
    shrinkage: shrinkage.share,
    shuffles,
    permutations,
    warnings: open > 0 ? [{ code: 'not-converged', message }] : [],
  };
}

/** Fits GcPCA. */
export function* fitGcpca(sources: Both<Source>, settings: GcpcaSettings): Plan<GcpcaOutcome> {
  const [top = null, bottom = 0] = [settings.nComponents ?? []].flat();
  const count = top === null ? null : top + bottom;
  const { pencil, warnings } = yield* setUpGcpca(sources, settings, {
    option: 'nComponents',
    count,
    copies: 1,
    principal: false,
    ends: top === null ? null : { top, bottom },
  });
  const ends = { top: top ?? pencil.subspace.size, bottom };
  const solved = yield* stage('eigen', solvePencil(pencil, settings.method, ends));
  const outcome = yield* denseOutcome(sources, settings, pencil, solved, { ends, withScores: true });
  // A ratio's dense solver divides the columns' units out.
  const isUnitFree = isRatio(settings.method) && pencil.solver === 'dense';
  const swamped = isUnitFree ? [] : swampedComponents(pencil.prepared, outcome.path);
  return { ...outcome, warnings: [...warnings, ...swamped, ...outcome.warnings] };
}
