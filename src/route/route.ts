// Which way a fit takes to its subspace: through the covariances or the Gram matrix, or by iterating on the rows.
import type { Sets } from '../data/pair-input.js';
import { ValidationError } from '../core/errors.js';
import { formatBytes, formatCount } from '../core/format.js';
import { bytesOf, fitsMemory, requireMemory } from '../core/limits.js';
import { basisSizes } from '../linalg/krylov/operators.js';
import type { Goal } from '../linalg/krylov/ritz-problems.js';
import { extentOf, formingCost, type Iteration, stepCost, stepsWorthTaking } from './costs.js';
import { hasRows, type Pair, type Source, type Standardization } from '../space/prepare.js';
import { MAX_ORDER, requireOrder, squaresBytes, WAY_OUT } from '../space/size.js';
import type { SubspaceRequest } from '../space/subspace.js';

/** A few solutions that are all that a fit needs, so that it can do with their span. */
export interface Aim extends Iteration {
  goal(pair: Pair): Goal;
}

/** How a fit finds its components: from the covariances or the Gram matrix, or by iterating on the rows. */
export type Solver = 'dense' | 'iterative';

/** What a method asks of its subspace. */
export interface Search extends SubspaceRequest {
  how: Standardization;
  /** Below 1, each set is first cut to this share of its singular values. */
  keep?: number;
  aim?: Aim;
  /** The user's choice. The default, 'auto', takes the cheaper. */
  solver?: Solver | 'auto';
  /** The flops of the method itself in a subspace of this size, among so many features. */
  work(size: number, features: number): number;
}

/** A way to a subspace. */
export interface Route {
  /** The most dimensions. */
  limit: number;
  /** Whether that is fewer than were asked for. */
  isReduced: boolean;
  /** The iteration to try first, with the most steps that it may take. */
  attempt: (Aim & { mostSteps: number }) | null;
  /** Whether the matrices can be formed. */
  canForm: boolean;
  /** The flops to expect, and those of forming the matrices. */
  cost: number;
  forming: number;
}

/** The leading axes that a fit goes on in where it has no exact route. */
export const REDUCED_AXES = 50;
/** The most solutions of an iteration, and the most bytes of its basis. */
export const MOST_SOLUTIONS = 500;
const MOST_BASIS_BYTES = 2e9;
/** The most steps of an iteration that has no other route to give way to. */
const MOST_STEPS = 5000;

/** The bytes that an iteration holds beside the rows: its basis and images, and the sums of a wave of parts. */
export function iterationBytes(features: number, { count, forms }: Iteration): number {
  const { block, capacity } = basisSizes(count, forms);
  return 8 * features * ((1 + forms) * capacity + 4 * count + 10 * Math.min(8, block));
}

/** The top `count` right singular vectors of both sets together. */
function leadingAxes(count: number): Aim {
  const goal = ({ sets }: Pair): Goal => ({ kind: 'eigen', weights: sets.map((set) => set.count - 1), count });
  return { count, forms: 1, steps: 40 + (14 * count) / basisSizes(count, 1).block, goal };
}

/** Chooses by cost. Throws, at once, if the data is too large for any route. */
export function chooseRoute(sources: Sets<Source>, search: Search): Route {
  const extent = extentOf(sources);
  const { rows, features, order } = extent;
  const { limit, how, keep = 1 } = search;
  const work = (size: number): number => search.work(size, features);
  const what = `A fit of ${formatCount(rows)} rows by ${formatCount(features)} columns`;
  const isCut = limit < Math.min(features, rows - (how.center ? sources.length : 0));
  const aim = isCut ? leadingAxes(limit) : search.aim;
  const hasOperators = hasRows(sources[0]) && keep === 1;
  const isFeasible = (it: Aim): boolean =>
    hasOperators && it.count <= MOST_SOLUTIONS && iterationBytes(features, it) <= MOST_BASIS_BYTES;
  const canForm = order <= MAX_ORDER && fitsMemory(squaresBytes(order));
  const forming = formingCost(extent, isCut || Boolean(search.principal)) + work(Math.min(limit, order));
  if (aim && isFeasible(aim)) {
    const mostSteps = canForm
      ? Math.min(MOST_STEPS, stepsWorthTaking(extent, aim, forming - (isCut ? work(limit) : 0)))
      : MOST_STEPS;
    const cost = Math.min(mostSteps, aim.steps) * stepCost(extent, aim) + work(aim.count);
    if (!canForm) requireMemory(iterationBytes(features, aim) + bytesOf(sources), what, WAY_OUT);
    if (mostSteps > 0) return { limit, isReduced: false, attempt: { ...aim, mostSteps }, canForm, cost, forming };
  }
  if (order > MAX_ORDER && hasOperators) {
    if (limit > REDUCED_AXES) return { ...chooseRoute(sources, { ...search, limit: REDUCED_AXES }), isReduced: true };
    throw new ValidationError(
      `${what} is too large: even a search for ${limit} axes would hold ${formatBytes(iterationBytes(features, leadingAxes(limit)))} of vectors, ` +
        `and the limit is ${formatBytes(MOST_BASIS_BYTES)}. ${WAY_OUT}`,
    );
  }
  requireOrder(order, keep < 1 ? `${what} with rPcaKeep` : what);
  return { limit, isReduced: false, attempt: null, canForm, cost: forming, forming };
}
