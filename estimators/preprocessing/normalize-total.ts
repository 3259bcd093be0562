import { runNow } from '../../src/backend/backend.js';
import type { Plan } from '../../src/backend/plan.js';
import { describeColumn, LARGEST_CELL } from '../../src/data/cells.js';
import { type Dataset, placeOf, rowStart } from '../../src/data/dataset.js';
import type { MatrixInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import { labelOf, type Sets } from '../../src/data/pair-input.js';
import { quantile } from '../../src/data/quantile.js';
import { ValidationError } from '../../src/core/errors.js';
import { nullable, real } from '../../src/core/options.js';
import { number } from '../../src/persist/codec.js';
import type { Saved } from '../../src/persist/envelope.js';
import { eachPiece } from '../../src/stream/pass.js';
import type { Place, Stream } from '../../src/stream/stream.js';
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

/** Each row's sum. `firstRow` is for the message that refuses a negative value. */
function rowSums(dataset: Dataset, firstRow: number, label: string, names: readonly string[] | null): Float64Array {
  const [{ data }, sums] = [dataset, new Float64Array(dataset.rows)];
  for (let i = 0, at = 0; i < sums.length; i++) {
    let sum = 0;
    for (const end = rowStart(dataset, i + 1); at < end; at++) {
      sum += data[at];
      if (data[at] >= 0) continue;
      throw new ValidationError(
        `NormalizeTotal needs counts, but ${label} row ${firstRow + i} has ${data[at]} in ${describeColumn(names, placeOf(dataset, at)[1])}. Leave this step out for data that is already scaled.`,
      );
    }
    sums[i] = sum;
  }
  return sums;
}

/** Writes each row, scaled from its sum to `total`. */
function scaleTo(total: number, dataset: Dataset, sums: Float64Array, scaled: Float64Array): void {
  const { data } = dataset;
  for (let i = 0, at = 0; i < sums.length; i++) {
    const sum = sums[i] || 1;
    for (const end = rowStart(dataset, i + 1); at < end; at++) scaled[at] = (data[at] / sum) * total + 0;
  }
}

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
  ): Plan<Dataset> {
    const scaled = scratch.values(data.data.length);
    scaleTo(total, data, rowSums(data, firstRow, labelOf(side), names), scaled);
    yield;
    return { ...data, data: scaled };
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
