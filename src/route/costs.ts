// What the two routes cost, in flops of a dense product on one core. The figures depend on the data's shape alone, so
// that the route, and with it the last digits of a result, is the same on every machine.
import { isSparse } from '../data/dataset.js';
import type { Sets } from '../data/pair-input.js';
import { sum } from '../core/matrix.js';
import { basisSizes } from '../linalg/krylov/operators.js';
import { hasRows, type Source, stackedShape } from '../space/prepare.js';

/** The size of both sets together. */
export interface Extent {
  rows: number;
  features: number;
  /** The order of the matrices that a fit would form. */
  order: number;
  /** The cells that dense sets store, and those that sparse sets do. Moments have neither. */
  dense: number;
  sparse: number;
}

/** Vectors that an iterative search multiplies by: how many solutions it must find, and in about how many steps. */
export interface Iteration {
  count: number;
  /** The matrices that its problem has. */
  forms: number;
  steps: number;
}

/** Below this, forming the matrices takes less than a tenth of a second. */
const ALWAYS_FORMED = 2e9;
/** All eigenpairs of a matrix, for each unit of its order cubed. */
export const EIGEN_COST = 7;

/** The extent of the sources. */
export function extentOf(sources: Sets<Source>): Extent {
  const [rows, features] = stackedShape(sources);
  const cells = (sparse: boolean): number =>
    sum(sources.filter(hasRows).map((set) => (isSparse(set) === sparse ? set.data.length : 0)));
  return {
    rows,
    features,
    order: hasRows(sources[0]) ? Math.min(rows, features) : features,
    dense: cells(false),
    sparse: cells(true),
  };
}

/** Forming the covariances or the Gram matrix, and finding the span of the rows; with `principal`, its axes. */
export function formingCost({ rows, features, order, dense, sparse }: Extent, principal: boolean): number {
  const isWide = order < features;
  const byNonZeros = isWide ? 2 * sparse * rows : (15 * sparse * sparse) / rows;
  const products = dense + sparse === 0 ? 0 : Math.min(rows * features * order, dense > 0 ? Infinity : byNonZeros);
  return products + (principal ? EIGEN_COST + 1 : isWide ? 1.5 : 0.4) * order ** 3;
}

/** One step of an iterative search: a pass over the rows, and the upkeep of its basis. */
export function stepCost({ features, dense, sparse }: Extent, { count, forms }: Iteration): number {
  const { block, kept, capacity } = basisSizes(count, forms);
  const size = (kept + capacity) / 2;
  const passes = sparse * (25 + 12 * block) + dense * Math.min(6 * block, 20 + 4 * block);
  return passes + 6 * (2 + forms) * block * size * features + 2 * EIGEN_COST * forms * size ** 3;
}

/** The steps that an iterative search may take before forming the matrices would have been cheaper; 0 if it likely is. */
export function stepsWorthTaking(extent: Extent, iteration: Iteration, otherwise: number): number {
  const steps = Math.floor(otherwise / stepCost(extent, iteration));
  return otherwise > ALWAYS_FORMED && steps >= iteration.steps ? steps : 0;
}
