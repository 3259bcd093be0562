// What follows from a permutation test's extreme values: p-values, bounds and warnings.
import { formatNumber, plural } from '../../core/format.js';
import type { FitWarning } from '../../core/warnings.js';
import { quantile } from '../../data/quantile.js';
import { countSubjects } from '../../data/subjects.js';
import { countDeals, type Design } from './deals.js';
import type { GcPCAMethod, PencilSettings } from './pencil.js';

/** Each permutation's extreme objective values, both ascending, and the p-value of each component of the fit. */
export interface PermutationTest {
  smallest: Float64Array;
  largest: Float64Array;
  pValues: Float64Array;
}

/** Values this close, on a scale that ends at ±1, are tied. */
const TIE = 1e-10;
/** Lets 2·(1 − 0.975) count as 0.05. */
const LEVEL_SLACK = 1e-9;

/** Objective values on v4's scale, where two that are both unbounded are tied; v1's in units of the null's `size`. */
function boundedScale(method: GcPCAMethod, size: number): (value: number) => number {
  if (method === 'v1') return (value) => value / size;
  if (method.startsWith('v4')) return (value) => value;
  const offset = method.startsWith('v3') ? 1 : 0;
  return (value) => 1 - 2 / (1 + Math.max(0, value + offset));
}

/** Holds each of the fit's values against the extremes, which allows for their number. */
export function pValuesOf(
  values: Float64Array,
  { smallest, largest }: Omit<PermutationTest, 'pValues'>,
  method: GcPCAMethod,
): Float64Array {
  const size = Math.max(-quantile(smallest, 0.5), quantile(largest, 0.5));
  const scale = boundedScale(method, size > 0 ? size : 1);
  const [lows, highs] = [smallest.map(scale), largest.map(scale)];
  return values.map(scale).map((value) => {
    const up = highs.reduce((count, high) => count + Number(high >= value - TIE), 1);
    const down = lows.reduce((count, low) => count + Number(low <= value + TIE), 1);
    return Math.min(1, (2 * Math.min(up, down)) / (1 + highs.length));
  });
}

/** Which components have a p-value of at most 2·(1 − `alphaNull`). */
export function isSignificant({ pValues }: PermutationTest, alphaNull: number): boolean[] {
  return Array.from(pValues, (p) => p <= 2 * (1 - alphaNull) * (1 + LEVEL_SLACK));
}

/** A value is significant if fewer than this many of m extremes reach it. */
const rankOfBound = (m: number, alphaNull: number): number => Math.floor((1 + m) * (1 - alphaNull) * (1 + LEVEL_SLACK));

/** The two values beyond which a component is significant. They are infinite if the permutations are too few. */
export function permutationBounds({ smallest, largest }: PermutationTest, alphaNull: number): [number, number] {
  const rank = rankOfBound(smallest.length, alphaNull);
  return rank === 0 ? [-Infinity, Infinity] : [smallest[rank - 1], largest[largest.length - rank]];
}

/** A warning if the subjects can be dealt in too few ways for anything to be significant. */
export function subjectWarnings({ subjects, alphaNull }: PencilSettings, design: Design): FitWarning[] {
  const deals = countDeals(design);
  const least = Math.min(1, 2 / deals);
  if (!subjects || alphaNull === 1 || least <= 2 * (1 - alphaNull) * (1 + LEVEL_SLACK)) return [];
  const [a, b] = countSubjects(subjects);
  const message =
    `With ${plural(a, 'subject')} in the target and ${b} in the background there ${deals > 1 ? 'are' : 'is'} only ${plural(deals, 'way')} to deal them, ` +
    `so no p can be below ${formatNumber(least)}, and no component can be significant at ${formatNumber(2 * (1 - alphaNull))}. It takes more subjects, not more rows.`;
  return [{ code: 'few-subjects', message }];
}

/** A warning if `significant_` rests on shuffles, or on too few permutations for anything to be significant. */
export function nullWarnings({ nShuffle, nPermutations, alphaNull }: PencilSettings): FitWarning[] {
  const least = Math.ceil(1 / ((1 - alphaNull) * (1 + LEVEL_SLACK))) - 1;
  if (nPermutations === 0 && nShuffle > 0) {
    const message =
      'significant_ rests on nShuffle, which tests whether the columns are correlated at all, and so fires on two parts of one data set. ' +
      `To test whether the sets differ, set nPermutations to ${alphaNull < 1 ? 5 * (least + 1) - 1 : 199} or more.`;
    return [{ code: 'shuffle-null', message }];
  }
  if (nPermutations === 0 || rankOfBound(nPermutations, alphaNull) > 0) return [];
  const advice = alphaNull < 1 ? `Set nPermutations to at least ${least}.` : 'Lower alphaNull.';
  const message = `With ${plural(nPermutations, 'permutation')} no component can be significant at alphaNull ${alphaNull}. ${advice}`;
  return [{ code: 'few-permutations', message }];
}
