// Whether the two sets differ: the same fit on the pooled rows, with the rows or whole subjects dealt anew.
import { batch, type Plan, type Task } from '../../backend/plan.js';
import { NoVariationError } from '../../core/errors.js';
import { range } from '../../core/matrix.js';
import { type Dataset, isSparse, mapStored, selectRows, stackRows } from '../../data/dataset.js';
import { eachColumn } from '../../data/each-column.js';
import { type Both, eachSet, mapBoth } from '../../data/sets.js';
import { quantile } from '../../data/quantile.js';
import { shifted } from '../../data/sparse-products.js';
import { chooseDealRoute, type DealRoute } from '../../route/deals.js';
import { extentOf, shapeOf, type Source } from '../../space/prepare.js';
import { hasConverged, type Search } from '../../space/search.js';
import { endsOfDeal, type PooledProducts, poolProducts } from './deal-products.js';
import { countDeals, dealsOf, type Design, designOf, drawsOfDeal } from './deals.js';
import {
  buildPencil,
  gcpcaSearch,
  isRatio,
  isShrunk,
  type Pencil,
  type PencilSettings,
  searchLimit,
  valuesAtEnds,
} from './pencil.js';
import { type PermutationTest, pValuesOf } from './permutations.js';
import { chooseRoute } from '../../route/route.js';

interface Pool {
  rows: Dataset;
  /** How many of them are the target's. */
  split: number;
  /** The rows of each block, if subjects are dealt. */
  blocks: number[][] | null;
  /** What spares a deal its refit, where that costs less. */
  products: PooledProducts | null;
  settings: PencilSettings;
  /** The most dimensions of the search space, where the fit was reduced to fewer than its options ask for. */
  limit: number;
}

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

/** A deal's smallest and largest objective value. */
interface Extremes {
  ends: readonly number[];
  converged: boolean;
}

/** A deal that has no objective counts against every component, which errs on the side of caution. */
const UNBOUNDED: Extremes = { ends: [-Number.MAX_VALUE, Number.MAX_VALUE], converged: true };

/** What a deal's refit asks of its subspace. */
function dealSearch(settings: PencilSettings, limit: number): Search {
  return gcpcaSearch(settings, { limit }, { top: 1, bottom: 1 });
}

function* refit(dealt: Both<Dataset>, settings: PencilSettings, limit: number): Plan<Extremes> {
  try {
    const pencil = yield* buildPencil(dealt, settings, dealSearch(settings, limit));
    const ends = { top: 1, bottom: Math.min(1, pencil.subspace.size - 1) };
    const { values } = yield* valuesAtEnds(pencil, settings.method, ends);
    return { ends: [...values], converged: hasConverged(pencil) };
  } catch (error) {
    if (error instanceof NoVariationError) return UNBOUNDED;
    throw error;
  }
}

/** Each set's blocks where subjects are dealt, and otherwise its rows. */
function partsOfDeal({ rows, split, blocks, settings }: Pool, { index, chosen = [] }: Deal): Both<number[]> {
  const inTarget = new Set(chosen);
  if (blocks) return [chosen, range(blocks.length).filter((at) => !inTarget.has(at))];
  const order = drawsOfDeal(settings.randomState, index).permutation(rows.rows);
  return [order.slice(0, split), order.slice(split)];
}

/** One permutation. */
export const permutationTask: Task<Pool, Deal, Extremes> = {
  name: 'permutation',
  *plan(pool, deal) {
    const { rows, blocks, products, settings } = pool;
    const parts = partsOfDeal(pool, deal);
    const picked = blocks ? mapBoth(parts, (own) => own.flatMap((at) => blocks[at])) : parts;
    if (picked.some(({ length }) => length < 2)) return UNBOUNDED;
    const shapes = mapBoth(picked, ({ length }) => ({ ...rows, rows: length }));
    const limit = Math.min(pool.limit, searchLimit(shapes, settings).limit);
    let selected: Both<Dataset> | undefined;
    const dealt = (): Both<Dataset> => (selected ??= mapBoth(picked, (own) => selectRows(rows, own)));
    const ends = products && limit >= rows.cols ? yield* endsOfDeal(products, parts, dealt, settings) : null;
    return ends ? { ends, converged: true } : yield* refit(dealt(), settings, limit);
  },
};

/** The design, if subjects are dealt; the way to each deal; and the flops of all that are distinct. */
export interface DealPlan {
  design: Design | null;
  route: DealRoute;
  cost: number;
}

/** Plans a permutation test of these sets. */
export function planDeals(sources: Both<Source>, settings: PencilSettings): DealPlan {
  const { subjects, nPermutations, normalize } = settings;
  const [design, search] = [subjects && designOf(subjects), dealSearch(settings, searchLimit(sources, settings).limit)];
  const [extent, smaller] = [extentOf(sources, normalize), Math.min(...sources.map((source) => shapeOf(source)[0]))];
  const { route, cost } = chooseDealRoute(
    extent,
    search,
    chooseRoute(extent, search),
    smaller,
    design && design.blocks.length,
  );
  return { design, route, cost: cost * Math.min(nPermutations, design ? countDeals(design) : Infinity) };
}

/** Runs the permutations, and gives the p-value of each of the fit's `values`. */
export function* permutationTest(
  sets: Both<Dataset>,
  settings: PencilSettings,
  { design, route }: DealPlan,
  fit: Pencil,
  values: Float64Array,
): Plan<PermutationTest & { unconverged: number }> {
  const { nPermutations: m, normalize, scaling, method, randomState } = settings;
  const rows = stackRows(normalize ? yield* eachSet(sets, (set) => robustlyScaled(set, scaling === 'own')) : sets);
  // Exchanging the sets only changes the sign of v4's values.
  const deals = design && dealsOf(design, m, randomState, method === 'v4');
  const limit = fit.limit < searchLimit(sets, settings).limit ? fit.limit : Infinity;
  // Without a ridge, dependent columns would make every deal's denominator singular.
  const isSingular = isRatio(method) && !isShrunk(settings) && fit.subspace.size < rows.cols;
  const blocks = design && design.blocks;
  const products =
    isSingular || route === 'refit' ? null : yield* poolProducts(rows, route === 'blocks' ? blocks : null);
  const [smallest, largest] = [new Float64Array(m), new Float64Array(m)];
  let [done, unconverged] = [0, 0];
  const record = (low: number, high: number, runs: number): void => {
    smallest.fill(low, done, done + runs);
    largest.fill(high, done, (done += runs));
  };
  yield* batch({
    stage: 'permutations',
    task: permutationTask,
    shared: { rows, split: sets[0].rows, blocks, products, settings, limit },
    count: deals?.runs.length ?? m,
    item: (index) => ({ index, chosen: deals?.deal(index) }),
    collect({ ends, converged }, index) {
      const [low, high] = [Math.min(...ends), Math.max(...ends)];
      record(low, high, deals?.runs[index] ?? 1);
      record(-high, -low, deals?.mirrored[index] ?? 0);
      if (!converged) unconverged++;
    },
  });
  const extremes = { smallest: smallest.sort(), largest: largest.sort() };
  return { ...extremes, pValues: pValuesOf(values, extremes, method), unconverged };
}
