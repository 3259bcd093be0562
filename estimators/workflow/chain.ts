// How steps are driven one after another: the library's own through plans, which keep names and sparsity, and others by
// their verbs.
import type { Plan } from '../../src/backend/plan.js';
import { type Dataset, isSparse } from '../../src/data/dataset.js';
import { type Frame, readInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import { eachSet, mapSets, type Sets } from '../../src/data/pair-input.js';
import { ValidationError } from '../../src/core/errors.js';
import { Drafts } from '../base/drafts.js';
import { Estimator } from '../base/estimator.js';
import { type Fitted, type Side, Step } from '../base/step.js';
import type { PipelineStep } from './pipeline-steps.js';
import { type RowSubjects, subjectsAsOption } from '../../src/data/subjects.js';

/** Data between two steps: what one of ours made, or whatever the user or another step gave. */
export type Flow = { frame: Frame } | { value: unknown; names?: string[] };

/** The user's inputs, before the first step. */
export function asFlows(inputs: Sets<unknown>): Sets<Flow> {
  return mapSets(inputs, (value) => ({ value }));
}

/** Whether a step is the library's own. */
export function isOwn(step: object): step is Step<object, object> {
  return step instanceof Step;
}

/** A frame as a flat or sparse input, which is read in place. */
export function asInput({ dataset, names }: Frame): object {
  const named = { data: dataset.data, shape: [dataset.rows, dataset.cols], columns: names };
  return isSparse(dataset) ? { ...named, format: 'csr', indices: dataset.indices, indptr: dataset.indptr } : named;
}

/** The data as `step` takes it. */
export function inputFor(step: object, flow: Flow): never {
  if ('value' in flow) {
    const isNamed = flow.names && isOwn(step) && Array.isArray(flow.value);
    return (isNamed ? { values: flow.value, columns: flow.names } : flow.value) as never;
  }
  return (isOwn(step) ? asInput(flow.frame) : toRows(flow.frame.dataset)) as never;
}

function passThroughForeign(step: PipelineStep, flow: Flow, side: Side): Flow {
  const input = inputFor(step, flow);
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

/** Fits each step on what the steps before it made of all sets. */
export function* fitChain(
  chain: readonly PipelineStep[],
  sets: Sets<Flow>,
  subjects: RowSubjects | null = null,
): Plan<ChainFit> {
  requireEachBackground(chain, sets);
  const pending: ChainFit = { fits: new Map(), drafts: new Drafts(chain.filter((step) => !isOwn(step))) };
  let flows = sets;
  for (const step of chain) {
    const inputs = mapSets(flows, (flow) => inputFor(step, flow));
    if (isOwn(step)) pending.fits.set(step, yield* step.planFit(inputs, subjects));
    else {
      const options = subjects ? [{ subjects: subjectsAsOption(subjects) } as never] : [];
      pending.drafts.during(() => step.fit(inputs[0], inputs[1], ...options));
    }
    if (step === chain.at(-1)) break;
    flows = yield* eachSet(flows, (flow, side) => passThrough([step], flow, side, pending));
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
    const pass = (): Flow => passThroughForeign(step, flow, side);
    if (!isOwn(step)) flow = pending ? pending.drafts.during(pass) : pass();
    else {
      flow = {
        frame: yield* step.planTransform(inputFor(step, flow), side, pending?.fits.get(step) ?? step.fitted, isSet),
      };
    }
  }
  return flow;
}

/** What has come out of the last step, as numbers. */
export function* datasetOf(flow: Flow, step: string): Plan<Dataset> {
  return ('frame' in flow ? flow.frame : yield* readInput(flow.value, `The output of ${step}`)).dataset;
}

/** What the steps make of each set. */
export function chainScores(chain: readonly PipelineStep[], sets: Sets<Flow>, pending?: ChainFit): Plan<Sets<Dataset>> {
  return eachSet(sets, function* (flow, side) {
    return yield* datasetOf(yield* passThrough(chain, flow, side, pending, true), 'the last step');
  });
}

/** What each set's variance is multiplied by in the last step's specificity. */
export function varianceWeights(chain: readonly PipelineStep[], pending?: ChainFit): (side: Side) => number {
  const last = chain[chain.length - 1];
  return (side) => (isOwn(last) ? last.varianceWeight?.(pending?.fits.get(last) ?? last.fitted, side) : null) ?? 1;
}
