// The first step of every fit: each set's own centring and scaling, and the inner products of the standardized data.
import type { ScaledRows } from '../backend/kernels/panels.js';
import type { Plan } from '../backend/plan.js';
import { type Dataset, isSparse } from '../data/dataset.js';
import { labelOf, mapSets, type Sets } from '../data/sets.js';
import { addOuterProduct, meanOf, type Scatter } from '../data/scatter.js';
import type { Span } from '../data/spans.js';
import { ValidationError } from '../core/errors.js';
import { bytesOf } from '../core/limits.js';
import { EPSILON } from '../linalg/dense/basics.js';
import { type Matrix, stack, sum } from '../core/matrix.js';
import { gramOfRows, summarize } from './row-blocks.js';
import { squaresBytes } from '../route/size.js';
import type { Extent } from '../route/costs.js';

/** What a fit starts from: a set's rows, or its moments alone. */
export type Source = Dataset | Scatter;

/** Whether a source has rows. */
export function hasRows(source: Source): source is Dataset {
  return !('count' in source);
}

/** A source's rows and columns. */
export function shapeOf(source: Source): [number, number] {
  return hasRows(source) ? [source.rows, source.cols] : [source.count, source.origin.length];
}

/** The size of the sources together, which are to be centred or not. */
export function extentOf(sources: Sets<Source>, center: boolean = true): Extent {
  const [rows, features] = [sum(sources.map((source) => shapeOf(source)[0])), shapeOf(sources[0])[1]];
  const sets = sources.filter(hasRows);
  const cells = (sparse: boolean): number => sum(sets.map((set) => (isSparse(set) === sparse ? set.data.length : 0)));
  const order = sets.length > 0 ? Math.min(rows, features) : features;
  const maxRank = Math.min(features, rows - (center ? sources.length : 0));
  return { rows, features, order, maxRank, hasRows: sets.length > 0, dense: cells(false), sparse: cells(true) };
}

/** How a set is standardized. */
export interface Standardization {
  center: boolean;
  /** For n rows, what a column's centred sum of squares is divided by to give its variance. Null for no scaling. */
  divisor: ((n: number) => number) | null;
  /** Whether all sets are scaled by the mean of their variances, and not each by its own. */
  isPooled?: boolean;
  /** Whether a set of n rows is also divided by √(n − 1), which gives its own columns unit norm. */
  byNorm?: boolean;
}

/** A row x is standardized to (x − shift)/scale. */
export interface Scaling {
  shift: Float64Array;
  scale: Float64Array;
}

/** The rows, to be read in standardized units; without a scaling, as they are. */
export function scaledRowsOf(data: Dataset, scaling?: Scaling): ScaledRows {
  if (!scaling) return { data, shift: new Float64Array(data.cols), factor: new Float64Array(data.cols).fill(1) };
  return { data, shift: scaling.shift, factor: scaling.scale.map((value) => 1 / value) };
}

/** One standardized set. */
export interface PreparedSet extends Scaling {
  count: number;
  /** What its shifted columns are multiplied by: 1/scale, or 0 for a centred one that doesn't vary. */
  factor: Float64Array;
  /** Its rows, unless the fit is from moments. */
  scaled: ScaledRows | null;
  /** Its column means, which are 0 if it was centred. */
  mean: Float64Array;
  /** Its column variances. */
  variance: Float64Array;
  /** The trace of Aᵀ·A/(n − 1): its total variance, if it was centred. */
  trace: number;
  /** Its covariance, if that was formed. */
  covariance: Matrix | null;
  /** Where it was truncated: the orthonormal directions kept, among the rows for wide data and else the features. */
  kept: Matrix | null;
}

/** The target and the background, or each of UCA's backgrounds, standardized. X is all of them, one below another. */
export interface PreparedSets {
  sets: Sets<PreparedSet>;
  features: number;
  /** An upper bound on X's rank. */
  maxRank: number;
  /** The singular values of X that the rounding of the means can account for. */
  noise: number;
  /** The relative error of moments that were rounded elsewhere, or 0. */
  precision: number;
}

/**
 * Prepared sets with their inner products. Wide data has X·Xᵀ. Other data has Aᵀ·A/(nA − 1) and the same of B, which are the
 * covariances if the sets were centred.
 */
export interface FormedSets extends PreparedSets {
  inner: { gram: Matrix } | { products: Sets<Matrix> };
}

/** Whether each column varies. A spread within the rounding of the mean is no variation. */
function varyingColumns(moments: Scatter, label: string): boolean[] {
  const { count, squares } = moments;
  return Array.from(meanOf(moments), (mean, j) => {
    if (mean !== 0 && Math.abs(mean) < 1e-140 && squares[j] < 1e-280) {
      throw new ValidationError(`${label}: column ${j} is so small that its squares underflow. Rescale the data.`);
    }
    return Math.sqrt(squares[j] / count) > EPSILON * Math.abs(mean);
  });
}

/**
 * What each set's columns are divided by. One that is constant in a set takes its spread in the sets where it varies,
 * so that the score of a new row doesn't depend on the column's unit.
 */
function scalesOf(moments: readonly Scatter[], varying: boolean[][], how: Standardization): Float64Array[] {
  const { divisor, isPooled, byNorm } = how;
  if (!divisor) return moments.map(({ squares }) => squares.map(() => 1));
  const variances = moments.map(({ count, squares }, side) =>
    squares.map((square, j) => (varying[side][j] ? square / divisor(count) : 0)),
  );
  const shared = variances[0].map((_, j) => {
    let [total, sets] = [0, 0];
    for (const own of variances) [total, sets] = [total + own[j], sets + Number(isPooled || own[j] > 0)];
    return total > 0 ? total / sets : Number(isPooled ?? false);
  });
  return variances.map((own, side) => {
    const weight = byNorm ? moments[side].count - 1 : 1;
    return own.map((variance, j) => Math.sqrt(weight * (isPooled || variance === 0 ? shared[j] : variance)) || 1);
  });
}

function standardize(
  source: Source,
  moments: Scatter,
  center: boolean,
  scale: Float64Array,
  varies: boolean[],
): PreparedSet {
  const { count, squares, products } = moments;
  const mean = meanOf(moments);
  const factor = scale.map((value, j) => (varies[j] || !center ? 1 / value : 0));
  const zeros = new Float64Array(mean.length);
  const shift = center ? mean : zeros;
  const covariance = products && (hasRows(source) ? products : stack([products]));
  if (covariance) {
    const { data, rows: n } = covariance;
    const weights = factor.map((value) => value / Math.sqrt(count - 1));
    for (let i = 0, at = 0; i < n; i++) for (let j = 0; j < n; j++) data[at++] *= weights[i] * weights[j];
  }
  const scaled = hasRows(source) ? { data: source, shift, factor } : null;
  const variance = squares.map((square, j) => (square * factor[j] * factor[j]) / (count - 1));
  const trace = sum(variance) + (center ? 0 : (count / (count - 1)) * sum(mean.map((value) => value * value)));
  return { count, shift, scale, factor, scaled, mean: center ? zeros : mean, variance, trace, covariance, kept: null };
}

function uncentredProducts({ count, mean, covariance }: PreparedSet): Matrix {
  if (!mean.some(Boolean)) return covariance as Matrix;
  const products = stack([covariance as Matrix]);
  addOuterProduct(products, count / (count - 1), mean);
  return products;
}

/** Where each set's rows stand in X. */
export function rowSpans(sets: Sets<{ count: number }>): Sets<Span> {
  let top = 0;
  return mapSets(sets, ({ count }) => [top, (top += count)]);
}

/** The rows of the sets, if they have any. */
export function scaledSetsOf({ sets }: Pick<PreparedSets, 'sets'>): ScaledRows[] {
  return sets.flatMap(({ scaled }) => scaled ?? []);
}

/** Standardizes both sets, and forms their covariances if asked to. Moments come with theirs. */
export function* standardizeSets(
  sources: Sets<Source>,
  how: Standardization,
  withProducts: boolean,
): Plan<PreparedSets> {
  const { features, maxRank } = extentOf(sources, how.center);
  const datasets = sources.filter(hasRows);
  const moments =
    datasets.length > 0
      ? yield* summarize(withProducts ? 'covariance' : 'statistics', datasets, withProducts)
      : (sources as Sets<Scatter>);
  const varying = moments.map((own, side) => varyingColumns(own, labelOf(side, sources.length)));
  const scales = scalesOf(moments, varying, how);
  const sets = mapSets(sources, (source, side) =>
    standardize(source, moments[side], how.center, scales[side], varying[side]),
  );
  const shifted = sets.map(({ count, shift, factor, scaled }) =>
    scaled ? count * sum(shift.map((value, j) => (EPSILON * value * factor[j]) ** 2)) : 0,
  );
  const precision = Math.max(...sources.map((source) => (hasRows(source) ? 0 : source.precision)));
  return { sets, features, maxRank, noise: Math.sqrt(sum(shifted)), precision };
}

/** Standardizes both sets, and forms their inner products. Data with more columns than rows never gets a features × features matrix. */
export function* prepare(sources: Sets<Source>, how: Standardization): Plan<FormedSets> {
  const { order, features } = extentOf(sources);
  yield { data: bytesOf(sources), working: squaresBytes(order) };
  const prepared = yield* standardizeSets(sources, how, order === features);
  if (order < features) return { ...prepared, inner: { gram: yield* gramOfRows(scaledSetsOf(prepared)) } };
  return { ...prepared, inner: { products: mapSets(prepared.sets, uncentredProducts) } };
}
