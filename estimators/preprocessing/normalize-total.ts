import { runNow } from '../../src/backend/backend.js';
import type { Plan } from '../../src/backend/plan.js';
import { describeColumn, LARGEST_CELL } from '../../src/data/cells.js';
import { type Dataset, placeOf, rowStart } from '../../src/data/dataset.js';
import type { MatrixInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import { labelOf, type Sets } from '../../src/data/sets.js';
import { quantile } from '../../src/data/quantile.js';
import { ValidationError } from '../../src/core/errors.js';
import { nullable, real } from '../../src/core/options.js';
import { number } from '../../src/persist/codec.js';
import type { Saved } from '../../src/persist/envelope.js';
import { eachPiece } from '../../src/stream/pass.js';
import type { Place, RowMap, Stream } from '../../src/stream/stream.js';
import { type Definition, type Fitted, type Side, Step } from '../base/step.js';

/** Options of {@link NormalizeTotal}. */
export interface NormalizeTotalOptions {
  /** The sum that every row is scaled to. Default null: the median row sum of both sets; if that is 0, of the rows that aren't empty. */
  targetSum?: number | null;
}

/** The sum that rows are scaled to. */
export interface Total {
  total: number;
}

const DEFINITION: Definition<NormalizeTotalOptions, Total> = {
  kind: 'NormalizeTotal',
  rules: {
    targetSum: nullable(real(`above 0 and at most ${LARGEST_CELL}`, (value) => value > 0 && value <= LARGEST_CELL)),
  },
  defaults: () => ({ targetSum: null }),
  advice: { scale_factor: 'targetSum', counts_per_cell_after: 'targetSum' },
  learned: { total: number },
};

/** The sum of the values from `start` up to `end`, or NaN if one is negative. */
function sumOfCounts(data: Float64Array, start: number, end: number): number {
  let sum = 0;
  for (let at = start; at < end; at++) {
    if (data[at] < 0) return NaN;
    sum += data[at];
  }
  return sum;
}

/** Each row's sum. `firstRow` is for the message that refuses a negative value. */
function rowSums(dataset: Dataset, firstRow: number, label: string, names: readonly string[] | null): Float64Array {
  const [{ data }, sums] = [dataset, new Float64Array(dataset.rows)];
  for (let i = 0; i < sums.length; i++) sums[i] = sumOfCounts(data, rowStart(dataset, i), rowStart(dataset, i + 1));
  if (!sums.includes(NaN)) return sums;
  const at = data.findIndex((value) => value < 0);
  const [row, column] = placeOf(dataset, at);
  throw new ValidationError(
    `NormalizeTotal needs counts, but ${label} row ${firstRow + row} has ${data[at]} in ${describeColumn(names, column)}. Leave this step out for data that is already scaled.`,
  );
}

/** Writes the values from `start` up to `end`, scaled from their sum to the total. */
type RowScaler = (
  data: Float64Array,
  result: Float64Array,
  start: number,
  end: number,
  sum: number,
  total: number,
) => void;

const scale: RowScaler = (data, result, start, end, sum, total) => {
  for (let at = start; at < end; at++) result[at] = (data[at] / sum) * total + 0;
};

/** The logarithms of a row's small counts, which are nearly all of its values. */
const SMALL_LOGS = new Float64Array(16);

const scaleAndLog: RowScaler = (data, result, start, end, sum, total) => {
  const logs = SMALL_LOGS;
  const mask = end - start > 2 * logs.length ? logs.length - 1 : 0;
  for (let count = 1; count <= mask; count++) logs[count] = Math.log1p((count / sum) * total);
  for (let at = start; at < end; at++) {
    const value = data[at];
    const count = value & mask;
    result[at] = count === value ? logs[count] : Math.log1p((value / sum) * total);
  }
};

/**
 * Scales each row of counts to one sum, which evens out the depths of cells or samples. An empty row stays empty, and
 * sparse data stays sparse.
 */
export class NormalizeTotal extends Step<NormalizeTotalOptions, Total> {
  constructor(options?: NormalizeTotalOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): NormalizeTotal {
    return new NormalizeTotal().restore(json);
  }

  /** @internal */
  protected *learn(sets: Sets<Stream>, { targetSum }: Required<NormalizeTotalOptions>): Plan<Total> {
    if (targetSum !== null) return { total: targetSum };
    const sums = new Float64Array(sets.reduce((all, { rows }) => all + rows, 0));
    let done = 0;
    const add = (some: Float64Array): void => sums.set(some, (done += some.length) - some.length);
    const known = sets.flatMap(({ memo }) => memo?.rowSums ?? []);
    if (known.length === sets.length) known.forEach(add);
    else {
      yield* eachPiece(sets, 'row sums', ({ set, data, firstRow }) =>
        add(rowSums(data, firstRow, labelOf(set, sets.length), sets[set].names)),
      );
    }
    if (!sums.some(Boolean)) throw new ValidationError('NormalizeTotal: every row of both sets is empty.');
    const median = quantile(sums, 0.5);
    return { total: median > 0 ? median : quantile(sums.filter(Boolean), 0.5) };
  }

  /** @internal */
  protected *apply(
    data: Dataset,
    side: Side,
    { total, names }: Fitted<NormalizeTotalOptions, Total>,
    { firstRow, scratch }: Place,
    scaleRow: RowScaler = scale,
  ): Plan<Dataset> {
    const [sums, result] = [rowSums(data, firstRow, labelOf(side), names), scratch.values(data.data.length)];
    sums.forEach((sum, i) => scaleRow(data.data, result, rowStart(data, i), rowStart(data, i + 1), sum || 1, total));
    yield;
    return { ...data, data: result };
  }

  /** @internal */
  protected override mapFor(side: Side, fitted: Fitted<NormalizeTotalOptions, Total>): RowMap {
    const withLog1p: RowMap = (chunk, place) => this.apply(chunk, side, fitted, place, scaleAndLog);
    return Object.assign(super.mapFor(side, fitted), { withLog1p });
  }

  /** The rows as they are, at the common sum: their own sums are not kept. */
  inverseTransform(X: MatrixInput): number[][] {
    return toRows(runNow(this.read(X, 'X', this.fitted)));
  }

  /** The sum that rows are scaled to. */
  get targetSum_(): number {
    return this.fitted.total;
  }
}
