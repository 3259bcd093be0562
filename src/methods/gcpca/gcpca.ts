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
import { isNegligible, liftAndMeasure, type Solution, type Spread } from '../../space/components.js';
import {
  buildPencil,
  gcpcaSearch,
  isRatio,
  objectiveValues,
  type Pencil,
  type PencilSettings,
  searchLimit,
  solvePencil,
} from './pencil.js';
import { type DealPlan, permutationTest, planDeals } from './deal-fits.js';
import { type PermutationTest, subjectWarnings } from './permutations.js';
import { type NullDistribution, nullDistribution } from './shuffles.js';
import { swampedComponents } from '../diagnostics.js';
import { type Outcome, outcomeOf, warnIf } from '../outcome.js';
import { hasRows, type PreparedSets, shapeOf, type Source } from '../../space/prepare.js';
import { requireResult, requireVectors } from '../../route/size.js';
import { requireComponents } from '../../space/subspace.js';
import { gcpcaWarnings } from './warnings.js';

/** A gcPCA solution, with each set's scores and their column norms. Moments give no scores. */
export interface ScoredSolution extends Solution {
  norms: Both<Float64Array>;
  scores: Both<Matrix | null>;
}

/** A fitted GcPCA. The two nulls are those of the dense fit. */
export interface GcpcaOutcome<Entry extends ScoredSolution = ScoredSolution> extends Outcome<Entry> {
  shrinkage: number;
  shuffles: NullDistribution | null;
  permutations: PermutationTest | null;
}

/** GcPCA's options, all resolved. */
export interface GcpcaSettings extends PencilSettings {
  nComponents: number | readonly number[] | null;
}

/** The components that a fit wants: their number or null for all, and how many times over. */
interface Demand {
  count: number | null;
  copies: number;
  /** The solutions of the pencil that they need, or null for all. */
  ends: Ends | null;
  isSparse: boolean;
}

/** A score column whose sum of squares is below this share of what could cancel in it is rounding noise. */
const NOISE = EPSILON;

/** Checks the job, and builds its pencil. */
function* setUp(sources: Both<Source>, settings: PencilSettings, demand: Demand): Plan<[Pencil, DealPlan | null]> {
  const { nShuffle, nPermutations } = settings;
  const { count, copies, isSparse, ends } = demand;
  const option = isSparse ? 'nSparse' : 'nComponents';
  for (const [name, runs] of Object.entries({ nShuffle, nPermutations })) {
    if (runs === 0 || hasRows(sources[0])) continue;
    throw new ValidationError(`${name} needs the rows, which moments lack. Call fit, or set ${name} to 0.`);
  }
  const [[nA, features], [nB]] = mapBoth(sources, shapeOf);
  const { limit: asked, why } = searchLimit(sources, settings);
  // The sparse solver's stopping rule takes an L1 norm in the subspace's coordinates, so they must be principal.
  const search = gcpcaSearch(settings, { limit: asked, principal: isSparse }, ends);
  const limit = requireRoom(sources, search, option, count ?? 1, why);
  requireResult(copies * (count ?? limit), features, hasRows(sources[0]) ? nA + nB : 0, option);

  // The sparse solver holds two maps between the search space and the features.
  if (isSparse) requireVectors(2 * limit, features, 'Set preprocessWithPcaDim');
  requireMemory(24 * nShuffle * limit, `A null of ${nShuffle} shuffles`, 'Lower nShuffle.');
  requireMemory(32 * nPermutations, `A null of ${nPermutations} permutations`, 'Lower nPermutations.');

  // Permutations count for as many fits as they cost.
  const deals = nPermutations > 0 ? planDeals(sources, settings) : null;
  const dealing = deals ? deals.cost / routeOf(sources, search).cost : 0;
  const repeats = { times: 1 + nShuffle + dealing, option: nShuffle > dealing ? 'nShuffle' : 'nPermutations' };
  const pencil = yield* buildPencil(sources, settings, search, repeats);
  const { size } = pencil.subspace;
  requireComponents(option, count ?? 1, size, `the two sets together have rank ${size}`);
  return [pencil, deals];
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

/** A solution from its loadings and both sets along them. */
export function scoredSolution(
  { prepared, objective }: Pencil,
  components: Matrix,
  spreads: Sets<Spread>,
): ScoredSolution {
  const squares = mapBoth(spreads, (spread) => spread.squares);
  return {
    components,
    values: objectiveValues(objective, squares),
    targetVariance: spreads[0].variance,
    backgroundVariance: spreads[1].variance,
    norms: mapBoth(spreads, (_, side) => scoreNorms(prepared, components, spreads, side)),
    scores: mapBoth(spreads, ({ scores }) => scores),
  };
}

/** The dense fit with its two nulls; and the pencil and its solutions, for a sparse fit to go on from. */
export function* denseFit(
  sources: Both<Source>,
  settings: PencilSettings,
  demand: Demand,
): Plan<{ outcome: GcpcaOutcome; pencil: Pencil; solved: Spectrum }> {
  const [{ method, nShuffle }, sets] = [settings, sources as Both<Dataset>];
  const [pencil, deals] = yield* setUp(sources, settings, demand);
  const { prepared, subspace, objective } = pencil;
  const ends = demand.ends ?? { top: subspace.size, bottom: 0 };
  const solved = yield* stage('eigen', solvePencil(pencil, method, ends));
  const { components, spreads } = yield* liftAndMeasure(prepared, subspace.basis, solved.vectors, !demand.isSparse);
  const solution = scoredSolution(pencil, components, spreads);
  const shuffles = nShuffle > 0 ? yield* nullDistribution({ sets, settings, size: pencil.searched, ends }) : null;
  const permutations = deals && (yield* permutationTest(sets, settings, deals, pencil, solution.values));

  // A ratio's dense solver divides the columns' units out.
  const isUnitFree = isRatio(method) && pencil.solver === 'dense';
  const open = (shuffles?.unconverged ?? 0) + (permutations?.unconverged ?? 0);
  const message = `The solver did not converge in ${plural(open, 'refit')} of the null, which is then too narrow. Set preprocessWithPcaDim.`;
  const warnings = [
    ...gcpcaWarnings(pencil, settings, demand.count === null),
    ...(deals?.design ? subjectWarnings(settings, deals.design) : []),
    ...(isUnitFree || demand.isSparse ? [] : swampedComponents(prepared, [solution])),
    ...warnIf(open > 0, 'not-converged', message),
  ];
  const outcome = { ...outcomeOf(pencil, [solution], warnings), shrinkage: objective.share, shuffles, permutations };
  return { outcome, pencil, solved };
}

/** Fits GcPCA. */
export function* fitGcpca(sources: Both<Source>, settings: GcpcaSettings): Plan<GcpcaOutcome> {
  const [top = null, bottom = 0] = [settings.nComponents ?? []].flat();
  const [count, ends] = top === null ? [null, null] : [top + bottom, { top, bottom }];
  return (yield* denseFit(sources, settings, { count, copies: 1, ends, isSparse: false })).outcome;
}
