// From the sources to the subspace that a method works in, by the route that costs least.
import type { RowSpace } from '../backend/kernels/search-rows.js';
import { kernel, type Plan, stage } from '../backend/plan.js';
import { type Sets, mapSets } from '../data/pair-input.js';
import { formatCount, formatNumber, plural } from '../core/format.js';
import { bytesOf } from '../core/limits.js';
import { columnRange, range, rowRange } from '../core/matrix.js';
import { basisSizes } from '../linalg/krylov/operators.js';
import { announce, type FitWarning } from '../core/warnings.js';
import { extentOf } from '../route/costs.js';
import { type Pair, prepare, samplesOf, shapeOf, type Source, standardizePair } from './prepare.js';
import {
  chooseRoute,
  iterationBytes,
  MOST_SOLUTIONS,
  REDUCED_AXES,
  type Route,
  type Search,
  type Solver,
} from '../route/route.js';
import { findSubspace, requireComponents, requireVariation, type Subspace } from './subspace.js';
import { truncate } from './truncate.js';

/** The prepared sets, and the subspace that holds the solutions. */
export interface Space {
  pair: Pair;
  subspace: Subspace;
  /** The solver that found the subspace. */
  solver: Solver;
  /** The dimensions that were searched. The subspace has fewer if it is only the solutions' own span. */
  searched: number;
  /** The most that could have been. */
  limit: number;
  /** The α of an aim of bounds, where it was that aim's search that found the subspace. */
  alphas?: number[];
  warnings: FitWarning[];
}

/** Accepted residuals, relative to the eigenvalue: for components, and for the axes that they are sought among. */
const [TOLERANCE, AXES_TOLERANCE] = [1e-12, 1e-10];
/** A solution weaker than the first may owe its value to directions in which no set varies; below the second it does. */
const [DOUBTFUL, EMPTY] = [1e-10, 1e-14];
/** The bytes of the WASM memory that rows and basis may fill, which leaves room for a wave of rows that is streamed. */
const HEAP_BYTES = 3.5e9;
/** Flops that take about two minutes on one core. */
const SLOW = 2.5e12;

function* iterate(pair: Pair, aim: NonNullable<Route['attempt']>, tolerance: number): Plan<RowSpace> {
  requireVariation(pair);
  const { sets, features } = pair;
  const isUsed = Int32Array.from(range(features), (j) =>
    Number(sets.some(({ variance, mean }) => variance[j] > 0 || mean[j] !== 0)),
  );
  const search = {
    samples: samplesOf(pair),
    traces: sets.map(({ trace }) => trace),
    isUsed,
    goal: aim.goal(pair),
    room: HEAP_BYTES - iterationBytes(features, aim),
    tolerance,
    mostProducts: aim.mostSteps * basisSizes(aim.count, aim.forms).block,
  };
  return yield* stage('subspace', kernel('searchRows', search));
}

function unconverged({ converged, residual, products }: RowSpace, isAxes: boolean): FitWarning[] {
  const advice = isAxes ? 'Try another preprocessWithPcaDim' : `Set preprocessWithPcaDim: ${REDUCED_AXES}`;
  const message =
    `After ${plural(products, 'product')} with the rows, the ${isAxes ? 'leading axes' : 'components'} still have a relative residual of ${formatNumber(residual)}. ` +
    `${advice}, or keep fewer columns with TopVariance.`;
  return converged ? [] : [{ code: 'not-converged', message }];
}

/** The space by iteration on the rows, or null if its answer can't be trusted and there is another route. */
function* byIteration(sources: Sets<Source>, search: Search, { attempt, limit, canForm }: Route): Plan<Space | null> {
  if (!attempt) return null;
  yield { data: bytesOf(sources), working: iterationBytes(shapeOf(sources[0])[1], attempt) };
  const pair = yield* standardizePair(sources, search.how, false);
  const isAxes = limit < pair.maxRank;
  const found = yield* iterate(pair, attempt, isAxes ? AXES_TOLERANCE : TOLERANCE);
  const isDoubtful =
    found.strengths.length < attempt.count || found.strengths.some((strength) => !(strength > DOUBTFUL));
  if (canForm ? isDoubtful || !found.converged : isDoubtful && !isAxes) return null;
  const size = search.exact ? found.axes.rows : found.strengths.filter((strength) => strength > EMPTY).length;
  const covariances = mapSets(pair.sets, (_, side) => columnRange(rowRange(found.covariances[side], 0, size), 0, size));
  const subspace = { size, basis: { axes: rowRange(found.axes, 0, size) }, covariances };
  const searched = isAxes ? size : pair.maxRank;
  return {
    pair,
    subspace,
    solver: 'iterative',
    searched,
    limit,
    alphas: found.alphas,
    warnings: unconverged(found, isAxes),
  };
}

function* byMatrices(sources: Sets<Source>, { how, keep = 1, ...request }: Search): Plan<Space> {
  const whole = yield* prepare(sources, how);
  const pair = keep < 1 ? yield* truncate(whole, keep) : whole;
  const subspace = yield* findSubspace(pair, request);
  return { pair, subspace, solver: 'dense', searched: subspace.size, limit: request.limit, warnings: [] };
}

function reduction(sources: Sets<Source>): FitWarning {
  const { rows, features } = extentOf(sources);
  const message =
    `With ${formatCount(rows)} rows and ${formatCount(features)} columns this fit has no exact route, so it searched the ${REDUCED_AXES} leading ` +
    `principal axes of both sets. Set preprocessWithPcaDim, to at most ${MOST_SOLUTIONS}, to choose their number.`;
  return { code: 'reduced', message };
}

/** How often a search is run in all, and the option that makes it more than once. */
export interface Repeats {
  times: number;
  option?: string;
}

/** Says so if these flops will take minutes, with the `ways` to avoid them beside fewer columns. */
export function announceIfSlow(flops: number, ways: readonly string[]): void {
  if (flops < SLOW) return;
  const advice = [...ways, 'keep fewer columns with TopVariance'].join(', or ');
  const message = `This fit will take minutes: roughly ${formatCount(Math.round((2 * flops) / SLOW))} on one core. To avoid that, ${advice}.`;
  announce({ code: 'slow-fit', message });
}

function warnIfSlow({ cost, limit }: Route, features: number, { times, option }: Repeats): void {
  announceIfSlow(times * cost, [
    ...(Math.min(limit, features) > 2 * REDUCED_AXES ? [`set preprocessWithPcaDim: ${REDUCED_AXES}`] : []),
    ...(times > 1 ? [`lower ${option}`] : []),
  ]);
}

/**
 * Prepares the sets, and finds the span of their rows, its leading part, or the part that holds the search's aim. With
 * `repeats`, it first says so if that will take minutes; a refit leaves them out.
 */
export function* searchSpace(sources: Sets<Source>, search: Search, repeats?: Repeats): Plan<Space> {
  const route = chooseRoute(sources, search);
  if (repeats) warnIfSlow(route, shapeOf(sources[0])[1], repeats);
  const found = yield* byIteration(sources, search, route);
  if (found) return route.isReduced ? { ...found, warnings: [reduction(sources), ...found.warnings] } : found;
  const isWarned = repeats !== undefined && repeats.times * route.cost >= SLOW;
  if (route.attempt && !route.canForm) {
    return yield* searchSpace(sources, { ...search, aim: undefined }, isWarned ? undefined : repeats);
  }
  if (route.attempt && repeats && !isWarned) {
    warnIfSlow({ ...route, cost: route.forming }, shapeOf(sources[0])[1], repeats);
  }
  return yield* byMatrices(sources, search);
}

/** The most dimensions of a search, checked to have room for `count` components. `why` says what bounds `search.limit`. */
export function requireRoom(sources: Sets<Source>, search: Search, option: string, count: number, why: string): number {
  const { limit, isReduced } = chooseRoute(sources, search);
  const reduced = `data of this size is searched in its ${limit} leading axes, unless preprocessWithPcaDim says otherwise`;
  requireComponents(option, count, limit, isReduced ? reduced : why);
  return limit;
}

/** The space for a method that takes `nComponents` and `preprocessWithPcaDim`, checked to have room for k components. */
export function* spaceFor(sources: Sets<Source>, search: Search, k: number, repeats?: Repeats): Plan<Space> {
  const features = shapeOf(sources[0])[1];
  requireRoom(sources, search, 'nComponents', k, `preprocessWithPcaDim keeps only ${search.limit}`);
  requireComponents('nComponents', k, features, `the data has only ${plural(features, 'column')}`);
  const space = yield* searchSpace(sources, search, repeats);
  requireComponents(
    'nComponents',
    k,
    space.subspace.size,
    `the ${sources.length > 2 ? '' : 'two '}sets together have rank ${space.subspace.size}`,
  );
  return space;
}

/** Whether the iteration that found a space, if one did, converged. */
export function hasConverged({ warnings }: Space): boolean {
  return warnings.every(({ code }) => code !== 'not-converged');
}
