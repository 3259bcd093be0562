// Whether the two sets differ: the same fit on the pooled rows, with the rows or whole subjects dealt anew.
import { batch, type Plan, type Task } from '../../backend/plan.js';
import { type Dataset, isSparse, mapStored, selectRows, stackRows } from '../../data/dataset.js';
import { eachColumn } from '../../data/each-column.js';
import { type Both, eachSet, mapBoth } from '../../data/pair-input.js';
import { quantile } from '../../data/quantile.js';
import { shifted } from '../../data/sparse-products.js';
import { NoVariationError } from '../../core/errors.js';
import { formatNumber, plural } from '../../core/format.js';
import { hasConverged } from '../../space/search.js';
import type { FitWarning } from '../../core/warnings.js';
import {
  buildPencil,
  type GcPCAMethod,
  gcpcaSearch,
  type Pencil,
  type PencilSettings,
  searchLimit,
  valuesAtEnds,
} from './pencil.js';
import { countSubjects } from '../../data/subjects.js';
import { countDeals, dealsOf, designOf, drawsOfDeal } from './deals.js';

/** Each permutation's extreme objective values, both ascending, and the p-value of each component of the fit. */
export interface PermutationTest {
  smallest: Float64Array;
  largest: Float64Array;
  pValues: Float64Array;
}

interface Pool {
  rows: Dataset;
  /** How many of them are the target's. */
  split: number;
  /** The rows of each block, if subjects are dealt. */
  blocks: number[][] | null;
  settings: PencilSettings;
  /** The most dimensions of the search space, where the fit was reduced to fewer than its options ask for. */
  limit: number;
}

/** Values this close, on a scale that ends at ±1, are tied. */
const TIE = 1e-10;
/** Lets 2·(1 − 0.975) count as 0.05. */
const LEVEL_SLACK = 1e-9;

/**
 * Each column less its median and, with `rescales`, over its mean absolute deviation from that. Means and standard
 * deviations would carry a set's few large counts into all its other rows, and make the test liberal. A sparse column
 * keeps its zeros unless they are at most half of it.
 */
function* robustlyScaled(data: Dataset, rescales: boolean): Plan<Dataset> {
  const [medians, spreads] = [new Float64Array(data.cols), new Float64Array(data.cols).fill(1)];
  yield* eachColumn(data, (stored, zeros, j) => {
    const median = quantile(stored, 0.5, zeros);
    medians[j] = median;
    if (!rescales) return;
    spreads[j] =
      stored.reduce((all, value) => all + Math.abs(value - median), zeros * Math.abs(median)) / data.rows || 1;
  });
  if (isSparse(data)) return yield* mapStored(shifted(data, medians), (value, _row, j) => value / spreads[j]);
  return yield* mapStored(data, (value, _row, j) => (value - medians[j]) / spreads[j]);
}

/** One permutation: its number, and where subjects are dealt, the blocks that go to the target. */
interface Deal {
  index: number;
  chosen?: number[];
}

/** A deal that has no objective counts against every component, which errs on the side of caution. */
const UNBOUNDED = { ends: [-Number.MAX_VALUE, Number.MAX_VALUE], converged: true } as const;

function rowsOfDeal({ rows, split, blocks, settings }: Pool, { index, chosen }: Deal): Both<number[]> {
  if (blocks) {
    const inTarget = new Set(chosen);
    return mapBoth([true, false], (isTarget) => blocks.filter((_, at) => inTarget.has(at) === isTarget).flat());
  }
  const order = drawsOfDeal(settings.randomState, index).permutation(rows.rows);
  return [order.slice(0, split), order.slice(split)];
}

/** One permutation: its smallest and its largest objective value. */
export const permutationTask: Task<Pool, Deal, { ends: readonly [number, number]; converged: boolean }> = {
  name: 'permutation',
  *plan(pool, deal) {
    const { rows, settings } = pool;
    const dealt = mapBoth(rowsOfDeal(pool, deal), (own) => selectRows(rows, own));
    if (dealt.some((set) => set.rows < 2)) return UNBOUNDED;
    const limit = Math.min(pool.limit, searchLimit(dealt, settings).limit);
    try {
      const pencil = yield* buildPencil(dealt, settings, gcpcaSearch(settings, { limit }, { top: 1, bottom: 1 }));
      const { values } = yield* valuesAtEnds(pencil, settings.method, {
        top: 1,
        bottom: Math.min(1, pencil.subspace.size - 1),
      });
      return { ends: [Math.min(...values), Math.max(...values)], converged: hasConverged(pencil) };
    } catch (error) {
      if (error instanceof NoVariationError) return UNBOUNDED;
      throw error;
    }
  },
};

/** Objective values on v4's scale, where two that are both unbounded are tied; v1's in units of the null's `size`. */
function boundedScale(method: GcPCAMethod, size: number): (value: number) => number {
  if (method === 'v1') return (value) => value / size;
  if (method.startsWith('v4')) return (value) => value;
  const offset = method.startsWith('v3') ? 1 : 0;
  return (value) => 1 - 2 / (1 + Math.max(0, value + offset));
}

/** Runs the permutations, and holds each of the fit's values against their extremes, which allows for their number. */
export function* permutationTest(
  sets: Both<Dataset>,
  settings: PencilSettings,
  fit: Pencil,
  values: Float64Array,
): Plan<PermutationTest & { unconverged: number }> {
  const { nPermutations: m, normalize, scaling, method, subjects, randomState } = settings;
  const rows = stackRows(normalize ? yield* eachSet(sets, (set) => robustlyScaled(set, scaling === 'own')) : sets);
  const design = subjects && designOf(subjects);
  const deals = design && dealsOf(design, m, randomState);
  const count = deals?.count ?? m;
  const limit = fit.limit < searchLimit(sets, settings).limit ? fit.limit : Infinity;
  const [smallest, largest] = [new Float64Array(m), new Float64Array(m)];
  let unconverged = 0;
  yield* batch({
    stage: 'permutations',
    task: permutationTask,
    shared: { rows, split: sets[0].rows, blocks: design && design.blocks, settings, limit },
    count,
    item: (index) => ({ index, chosen: deals?.deal(index) }),
    collect({ ends, converged }, index) {
      for (let run = index; run < m; run += count) [smallest[run], largest[run]] = ends;
      if (!converged) unconverged++;
    },
  });
  const size = Math.max(-quantile(smallest, 0.5), quantile(largest, 0.5));
  const scale = boundedScale(method, size > 0 ? size : 1);
  const [lows, highs] = [smallest.map(scale), largest.map(scale)];
  const pValues = values.map(scale).map((value) => {
    const up = highs.reduce((count, high) => count + Number(high >= value - TIE), 1);
    const down = lows.reduce((count, low) => count + Number(low <= value + TIE), 1);
    return Math.min(1, (2 * Math.min(up, down)) / (1 + m));
  });
  return { smallest, largest, pValues, unconverged };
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
export function subjectWarnings({ subjects, nPermutations, alphaNull }: PencilSettings): FitWarning[] {
  const deals = subjects && nPermutations > 0 ? countDeals(designOf(subjects)) : Infinity;
  const least = Math.min(1, 2 / deals);
  if (!subjects || nPermutations === 0 || alphaNull === 1 || least <= 2 * (1 - alphaNull) * (1 + LEVEL_SLACK))
    return [];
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
