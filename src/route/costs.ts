// What the ways to a subspace cost, in flops of a dense product on one core. Work that runs slower than such a product
// counts for more than its arithmetic. The figures depend on the data's shape alone, so that the route, and with it the
// last digits of a result, is the same on every machine.
import { basisSizes, MOST_AT_ONCE } from './eigensolvers.js';

/** The size of all sets together. */
export interface Extent {
  rows: number;
  features: number;
  /** The order of the matrices that a fit would form. */
  order: number;
  /** The rank that the shape allows. */
  maxRank: number;
  /** False for moments. */
  hasRows: boolean;
  /** The cells that dense sets store, and those that sparse sets do. */
  dense: number;
  sparse: number;
}

/** An iteration on the rows. */
export interface Iteration {
  /** The solutions that it must find, and the matrices that its problem has. */
  count: number;
  matrices: number;
  /** About how many steps it takes. */
  steps: number;
  /** The flops of all its small problems, where they are more than eigenproblems. */
  overhead?: number;
}

/** All eigenpairs, for each unit of the order cubed: 14/3 flops, at two thirds of a product's speed. */
export const EIGEN_COST = 7;
/** A Cholesky factor: 1/3 flop, a little slower than a product. */
export const CHOLESKY_COST = 0.4;
/** Coordinates for wide rows: that factor, its inverse, and the sets' covariances from it. */
const COORDINATES_COST = 1.5;
/** A pair of one row's non-zeros in a covariance. Its update is scattered, and misses the cache. */
const PAIR_COST = 15;
/** A non-zero in a pass over the rows: reading it and its index, and for each vector a scattered read and update. */
const [ENTRY_COST, ENTRY_COST_PER_VECTOR] = [25, 12];

/** The inner products of all rows with each other. */
export function gramCost({ rows, features, dense, sparse }: Extent): number {
  return rows * Math.min(rows * features, dense > 0 ? Infinity : 2 * sparse);
}

/** The covariances of all sets. */
export function covarianceCost({ rows, features, dense, sparse }: Extent): number {
  return Math.min(rows * features * features, dense > 0 ? Infinity : (PAIR_COST * sparse * sparse) / rows);
}

/** Forming the covariances or the Gram matrix, and finding the span of the rows; with `principal`, its axes. */
export function formingCost(extent: Extent, principal: boolean): number {
  const isWide = extent.order < extent.features;
  // The axes are all eigenpairs, and a product that takes the covariances into them.
  const span = principal ? EIGEN_COST + 1 : isWide ? COORDINATES_COST : CHOLESKY_COST;
  return (isWide ? gramCost(extent) : covarianceCost(extent)) + span * extent.order ** 3;
}

/**
 * The span of wide rows whose Gram matrix has turned out too coarse. The rows are made dense. Their QR is 4 flops for
 * each unit of rows²·features, at two thirds of a product's speed, and lifting the axes is 2 more. One eigenproblem shows
 * that this is needed, and another follows it.
 */
export function qrCost({ rows, features }: Extent): number {
  return rows * rows * (8 * features + 3 * EIGEN_COST * rows);
}

/** One step of an iteration. */
export function stepCost({ features, dense, sparse }: Extent, { count, matrices }: Iteration): number {
  const { block, kept, capacity } = basisSizes(count, matrices);
  const size = (kept + capacity) / 2;
  // A dense cell takes 4 flops for each vector: at a lower speed in twos, or at full speed once it has been packed.
  const pass = sparse * (ENTRY_COST + ENTRY_COST_PER_VECTOR * block) + dense * Math.min(6 * block, 20 + 4 * block);
  // The block meets the basis twice and each matrix's images once, at a third of a product's speed.
  const orthogonalizing = 6 * (2 + matrices) * block * size * features;
  // Eigenproblems as small as the basis run at half the speed of large ones.
  return pass + orthogonalizing + 2 * EIGEN_COST * matrices * size ** 3;
}

/** The bytes that an iteration holds beside the rows: its basis and images, the check's, and the sums of a wave of parts. */
export function iterationBytes(features: number, { count, matrices }: Iteration): number {
  const { block, capacity } = basisSizes(count, matrices);
  return 8 * features * ((1 + matrices) * capacity + 4 * count + 10 * Math.min(MOST_AT_ONCE, block));
}
