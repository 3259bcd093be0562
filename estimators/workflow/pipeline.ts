import { runNow } from '../../src/backend/backend.js';
import type { Plan } from '../../src/backend/plan.js';
import type { ChunkedData, MatrixInput } from '../../src/data/input.js';
import type { MomentsData } from '../../src/data/moments-input.js';
import { describeValue, ValidationError } from '../../src/core/errors.js';
import { requireValue } from '../../src/core/options.js';
import type { FitWarning } from '../../src/core/warnings.js';
import { decodeState, list, plain, record, string } from '../../src/persist/codec.js';
import { openEnvelope, type Saved, seal, unseal } from '../../src/persist/envelope.js';
import type { TopFeature } from '../base/linear-estimator.js';
import { fitLatest, supersede } from '../base/latest-fit.js';
import {
  asFlows,
  type ChainFit,
  chainScores,
  commitChain,
  fitChain,
  inputFor,
  isOwn,
  outputOf,
  passThrough,
  splitFor,
  varianceWeights,
} from './chain.js';
import { type AnyStep, loadStep } from './load-step.js';
import type { Moments } from './moments.js';
import { callOn, checkSteps, type NamedStep, type PipelineStep } from './pipeline-steps.js';
import type { Definition, Side } from '../base/step.js';
import type { Summary } from '../base/summary.js';
import { readSubjects } from '../../src/data/subjects.js';
import {
  type FitAsyncOptions,
  type FitOptions,
  strayFitOptions,
  warnOfTransformOptions,
  withWarnings,
} from '../base/fit-options.js';
import type { AsyncOptions } from '../../src/backend/run-async.js';
import { labelled } from '../../src/data/table.js';
import { load } from '../../src/stream/pass.js';
import { Stream } from '../../src/stream/stream.js';
import { type BackgroundOptions, plainRows, transformLater } from '../base/transform-async.js';
import { specificityOf } from '../base/specificity.js';

const SAVED = record({
  steps: list(record({ name: string, step: plain<Saved>({ expected: 'a saved step', accepts: Boolean }) })),
});

/** The steps of a pipeline that was loaded, which are all the library's own. */
export type LoadedSteps = readonly (readonly [name: string, step: AnyStep | Pipeline])[];

/**
 * Steps that run one after another, usually ending in an estimator. The target and the background both pass through
 * every step. The steps that were given are fitted in place, so their attributes can be read afterwards.
 *
 * @example
 * ```ts
 * const cpca = new CPCA();
 * const scores = new Pipeline([['impute', new SimpleImputer()], ['cpca', cpca]]).fitTransform(target, background);
 * console.log(cpca.alphas_);
 * ```
 */
export class Pipeline<const Steps extends readonly NamedStep[] = readonly NamedStep[]> {
  /** The steps with their names, in order. */
  readonly steps: readonly (readonly [name: string, step: Steps[number][1]])[];
  /** The steps, with those of a nested pipeline in its place. @internal */
  readonly chain: readonly PipelineStep[];

  constructor(steps: Steps) {
    checkSteps(steps);
    this.steps = steps.map(([name, step]) => [name, step]);
    this.chain = steps.flatMap(([, step]) => (step instanceof Pipeline ? step.chain : [step]));
    if (new Set(this.chain).size < this.chain.length) {
      throw new ValidationError('Pipeline: a step appears twice; each must be its own.');
    }
  }

  /** Opens what `toJSON` returned, as an object or a string. `instanceof` narrows a step to its own class. */
  static load(json: Saved | string): Pipeline<LoadedSteps> {
    const read = (opened: Saved): LoadedSteps =>
      decodeState(SAVED, opened).steps.map(({ name, step }) => {
        const saved = openEnvelope(step);
        return [name, saved.kind === 'Pipeline' ? Pipeline.load(saved) : loadStep(saved)];
      });
    return new Pipeline(unseal(json, 'Pipeline', read));
  }

  /** The steps by name. */
  get namedSteps(): { [Entry in Steps[number] as Entry[0]]: Entry[1] } {
    return Object.fromEntries(this.steps) as this['namedSteps'];
  }

  /** The step that the data reaches last, with the name that it has here. */
  private get last(): NamedStep {
    return [this.steps[this.steps.length - 1][0], this.chain[this.chain.length - 1]];
  }

  /** A pipeline of the same shape, whose steps are what `change` makes of these. */
  private mapSteps(change: (entry: NamedStep) => PipelineStep): Pipeline<Steps> {
    const steps = this.steps.map((entry) => [
      entry[0],
      entry[1] instanceof Pipeline ? entry[1].mapSteps(change) : change(entry),
    ]);
    return new Pipeline(steps as unknown as Steps);
  }

  private planFit(target: unknown, background: unknown, subjects: unknown): Plan<ChainFit> {
    const inputs = splitFor(this.chain, target, background);
    return fitChain(this.chain, asFlows(inputs), readSubjects(subjects, inputs));
  }

  /** The definitions of the library's steps, last first. */
  private get definitions(): Definition<object, object>[] {
    return this.chain
      .filter(isOwn)
      .map((step) => step.definition)
      .reverse();
  }

  private commit(pending: ChainFit, ranOnThisThread: boolean): this {
    commitChain(pending, ranOnThisThread);
    return this;
  }

  /** Fits each step on what the steps before it made of both sets. If it throws, the steps stay as they were. */
  fit(target: MatrixInput, background: MatrixInput, options?: FitOptions): this {
    supersede(this.chain);
    const pending = runNow(this.planFit(target, background, options?.subjects));
    withWarnings(pending.fits.get(this.last[1]) ?? {}, strayFitOptions(options, this.definitions));
    return this.commit(pending, true);
  }

  /**
   * As `fit`, in workers, and also for data in chunks. Steps of your own still run on this thread. A later fit of any
   * step makes it reject.
   */
  fitAsync(
    target: MatrixInput | ChunkedData,
    background: MatrixInput | ChunkedData,
    options?: FitAsyncOptions,
  ): Promise<this> {
    const plan = (subjects: unknown): Plan<ChainFit> => this.planFit(target, background, subjects);
    return fitLatest(this.chain, plan, options, (pending) => this.commit(pending, false));
  }

  /** Fits a pipeline of one estimator from moments. Any other step would need the rows. */
  fitMoments(
    target: Moments | MomentsData,
    background: Moments | MomentsData | readonly (Moments | MomentsData)[],
  ): this {
    if (this.chain.length > 1) {
      throw new ValidationError(
        `Pipeline: the step ${describeValue(this.steps[0][0])} needs the rows, which moments lack. Preprocess each chunk, and call the estimator's fitMoments.`,
      );
    }
    callOn(this.last, 'fitMoments', target, background);
    return this;
  }

  private output(X: unknown, side: Side): Plan<Stream> {
    return outputOf(passThrough(this.chain, { value: X }, side), this.last[0]);
  }

  private run(X: MatrixInput, side: Side): number[][] {
    return runNow(plainRows(runNow(this.output(X, side)), null));
  }

  private sideOf(index: number): Side {
    const [, step] = this.last;
    return (isOwn(step) ? step.sideOf?.(index) : null) ?? 1;
  }

  /** Passes rows like the target's through every step. */
  transform(X: MatrixInput): number[][];
  transform(X: MatrixInput, stray?: unknown): number[][] {
    warnOfTransformOptions(stray, this.definitions);
    return this.run(X, 0);
  }

  /** Passes rows like the background's through every step. `index` says which of UCA's backgrounds. */
  transformBackground(X: MatrixInput, index: number = 0): number[][] {
    return this.run(X, this.sideOf(index));
  }

  /** As `transform`, with the event loop kept free. It also takes data in chunks, as `openData` gives it. */
  transformAsync(X: MatrixInput | ChunkedData, options?: AsyncOptions): Promise<number[][]> {
    return transformLater('transformAsync', options, () => this.output(X, 0));
  }

  /** As `transformBackground`, in the way of `transformAsync`. */
  transformBackgroundAsync(X: MatrixInput | ChunkedData, options?: BackgroundOptions): Promise<number[][]> {
    return transformLater('transformBackgroundAsync', options, (index) => this.output(X, this.sideOf(index)));
  }

  /** `fit`, then `transform(target)`. */
  fitTransform(target: MatrixInput, background: MatrixInput, options?: FitOptions): number[][] {
    return this.fit(target, background, options).transform(target);
  }

  /** Rows of one set as they reach the last step. @internal */
  inputOfLast(X: MatrixInput, side: Side): MatrixInput {
    const flow = runNow(passThrough(this.chain.slice(0, -1), { value: X }, side));
    const input: unknown = runNow(inputFor(this.last[1], flow, 'X'));
    if (!(input instanceof Stream)) return input as MatrixInput;
    return labelled(runNow(load([input], null))[0], { columns: input.names && [...input.names] });
  }

  private callLast<T>(method: string, X: MatrixInput): T {
    return callOn(this.last, method, this.inputOfLast(X, 0));
  }

  /** The last step's `transformPath`, after the other steps. */
  transformPath(X: MatrixInput): number[][][] {
    return this.callLast('transformPath', X);
  }

  /** The last step's `scoreSamples`, after the other steps. */
  scoreSamples(X: MatrixInput): number[] {
    return this.callLast('scoreSamples', X);
  }

  /** The last step's `specificity`, after the other steps. */
  specificity(target: MatrixInput, background: MatrixInput): number[] {
    const scores = runNow(chainScores(this.chain, asFlows(splitFor(this.chain, target, background, true))));
    return runNow(specificityOf(scores, varianceWeights(this.chain)));
  }

  /** Every step's `inverseTransform`, last to first. */
  inverseTransform(scores: MatrixInput): number[][] {
    return this.steps.reduceRight((rows, entry) => callOn(entry, 'inverseTransform', rows), scores as number[][]);
  }

  /** Every step's `inverseTransformBackground`, or its `inverseTransform` if it has none. `index` says which of UCA's. */
  inverseTransformBackground(scores: MatrixInput, index: number = 0): number[][] {
    const invert = (rows: number[][], entry: NamedStep): number[][] =>
      'inverseTransformBackground' in entry[1]
        ? callOn(entry, 'inverseTransformBackground', rows, index)
        : callOn(entry, 'inverseTransform', rows);
    return this.steps.reduceRight(invert, scores as number[][]);
  }

  /** A pipeline with the same earlier steps, whose last step is a copy that uses entry `index` of its path. */
  select(index: number): Pipeline<Steps> {
    return this.mapSteps((entry) => {
      if (entry[1] === this.last[1]) return callOn(entry, 'select', index);
      return isOwn(entry[1]) ? entry[1].copyWith({}) : entry[1];
    });
  }

  /** The last step's `topFeatures`. Names are the original columns'; `index` counts the columns that reached that step. */
  topFeatures(component?: number, n?: number): TopFeature[] {
    return callOn(this.last, 'topFeatures', component, n);
  }

  /** The last step's `summary`. */
  summary(): Summary {
    return callOn(this.last, 'summary');
  }

  /** The warnings of every step's fit. */
  get warnings_(): FitWarning[] {
    return this.chain.flatMap((step) => (step as { warnings_?: FitWarning[] }).warnings_ ?? []);
  }

  /** The number of columns that the first step was fitted on, if it tells. */
  get nFeaturesIn_(): number | null {
    return (this.chain[0] as { nFeaturesIn_?: number }).nFeaturesIn_ ?? null;
  }

  /** The names of those columns, or null. */
  get featureNamesIn_(): string[] | null {
    return (this.chain[0] as { featureNamesIn_?: string[] | null }).featureNamesIn_ ?? null;
  }

  /** The names of the columns that `transform` returns. */
  getFeatureNamesOut(): string[] {
    return callOn(this.last, 'getFeatureNamesOut');
  }

  /** The options of every step that has `getParams`, as `step__option`. */
  getParams(): Record<string, unknown> {
    const withOptions = this.steps.filter(([, step]) => 'getParams' in step);
    return Object.fromEntries(
      withOptions.flatMap((entry) =>
        Object.entries(callOn<object>(entry, 'getParams')).map(([option, value]) => [`${entry[0]}__${option}`, value]),
      ),
    );
  }

  /** Changes options that are named as `step__option`. If one is wrong, none of the library's steps changes. */
  setParams(options: Record<string, unknown>): this {
    requireValue('Pipeline: the options', options, {
      expected: 'an object',
      accepts: (value) => Object(value) === value,
    });
    const changes = Object.entries(options).map(([key, value]) => {
      const entry = this.steps.find(([name]) => key.startsWith(`${name}__`));
      if (!entry) {
        throw new ValidationError(
          `Pipeline has no option ${describeValue(key)}. Write step__option, for one of the steps ${this.steps.map(([name]) => name).join(', ')}.`,
        );
      }
      const change = { [key.slice(entry[0].length + 2)]: value };
      const [, step] = entry;
      if (isOwn(step)) step.clone().setParams(change);
      else if (step instanceof Pipeline && step.chain.every(isOwn)) step.clone().setParams(change);
      return { entry, change };
    });
    for (const { entry, change } of changes) callOn(entry, 'setParams', change);
    return this;
  }

  /** An unfitted copy. A step of your own needs a `clone` for this. */
  clone(): Pipeline<Steps> {
    return this.mapSteps((entry) => callOn(entry, 'clone'));
  }

  /** Every step as plain JSON for `load`. Only the library's own steps can be saved. */
  toJSON(): Saved {
    const steps = this.steps.map(([name, step]) => {
      if (isOwn(step) || step instanceof Pipeline) return { name, step: step.toJSON() };
      throw new ValidationError(
        `Pipeline: the step ${describeValue(name)} is not one of this library's, so it can't be saved. Save the other steps one by one.`,
      );
    });
    return seal('Pipeline', {}, { steps });
  }

  /** The steps' names, then the last step as text. */
  toString(): string {
    return `Pipeline: ${this.steps.map(([name]) => name).join(' → ')}\n${String(this.last[1])}`;
  }
}
