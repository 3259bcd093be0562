// gcPCA's null: the same fit on data whose columns are each permuted, which keeps variances and destroys correlations.
import { batch, kernel, type Plan, type Task } from '../../backend/plan.js';
import { type Dataset, isSparse } from '../../data/dataset.js';
import type { Scatter } from '../../data/scatter.js';
import { type Both, eachSet, mapBoth } from '../../data/sets.js';
import { quantile } from '../../data/quantile.js';
import { shuffleColumns } from '../../data/shuffle.js';
import { download, type Matrix, matrix, rowOf, view } from '../../core/matrix.js';
import type { Ends } from '../../linalg/eigen/symmetric-eigen.js';
import { Random } from '../../core/random.js';
import { shufflesInPlace } from '../../route/deals.js';
import { extentOf, type Source } from '../../space/prepare.js';
import { summarize } from '../../space/row-blocks.js';
import { hasConverged, routeOf, type Search } from '../../space/search.js';
import { buildPencil, gcpcaSearch, type PencilSettings, valuesAtEnds } from './pencil.js';

/** The values of every shuffle, a row each, and the bounds that follow from them. */
export interface NullDistribution {
  objective: Matrix;
  raValues: Matrix;
  rbValues: Matrix;
  bounds: Float64Array;
}

interface Shuffling<Data = Dataset> {
  sets: Both<Data>;
  settings: PencilSettings;
  /** The dimension of the real fit. Shuffling can raise the rank, and the null must not gain from that. */
  size: number;
  ends: Ends;
  /** The last shuffle on this thread, whose memory the next one takes over. */
  spent?: Both<Dataset>;
}

/** A set's means and variances, which no shuffle changes, and its centred columns as rows. */
interface Centred {
  moments: Scatter;
  transpose: Matrix;
}

function* centred(data: Dataset): Plan<Centred> {
  const [moments] = yield* summarize('statistics', [data], false);
  const transpose = download(view(data).t);
  moments.origin.forEach((origin, j) => {
    const [column, offset] = [rowOf(transpose, j), moments.offset[j]];
    for (let i = 0; i < column.length; i++) column[i] = column[i] - origin - offset;
  });
  return { moments, transpose };
}

function* shuffled(shuffling: Shuffling<Dataset | Centred>, stream: number): Plan<Both<Source>> {
  const [{ sets, spent }, seed] = [shuffling, shuffling.settings.randomState];
  if ('moments' in sets[0]) {
    const both = sets as Both<Centred>;
    const { products } = yield* kernel('shuffledProducts', {
      transposes: both.map((set) => set.transpose),
      seed,
      stream,
    });
    return mapBoth(both, ({ moments }, side) => ({ ...moments, products: products[side] }));
  }
  const random = new Random(seed, stream);
  return (shuffling.spent = yield* eachSet(sets as Both<Dataset>, (set, side) =>
    shuffleColumns(set, random, spent?.[side]),
  ) as Plan<Both<Dataset>>);
}

const searchOf = ({ settings, size, ends }: Shuffling<unknown>): Search =>
  gcpcaSearch(settings, { limit: size, exact: true }, ends);

/** One shuffle: its objective values, and both sets' norms along its components. */
export const shuffleTask: Task<Shuffling<Dataset | Centred>, number, { rows: Float64Array[]; converged: boolean }> = {
  name: 'shuffle',
  *plan(shuffling, index) {
    const { settings, ends } = shuffling;
    const pencil = yield* buildPencil(yield* shuffled(shuffling, index + 1), settings, searchOf(shuffling));
    const { values, squares } = yield* valuesAtEnds(pencil, settings.method, ends);
    return { rows: [values, ...squares.map((square) => square.map(Math.sqrt))], converged: hasConverged(pencil) };
  },
};

/** Runs the shuffles. The bounds come from each one's two extremes, whichever components the fit keeps. */
export function* nullDistribution(shuffling: Shuffling): Plan<NullDistribution & { unconverged: number }> {
  const { settings, size, ends } = shuffling;
  const { nShuffle, alphaNull } = settings;
  const kept = ends.top + ends.bottom;
  const bothEnds = kept === size ? ends : { top: Math.max(1, ends.top), bottom: Math.max(1, ends.bottom) };
  const first = bothEnds.top - ends.top;
  const tables = [0, 1, 2].map(() => matrix(nShuffle, kept));
  const [lowest, highest] = [new Float64Array(nShuffle), new Float64Array(nShuffle)];
  const [{ sets }, search] = [shuffling, searchOf({ ...shuffling, ends: bothEnds })];
  const isInPlace =
    !sets.some(isSparse) && shufflesInPlace(extentOf(sets, search.how.center), search, routeOf(sets, search));
  let unconverged = 0;
  yield* batch({
    stage: 'shuffles',
    task: shuffleTask,
    shared: {
      ...shuffling,
      sets: isInPlace ? [yield* centred(sets[0]), yield* centred(sets[1])] : sets,
      ends: bothEnds,
    },
    count: nShuffle,
    item: (index) => index,
    collect({ rows, converged }, index) {
      if (!converged) unconverged++;
      tables.forEach((table, t) => table.data.set(rows[t].subarray(first, first + kept), index * kept));
      lowest[index] = rows[0].reduce((a, b) => Math.min(a, b));
      highest[index] = rows[0].reduce((a, b) => Math.max(a, b));
    },
  });
  const [objective, raValues, rbValues] = tables;
  return {
    unconverged,
    objective,
    raValues,
    rbValues,
    bounds: Float64Array.of(quantile(lowest, 1 - alphaNull), quantile(highest, alphaNull)),
  };
}

/**
 * Which values lie outside the bounds by more than rounding. On wide data a value and its bound can both be exactly 1,
 * or both unbounded, so they are compared on a scale that ends at ±1.
 */
export function liesOutside(values: Float64Array, [low, high]: Float64Array): boolean[] {
  const typical = quantile(values.map(Math.abs), 0.5) || 1;
  const squash = (value: number): number => value / (typical + Math.abs(value));
  return Array.from(values, (value) => squash(value) < squash(low) - 1e-10 || squash(value) > squash(high) + 1e-10);
}
