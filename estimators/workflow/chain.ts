// How steps are driven one after another: the library's own on streams, which keep names and sparsity and hold no copy
// of the rows, and others by their verbs.
import type { Plan } from '../../src/backend/plan.js';
import type { Dataset } from '../../src/data/dataset.js';
import { isChunked } from '../../src/data/input.js';
import { eachSet, labelOf, mapSets, type Sets } from '../../src/data/sets.js';
import { ValidationError } from '../../src/core/errors.js';
import { requireHeap } from '../../src/core/limits.js';
import { sum } from '../../src/core/matrix.js';
import { openInput } from '../../src/stream/input.js';
import { load } from '../../src/stream/pass.js';
import { Stream } from '../../src/stream/stream.js';
import { plainRows } from '../base/transform-async.js';
import { Drafts } from '../base/drafts.js';
import { Estimator } from '../base/estimator.js';
import { type Fitted, type Side, Step } from '../base/step.js';
import type { PipelineStep } from './pipeline-steps.js';
import { type RowSubjects, subjectsAsOption } from '../../src/data/subjects.js';

const FOREIGN_WAY_OUT =
  'A step of your own gets all rows at once. Put TopVariance before it, or apply it to each chunk.';

/** Data between two steps: a stream that one of ours made, or whatever the user or another step gave. */
export interface Flow {
  value: unknown;
  /** What a user's step calls the columns of its array. */
  names?: string[];
}

/** The user's inputs, before the first step. */
export function asFlows(inputs: Sets<unknown>): Sets<Flow> {
  return mapSets(inputs, (value) => ({ value }));
}

/** Whether a step is the library's own. */
export function isOwn(step: object): step is Step<object, object> {
  return step instanceof Step;
}

/** The data as one of the library's steps takes it. */
function ownInput({ value, names }: Flow): unknown {
  return names && Array.isArray(value) ? { values: value, columns: names } : value;
}

/** The data as `step` takes it. A user's step gets all rows at once. */
export function* inputFor(step: object, flow: Flow, label: string): Plan<never> {
  const { value } = flow;
  if (isOwn(step)) return ownInput(flow) as never;
  const isStream = value instanceof Stream || isChunked(value);
  return (isStream ? yield* plainRows(yield* openInput(value, label, true), 'rows', FOREIGN_WAY_OUT) : value) as never;
}

function passThroughForeign(step: PipelineStep, input: never, side: Side): Flow {
  const value = side === 1 && step.transformBackground ? step.transformBackground(input) : step.transform(input);
  return { value, names: step.getFeatureNamesOut?.() };
}

/** A finished fit of some steps, which has not taken effect yet. */
export interface ChainFit {
  /** What each of the library's steps learned. */
  fits: Map<object, Fitted<object, object>>;
  drafts: Drafts;
}

/**
 * The inputs one by one: a list of backgrounds is taken apart if the last step takes one. With `isFitted`, it must
 * have as many as that step's fit.
 */
export function splitFor(
  chain: readonly PipelineStep[],
  target: unknown,
  background: unknown,
  isFitted: boolean = false,
): Sets<unknown> {
  const last = chain[chain.length - 1];
  return isOwn(last) ? last.splitSets(target, background, isFitted ? last.fitted : undefined) : [target, background];
}

/** Throws if there are several backgrounds, and a step before the last learns from only one. */
export function requireEachBackground(chain: readonly PipelineStep[], sets: Sets<unknown>): void {
  const at = chain.slice(0, -1).findIndex((step) => !isOwn(step) || step instanceof Estimator);
  if (sets.length === 2 || at < 0) return;
  throw new ValidationError(
    `Pipeline: step ${at}, counting from 0, takes one background, and only the library's preprocessing steps pass a list on to UCA. Apply that step to each set first.`,
  );
}

/** Refuses, before the first pass, data in chunks that some step would have to load and that could not be held. */
function requireRoom(chain: readonly PipelineStep[], sets: Sets<Stream>): void {
  let [{ cols }] = sets;
  if (sets.every(({ source }) => source.whole)) return;
  for (const step of chain) {
    if (!isOwn(step)) return requireHeap(sum(sets.map(({ rows }) => rows)), cols, FOREIGN_WAY_OUT);
    step.requireRoom(mapSets(sets, (stream) => stream.with({ cols })));
    cols = step.mostColumnsOut?.(cols) ?? cols;
  }
}

/** Fits each step on what the steps before it made of all sets. */
export function* fitChain(
  chain: readonly PipelineStep[],
  sets: Sets<Flow>,
  subjects: RowSubjects | null = null,
): Plan<ChainFit> {
  requireEachBackground(chain, sets);
  const pending: ChainFit = { fits: new Map(), drafts: new Drafts(chain.filter((step) => !isOwn(step))) };
  let flows = sets;
  for (const [at, step] of chain.entries()) {
    let inputs: Sets<unknown> = yield* eachSet(flows, (flow, side) => inputFor(step, flow, labelOf(side, sets.length)));
    if (isOwn(step)) {
      const streams = (inputs = yield* step.openSets(inputs));
      requireRoom(chain.slice(at), streams);
      pending.fits.set(step, yield* step.planFit(streams, subjects));
    } else {
      const options = subjects ? [{ subjects: subjectsAsOption(subjects) } as never] : [];
      pending.drafts.during(() => step.fit(inputs[0] as never, inputs[1] as never, ...options));
    }
    if (step === chain.at(-1)) break;
    flows = yield* eachSet(isOwn(step) ? asFlows(inputs) : flows, (flow, side) =>
      passThrough([step], flow, side, pending),
    );
  }
  return pending;
}

/** Makes a fit take effect. The last step goes first, because only its warnings can reach a handler that throws. */
export function commitChain({ fits, drafts }: ChainFit, ranOnThisThread: boolean): void {
  for (const [step, fit] of [...fits].reverse()) if (isOwn(step)) step.commit(fit, ranOnThisThread);
  drafts.commit();
}

/** Passes one set through the steps, as they are or as the `pending` fit has them. With `isSet`, messages name the set. */
export function* passThrough(
  chain: readonly PipelineStep[],
  input: Flow,
  side: Side,
  pending?: ChainFit,
  isSet: boolean = pending !== undefined,
): Plan<Flow> {
  let flow = input;
  for (const step of chain) {
    const given = yield* inputFor(step, flow, isSet ? labelOf(side) : 'X');
    const pass = (): Flow => passThroughForeign(step, given, side);
    if (!isOwn(step)) flow = pending ? pending.drafts.during(pass) : pass();
    else flow = { value: yield* step.planStream(given, side, pending?.fits.get(step) ?? step.fitted, isSet) };
  }
  return flow;
}

/** What has come out of the last step, which messages call `step`. */
export function* outputOf(flow: Plan<Flow>, step: string): Plan<Stream> {
  const { value } = yield* flow;
  return value instanceof Stream ? value : yield* openInput(value, `The output of ${step}`, false);
}

/** What the steps make of each set, in one pass. */
export function* chainScores(
  chain: readonly PipelineStep[],
  sets: Sets<Flow>,
  pending?: ChainFit,
): Plan<Sets<Dataset>> {
  const streams = yield* eachSet(sets, (flow, side) =>
    outputOf(passThrough(chain, flow, side, pending, true), 'the last step'),
  );
  for (const { rows, cols } of streams) requireHeap(rows, cols);
  return yield* load(streams, null);
}

/** What each set's variance is multiplied by in the last step's specificity. */
export function varianceWeights(chain: readonly PipelineStep[], pending?: ChainFit): (side: Side) => number {
  const last = chain[chain.length - 1];
  return (side) => (isOwn(last) ? last.varianceWeight?.(pending?.fits.get(last) ?? last.fitted, side) : null) ?? 1;
}
