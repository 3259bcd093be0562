// Which way a fit takes to its subspace: through the covariances or the Gram matrix, or by iterating on the rows.
import { ValidationError } from '../core/errors.js';
import { formatBytes, formatCount } from '../core/format.js';
import { fitsMemory } from '../core/limits.js';
import { type Extent, formingCost, type Iteration, iterationBytes, qrCost, stepCost } from './costs.js';
import { MAX_ORDER, requireOrder, squaresBytes, WAY_OUT } from './size.js';
import { axesIteration, type Workload } from './workloads.js';

/** How a fit finds its components: from the covariances or the Gram matrix, or by iterating on the rows. */
export type Solver = 'dense' | 'iterative';

/** A method's workload, and the options that bear on its route. */
export interface Job extends Workload {
  /** The most dimensions. With fewer than the rank, the leading principal axes are kept. */
  limit: number;
  /** Whether the basis must be the principal axes, even where the features themselves would span the same space. */
  principal?: boolean;
  /** Below 1, each set is first cut to this share of its singular values. */
  keep?: number;
  /** The user's choice. The default, 'auto', takes the cheaper. */
  solver?: Solver | 'auto';
}

/** A way to a subspace. */
export interface Route {
  /** The iteration to run, or null to form the matrices. With `mayGiveWay`, they take over if its answer is in doubt. */
  iteration: (Iteration & { maxSteps: number; mayGiveWay: boolean }) | null;
  /** The most dimensions. */
  limit: number;
  /** Where that is fewer than were asked for, the warning that says why no iteration could do the job as it was. */
  reduced: string | null;
  /** The flops to expect, and those of going through the matrices. */
  cost: number;
  denseCost: number;
}

/** The leading axes that a fit goes on in where it has no exact route. Single-cell pipelines keep as many. */
export const REDUCED_AXES = 50;
/** The most solutions of an iteration. Beyond, its small problem costs as much as a dense one of some thousands. */
const MOST_SOLUTIONS = 500;
/** Of the 4 GB that WASM can address, an iteration's vectors may take half. With the rows, they leave room to stream more. */
const [MOST_BASIS_BYTES, MOST_RESIDENT_BYTES] = [2e9, 3.5e9];
/** The most steps of an iteration: several times what α = 1000 takes. */
const MOST_STEPS = 5000;
/** Below this, forming the matrices takes less than a tenth of a second, so nothing is gained by iterating. */
const ALWAYS_FORMED = 2e9;
/** The flops that one core does in a minute. A fit of two minutes or more is announced. */
const MINUTE = 1.25e12;

/** The minutes that so many flops take on one core, or 0 if they are too few to announce. */
export function slowMinutes(flops: number): number {
  return flops < 2 * MINUTE ? 0 : Math.round(flops / MINUTE);
}

/** The bytes of the Blas's memory in which the rows may stay during an iteration. */
export function roomForRows(features: number, iteration: Iteration): number {
  return MOST_RESIDENT_BYTES - iterationBytes(features, iteration);
}

/** Whether any route finds so many leading axes of data whose matrices have this order. */
export function canFindAxes(count: number, order: number): boolean {
  return order <= MAX_ORDER || count <= MOST_SOLUTIONS;
}

/** The iteration that would do the job, or why there is none. */
function iterationFor({ features, maxRank, hasRows }: Extent, job: Job): Iteration | string {
  if (!hasRows) return 'moments have no rows to iterate on';
  if ((job.keep ?? 1) < 1) return "rPcaKeep needs each set's whole decomposition";
  const isCut = job.limit < maxRank;
  const iteration = isCut ? axesIteration(job.limit) : job.iteration;
  if (typeof iteration === 'string') return iteration;
  const sought = `${formatCount(iteration.count)} ${isCut ? 'axes' : 'components'}`;
  if (iteration.count > MOST_SOLUTIONS) {
    const limit = `can't find ${sought}, since its limit is ${MOST_SOLUTIONS}`;
    return typeof job.iteration === 'string' ? `${job.iteration}. It also ${limit}` : `an iteration ${limit}`;
  }
  const bytes = iterationBytes(features, iteration);
  if (bytes <= MOST_BASIS_BYTES) return iteration;
  return `a search for ${sought} would hold ${formatBytes(bytes)} of vectors, and the limit is ${formatBytes(MOST_BASIS_BYTES)}`;
}

/**
 * Chooses by cost, unless the job names its solver. `isCoarse` is for wide data whose Gram matrix has been formed, and
 * has turned out too coarse. Throws, at once, if no route can do the job.
 */
export function chooseRoute(extent: Extent, job: Job, isCoarse: boolean = false): Route {
  const { rows, features, order, maxRank, hasRows } = extent;
  const { limit, solver = 'auto', keep = 1 } = job;
  const what = `A fit of ${formatCount(rows)} rows by ${formatCount(features)} columns`;
  const isCut = limit < maxRank;
  const work = job.work(Math.min(limit, order), features);
  const denseCost = work + (isCoarse ? qrCost(extent) : formingCost(extent, isCut || Boolean(job.principal)));
  const dense: Route = { iteration: null, limit, reduced: null, cost: denseCost, denseCost };
  const iteration = iterationFor(extent, job);

  if (solver !== 'dense' && typeof iteration !== 'string') {
    // The method's own work follows a search for axes, and is replaced by any other search.
    const [rest, perStep] = [isCut ? work : (iteration.overhead ?? 0), stepCost(extent, iteration)];
    const mayGiveWay = solver === 'auto' && order <= MAX_ORDER && fitsMemory(squaresBytes(order));
    // An iteration gives way once it has cost as much as the matrices would have.
    const maxSteps = Math.min(MOST_STEPS, mayGiveWay ? Math.floor((denseCost - rest) / perStep) : Infinity);
    if (mayGiveWay && (denseCost - rest <= ALWAYS_FORMED || (denseCost - rest) / perStep < iteration.steps)) {
      return dense;
    }
    const cost = Math.min(maxSteps, iteration.steps) * perStep + rest;
    return { ...dense, iteration: { ...iteration, maxSteps, mayGiveWay }, cost };
  }
  if (solver !== 'dense' && order > MAX_ORDER && hasRows && keep === 1) {
    if (limit <= REDUCED_AXES) throw new ValidationError(`${what} is too large: even ${iteration}. ${WAY_OUT}`);
    const reduced =
      `This fit searched only the ${REDUCED_AXES} leading principal axes of both sets. Its ${formatCount(rows)} rows and ${formatCount(features)} columns ` +
      `are past the ${formatCount(MAX_ORDER)} of a formed matrix, and ${iteration}. Set preprocessWithPcaDim, to at most ${MOST_SOLUTIONS}, to choose the number of axes.`;
    return { ...chooseRoute(extent, { ...job, limit: REDUCED_AXES }), reduced };
  }
  if (solver === 'iterative') {
    const most = formatCount(Math.min(maxRank, MOST_SOLUTIONS + 1));
    const inAxes = hasRows && keep === 1 ? `, or set preprocessWithPcaDim below ${most}` : '';
    throw new ValidationError(`solver 'iterative' can't serve this fit: ${iteration}. Leave solver out${inAxes}.`);
  }
  if (keep < 1) requireOrder(order, `${what} with rPcaKeep`);
  else if (solver === 'dense' && hasRows) requireOrder(order, `${what} with solver 'dense'`, 'Leave solver out.');
  else requireOrder(order, what);
  return dense;
}
