// A deal's extreme objective values without a refit. The products of all rows are the same in every deal, so those of
// the smaller set give the larger's too, and a subject's rows are multiplied only once.
import { kernel, type Plan } from '../../backend/plan.js';
import { diagonalOf, type Matrix, range, sum } from '../../core/matrix.js';
import { type Dataset, selectRows } from '../../data/dataset.js';
import { type Both, eachSet, mapBoth } from '../../data/sets.js';
import { absorb, addOuterProduct, meanOf, type Scatter } from '../../data/scatter.js';
import { EPSILON } from '../../linalg/dense/basics.js';
import { standardizeSets } from '../../space/prepare.js';
import { weightedSum } from '../../space/products.js';
import { summarize } from '../../space/row-blocks.js';
import { isOrthogonal, isRatio, normalization, objectiveOf, type PencilSettings } from './pencil.js';

/** Some rows' column statistics, and their products about 0. */
interface Block {
  statistics: Scatter;
  products: Matrix;
}

/** What all deals share: the products of all rows about 0, and each subject's where there is room for them. */
export interface PooledProducts {
  total: Matrix;
  blocks: Block[] | null;
}

/** The error in an objective value that rounding may cause. A deal that could have more is refitted from its rows. */
const ACCURACY = 1e-10;

function* blocksOf(sets: Dataset[], withProducts: boolean): Plan<Block[]> {
  return (yield* summarize(withProducts ? 'covariance' : 'statistics', sets, withProducts)).map((moments) => {
    if (moments.products) addOuterProduct(moments.products, moments.count, meanOf(moments));
    return { statistics: { ...moments, products: null }, products: moments.products as Matrix };
  });
}

/** Multiplies the pooled rows: all together, or those of each block by themselves. */
export function* poolProducts(rows: Dataset, blocks: number[][] | null): Plan<PooledProducts> {
  const parts = yield* blocksOf(blocks?.map((own) => selectRows(rows, own)) ?? [rows], true);
  const products = parts.map((part) => part.products);
  return { total: blocks ? weightedSum(products) : products[0], blocks: blocks && parts };
}

/** The statistics of some blocks' rows together. */
function statisticsOf([{ statistics: first }, ...others]: Block[]): Scatter {
  const copy = { ...first, offset: first.offset.slice(), squares: first.squares.slice() };
  return others.reduce<Scatter>((all, { statistics }) => absorb(all, statistics), copy);
}

/**
 * The two extreme values of a deal, or null if only a refit can give them accurately. The deal is each set's `parts`
 * where the blocks' products are kept, and otherwise its `rows`.
 */
export function* endsOfDeal(
  { total, blocks }: PooledProducts,
  parts: Both<number[]>,
  rows: () => Both<Dataset>,
  settings: PencilSettings,
): Plan<number[] | null> {
  const sizes = blocks ? parts.map(({ length }) => length) : rows().map((set) => set.rows);
  const side = Number(sizes[1] < sizes[0]);
  // The larger set has statistics of its own, since by a difference a column that is constant there would seem to vary.
  const dealt = blocks
    ? mapBoth(parts, (own) => own.map((at) => blocks[at]))
    : yield* eachSet(rows(), (set, s) => blocksOf([set], s === side));
  const prepared = yield* standardizeSets(mapBoth(dealt, statisticsOf), normalization(settings), false);
  const { sets } = prepared;
  const [numerator, given] = objectiveOf(prepared, settings).forms;
  const totals = sets.map(({ count, trace }) => (count - 1) * trace);
  // v1's D becomes a multiple of I that is as large as the data.
  const scale = sum(totals.map((square, s) => Math.abs(numerator.weights[s]) * square)) / prepared.features;
  const [unit, denominator] = isRatio(settings.method) ? [1, given] : [scale, { ...given, ridge: scale }];

  // An entry's rounding is that of the total, in the set's own units. D must outweigh it, and need no repair.
  const weights = range(2).map((s) => Math.abs(numerator.weights[s]) + denominator.weights[s]);
  const traces = totals.map((square, s) => denominator.weights[s] * square);
  const least = (2 * (sum(traces) + prepared.features * denominator.ridge)) / settings.condNumber;
  const margins = diagonalOf(total).map((square, j) => {
    const size = square * sum(sets.map(({ factor }, s) => weights[s] * factor[j] ** 2));
    return Math.max(least, (size * EPSILON * Math.sqrt(prepared.features)) / ACCURACY);
  });
  const { values } = yield* kernel('dealEnds', {
    products: { total, parts: dealt[side].map(({ products }) => products), side },
    sets,
    forms: [numerator, denominator],
    margins: margins.every((margin) => margin < denominator.ridge) ? null : margins,
    orthogonal: isOrthogonal(settings.method),
  });
  // A direction in which neither set varies has the ridges' ratio for its value, and is no component.
  const isEmpty = (value: number): boolean => Math.abs(value - numerator.ridge / denominator.ridge) <= 100 * ACCURACY;
  return values && !values.some(isEmpty) ? values.map((value) => unit * value) : null;
}
