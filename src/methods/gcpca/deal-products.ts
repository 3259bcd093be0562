// A deal's extreme objective values without a refit. The products of all rows are the same in every deal, so those of
// the smaller set give the larger's too, and a subject's rows are multiplied only once.
import type { DealtSet } from '../../backend/kernels/deal-ends.js';
import { kernel, type Plan } from '../../backend/plan.js';
import { diagonalOf, type Matrix, range, sum } from '../../core/matrix.js';
import { type Dataset, selectRows } from '../../data/dataset.js';
import { type Both, mapBoth } from '../../data/sets.js';
import { absorb, addOuterProduct, meanOf, type Scatter } from '../../data/scatter.js';
import { EPSILON } from '../../linalg/dense/basics.js';
import { type PreparedSets, standardizeSets } from '../../space/prepare.js';
import { weightedSum } from '../../space/products.js';
import { summarize } from '../../space/row-blocks.js';
import { formsOf, isOrthogonal, isRatio, isShrunk, normalization, type PencilSettings } from './pencil.js';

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

function* blocksOf(stage: string, sets: Dataset[]): Plan<Block[]> {
  return (yield* summarize(stage, sets, true)).map((moments) => {
    addOuterProduct(moments.products as Matrix, moments.count, meanOf(moments));
    return { statistics: { ...moments, products: null }, products: moments.products as Matrix };
  });
}

/** Multiplies the pooled rows: all together, or those of each block by themselves. */
export function* poolProducts(rows: Dataset, blocks: number[][] | null): Plan<PooledProducts> {
  const parts = yield* blocksOf('covariance', blocks?.map((own) => selectRows(rows, own)) ?? [rows]);
  const products = parts.map((part) => part.products);
  return { total: blocks ? weightedSum(products, range(parts.length).fill(1)) : products[0], blocks: blocks && parts };
}

/** N and D in the units of the objective, for sums of squares. v1's D is a multiple of I that is as large as the data. */
function objectiveForms(
  prepared: PreparedSets,
  settings: PencilSettings,
): { forms: ReturnType<typeof formsOf>['numerator'][]; unit: number } {
  const { numerator, denominator } = formsOf(prepared, settings);
  const hasUnits = isShrunk(settings) || !isRatio(settings.method);
  const forms = [numerator, denominator].map(({ weights, ridge }) => ({
    weights: weights.map((weight, side) => (hasUnits ? weight / (prepared.sets[side].count - 1) : weight)),
    ridge,
  }));
  if (isRatio(settings.method)) return { forms, unit: 1 };
  const unit =
    sum(prepared.sets.map(({ trace }, side) => Math.abs(numerator.weights[side]) * trace)) / prepared.features;
  return { forms: [forms[0], { ...forms[1], ridge: unit }], unit };
}

function* endsOf(
  total: Matrix,
  side: number,
  parts: Matrix[],
  statistics: Both<Scatter>,
  settings: PencilSettings,
): Plan<number[] | null> {
  const prepared = yield* standardizeSets(statistics, normalization(settings), false);
  const sets = prepared.sets.map(({ count, shift, scale, variance }): DealtSet => ({
    count,
    shift,
    factor: scale.map((value, j) => (variance[j] > 0 || !settings.normalize ? 1 / value : 0)),
  }));
  const { forms, unit } = objectiveForms(prepared, settings);
  const [numerator, denominator] = forms;

  // An entry's rounding is that of the total, in the set's own units. D must outweigh it, and need no repair.
  const weights = range(2).map((s) => Math.abs(numerator.weights[s]) + denominator.weights[s]);
  const traces = prepared.sets.map(({ count, trace }, s) => denominator.weights[s] * (count - 1) * trace);
  const least = (2 * (sum(traces) + prepared.features * denominator.ridge)) / settings.condNumber;
  const margins = diagonalOf(total).map((square, j) => {
    const size = square * sum(sets.map(({ factor }, s) => weights[s] * factor[j] ** 2));
    return Math.max(least, (size * EPSILON * Math.sqrt(prepared.features)) / ACCURACY);
  });
  const { values } = yield* kernel('dealEnds', {
    products: { total, parts, side },
    sets,
    forms,
    margins: margins.every((margin) => margin < denominator.ridge) ? null : margins,
    orthogonal: isOrthogonal(settings.method),
  });
  // A direction in which neither set varies has the ridges' ratio for its value, and is no component.
  const isEmpty = (value: number): boolean => Math.abs(value - numerator.ridge / denominator.ridge) <= 100 * ACCURACY;
  return values && !values.some(isEmpty) ? values.map((value) => unit * value) : null;
}

/** The two extreme values of a deal of these rows, or null if only a refit can give them accurately. */
export function* endsByRows(
  { total }: PooledProducts,
  dealt: Both<Dataset>,
  settings: PencilSettings,
): Plan<number[] | null> {
  const side = Number(dealt[1].rows < dealt[0].rows);
  const [smaller] = yield* blocksOf('covariance', [dealt[side]]);
  // By a difference, a column that is constant in the larger set would seem to vary.
  const [larger] = yield* summarize('statistics', [dealt[1 - side]], false);
  const statistics = mapBoth(dealt, (_, s) => (s === side ? smaller.statistics : larger));
  return yield* endsOf(total, side, [smaller.products], statistics, settings);
}

/** As `endsByRows`, for a deal of these blocks. */
export function endsByBlocks(
  { total, blocks }: PooledProducts,
  dealt: Both<number[]>,
  settings: PencilSettings,
): Plan<number[] | null> {
  const sets = mapBoth(dealt, (own) => own.map((at) => (blocks as Block[])[at]));
  const statistics = mapBoth(sets, ([{ statistics: first }, ...others]) =>
    others.reduce<Scatter>((all, block) => absorb(all, block.statistics), {
      ...first,
      offset: first.offset.slice(),
      squares: first.squares.slice(),
    }),
  );
  const side = Number(dealt[1].length < dealt[0].length);
  return endsOf(
    total,
    side,
    sets[side].map(({ products }) => products),
    statistics,
    settings,
  );
}
