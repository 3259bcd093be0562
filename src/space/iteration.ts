// The subspace by iteration on the rows: the span of a method's own solutions, or of the leading principal axes.
import type { RowSolutions } from '../backend/kernels/search-rows.js';
import { kernel, type Plan, stage } from '../backend/plan.js';
import { formatNumber, plural } from '../core/format.js';
import { columnRange, diagonalOf, rowOf, rowRange, sum } from '../core/matrix.js';
import type { FitWarning } from '../core/warnings.js';
import { mapSets, type Sets } from '../data/sets.js';
import { REDUCED_AXES, roomForRows, type Route } from '../route/route.js';
import { contrastGoal, type Goal } from '../solvers/goals.js';
import { columnSquares, uncorrelatedVariance } from './components.js';
import { extentOf, type PreparedSets, scaledSetsOf, type Source, standardizeSets } from './prepare.js';
import { weightedSum } from './products.js';
import { requireVariation } from './subspace.js';
import type { Search, SearchResult } from './search.js';
import { bytesOf, requireMemory } from '../core/limits.js';
import { iterationBytes } from '../route/costs.js';
import { WAY_OUT } from '../route/size.js';

/** Accepted residuals, relative to the eigenvalue: for components, and for the axes that they are sought among. */
const [TOLERANCE, AXES_TOLERANCE] = [1e-12, 1e-10];
/** Where a column in large units leaves more than this relative residual, the matrices give a digit or two more. */
const ROUGH = 2e-6;
/** A solution may be a direction in which no set varies if it has this share of its columns' variance, or less. */
const NEARLY_NULL = 1e-6;
/** An axis with no more than this share of the total variance has only rounding. */
const EMPTY = 1e-14;
/** Newton's method for the ratio usually takes fewer than ten. */
const MOST_NEWTON_STEPS = 30;

/** The variance along each axis, summed over the sets. */
const axisVariances = ({ covariances }: RowSolutions): Float64Array => diagonalOf(weightedSum(covariances));

function notConverged({ residual, steps }: RowSolutions, isAxes: boolean): FitWarning {
  const advice = isAxes ? 'Try another preprocessWithPcaDim' : `Set preprocessWithPcaDim: ${REDUCED_AXES}`;
  const message =
    `After ${plural(steps, 'step')} of the iteration, the ${isAxes ? 'leading axes' : 'components'} still have a relative residual of ${formatNumber(residual)}. ` +
    `${advice}, or keep fewer columns with TopVariance.`;
  return { code: 'not-converged', message };
}

/**
 * The ratio among the directions in which some set varies. A null direction that is only half converged would raise the
 * α of a basis, and undo the search. So Newton's method moves α only between whole searches, each at one α.
 */
function* ratioInRange(
  { eta, count }: Goal & { kind: 'ratio' },
  found: RowSolutions,
  solve: (goal: Goal) => Plan<RowSolutions>,
): Plan<RowSolutions> {
  for (let step = 0, alpha = NaN; step < MOST_NEWTON_STEPS; step++) {
    const [a, b] = found.covariances.map((form) => sum(diagonalOf(form)));
    const next = a / (b + count * eta);
    if (Math.abs(next - alpha) <= TOLERANCE * next || (step > 0 && !found.converged)) return found;
    found = yield* solve(contrastGoal((alpha = next), count));
  }
  return { ...found, converged: false };
}

/**
 * The span of the search's goal, or of the leading axes, by the route's iteration. Null if it has none, or if that
 * gives way to the matrices. The sets are prepared unless they are `known`.
 */
export function* iterateOnRows(
  sources: Sets<Source>,
  search: Search,
  route: Route,
  known?: PreparedSets,
): Plan<SearchResult | null> {
  const { iteration, limit, reduced } = route;
  if (!iteration) return null;
  const [{ count, maxSteps, mayGiveWay }, { rows, features }] = [iteration, extentOf(sources)];
  const [data, working] = [bytesOf(sources), iterationBytes(features, iteration)];
  if (!mayGiveWay) requireMemory(data + working, `An iteration on ${plural(rows, 'row')}`, WAY_OUT);
  yield { data, working };
  const prepared = known ?? (yield* standardizeSets(sources, search.how, false));
  const goal = limit >= prepared.maxRank ? search.goal?.(prepared) : undefined;
  requireVariation(prepared);
  const { sets } = prepared;
  const [squares, traces] = [columnSquares(prepared), sets.map(({ trace }) => trace)];
  const limits = { room: roomForRows(features, iteration), tolerance: goal ? TOLERANCE : AXES_TOLERANCE, maxSteps };
  const given = { scaledSets: scaledSetsOf(prepared), traces, squares, ...limits };
  const run = (sought: Goal, avoidsNull: boolean): Plan<RowSolutions> =>
    stage('subspace', kernel('searchRows', { ...given, goal: sought, avoidsNull }));

  let found = yield* run(goal ?? { kind: 'eigen', weights: sets.map((set) => set.count - 1), count }, false);
  const uncorrelated = (i: number): number => uncorrelatedVariance(rowOf(found.axes, i), squares);
  const isNull = axisVariances(found).some((variance, i) => variance <= NEARLY_NULL * uncorrelated(i));
  if (mayGiveWay && (isNull || found.axes.rows < count || !found.converged || found.residual > ROUGH)) return null;
  // Among the axes a null direction comes last, and is simply left off.
  if (goal?.kind === 'ratio' && isNull) found = yield* ratioInRange(goal, found, (fixed) => run(fixed, true));
  else if (goal && isNull) found = yield* run(goal, true);
  const varying = axisVariances(found).filter((variance) => variance > EMPTY * sum(traces)).length;
  const size = goal || search.exact ? found.axes.rows : varying;
  const covariances = mapSets(sets, (_, side) => columnRange(rowRange(found.covariances[side], 0, size), 0, size));
  const subspace = { size, basis: { axes: rowRange(found.axes, 0, size) }, covariances };
  const warnings = reduced ? [{ code: 'reduced', message: reduced }] : [];
  if (!found.converged) warnings.push(notConverged(found, !goal));
  const searched = goal ? prepared.maxRank : size;
  return { prepared, subspace, alphas: found.alphas, warnings, solver: 'iterative', searched, limit };
}
