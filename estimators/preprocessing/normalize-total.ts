import { runNow } from '../../src/backend/backend.js';
import { kernel, locally, type Plan } from '../../src/backend/plan.js';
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

/** The sum of the values from `start` up to `end`, or NaN if one is negative. */
function sumOfCounts(data: Float64Array, start: number, end: number): number {
  let sum = 0;
  for (let at = start; at < end; at++) {
    if (data[at] < 0) return NaN;
    sum += data[at];
  }
  return sum;
}

/** Refuses the first negative value of a chunk. */
function refuseNegative(dataset: Dataset, firstRow: number, label: string, names: readonly string[] | null): never {
  const at = dataset.data.findIndex((value) => value < 0);
  const [row, column] = placeOf(dataset, at);
  throw new ValidationError(
    `NormalizeTotal needs counts, but ${label} row ${firstRow + row} has ${dataset.data[at]} in ${describeColumn(names, column)}. Leave this step out for data that is already scaled.`,
  );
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
    const known = sets.flatMap(({ memo }) => memo?.rowSums ?? []);
    if (known.length === sets.length) for (const some of known) sums.set(some, (done += some.length) - some.length);
    else {
      yield* eachPiece(sets, 'row sums', ({ set, data, firstRow }) => {
        for (let i = 0; i < data.rows; i++) {
          sums[done] = sumOfCounts(data.data, rowStart(data, i), rowStart(data, i + 1));
          if (Number.isNaN(sums[done++])) refuseNegative(data, firstRow, labelOf(set, sets.length), sets[set].names);
        }
      });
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
    const { set } = yield* locally(kernel('normalize', { set: { data }, total, scratch }));
    return set?.data ?? refuseNegative(data, firstRow, labelOf(side), names);
  }

  /** @internal */
  protected override effectOf({ total }: Total): Total {
    return { total };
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
