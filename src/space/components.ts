// What every estimator does with its loadings once it has them.
import type { ScaledRows } from '../backend/kernels/panels.js';
import { kernel, type Plan, stage } from '../backend/plan.js';
import { type Both, eachSet, mapSets, type Sets } from '../data/sets.js';
import { meanOf, type Scatter } from '../data/scatter.js';
import { type Matrix, matrix, range, rowOf, rowRange, scaleRows } from '../core/matrix.js';
import { type FormedSets, type PreparedSet, type PreparedSets, rowSpans, scaledSetsOf } from './prepare.js';
import { quadraticForms, times, timesTransposed, transposedTimes } from './products.js';
import { combineRows, projectRows } from './row-blocks.js';
import { type Basis, lift } from './subspace.js';

/** One solution: its loadings as rows, the value that the method gives each, and both sets' variances along them. */
export interface Solution {
  components: Matrix;
  values: Float64Array;
  targetVariance: Float64Array;
  backgroundVariance: Float64Array;
}

/** A set along some components. */
export interface Spread {
  /** Sums of squared scores. */
  squares: Float64Array;
  variance: Float64Array;
  scores: Matrix | null;
}

/** Entries this close in magnitude count as tied, so that rounding doesn't choose a sign. */
const TIE = 1e-11;

/** Orients one row as `orient` does, and returns what it was divided by. */
export function orientRow(row: Float64Array, unit: boolean): number {
  let [peak, square] = [0, 0];
  for (let j = 0; j < row.length; j++) {
    if (Math.abs(row[j]) * (1 - TIE) > Math.abs(peak)) peak = row[j];
    square += row[j] * row[j];
  }
  const divisor = peak === 0 ? 1 : Math.sign(peak) * (unit ? Math.sqrt(square) : 1);
  // Adding 0 turns −0 into 0.
  for (let j = 0; j < row.length; j++) row[j] = row[j] / divisor + 0;
  return divisor;
}

/** Makes each row's entry of largest magnitude positive, in place, and with `unit` its length 1. A zero row stays zero. */
export function orient(components: Matrix, unit: boolean): Matrix {
  for (let i = 0; i < components.rows; i++) orientRow(rowOf(components, i), unit);
  return components;
}

/** Each column's mean square, summed over the sets. */
export function columnSquares({ sets }: PreparedSets): Float64Array {
  const squares = new Float64Array(sets[0].variance.length);
  for (const { variance, mean } of sets) {
    for (let j = 0; j < squares.length; j++) squares[j] += variance[j] + mean[j] ** 2;
  }
  return squares;
}

/** The variance that a component would have if its columns, with these variances, were uncorrelated. */
export function uncorrelatedVariance(component: Float64Array, variances: Float64Array): number {
  let total = 0;
  for (let j = 0; j < component.length; j++) total += component[j] * component[j] * variances[j];
  return total;
}

/** How many entries are not zero. */
export function countNonZero(values: Float64Array): number {
  let count = 0;
  for (let at = 0; at < values.length; at++) if (values[at] !== 0) count++;
  return count;
}

/** The features of a component, from the largest loading by magnitude to the smallest. */
export function rankFeatures(loadings: Float64Array): number[] {
  return range(loadings.length).sort((a, b) => Math.abs(loadings[b]) - Math.abs(loadings[a]));
}

/** Whether any row is all zeros. */
export function hasZeroRow(components: Matrix): boolean {
  return range(components.rows).some((i) => !rowOf(components, i).some(Boolean));
}

/** The components as a truncated set of tall data sees them. */
function* seenBy({ kept, covariance }: PreparedSet, components: Matrix): Plan<Matrix> {
  return kept && covariance ? yield* times(yield* timesTransposed(components, kept), kept) : components;
}

function* spreadFromCovariance(set: PreparedSet, components: Matrix): Plan<Spread> {
  const vectors = yield* seenBy(set, components);
  const variance = yield* quadraticForms(set.covariance as Matrix, vectors);
  const means = set.mean.some(Boolean)
    ? (yield* timesTransposed(matrix(1, vectors.cols, set.mean), vectors)).data
    : null;
  const squares = variance.map((value, j) => (set.count - 1) * value + set.count * (means?.[j] ?? 0) ** 2);
  return { squares, variance, scores: null };
}

/** A set along some components, from its scores, whose moments may be known already. */
function* spreadFromScores(scores: Matrix, known?: Scatter): Plan<Spread> {
  const moments = known ?? (yield* kernel('covariance', { set: { data: scores }, withProducts: false }));
  const { count } = moments;
  const squares = meanOf(moments).map((mean, j) => moments.squares[j] + count * mean * mean);
  return { squares, variance: moments.squares.map((square) => square / (count - 1)), scores };
}

/** For wide data the truncation acts on the rows, so it comes after the projection. */
function* spreadOfTruncated(set: PreparedSet, components: Matrix): Plan<Spread> {
  const [kept, [seen]] = [
    set.kept as Matrix,
    yield* projectRows([set.scaled as ScaledRows], yield* seenBy(set, components)),
  ];
  if (set.covariance) return yield* spreadFromScores(seen.scores, seen.moments);
  return yield* spreadFromScores(yield* transposedTimes(kept, yield* times(kept, seen.scores)));
}

/** The rows are read only for wide data, or if scores are wanted and there are rows. */
function* spreadsOf(prepared: PreparedSets, components: Matrix, withScores: boolean): Plan<Sets<Spread>> {
  const [a] = prepared.sets;
  if (a.covariance && !(withScores && a.scaled)) {
    return yield* eachSet(prepared.sets, (set) => spreadFromCovariance(set, components));
  }
  if (a.kept) return yield* eachSet(prepared.sets, (set) => spreadOfTruncated(set, components));
  const projected = yield* projectRows(scaledSetsOf(prepared), components);
  return yield* eachSet(prepared.sets, (_, side) => spreadFromScores(projected[side].scores, projected[side].moments));
}

/** Each set along the components. Scores and squares are of a truncated set as it was fitted, variances of all of it. */
export function* measure(prepared: PreparedSets, components: Matrix, withScores: boolean): Plan<Sets<Spread>> {
  const spreads = yield* spreadsOf(prepared, components, withScores);
  if (!prepared.sets[0].kept) return spreads;
  const sets = mapSets(prepared.sets, (set) => ({ ...set, kept: null }));
  const whole = yield* spreadsOf({ ...prepared, sets }, components, false);
  return mapSets(spreads, (spread, side) => ({ ...spread, variance: whole[side].variance }));
}

/**
 * The unit loadings that have these coordinates, and each set along them. The loadings of wide data are combinations of
 * its rows, so the Gram matrix gives their scores without another pass over the data.
 */
export function* liftAndMeasure(
  prepared: PreparedSets | FormedSets,
  basis: Basis,
  coordinates: Matrix,
  withScores: boolean,
): Plan<{ components: Matrix; spreads: Sets<Spread> }> {
  if (!('weights' in basis && 'inner' in prepared && 'gram' in prepared.inner) || prepared.sets[0].kept) {
    const components = orient(yield* lift(basis, coordinates), true);
    return { components, spreads: yield* measure(prepared, components, withScores) };
  }
  const { gram } = prepared.inner;
  const weights = yield* times(coordinates, basis.weights);
  const components = yield* combineRows(basis.scaledSets, weights);
  const oriented = scaleRows(weights, (i) => 1 / orientRow(rowOf(components, i), true));
  const scoring = eachSet(rowSpans(prepared.sets), function* (span) {
    return yield* spreadFromScores(yield* timesTransposed(rowRange(gram, ...span), oriented));
  });
  return { components, spreads: yield* stage('scores', scoring) };
}

/** Cuts loadings stacked for several contrasts into a solution each, valued by target less contrast times background variance. */
export function contrastSolutions(
  components: Matrix,
  variances: readonly Float64Array[],
  contrasts: readonly number[],
): Solution[] {
  const k = components.rows / contrasts.length;
  return contrasts.map((contrast, i) => {
    const [targetVariance, backgroundVariance] = variances.map((variance) => variance.slice(i * k, (i + 1) * k));
    const values = targetVariance.map((variance, j) => variance - contrast * backgroundVariance[j]);
    return { components: rowRange(components, i * k, (i + 1) * k), values, targetVariance, backgroundVariance };
  });
}

/**
 * Whether one set's spread along a component is below `share` of what could cancel in it: the spread that its columns
 * would give if they were uncorrelated, and the other set's. `spreads` are both sets' mean squares along the component.
 */
export function isNegligible(
  prepared: PreparedSets,
  side: number,
  component: Float64Array,
  spreads: Both<number>,
  share: number,
): boolean {
  const [own, other] = [prepared.sets[side], prepared.sets[1 - side]];
  // No loading is far above 1, so most components are cleared without a look at them.
  if (spreads[side] > share * (4 * own.trace + spreads[1 - side])) return false;
  const uncorrelated = uncorrelatedVariance(component, own.variance);
  const units = own.trace < other.trace ? own.trace / other.trace : 1;
  return spreads[side] <= share * (uncorrelated + units * spreads[1 - side]);
}
