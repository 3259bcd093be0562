import { runNow } from '../../src/backend/backend.js';
import type { Plan } from '../../src/backend/plan.js';
import { describeColumn, LARGEST_CELL } from '../../src/data/cells.js';
import { type Dataset, isSparse } from '../../src/data/dataset.js';
import { eachColumn } from '../../src/data/each-column.js';
import type { MatrixInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import { eachSet, labelOf, mapSets, type Sets } from '../../src/data/sets.js';
import { quantile } from '../../src/data/quantile.js';
import { ValidationError } from '../../src/core/errors.js';
import { range } from '../../src/core/matrix.js';
import { oneOf, real } from '../../src/core/options.js';
import { perSet, vector } from '../../src/persist/codec.js';
import type { Saved } from '../../src/persist/envelope.js';
import { eachPiece, load } from '../../src/stream/pass.js';
import type { Place, Stream } from '../../src/stream/stream.js';
import { type Definition, type Need, type Side, Step } from '../base/step.js';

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

/** The refusal of a column that has no value. A refit on a part of the rows can meet it by chance. @internal */
export class EmptyColumnError extends ValidationError {}

/** Gives the fill of a column that has no value, or throws. */
type ForEmpty = (side: Side, j: number) => number;

/** Each column's sum is taken about its first value, so that a constant column gets exactly its constant. */
function* columnMeans(sets: Sets<Stream>, forEmpty: ForEmpty): Plan<Sets<Float64Array>> {
  const totals = mapSets(sets, ({ cols }) => range(4).map(() => new Float64Array(cols)));
  yield* eachPiece(sets, 'means', ({ set, data: chunk }) => {
    const [origin, gaps, present, missing] = totals[set];
    const [{ data, cols }, indices] = [chunk, isSparse(chunk) ? chunk.indices : null];
    for (let at = 0; at < data.length; at++) {
      const j = indices ? indices[at] : at % cols;
      if (Number.isNaN(data[at])) missing[j]++;
      else if (present[j]++ === 0) origin[j] = data[at];
      else gaps[j] += data[at] - origin[j];
    }
  });
  return mapSets(totals, ([origin, gaps, present, missing], side) =>
    origin.map((first, j) => {
      const count = sets[side].rows - missing[j];
      if (count === 0) return forEmpty(side, j);
      return (first + gaps[j] / (present[j] || 1)) * (present[j] / count);
    }),
  );
}

function* columnMedians(sets: Sets<Stream>, forEmpty: ForEmpty): Plan<Sets<Float64Array>> {
  return yield* eachSet(yield* load(sets, 'rows'), function* (data, side) {
    const medians = new Float64Array(data.cols);
    yield* eachColumn(data, (stored, zeros, j) => {
      let count = 0;
      for (let i = 0; i < stored.length; i++) if (!Number.isNaN(stored[i])) stored[count++] = stored[i];
      medians[j] = count + zeros === 0 ? forEmpty(side, j) : quantile(stored.subarray(0, count), 0.5, zeros);
    });
    return medians;
  });
}

/** Fills NaN, null and undefined cells. The target and the background each get their own statistics. */
export class SimpleImputer extends Step<SimpleImputerOptions, Fills> {
  /** In a refit on a part of the rows: the fit on all of them, for any column that the part lacks. @internal */
  declare fallback?: Fills;

  constructor(options?: SimpleImputerOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): SimpleImputer {
    return new SimpleImputer().restore(json);
  }

  /** @internal */
  protected override needsAllRows({ strategy }: Required<SimpleImputerOptions>): Need | null {
    return strategy === 'median' ? { what: 'a median', wayOut: "Set strategy to 'mean' or 'constant'" } : null;
  }

  /** @internal */
  protected *learn(sets: Sets<Stream>, { strategy, fillValue }: Required<SimpleImputerOptions>): Plan<Fills> {
    if (strategy === 'constant') return { fills: mapSets(sets, ({ cols }) => new Float64Array(cols).fill(fillValue)) };
    const forEmpty: ForEmpty = (side, j) => {
      if (this.fallback) return this.fallback.fills[side][j];
      throw new EmptyColumnError(
        `${labelOf(side, sets.length)} has no value in ${describeColumn(sets[side].names, j)}, so it has no ${strategy}. Drop the column, or use strategy 'constant'.`,
      );
    };
    return { fills: yield* (strategy === 'mean' ? columnMeans : columnMedians)(sets, forEmpty) };
  }

  /** @internal */
  protected *apply(chunk: Dataset, side: Side, { fills }: Fills, { scratch }: Place): Plan<Dataset> {
    const [{ data, cols }, own] = [chunk, fills[side] ?? fills[1]];
    const [filled, indices] = [scratch.values(data.length), isSparse(chunk) ? chunk.indices : null];
    for (let at = 0; at < data.length; at++) {
      filled[at] = Number.isNaN(data[at]) ? own[indices ? indices[at] : at % cols] : data[at];
    }
    yield;
    return { ...chunk, data: filled };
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
