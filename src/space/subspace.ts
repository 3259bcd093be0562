// The space that the components are sought in: directions along which at least one set varies. All solvers work in its
// coordinates, whether the data is tall or wide, dense or sparse.
import type { Spectrum } from '../backend/kernels/eigen.js';
import type { ScaledRows } from '../backend/kernels/panels.js';
import { kernel, type Plan, stage } from '../backend/plan.js';
import { eachSet, mapSets, type Sets } from '../data/sets.js';
import { NoVariationError, ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';
import {
  columnRange,
  diagonalOf,
  identity,
  type Matrix,
  matrix,
  pickColumns,
  pickRows,
  range,
  rowRange,
  scaleRows,
  sum,
} from '../core/matrix.js';
import type { Job } from '../route/route.js';
import { requireVectors } from '../route/size.js';
import { type FormedSets, prepare, type PreparedSets, rowSpans, scaledSetsOf } from './prepare.js';
import { restrict, times, timesTransposed, weightedSum } from './products.js';
import { hasIndependentColumns, isResolved, leading, principalAxes, rankFloor } from './rank.js';
import { combineRows } from './row-blocks.js';

/** An orthonormal basis: some of the features themselves, explicit rows, or weights on the data's own rows. */
export type Basis =
  { features: number; columns: number[] } | { axes: Matrix } | { scaledSets: ScaledRows[]; weights: Matrix };

/** A subspace, and each set's covariance in its coordinates. */
export interface Subspace {
  size: number;
  basis: Basis;
  covariances: Sets<Matrix>;
}

/** Which subspace is wanted. */
export interface SubspaceRequest extends Pick<Job, 'limit' | 'principal'> {
  /** Whether to take `limit` dimensions whatever the rank. Only the covariances of such a subspace are of use. */
  exact?: boolean;
}

/**
 * Asked before wide data goes on without a Cholesky factor of its Gram matrix, and again once it is known to need a QR.
 * False ends the search.
 */
export type Proceed = (needsQr: boolean) => boolean;

/** Rows of coordinates as rows of loadings. */
export function* lift(basis: Basis, coordinates: Matrix): Plan<Matrix> {
  if ('axes' in basis) return yield* times(coordinates, basis.axes);
  if ('weights' in basis) return yield* combineRows(basis.scaledSets, yield* times(coordinates, basis.weights));
  const { features, columns } = basis;
  if (columns.length === features) return coordinates;
  const result = matrix(coordinates.rows, features);
  for (let i = 0, at = 0; i < result.rows; i++) {
    for (const j of columns) result.data[i * features + j] = coordinates.data[at++];
  }
  return result;
}

/** The basis vectors themselves, as rows over the features. */
export function* vectorsOf(basis: Basis): Plan<Matrix> {
  if ('axes' in basis) return basis.axes;
  if ('weights' in basis) return yield* combineRows(basis.scaledSets, basis.weights);
  return yield* lift(basis, identity(basis.columns.length));
}

/** `most` is one more bound on the rank. */
function* axesOf(
  prepared: FormedSets,
  gram: Matrix,
  { limit, exact }: SubspaceRequest,
  most: number = Infinity,
): Plan<Spectrum & { hasWeak?: boolean }> {
  if (exact) return leading(yield* kernel('eigen', { a: gram }), limit);
  return yield* principalAxes(prepared, gram, Math.min(limit, prepared.maxRank, most));
}

function* tallSubspace(prepared: FormedSets, products: Sets<Matrix>, request: SubspaceRequest): Plan<Subspace> {
  const { features } = prepared;
  const weights = mapSets(prepared.sets, ({ count }) => count - 1);
  const diagonals = products.map(diagonalOf);
  const squares = diagonals[0].map((_, j) => sum(diagonals.map((own, side) => weights[side] * own[j])));
  const pooled =
    products.length > 2 ? { a: weightedSum(products, weights) } : { a: products[0], b: products[1], weights };
  const columns = range(features).filter((j) => squares[j] > 0);
  const spansAll = request.exact
    ? request.limit === columns.length
    : Math.min(request.limit, prepared.maxRank) >= columns.length;
  if (spansAll && !request.principal && (request.exact || (yield* hasIndependentColumns(prepared, pooled, squares)))) {
    const pick = (product: Matrix): Matrix =>
      columns.length === features ? product : pickColumns(pickRows(product, columns), columns);
    return { size: columns.length, basis: { features, columns }, covariances: mapSets(products, pick) };
  }
  const gram = weightedSum(products, weights);
  const { vectors: axes } = yield* axesOf(prepared, gram, request, columns.length);
  // A column that never varies gets a loading of exactly 0.
  squares.forEach((square, j) => {
    for (let i = 0; square === 0 && i < axes.rows; i++) axes.data[i * features + j] = 0;
  });
  return {
    size: axes.rows,
    basis: { axes },
    covariances: yield* eachSet(products, (product) => restrict(product, axes)),
  };
}

/** Wide data whose Gram matrix is too coarse: Householder QR turns it into a square problem with no loss. */
function* subspaceByQr(prepared: FormedSets, largest: number, limit: number): Plan<Subspace> {
  requireVectors(2 * sum(prepared.sets.map(({ count }) => count)), prepared.features, 'Standardize the columns');
  const { coordinates, basis } = yield* kernel('qr', { scaledSets: scaledSetsOf(prepared) });
  const parts = mapSets(rowSpans(prepared.sets), (span) => rowRange(coordinates, ...span));
  const square = yield* prepare(parts, { center: false, divisor: null });
  const { products } = square.inner as { products: Sets<Matrix> };
  const noise = Math.sqrt(rankFloor(prepared, largest));
  const inner = yield* tallSubspace({ ...square, noise }, products, { limit, principal: true });
  return { ...inner, basis: { axes: yield* times(yield* vectorsOf(inner.basis), basis) } };
}

/** The whole span of wide data whose rows are clearly independent, but for their centring. It needs no eigenvectors. */
function* subspaceByCholesky(prepared: FormedSets, gram: Matrix): Plan<Subspace | null> {
  const counts = prepared.sets.map(({ count }) => count);
  const found = yield* kernel('rowCoordinates', { gram, counts, centred: prepared.maxRank < gram.rows });
  if (!found.weights || !isResolved(prepared, found.smallest, found.largest)) return null;
  const covariances = mapSets(prepared.sets, (_, side) => found.covariances[side]);
  return {
    size: found.weights.rows,
    basis: { scaledSets: scaledSetsOf(prepared), weights: found.weights },
    covariances,
  };
}

function* wideSubspace(
  prepared: FormedSets,
  gram: Matrix,
  request: SubspaceRequest,
  proceed: Proceed,
): Plan<Subspace | null> {
  const isWhole = request.limit >= prepared.maxRank && !request.principal && !prepared.sets[0].kept;
  const whole = isWhole ? yield* subspaceByCholesky(prepared, gram) : null;
  if (whole || (isWhole && !proceed(false))) return whole;
  const { values, vectors, hasWeak } = yield* axesOf(prepared, gram, request);
  if (hasWeak) {
    return proceed(true) ? yield* subspaceByQr(prepared, values[0], Math.min(request.limit, prepared.maxRank)) : null;
  }
  const singular = values.map((value) => Math.sqrt(Math.max(0, value)));
  const covariances = yield* eachSet(rowSpans(prepared.sets), ([start, end]) => {
    const half = scaleRows(columnRange(vectors, start, end), (i) => singular[i] / Math.sqrt(end - start - 1));
    return timesTransposed(half, half);
  });
  const basis = { scaledSets: scaledSetsOf(prepared), weights: scaleRows(vectors, (i) => 1 / singular[i]) };
  return { size: values.length, basis, covariances };
}

/** Throws unless some column varies. */
export function requireVariation({ sets }: PreparedSets): void {
  if (sets.some(({ trace }) => trace > 0)) return;
  throw new NoVariationError('No column varies in the target or in the background, so there is no direction to find.');
}

/** The span of both sets' rows, or its leading part. Null if `proceed` ends the search. */
export function findSubspace(prepared: FormedSets, request: SubspaceRequest, proceed: Proceed): Plan<Subspace | null> {
  const { inner } = prepared;
  requireVariation(prepared);
  return stage(
    'subspace',
    'gram' in inner
      ? wideSubspace(prepared, inner.gram, request, proceed)
      : tallSubspace(prepared, inner.products, request),
  );
}

/** Throws if more components are wanted than there are directions. `why` says what bounds them. */
export function requireComponents(option: string, wanted: number, available: number, why: string): void {
  if (wanted <= available) return;
  throw new ValidationError(
    `${option} asks for ${plural(wanted, 'component')}, but ${why}. Set ${option} to at most ${available}.`,
  );
}
