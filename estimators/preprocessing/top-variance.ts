import { runNow } from '../../src/backend/backend.js';
import type { Plan } from '../../src/backend/plan.js';
import { alignColumns } from '../../src/data/columns.js';
import { type Dataset, selectColumns } from '../../src/data/dataset.js';
import { type MatrixInput, readInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import type { Sets } from '../../src/data/pair-input.js';
import { meanOf } from '../../src/data/scatter.js';
import { requireHeap } from '../../src/core/limits.js';
import { range, sum } from '../../src/core/matrix.js';
import { summarize } from '../../src/space/row-blocks.js';
import { integer } from '../../src/core/options.js';
import { indexInto, list, vector } from '../../src/persist/codec.js';
import type { Saved } from '../../src/persist/envelope.js';
import { type Definition, type Fitted, type Side, Step } from '../base/step.js';

/** Options of {@link TopVariance}. */
export interface TopVarianceOptions {
  /** How many columns to keep, or all if there are fewer. Default 1000. */
  nFeatures?: number;
}

/** The columns that are kept, and the target's means, which stand in for the others on the way back. */
export interface Selection {
  columns: number[];
  mean: Float64Array;
}

const DEFINITION: Definition<TopVarianceOptions, Selection> = {
  kind: 'TopVariance',
  rules: { nFeatures: integer(1) },
  defaults: () => ({ nFeatures: 1000 }),
  advice: { k: 'nFeatures', n_top_genes: 'nFeatures' },
  learned: { columns: list(indexInto('features')), mean: vector('features') },
};

/**
 * Keeps the columns whose variances in the target and in the background have the largest sum, in their original
 * order. Both sets keep the same columns, and sparse data stays sparse.
 */
export class TopVariance extends Step<TopVarianceOptions, Selection> {
  constructor(options?: TopVarianceOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): TopVariance {
    return new TopVariance().restore(json);
  }

  /** @internal */
  protected *learn(sets: Sets<Dataset>, { nFeatures }: Required<TopVarianceOptions>): Plan<Selection> {
    const moments = yield* summarize('feature variances', sets, false);
    const variance = range(sets[0].cols).map((j) => sum(moments.map(({ squares, count }) => squares[j] / (count - 1))));
    const best = range(variance.length).sort((i, j) => variance[j] - variance[i]);
    return { columns: best.slice(0, nFeatures).sort((i, j) => i - j), mean: meanOf(moments[0]) };
  }

  /** @internal */
  protected *apply(data: Dataset, _side: Side, { columns }: Selection): Plan<Dataset> {
    yield;
    return selectColumns(data, columns);
  }

  /** @internal */
  protected override namesOut({ columns, names }: Fitted<TopVarianceOptions, Selection>): string[] {
    return columns.map((j) => names?.[j] ?? `x${j}`);
  }

  /** @internal */
  override keptColumns({ columns }: Selection): readonly number[] {
    return columns;
  }

  /** Rows with all the original columns; those that were dropped hold the target's mean. */
  inverseTransform(X: MatrixInput): number[][] {
    const { columns, mean } = this.fitted;
    const kept = { label: 'the output of TopVariance', cols: columns.length, names: this.namesOut(this.fitted) };
    const data = alignColumns(runNow(readInput(X, 'X')), 'X', kept);
    requireHeap(data.rows, mean.length);
    return toRows(data).map((values) => {
      const row = Array.from(mean);
      columns.forEach((j, at) => (row[j] = values[at]));
      return row;
    });
  }

  /** The columns that are kept, ascending. */
  get selected_(): number[] {
    return [...this.fitted.columns];
  }
}
