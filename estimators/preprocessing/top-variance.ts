import { runNow } from '../../src/backend/backend.js';
import type { Plan } from '../../src/backend/plan.js';
import { alignColumns } from '../../src/data/columns.js';
import { type Dataset, selectColumns } from '../../src/data/dataset.js';
import { type MatrixInput, readInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import type { Sets } from '../../src/data/sets.js';
import { meanOf } from '../../src/data/scatter.js';
import { requireHeap } from '../../src/core/limits.js';
import { range, sum } from '../../src/core/matrix.js';
import { variancesOf } from '../../src/stream/moments.js';
import type { Place, Stream } from '../../src/stream/stream.js';
import { integer, requireValue } from '../../src/core/options.js';
import { indexInto, list, optional, since, vector } from '../../src/persist/codec.js';
import type { Saved } from '../../src/persist/envelope.js';
import { type Definition, type Fitted, type Side, Step } from '../base/step.js';

/** Options of {@link TopVariance}. */
export interface TopVarianceOptions {
  /** How many columns to keep, or all if there are fewer. Default 1000. */
  nFeatures?: number;
}

/** The columns that are kept, and each set's means, which stand in for the others on the way back. */
export interface Selection {
  columns: number[];
  mean: Float64Array;
  /** Null in models of format version 1 or 2. */
  backgroundMeans: Float64Array[] | null;
}

const DEFINITION: Definition<TopVarianceOptions, Selection> = {
  kind: 'TopVariance',
  rules: { nFeatures: integer(1) },
  defaults: () => ({ nFeatures: 1000 }),
  advice: { k: 'nFeatures', n_top_genes: 'nFeatures' },
  learned: {
    columns: list(indexInto('features')),
    mean: vector('features'),
    backgroundMeans: since<Float64Array[] | null>(3, optional(list(vector('features'))), null),
  },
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
  protected *learn(sets: Sets<Stream>, { nFeatures }: Required<TopVarianceOptions>): Plan<Selection> {
    const moments = yield* variancesOf(sets, 'feature variances');
    const variance = range(sets[0].cols).map((j) => sum(moments.map(({ squares, count }) => squares[j] / (count - 1))));
    const best = range(variance.length).sort((i, j) => variance[j] - variance[i]);
    const [mean, ...backgroundMeans] = moments.map(meanOf);
    return { columns: best.slice(0, nFeatures).sort((i, j) => i - j), mean, backgroundMeans };
  }

  /** @internal */
  protected *apply(data: Dataset, _side: Side, { columns }: Selection, { scratch }: Place): Plan<Dataset> {
    yield;
    return selectColumns(data, columns, scratch);
  }

  /** @internal */
  protected override effectOf({ columns }: Selection): { columns: number[] } {
    return { columns };
  }

  /** @internal */
  protected override namesOut({ columns, names }: Fitted<TopVarianceOptions, Selection>): string[] {
    return columns.map((j) => names?.[j] ?? `x${j}`);
  }

  /** @internal */
  override mostColumnsOut(cols: number): number {
    return Math.min(cols, this.getParams().nFeatures);
  }

  /** @internal */
  override keptColumns({ columns }: Selection): readonly number[] {
    return columns;
  }

  /** Rows with all the original columns; those that were dropped hold the target's mean. */
  inverseTransform(X: MatrixInput): number[][] {
    return this.withAllColumns(X, this.fitted.mean);
  }

  /** As `inverseTransform`, with the background's mean. `index` says which of UCA's backgrounds. */
  inverseTransformBackground(X: MatrixInput, index: number = 0): number[][] {
    const { mean, backgroundMeans } = this.fitted;
    requireValue(
      'inverseTransformBackground: the index',
      index,
      integer(0, backgroundMeans ? backgroundMeans.length - 1 : undefined),
    );
    return this.withAllColumns(X, backgroundMeans?.[index] ?? mean);
  }

  private withAllColumns(X: MatrixInput, mean: Float64Array): number[][] {
    const { columns } = this.fitted;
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
