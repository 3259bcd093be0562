// The subspace by iteration on the rows: the span of a method's own solutions, or of the leading principal axes.
import type { RowSolutions } from '../backend/kernels/search-rows.js';
import { kernel, type Plan, stage } from '../backend/plan.js';
import { formatNumber, plural } from '../core/format.js';
import { columnRange, diagonalOf, range, rowOf, rowRange, sum } from '../core/matrix.js';
import type { FitWarning } from '../core/warnings.js';
import { mapSets } from '../data/sets.js';
import { REDUCED_AXES, roomForRows, type Route } from '../route/route.js';
import { contrastGoal, type Goal } from '../solvers/goals.js';
import { columnSquares, uncorrelatedVariance } from './components.js';
import { type PreparedSets, scaledSetsOf } from './prepare.js';
import { weightedSum } from './products.js';
import { requireVariation, type Subspace, type SubspaceRequest } from './subspace.js';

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

/** What an iteration found. `alphas` are those of a goal of bounds. */
export interface Iterated {
  subspace: Subspace;
  alphas?: number[];
  warnings: FitWarning[];
}

/** The variance along each axis, summed over the sets. */
const axisVariances = ({ covariances }: RowSolutions): Float64Array => diagonalOf(weightedSum(covariances));

function hasNull(found: RowSolutions, squares: Float64Array): boolean {
  return axisVariances(found).some(
    (variance, i) => variance <= NEARLY_NULL * uncorrelatedVariance(rowOf(found.axes, i), squares),
  );
}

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

/** The span of the goal's solutions; without one, of the leading axes. Null if the iteration gives way to the matrices. */
export function* iterateOnRows(
  prepared: PreparedSets,
  iteration: NonNullable<Route['iteration']>,
  goal: Goal | null,
  { exact }: SubspaceRequest,
): Plan<Iterated | null> {
  requireVariation(prepared);
  const { sets, features } = prepared;
  const { count, maxSteps, mayGiveWay } = iteration;
  const [squares, traces] = [columnSquares(prepared), sets.map(({ trace }) => trace)];
  const search = {
    scaledSets: scaledSetsOf(prepared),
    traces,
    isUsed: Int32Array.from(range(features), (j) => Number(squares[j] > 0)),
    room: roomForRows(features, iteration),
    tolerance: goal ? TOLERANCE : AXES_TOLERANCE,
    maxSteps,
  };
  const run = (sought: Goal, avoidsNull: boolean): Plan<RowSolutions> =>
    stage('subspace', kernel('searchRows', { ...search, goal: sought, avoidsNull }));

  let found = yield* run(goal ?? { kind: 'eigen', weights: sets.map((set) => set.count - 1), count }, false);
  const isNull = hasNull(found, squares);
  if (mayGiveWay && (isNull || found.axes.rows < count || !found.converged || found.residual > ROUGH)) return null;
  // Among the axes a null direction comes last, and is simply left off.
  if (goal?.kind === 'ratio' && isNull) found = yield* ratioInRange(goal, found, (fixed) => run(fixed, true));
  else if (goal && isNull) found = yield* run(goal, true);
  const varying = axisVariances(found).filter((variance) => variance > EMPTY * sum(traces)).length;
  const size = goal || exact ? found.axes.rows : varying;
  const covariances = mapSets(sets, (_, side) => columnRange(rowRange(found.covariances[side], 0, size), 0, size));
  return {
    subspace: { size, basis: { axes: rowRange(found.axes, 0, size) }, covariances },
    alphas: found.alphas,
    warnings: found.converged ? [] : [notConverged(found, !goal)],
  };
}
