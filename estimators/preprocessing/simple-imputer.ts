import { runNow } from '../../src/backend/backend.js';
import type { Plan } from '../../src/backend/plan.js';
import { describeColumn, LARGEST_CELL } from '../../src/data/cells.js';
import { type Dataset, mapStored } from '../../src/data/dataset.js';
import { eachColumn } from '../../src/data/each-column.js';
import type { MatrixInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import { eachSet, labelOf, type Sets } from '../../src/data/pair-input.js';
import { quantile } from '../../src/data/quantile.js';
import { ValidationError } from '../../src/core/errors.js';
import { sum } from '../../src/core/matrix.js';
import { oneOf, real } from '../../src/core/options.js';
import { perSet, vector } from '../../src/persist/codec.js';
import type { Saved } from '../../src/persist/envelope.js';
import { type Definition, type Side, Step } from '../base/step.js';

/** Options of {@link SimpleImputer}. */
export interface SimpleImputerOptions {
  /** What fills a gap: its column's median or mean in its own set, or `fillValue`. Default `median`, or `constant` if `fillValue` is given. */
  strategy?: 'median' | 'mean' | 'constant';
  /** The value of the `constant` strategy. Default 0. */
  fillValue?: number;
}

/** What fills each column of each set. */
export interface Fills {
  fills: Sets<Float64Array>;
}

const DEFINITION: Definition<SimpleImputerOptions, Fills> = {
  kind: 'SimpleImputer',
  rules: {
    strategy: oneOf('median', 'mean', 'constant'),
    fillValue: real(`within ±${LARGEST_CELL}`, (value) => Math.abs(value) <= LARGEST_CELL),
  },
  defaults: ({ fillValue }) => ({ strategy: fillValue === undefined ? 'median' : 'constant', fillValue: 0 }),
  advice: { missing_values: 'NaN, null and undefined count as missing.' },
  allowMissing: true,
  learned: { fills: perSet(() => vector('features')) },
};

/** The mean of the values and some zeros, taken about the first so that a constant column gets exactly its constant. */
function meanOf(values: Float64Array, zeros: number): number {
  const origin = zeros > 0 ? 0 : values[0];
  return origin + sum(values.map((value) => value - origin)) / (values.length + zeros);
}

function* columnStatistics(
  data: Dataset,
  strategy: 'median' | 'mean',
  label: string,
  names: readonly string[] | null,
): Plan<Float64Array> {
  const statistics = new Float64Array(data.cols);
  yield* eachColumn(data, (stored, zeros, j) => {
    let count = 0;
    for (let i = 0; i < stored.length; i++) if (!Number.isNaN(stored[i])) stored[count++] = stored[i];
    if (count + zeros === 0) {
      throw new ValidationError(
        `${label} has no value in ${describeColumn(names, j)}, so it has no ${strategy}. Drop the column, or use strategy 'constant'.`,
      );
    }
    const present = stored.subarray(0, count);
    statistics[j] = strategy === 'median' ? quantile(present, 0.5, zeros) : meanOf(present, zeros);
  });
  return statistics;
}

/** Fills NaN, null and undefined cells. The target and the background each get their own statistics. */
export class SimpleImputer extends Step<SimpleImputerOptions, Fills> {
  constructor(options?: SimpleImputerOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): SimpleImputer {
    return new SimpleImputer().restore(json);
  }

  /** @internal */
  protected *learn(
    sets: Sets<Dataset>,
    { strategy, fillValue }: Required<SimpleImputerOptions>,
    names: readonly string[] | null,
  ): Plan<Fills> {
    const fills = yield* eachSet(sets, function* (data, side) {
      return strategy === 'constant'
        ? new Float64Array(data.cols).fill(fillValue)
        : yield* columnStatistics(data, strategy, labelOf(side, sets.length), names);
    });
    return { fills };
  }

  /** @internal */
  protected apply(data: Dataset, side: Side, { fills }: Fills): Plan<Dataset> {
    const own = fills[side] ?? fills[1];
    return mapStored(data, (value, _row, column) => (Number.isNaN(value) ? own[column] : value));
  }

  /** The rows as they are: which cells were filled is not kept. */
  inverseTransform(X: MatrixInput): number[][] {
    return toRows(runNow(this.read(X, 'X', this.fitted)));
  }

  /** What fills each column of the target. */
  get statistics_(): number[] {
    return Array.from(this.fitted.fills[0]);
  }

  /** What fills each column of the background, or of the first of several. */
  get backgroundStatistics_(): number[] {
    return Array.from(this.fitted.fills[1]);
  }
}
