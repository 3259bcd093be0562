import { runNow } from '../../src/backend/backend.js';
import type { Plan } from '../../src/backend/plan.js';
import { describeColumn, LARGEST_CELL } from '../../src/data/cells.js';
import { type Dataset, eachStored, mapStored } from '../../src/data/dataset.js';
import type { MatrixInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import { eachSet, labelOf, type Sets } from '../../src/data/pair-input.js';
import { quantile } from '../../src/data/quantile.js';
import { ValidationError } from '../../src/core/errors.js';
import { nullable, real } from '../../src/core/options.js';
import { number } from '../../src/persist/codec.js';
import type { Saved } from '../../src/persist/envelope.js';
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

function* rowSums(dataset: Dataset, label: string, names: readonly string[] | null): Plan<Float64Array> {
  const sums = new Float64Array(dataset.rows);
  yield* eachStored(dataset, (value, row, column) => {
    sums[row] += value;
    if (value >= 0) return;
    throw new ValidationError(
      `NormalizeTotal needs counts, but ${label} row ${row} has ${value} in ${describeColumn(names, column)}. Leave this step out for data that is already scaled.`,
    );
  });
  return sums;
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
  protected *learn(
    sets: Sets<Dataset>,
    { targetSum }: Required<NormalizeTotalOptions>,
    names: readonly string[] | null,
  ): Plan<Total> {
    if (targetSum !== null) return { total: targetSum };
    const bySet = yield* eachSet(sets, (data, side) => rowSums(data, labelOf(side, sets.length), names));
    const sums = Float64Array.from(bySet.flatMap((own) => [...own]));
    if (!sums.some(Boolean)) throw new ValidationError('NormalizeTotal: every row of both sets is empty.');
    const median = quantile(sums, 0.5);
    return { total: median > 0 ? median : quantile(sums.filter(Boolean), 0.5) };
  }

  /** @internal */
  protected *apply(data: Dataset, side: Side, { total, names }: Fitted<NormalizeTotalOptions, Total>): Plan<Dataset> {
    const sums = yield* rowSums(data, labelOf(side), names);
    return yield* mapStored(data, (value, row) => (value === 0 ? 0 : (value / sums[row]) * total));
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
