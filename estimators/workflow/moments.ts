import { runNow } from '../../src/backend/backend.js';
import { kernel, type Plan } from '../../src/backend/plan.js';
import { alignColumns } from '../../src/data/columns.js';
import { type MatrixInput, readInput } from '../../src/data/input.js';
import {
  alignMoments,
  columnsOf,
  MOMENTS_SLACK,
  type MomentsData,
  type NamedScatter,
  readMoments,
} from '../../src/data/moments-input.js';
import { toRows } from '../../src/data/output.js';
import { eachSet, labelOf, mapSets, requireRows, type Sets } from '../../src/data/sets.js';
import { absorb, meanOf, type Scatter } from '../../src/data/scatter.js';
import { ValidationError } from '../../src/core/errors.js';
import { formatCount, plural } from '../../src/core/format.js';
import { diagonalOf, type Matrix, stack } from '../../src/core/matrix.js';
import { summarize } from '../../src/space/row-blocks.js';
import { requireOrder } from '../../src/route/size.js';
import { integer } from '../../src/core/options.js';
import { decodeState, list, number, optional, plain, record, string, table, vector } from '../../src/persist/codec.js';
import { requireSavable, type Saved, seal, unseal } from '../../src/persist/envelope.js';
import { announce, type FitWarning } from '../../src/core/warnings.js';
import { attribute } from '../base/attributes.js';

const SAVED = optional(
  record({
    count: plain<number>(integer(1)),
    origin: vector('features'),
    offset: vector('features'),
    products: table('features', 'features'),
    precision: number,
    names: optional(list(string, 'features')),
  }),
);

/** Refuses a covariance from elsewhere that no data could have, as one from pairwise-complete rows can be. */
function* readForeign(input: unknown, label: string): Plan<NamedScatter> {
  const moments = yield* readMoments(input, label);
  const { squares, products } = moments.scatter;
  requireOrder(squares.length, `${label}, with ${formatCount(squares.length)} columns,`);
  const margins = squares.map((square) => (square > 0 ? -MOMENTS_SLACK * square : -1));
  if ((yield* kernel('definiteness', { a: products as Matrix, margins })).isDefinite) return moments;
  throw new ValidationError(
    `${label}: covariance is not positive semi-definite. Compute all its entries from the same complete rows.`,
  );
}

/**
 * The count, means and covariance of rows that arrive in chunks, in memory that doesn't grow with the rows. Moments
 * merge exactly, and stay accurate under large means. Give two of them to `fitMoments`.
 *
 * @example
 * ```ts
 * const moments = new Moments();
 * for await (const chunk of readTableChunks('target.csv')) moments.update(chunk);
 * ```
 */
export class Moments {
  /** Null until there is a row. @internal */
  state: NamedScatter | null = null;

  /** Adds rows. If it throws, the moments stay as they were. */
  update(chunk: MatrixInput): this {
    const frame = runNow(
      readInput(chunk, this.count > 0 ? `The chunk after ${plural(this.count, 'row')}` : 'The chunk'),
    );
    if (frame.dataset.rows === 0) return this;
    const data = this.state ? alignColumns(frame, 'The chunk', columnsOf(this.state, 'the Moments')) : frame.dataset;
    requireOrder(data.cols, `A Moments of ${formatCount(data.cols)} columns`);
    return this.add(runNow(summarize('covariance', [data], true))[0], frame.names);
  }

  /** Adds the rows that `other` stands for, and returns this. `other` is not changed. */
  merge(other: Moments | MomentsData): this {
    if (other instanceof Moments && !other.state) return this;
    const given = runNow(readEither(other, 'The other moments'));
    const part = this.state
      ? alignMoments(given, 'The other moments', columnsOf(this.state, 'the Moments'))
      : given.scatter;
    given.warnings?.forEach(announce);
    const copies = {
      offset: part.offset.slice(),
      squares: part.squares.slice(),
      products: stack([part.products as Matrix]),
    };
    return this.add({ ...part, ...copies }, given.names);
  }

  private add(part: Scatter, names: readonly string[] | null): this {
    this.state = { scatter: absorb(this.state?.scatter ?? null, part), names: this.state?.names ?? names };
    return this;
  }

  private needing(rows: number, what: string): NamedScatter {
    if (this.state && this.count >= rows) return this.state;
    throw new ValidationError(
      `${what} needs at least ${plural(rows, 'row')}, and these Moments have ${this.count}. Call update first.`,
    );
  }

  /** The number of rows so far. */
  get count(): number {
    return this.state?.scatter.count ?? 0;
  }

  /** The names of the columns, or null if no chunk had any. */
  get columns(): string[] | null {
    return this.state?.names ? [...this.state.names] : null;
  }

  /** Each column's mean. */
  get mean(): number[] {
    return Array.from(meanOf(this.needing(1, 'A mean').scatter));
  }

  /** The covariance matrix, with divisor `count` − 1. */
  get covariance(): number[][] {
    const state = this.needing(2, 'A covariance');
    const { count, origin, products } = state.scatter;
    return attribute(state, 'covariance', () =>
      toRows(products as Matrix, new Float64Array(origin.length).fill(1 / (count - 1))),
    );
  }

  /** Always throws, since moments are no model. It lets `load(json).transform(X)` compile. */
  transform(X: MatrixInput): number[][];
  transform(): number[][] {
    throw new ValidationError(
      "Moments are not a model. Give them to an estimator's fitMoments, and call its transform.",
    );
  }

  /** The moments as plain JSON for `load`. */
  toJSON(): Saved {
    const { state } = this;
    requireSavable('Moments', state);
    return seal(
      'Moments',
      {},
      SAVED.encode(state && { ...state.scatter, products: state.scatter.products as Matrix, names: this.columns }),
    );
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): Moments {
    const saved = unseal(json, 'Moments', (opened) => decodeState(SAVED, opened));
    return saved ? new Moments().add({ ...saved, squares: diagonalOf(saved.products) }, saved.names) : new Moments();
  }
}

function* readEither(input: unknown, label: string): Plan<NamedScatter> {
  if (!(input instanceof Moments)) return yield* readForeign(input, label);
  if (!input.state) requireRows(0, label);
  return input.state as NamedScatter;
}

/** Reads the arguments of `fitMoments`, and brings all columns into the order of the first set that names them. @internal */
export function* readMomentsSets(
  inputs: Sets<unknown>,
): Plan<{ sets: Sets<Scatter>; names: readonly string[] | null; warnings: FitWarning[] }> {
  const labels = mapSets(inputs, (_, side) => labelOf(side, inputs.length));
  const given = yield* eachSet(inputs, (input, side) => readEither(input, labels[side]));
  let wanted = columnsOf(given[0], labels[0]);
  const sets = mapSets(given, (own, side) => {
    requireRows(own.scatter.count, labels[side]);
    const aligned = alignMoments(own, labels[side], wanted);
    if (!wanted.names) wanted = own.names ? columnsOf(own, labels[side]) : wanted;
    return aligned;
  });
  return { sets, names: wanted.names, warnings: given.flatMap(({ warnings }) => warnings ?? []) };
}
