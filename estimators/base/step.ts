import { runNow } from '../../src/backend/backend.js';
import type { Plan } from '../../src/backend/plan.js';
import type { Dataset } from '../../src/data/dataset.js';
import { type ChunkedData, type Frame, type MatrixInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import { labelOf, type Sets } from '../../src/data/sets.js';
import { NotFittedError } from '../../src/core/errors.js';
import { checkOptions, type Rules } from '../../src/core/options.js';
import {
  type Codec,
  decodeState,
  type Fields,
  list,
  optional,
  plain,
  record,
  sizeOf,
  string,
} from '../../src/persist/codec.js';
import { requireSavable, type Saved, seal, unseal } from '../../src/persist/envelope.js';
import type { FitWarning } from '../../src/core/warnings.js';
import { alignStream, openInput, openSets } from '../../src/stream/input.js';
import { load, requireLoadable } from '../../src/stream/pass.js';
import type { Place, RowMap, Stream } from '../../src/stream/stream.js';
import { type BackgroundOptions, transformLater } from './transform-async.js';
import type { AsyncOptions } from '../../src/backend/run-async.js';
import { attribute } from './attributes.js';
import { willChange } from './drafts.js';
import { fitLatest, supersede } from './latest-fit.js';
import { announceFit } from './notices.js';
import { readSubjects, requireSubjectRows, type RowSubjects } from '../../src/data/subjects.js';
import {
  type FitAsyncOptions,
  type FitOptions,
  strayFitOptions,
  warnOfTransformOptions,
  withWarnings,
} from './fit-options.js';

/** What a class of steps tells its base. */
export interface Definition<Options, Learned> {
  kind: string;
  rules: Rules<Options>;
  defaults(given: Options): Required<Options>;
  /** Other packages' names for options, and ours for each; or a sentence, where we have none. */
  advice?: Record<string, string>;
  /** Whether missing cells are let in, as NaN: always, or only in new rows. */
  allowMissing?: boolean | 'after the fit';
  /** By default 2. */
  leastTargetRows?: number;
  /** How what was learned is saved. The size `features` is the number of input columns. */
  learned: Fields<Learned>;
}

/** What was learned, and from what. It is never changed, so that copies of a model can share it. */
export type Fitted<Options, Learned> = Learned & { options: Options; features: number; names: string[] | null };

/** The options of one fit, with the defaults filled in, and the subjects of its rows. */
export type FitSettings<Options> = Required<Options> & { subjects: RowSubjects | null };

/** Something that needs all rows at once, and how to do without it. */
export interface Need {
  what: string;
  wayOut?: string;
}

/** 0 for the target, 1 for the background, and so on if there are several. */
export type Side = number;

/** During a step's `fitTransform`: its target, and once the fit has read that, the rows, so that they are read once. */
const readings = new WeakMap<object, { input: unknown; stream?: Stream }>();

/** What estimators and preprocessing steps have in common: options, fitting, transforming and saving. */
export abstract class Step<Options extends object, Learned extends object> {
  /** @internal */
  protected state: Fitted<Options, Learned> | null = null;
  private given: Options;
  /** @internal */
  readonly definition: Definition<Options, Learned>;

  /** @internal */
  protected constructor(definition: Definition<Options, Learned>, options: Options | undefined) {
    this.definition = definition;
    this.given = this.check(options);
  }

  /** @internal */
  protected abstract learn(sets: Sets<Stream>, settings: FitSettings<Options>): Plan<Learned>;
  /** Transforms one chunk. @internal */
  protected abstract apply(data: Dataset, side: Side, fitted: Fitted<Options, Learned>, place: Place): Plan<Dataset>;

  /** @internal */
  protected namesOut({ names }: Fitted<Options, Learned>): readonly string[] | null {
    return names;
  }

  private check(options: Options | undefined): Options {
    const { kind, rules, advice } = this.definition;
    const entries = Object.entries(checkOptions(kind, options, rules, advice));
    // Where Infinity is let in it means what null does, and JSON can't hold it.
    return Object.fromEntries(entries.map(([name, value]) => [name, value === Infinity ? null : value])) as Options;
  }

  /** @internal */
  protected resolve(given: Options): Required<Options> {
    return { ...this.definition.defaults(given), ...this.check(given) };
  }

  /** Every option, with the defaults filled in. */
  getParams(): Required<Options> {
    return this.resolve(this.given);
  }

  /** Changes some options for the next fit. What is fitted stays until then. */
  setParams(options: Options): this {
    this.given = { ...this.given, ...this.check(options) };
    return this;
  }

  /** An unfitted copy with the same options. */
  clone(): this {
    return new (this.constructor as new (options: Options) => this)(this.given);
  }

  /** Learns from the two sets, on this thread. If it throws, the model stays as it was. */
  fit(target: MatrixInput, background: MatrixInput, options?: FitOptions): this {
    supersede([this]);
    const inputs = this.splitSets(target, background);
    const fitted = runNow(this.planFit(inputs, readSubjects(options?.subjects, inputs)));
    return this.commit(withWarnings(fitted, strayFitOptions(options, [this.definition])), true);
  }

  /**
   * As `fit`, but on WASM and in workers, with the event loop kept free. Don't change the inputs until it settles. If it
   * rejects, the model stays as it was. A later fit of the same model makes it reject with an `AbortError`. It
   * also takes data in chunks, as `openData` gives it.
   */
  fitAsync(
    target: MatrixInput | ChunkedData,
    background: MatrixInput | ChunkedData,
    options?: FitAsyncOptions,
  ): Promise<this> {
    const inputs = this.splitSets(target, background);
    const plan = (subjects: unknown): Plan<Fitted<Options, Learned>> =>
      this.planFit(inputs, readSubjects(subjects, inputs));
    return fitLatest([this], plan, options, (fitted) => this.commit(fitted, false));
  }

  /** Transforms rows like the target's, with the target's statistics. */
  transform(X: MatrixInput): number[][];
  /** @internal */
  // eslint-disable-next-line @typescript-eslint/unified-signatures -- the published types leave this one out
  transform(X: MatrixInput, stray: unknown): number[][];
  transform(X: MatrixInput, stray?: unknown): number[][] {
    warnOfTransformOptions(stray, [this.definition]);
    return toRows(runNow(this.planTransform(X, 0, this.fitted)).dataset);
  }

  /** Transforms rows like the background's, with the background's statistics. */
  transformBackground(X: MatrixInput): number[][] {
    return toRows(runNow(this.planTransform(X, 1, this.fitted)).dataset);
  }

  /** As `transform`, with the event loop kept free. It also takes data in chunks, as `openData` gives it. */
  transformAsync(X: MatrixInput | ChunkedData, options?: AsyncOptions): Promise<number[][]> {
    return transformLater('transformAsync', options, () => this.planStream(X, 0, this.fitted));
  }

  /** As `transformBackground`, in the way of `transformAsync`. */
  transformBackgroundAsync(X: MatrixInput | ChunkedData, options?: BackgroundOptions): Promise<number[][]> {
    const plan = (index: number): Plan<Stream> => this.planStream(X, this.sideOf?.(index) ?? 1, this.fitted);
    return transformLater('transformBackgroundAsync', options, plan);
  }

  /** `fit`, then `transform(target)`. */
  fitTransform(target: MatrixInput, background: MatrixInput, options?: FitOptions): number[][] {
    readings.set(this, { input: target });
    try {
      return this.fit(target, background, options).transform(target);
    } finally {
      readings.delete(this);
    }
  }

  /** The number of columns that it was fitted on. */
  get nFeaturesIn_(): number {
    return this.fitted.features;
  }

  /** The names of those columns, or null if neither set had any. */
  get featureNamesIn_(): string[] | null {
    return this.attribute('names', ({ names }) => names && [...names]);
  }

  /** The names of the columns that `transform` returns. Unnamed inputs count as `x0`, `x1` and so on. */
  getFeatureNamesOut(): string[] {
    return [...(this.namesOut(this.fitted) ?? Array.from({ length: this.fitted.features }, (_, j) => `x${j}`))];
  }

  /** The options and everything fitted, as plain JSON for `load`. `JSON.stringify` calls this. */
  toJSON(): Saved {
    const { kind } = this.definition;
    requireSavable(kind, this.state);
    return seal(kind, this.check(this.given), this.codec().encode(this.state));
  }

  private codec(): Codec<Fitted<Options, Learned> | null> {
    const object = plain<Options>({ expected: 'an object', accepts: (value) => Object(value) === value });
    const options: Codec<Options> = {
      encode: (value) => this.check(value),
      decode: (json, place) => this.check(object.decode(json, place)),
    };
    const fields = {
      options,
      features: sizeOf('features'),
      names: optional(list(string, 'features')),
      ...this.definition.learned,
    };
    return optional(record(fields as Fields<Fitted<Options, Learned>>));
  }

  /** @internal */
  protected restore(json: Saved | string): this {
    [this.given, this.state] = unseal(json, this.definition.kind, (saved) => [
      this.check(saved.params as Options),
      decodeState(this.codec(), saved),
    ]);
    return this;
  }

  /** @internal */
  get fitted(): Fitted<Options, Learned> {
    if (this.state) return this.state;
    throw new NotFittedError(`This ${this.definition.kind} is not fitted yet. Call fit(target, background) first.`);
  }

  /** @internal */
  protected attribute<T>(name: string, make: (fitted: Fitted<Options, Learned>) => T): T {
    return attribute(this.fitted, name, () => make(this.fitted));
  }

  /** @internal */
  protected describe(
    learned: Learned,
    features: number,
    names: readonly string[] | null,
    options: Options = this.given,
  ): Fitted<Options, Learned> {
    return { ...learned, options, features, names: names && [...names] };
  }

  /** What a set's variance is multiplied by, to be comparable with the other's. @internal */
  varianceWeight?(fitted: Fitted<Options, Learned>, side: Side): number;

  /** The input columns that its own stand for, if not all in their order; null if its own are new ones. @internal */
  keptColumns?(fitted: Fitted<Options, Learned>): readonly number[] | null;

  /** An unfitted copy for a refit on some of the target's `count` rows, where `clone` won't do. @internal */
  cloneForRows?(rows: readonly number[], count: number): this;

  /** A fitted copy, with some of the state replaced. @internal */
  copyWith(changes: Partial<Learned>): this {
    const copy = this.clone();
    copy.state = { ...this.fitted, ...changes };
    return copy;
  }

  /** The fit as a plan, which changes nothing until its result is committed. @internal */
  *planFit(inputs: Sets<unknown>, subjects: RowSubjects | null): Plan<Fitted<Options, Learned>> {
    const { given } = this;
    const sets = yield* this.openSets(inputs);
    requireSubjectRows(subjects, sets);
    this.requireRoom(sets);
    const reading = readings.get(this);
    if (reading && reading.input === inputs[0]) reading.stream = sets[0];
    const learned = yield* this.learn(sets, { ...this.resolve(given), subjects });
    return this.describe(learned, sets[0].cols, sets[0].names, given);
  }

  /** What in a fit of so many columns needs all rows at once, if anything does. @internal */
  protected needsAllRows?(settings: Required<Options>, cols: number): Need | null;

  /** The most columns that a fit makes of so many, if that is known to be fewer. @internal */
  mostColumnsOut?(cols: number): number;

  /** Refuses data in chunks that the fit would have to load, and that could not be held. @internal */
  requireRoom(sets: Sets<Stream>): void {
    const need = this.needsAllRows?.(this.getParams(), sets[0].cols);
    if (need) requireLoadable(sets, `${this.definition.kind}: ${need.what}`, need.wayOut);
  }

  /** The inputs one by one. A step that takes a list of backgrounds holds its length against any `fitted` ones. @internal */
  splitSets(target: unknown, background: unknown, fitted?: Fitted<Options, Learned>): Sets<unknown>;
  /** @internal */
  splitSets(target: unknown, background: unknown): Sets<unknown> {
    return [target, background];
  }

  /** The side of background `index`, for a step that takes several. @internal */
  sideOf?(index: number): Side;

  /** @internal */
  openSets(inputs: Sets<unknown>): Plan<Sets<Stream>> {
    return openSets(inputs, this.definition.allowMissing === true, this.definition.leastTargetRows);
  }

  /** @internal */
  commit(fitted: Fitted<Options, Learned>, ranOnThisThread: boolean): this {
    announceFit(fitted as { features: number; warnings?: FitWarning[] }, ranOnThisThread);
    // A first fit replaces nothing, and whoever made the model may be counting on it.
    if (this.state) willChange(this);
    this.state = fitted;
    return this;
  }

  /** The input with the fitted columns. @internal */
  *open(input: unknown, label: string, { features, names }: Fitted<Options, Learned>): Plan<Stream> {
    const reading = readings.get(this);
    if (reading?.stream && reading.input === input) return reading.stream;
    const stream = yield* openInput(input, label, Boolean(this.definition.allowMissing));
    return alignStream(stream, label, { label: `the fitted ${this.definition.kind}`, cols: features, names });
  }

  /** @internal */
  protected *read(input: unknown, label: string, fitted: Fitted<Options, Learned>): Plan<Dataset> {
    return (yield* load([yield* this.open(input, label, fitted)], null))[0];
  }

  /** The transformed rows, which are computed as they are read. With `isSet`, messages name the set, and not X. @internal */
  *planStream(input: unknown, side: Side, fitted: Fitted<Options, Learned>, isSet: boolean = false): Plan<Stream> {
    const [stream, names] = [yield* this.open(input, isSet ? labelOf(side) : 'X', fitted), this.namesOut(fitted)];
    const cols = names?.length ?? fitted.features;
    const map: RowMap = (chunk, place) => this.apply(chunk, side, fitted, place);
    map.effect = this.effectOf?.(fitted);
    return stream.mapped(map, { names, cols });
  }

  /** What `apply` does, if a pass can do that in one kernel with the steps around it. @internal */
  protected effectOf?(fitted: Fitted<Options, Learned>): RowMap['effect'];

  /** As `planStream`, for all rows at once. @internal */
  *planTransform(input: unknown, side: Side, fitted: Fitted<Options, Learned>, isSet?: boolean): Plan<Frame> {
    const stream = yield* this.planStream(input, side, fitted, isSet);
    return { dataset: (yield* load([stream], null))[0], names: stream.names };
  }
}
