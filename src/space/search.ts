// From the sources to the subspace that a method works in, by the route that src/route chooses.
import type { Plan } from '../backend/plan.js';
import { formatCount, plural } from '../core/format.js';
import { announce, type FitWarning } from '../core/warnings.js';
import type { Sets } from '../data/sets.js';
import { chooseRoute, type Job, REDUCED_AXES, type Route, slowMinutes, type Solver } from '../route/route.js';
import type { Goal } from '../solvers/goals.js';
import { iterateOnRows } from './iteration.js';
import { extentOf, prepare, type PreparedSets, shapeOf, type Source, type Standardization } from './prepare.js';
import { findSubspace, requireComponents, type Subspace, type SubspaceRequest } from './subspace.js';
import { truncate } from './truncate.js';

/** What a method asks of its subspace. */
export interface Search extends Job, SubspaceRequest {
  how: Standardization;
  /** What the job's iteration seeks, if it has one. */
  goal?(prepared: PreparedSets): Goal;
}

/** The prepared sets, and the subspace that holds the solutions. */
export interface SearchResult {
  prepared: PreparedSets;
  subspace: Subspace;
  /** The α that a goal of bounds ended at. */
  alphas?: number[];
  warnings: FitWarning[];
  /** The solver that found the subspace. */
  solver: Solver;
  /** The dimensions that were searched. The subspace has fewer if it is only the solutions' own span. */
  searched: number;
  /** The most that could have been. */
  limit: number;
}

/** How often a search is run in all, and the option that makes it more than once. */
export interface Repeats {
  times: number;
  option?: string;
}

/** The route that a search takes first. */
export function routeOf(sources: Sets<Source>, search: Search): Route {
  return chooseRoute(extentOf(sources, search.how.center), search);
}

/** Says so if these flops will take minutes, with the `ways` to avoid them beside fewer columns. Returns whether it did. */
export function announceIfSlow(flops: number, ways: readonly string[]): boolean {
  const minutes = slowMinutes(flops);
  if (minutes === 0) return false;
  const advice = [...ways, 'keep fewer columns with TopVariance'].join(', or ');
  const message = `This fit will take minutes: roughly ${formatCount(minutes)} on one core. To avoid that, ${advice}.`;
  announce({ code: 'slow-fit', message });
  return true;
}

/** Announces a slow search once, as soon as a route is known to cost that much. A refit has no `repeats`, and says nothing. */
function slowNotice(search: Search, size: number, repeats?: Repeats): (flops: number, way?: string) => void {
  let isSaid = false;
  return (flops, way) => {
    if (!repeats || isSaid) return;
    isSaid = announceIfSlow(repeats.times * flops, [
      ...(way ? [way] : size > 2 * REDUCED_AXES ? [`set preprocessWithPcaDim: ${REDUCED_AXES}`] : []),
      ...(search.solver === 'dense' || search.solver === 'iterative' ? ['leave solver out'] : []),
      ...(search.shortcuts ?? []),
      ...(repeats.times > 1 ? [`lower ${repeats.option}`] : []),
    ]);
  };
}

/**
 * Prepares the sets, and finds the span of their rows, its leading part, or the part that holds the search's goal. With
 * `repeats`, it first says so if that will take minutes; a refit leaves them out.
 */
export function* searchSpace(sources: Sets<Source>, search: Search, repeats?: Repeats): Plan<SearchResult> {
  const { how, limit, keep = 1 } = search;
  const extent = extentOf(sources, how.center);
  const route = chooseRoute(extent, search);
  const expect = slowNotice(search, Math.min(route.limit, extent.features), repeats);
  expect(route.cost);
  const iterated = yield* iterateOnRows(sources, search, route);
  if (iterated) return iterated;

  expect(route.denseCost);
  const whole = yield* prepare(sources, how);
  const prepared = keep < 1 ? yield* truncate(whole, keep) : whole;
  // Only the Gram matrix shows that wide data needs a QR, beside which an iteration may be cheap after all.
  const coarse = chooseRoute(extent, search, true);
  const proceed = (needsQr: boolean): boolean => {
    if (needsQr) expect(coarse.denseCost, 'standardize the columns and drop rows that nearly repeat others');
    return true;
  };
  let subspace = yield* findSubspace(prepared, search, coarse.iteration && !route.iteration ? () => false : proceed);
  if (!subspace) {
    expect(coarse.cost);
    const instead = yield* iterateOnRows(sources, search, coarse, prepared);
    if (instead) return instead;
    subspace = (yield* findSubspace(prepared, search, proceed)) as Subspace;
  }
  return { prepared, subspace, solver: 'dense', searched: subspace.size, limit, warnings: [] };
}

/** The most dimensions of a search, checked to have room for `count` components. `why` says what bounds `search.limit`. */
export function requireRoom(sources: Sets<Source>, search: Search, option: string, count: number, why: string): number {
  const { limit, reduced } = routeOf(sources, search);
  const inAxes = `data of this size is searched in its ${limit} leading axes, unless preprocessWithPcaDim says otherwise`;
  requireComponents(option, count, limit, reduced ? inAxes : why);
  return limit;
}

/** The space for a method that takes `nComponents` and `preprocessWithPcaDim`, checked to have room for k components. */
export function* spaceFor(sources: Sets<Source>, search: Search, k: number, repeats?: Repeats): Plan<SearchResult> {
  const features = shapeOf(sources[0])[1];
  requireRoom(sources, search, 'nComponents', k, `preprocessWithPcaDim keeps only ${search.limit}`);
  requireComponents('nComponents', k, features, `the data has only ${plural(features, 'column')}`);
  const space = yield* searchSpace(sources, search, repeats);
  const { size } = space.subspace;
  requireComponents('nComponents', k, size, `the ${sources.length > 2 ? '' : 'two '}sets together have rank ${size}`);
  return space;
}

/** Whether the iteration that found a space, if one did, converged. */
export function hasConverged({ warnings }: SearchResult): boolean {
  return warnings.every(({ code }) => code !== 'not-converged');
}
