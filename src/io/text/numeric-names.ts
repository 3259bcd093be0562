import { kindOf } from './cells.js';
import type { ReadOptions } from './table-options.js';

/** A long series shows its shape in this many evenly spaced places. */
const MOST_PLACES = 128;
const MOST_OTHERS = 250;
/** With fewer series than this, their range at one place says nothing of the spread there. */
const FEW_OTHERS = 5;
/** Rounding makes the steps of an axis differ by up to this share. */
const EVEN_STEPS = 0.05;

/** How one series of numbers, a row or a column, stands to the others of its table. */
export interface Profile {
  /** The places compared, and the other series. */
  size: number;
  others: number;
  /** Whether its values hardly repeat, as names must not. */
  isDistinct: boolean;
  /** Whether it rises or falls throughout, and whether it does so in equal steps. */
  isSorted: boolean;
  isEven: boolean;
  /** Whether most others run the same way; whether none does, and most go up and down; whether any is about as even. */
  isShapeCommon: boolean;
  isShapeAlone: boolean;
  isEvenElsewhere: boolean;
  /** Whether it is beyond the range of the others in half the places; and in most, by twice that range. */
  isOutside: boolean;
  isFar: boolean;
  /** How many times the size of the largest other value it is, in most places. */
  ratio: number;
  /** Whether it has whole numbers where the others have fractions, and the reverse. */
  isCoarser: boolean;
  isFiner: boolean;
  /** Whether it counts in ones among other whole numbers, and whether those have its very range, as ranks do. */
  isCounting: boolean;
  isRanking: boolean;
  /** Whether it has fractions in no order, within the range of the others. */
  isMeasured: boolean;
}

/** The size of a number, before its decimal mark is known and whatever unit follows it. */
export function roughValue(cell: string, { missing, thousands }: ReadOptions): number {
  if (kindOf(cell, missing) !== 'number') return NaN;
  const bare = thousands === undefined ? cell : cell.replaceAll(thousands, '');
  return parseFloat(bare.replaceAll('−', '-').replace(',', '.'));
}

/** At most `most` indices below `count`, at a constant stride. */
function spaced(count: number, most: number): number[] {
  const stride = Math.ceil(count / most);
  return Array.from({ length: count && Math.ceil(count / stride) }, (_, i) => i * stride);
}

const shareOf = <T>(values: readonly T[], holds: (value: T, i: number) => boolean): number =>
  values.filter(holds).length / Math.max(1, values.length);
const orderStatistic = (values: readonly number[], share: number): number =>
  Float64Array.from(values).sort()[Math.floor(share * values.length)];
const stepsOf = (values: readonly number[]): number[] => values.slice(1).map((value, i) => value - values[i]);

/** From −1 for a series that only falls to 1 for one that only rises. */
function trendOf(values: readonly number[]): number {
  const steps = stepsOf(values);
  return shareOf(steps, (step) => step > 0) - shareOf(steps, (step) => step < 0);
}

/** By what share the steps differ from the usual one. The worst fifth is let pass, since bands may have been cut out. */
function unevennessOf(values: readonly number[]): number {
  const steps = stepsOf(values);
  const usual = orderStatistic(steps, 0.5);
  if (steps.length < 2 || usual === 0) return Infinity;
  return Float64Array.from(steps, (step) => Math.abs(step / usual - 1)).sort()[Math.ceil(0.8 * steps.length) - 1];
}

/** Compares series 0 with the rest. `cellAt` gives the cell of a series at one of its `length` places. */
export function profileOf(
  count: number,
  length: number,
  cellAt: (series: number, place: number) => string | undefined,
  options: ReadOptions,
): Profile {
  const valueAt = (series: number, place: number): number => roughValue(cellAt(series, place) ?? '', options);
  const series = spaced(count - 1, MOST_OTHERS).map((i) => i + 1);
  const places = spaced(length, MOST_PLACES)
    .map((place) => ({ own: valueAt(0, place), rest: series.map((one) => valueAt(one, place)) }))
    .filter(({ own, rest }) => Number.isFinite(own) && rest.some(Number.isFinite));
  const own = places.map((place) => place.own);
  const others = series.map((_, i) => places.map(({ rest }) => rest[i]).filter(Number.isFinite));
  const [lows, highs] = [Math.min, Math.max].map((end) =>
    places.map(({ rest }) => end(...rest.filter(Number.isFinite))),
  );

  // A place where the others happen to be constant, as in sparse counts, is given the usual range and size.
  const sizes = own.map((_, i) => Math.max(Math.abs(lows[i]), Math.abs(highs[i])));
  const largest = Math.max(...sizes) || Infinity;
  const floorOf = (values: number[]): number =>
    others.length < FEW_OTHERS ? largest : orderStatistic(values, 0.5) || largest;
  const ranges = own.map((_, i) => highs[i] - lows[i]);
  const [leastRange, leastSize] = [floorOf(ranges), floorOf(sizes)];
  const gaps = own.map((value, i) => Math.max(lows[i] - value, value - highs[i]) / Math.max(ranges[i], leastRange));
  const ratios = own.map((value, i) => Math.abs(value) / Math.max(sizes[i], leastSize));

  const trend = trendOf(own);
  const isSorted = own.length >= 3 && Math.abs(trend) >= 0.9;
  const trends = others.map((values) => trendOf(values) * Math.sign(trend));
  const unevenness = unevennessOf(own);
  // Of several noisy straight lines, one may pass for even by chance.
  const asEven = Math.max(EVEN_STEPS, 4 * unevenness);
  const isWhole = own.every(Number.isInteger);
  const wholeShare = shareOf(others.flat(), Number.isInteger);
  const isCounting = isWhole && wholeShare === 1 && stepsOf(own).every((step) => Math.abs(step) === 1);
  const isOutside = shareOf(gaps, (gap) => gap > 0) >= 0.5;
  return {
    size: own.length,
    others: others.length,
    isDistinct: own.length > 0 && new Set(own).size >= 0.8 * own.length,
    isSorted,
    isEven: isSorted && unevenness < EVEN_STEPS,
    isShapeCommon: shareOf(trends, (other) => other >= 0.9) >= 0.5,
    isShapeAlone: trends.length >= 2 && trends.every((other) => other < 0.9) && orderStatistic(trends, 0.5) < 0.5,
    isEvenElsewhere: others.some(
      (values, i) => values.length === own.length && Math.abs(trends[i]) >= 0.9 && unevennessOf(values) < asEven,
    ),
    isOutside,
    isFar: orderStatistic(gaps, 0.2) >= 2,
    ratio: orderStatistic(ratios, 0.2),
    isCoarser: isWhole && own.length >= 2 && wholeShare <= 0.3,
    isFiner: wholeShare === 1 && shareOf(own, Number.isInteger) <= 0.7,
    isCounting,
    isRanking: isCounting && Math.min(...own) === Math.min(...lows) && Math.max(...own) === Math.max(...highs),
    isMeasured: own.length >= 3 && others.length >= FEW_OTHERS && !isWhole && !isSorted && !isOutside,
  };
}

/**
 * Whether a series names the others, as wavelengths, times and ids do; undefined where it could as well be data.
 * Of n values in no order, 2 / n! are sorted by chance, so a short series needs more than its order to tell.
 */
export function namesOthers(profile: Profile): boolean | undefined {
  const { size, isEven, isFar, isCoarser, isShapeCommon, isShapeAlone, ratio } = profile;
  if (!profile.isDistinct) return false;
  if (!profile.isSorted) {
    if (ratio >= 10 && isCoarser) return true;
    return profile.others >= 3 && (ratio >= 10 || (isFar && isCoarser)) ? undefined : false;
  }
  const isOrderTelling = !isShapeCommon && (size >= 6 || profile.others >= FEW_OTHERS);
  if (ratio >= 10) return isEven || isCoarser || isOrderTelling || ratio >= 100 || undefined;
  const isEvenAlone = isEven && !profile.isEvenElsewhere;
  if (isFar) {
    return (isEvenAlone && (size >= 4 || isCoarser)) || (size >= 6 && (isCoarser || !isShapeCommon)) || undefined;
  }
  if (isEvenAlone && size >= 8) {
    return (!profile.isRanking && (isCoarser || !isShapeCommon || profile.others >= 2)) || undefined;
  }
  if (isCoarser && size >= 4 && profile.others >= 2) return size >= 6 || undefined;
  if (isEvenAlone && size >= 5 && !profile.isCounting) return undefined;
  if (!isShapeAlone || size < 8) return false;
  return (size >= 12 && (profile.isFiner || (profile.isOutside && profile.others >= FEW_OTHERS))) || undefined;
}

/** Whether cells are whole numbers, none twice. */
export function areIds(cells: readonly (string | undefined)[]): boolean {
  return cells.every((cell) => /^\d+$/.test(cell ?? '')) && new Set(cells).size === cells.length;
}
