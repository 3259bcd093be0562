// How a null gets the sets of each deal or shuffle, and what a deal costs, in the units of costs.ts.
import { fitsMemory } from '../core/limits.js';
import { CHOLESKY_COST, covarianceCost, type Extent } from './costs.js';
import type { Job, Route } from './route.js';
import { MAX_ORDER, squaresBytes } from './size.js';

/**
 * `refit` fits the dealt rows anew. The others use that the products of all rows are the same in every deal, so that the
 * smaller set's give both: `rows` forms those from its rows, and `blocks` adds up those of its subjects.
 */
export type DealRoute = 'refit' | 'rows' | 'blocks';

/** Both ends of a null spectrum take about 150 steps of Lanczos's method, each three slow passes over a triangle. */
const LANCZOS_COST = 150 * 12;
/** Adding a block's products, for each entry. It waits for memory. */
const ADDING_COST = 15;
/** Each worker holds the products of all blocks, which may take this many bytes. */
const MOST_BLOCK_BYTES = 1e9;

/** The cheapest way to a deal, given a refit's `job` and `route`, the `smaller` set's rows, and any subjects' `blocks`. */
export function chooseDealRoute(
  extent: Extent,
  job: Job,
  route: Route,
  smaller: number,
  blocks: number | null,
): { route: DealRoute; cost: number } {
  const { rows, features: p, maxRank } = extent;
  const refit = { route: 'refit', cost: route.cost } as const;
  const searchesColumns = p > 1 && Math.min(maxRank, route.limit) >= p && (job.keep ?? 1) === 1;
  if (!searchesColumns || job.solver === 'iterative' || p > MAX_ORDER || !fitsMemory(squaresBytes(p))) return refit;
  const solving = p * p * (CHOLESKY_COST * p + Math.min(LANCZOS_COST, 3 * p));
  const byRows = (covarianceCost(extent) * smaller) / rows;
  const blockBytes = 8 * p * p * (blocks ?? Infinity);
  const hasRoom = blockBytes <= MOST_BLOCK_BYTES && fitsMemory(4 * blockBytes + squaresBytes(p));
  const byBlocks = hasRoom ? (ADDING_COST * blockBytes) / 16 : Infinity;
  const cost = solving + Math.min(byRows, byBlocks);
  return cost < route.cost ? { route: byBlocks < byRows ? 'blocks' : 'rows', cost } : refit;
}

/** Each worker holds a set whole in the Blas's memory, if it has at most so many cells. */
const MOST_SHUFFLED_CELLS = 2 ** 24;

/**
 * Whether gcPCA's shuffles need only the products of the shuffled columns, which are centred once for all. That saves a
 * quarter of the time, where a refit would form the covariances of dense rows.
 */
export function shufflesInPlace({ rows, features }: Extent, job: Job, route: Route): boolean {
  return !route.iteration && (job.keep ?? 1) === 1 && features <= rows && rows * features <= MOST_SHUFFLED_CELLS;
}
