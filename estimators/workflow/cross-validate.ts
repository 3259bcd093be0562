import type { Plan } from '../../src/backend/plan.js';
import { ASYNC_RULES, type AsyncOptions, runAsync } from '../../src/backend/run-async.js';
import { selectRows } from '../../src/data/dataset.js';
import { dealFolds, type Fold } from '../../src/data/folds.js';
import { type Frame, type MatrixInput, readInput } from '../../src/data/input.js';
import { eachSet, labelOf, mapSets, type Sets } from '../../src/data/pair-input.js';
import { ValidationError } from '../../src/core/errors.js';
import { plural } from '../../src/core/format.js';
import { range, sum } from '../../src/core/matrix.js';
import { ranksAt } from '../../src/linalg/eigen/symmetric-eigen.js';
import type { Outcome } from '../../src/methods/outcome.js';
import { checkOptions, integer, requireValue } from '../../src/core/options.js';
import { announce, type FitWarning } from '../../src/core/warnings.js';
import { seed } from '../base/rules.js';
import { asInput, chainSpecificity, fitChain, type Flow, isOwn, requireEachBackground, splitFor } from './chain.js';
import type { PipelineStep } from './pipeline-steps.js';
import type { Pipeline } from './pipeline.js';

/** Options of {@link crossValidate}. */
export interface CrossValidateOptions extends AsyncOptions {
  /** The number of folds. Each needs two rows of each set. Default 5. */
  folds?: number;
  /** Seeds the dealing of the rows. Default 0. */
  randomState?: number;
}

/** What {@link crossValidate} gives: specificities, from −1 to 1, for each component. */
export interface CrossValidation {
  /** On the rows that each fit saw, as a mean over the folds. */
  train: number[];
  /** On the rows that each fit did not see, as a mean over the folds. */
  test: number[];
  /** Folds × components: the values whose mean is `test`. */
  testByFold: number[][];
}

/** A set, and some of its rows in the form that the first step takes. */
interface Splittable {
  rows: number;
  pick(rows: number[]): Flow;
}

/** The library's steps get the sets read once. A user's step gets an array's own entries, which may hold anything. */
function* readSplittable(first: PipelineStep, inputs: Sets<unknown>): Plan<Sets<Splittable>> {
  const ofFrame = ({ dataset, names }: Frame): Splittable => ({
    rows: dataset.rows,
    pick: (rows) => ({ value: asInput({ dataset: selectRows(dataset, rows), names }) }),
  });
  if (isOwn(first)) {
    const { sets, names } = yield* first.readSets(inputs);
    return mapSets(sets, (dataset) => ofFrame({ dataset, names }));
  }
  function* read(input: unknown, label: string): Plan<Splittable> {
    if (!Array.isArray(input)) return ofFrame(yield* readInput(input, label, true));
    return { rows: input.length, pick: (rows) => ({ value: rows.map((i) => input[i]) }) };
  }
  return yield* eachSet(inputs, (input, side) => read(input, labelOf(side)));
}

/** The steps, unfitted, for some of the target's rows. */
function cloneChain(chain: readonly PipelineStep[], rows: number[], count: number): PipelineStep[] {
  return chain.map((step, i) => {
    if (isOwn(step) && step.cloneForRows) return step.cloneForRows(rows, count);
    if ('clone' in step && typeof step.clone === 'function') return step.clone() as PipelineStep;
    throw new ValidationError(
      `crossValidate refits every step, and step ${i} of the pipeline has no clone. Give it one that returns an unfitted copy.`,
    );
  });
}

/** A gcPCA that keeps all components has fewer in a smaller fold. Those at the two ends are the ones that correspond. */
function atEnds(values: number[], count: number): number[] {
  return ranksAt({ top: Math.ceil(count / 2), bottom: Math.floor(count / 2) }, values.length).map((j) => values[j]);
}

/** Says in which fold a refusal arose, since its row numbers and counts are that fold's. */
function* inFold<T>(place: string, plan: Plan<T>): Plan<T> {
  try {
    return yield* plan;
  } catch (error) {
    throw error instanceof ValidationError
      ? new ValidationError(`${place}: ${error.message}`, { cause: error })
      : error;
  }
}

function* planFolds(
  chain: readonly PipelineStep[],
  inputs: Sets<unknown>,
  folds: number,
  randomState: number,
): Plan<CrossValidation> {
  requireEachBackground(chain, inputs);
  const sets = yield* readSplittable(chain[0], inputs);
  const dealt = mapSets(sets, ({ rows }, side) => {
    if (rows >= 2 * folds) return dealFolds(rows, folds, randomState, side);
    const advice = rows < 4 ? '' : ` Set folds to at most ${Math.floor(rows / 2)}.`;
    throw new ValidationError(
      `crossValidate: ${labelOf(side, sets.length)} has ${plural(rows, 'row')}, and each of ${folds} folds needs 2.${advice}`,
    );
  });
  const [train, test]: number[][][] = [[], []];
  const warnings = new Map<string, FitWarning>();
  yield { stage: 'folds', added: folds, done: 0 };
  for (let fold = 0; fold < folds; fold++) {
    const place = `crossValidate, on the rows of fold ${fold + 1} of ${folds}`;
    const rows = mapSets(dealt, (foldOf) => foldOf(fold));
    const pick = (part: keyof Fold): Sets<Flow> => mapSets(sets, (set, side) => set.pick(rows[side][part]));
    const [steps, seen] = [cloneChain(chain, rows[0].train, sets[0].rows), pick('train')];
    const pending = yield* inFold(place, fitChain(steps, seen));
    train.push(yield* inFold(place, chainSpecificity(steps, seen, pending)));
    test.push(yield* inFold(place, chainSpecificity(steps, pick('test'), pending)));
    for (const { code, message } of [...pending.fits.values()].flatMap(
      (fit) => (fit as Partial<Outcome>).warnings ?? [],
    )) {
      if (!warnings.has(code)) warnings.set(code, { code, message: `${place}: ${message}` });
    }
    yield { stage: 'folds', added: 0, done: 1 };
  }
  warnings.forEach((warning) => announce(warning));
  const count = Math.min(...test.map(({ length }) => length));
  const [trainByFold, testByFold] = [train, test].map((table) => table.map((values) => atEnds(values, count)));
  const means = (table: number[][]): number[] => range(count).map((j) => sum(table.map((values) => values[j])) / folds);
  return { train: means(trainByFold), test: means(testByFold), testByFold };
}

/**
 * Whether a model's components hold on rows that it has not seen. Both sets are dealt into folds, and for each a clone
 * is fitted on the other rows, with every step of a pipeline. A component is real if its `test` specificity is clearly
 * above 0 in every fold; one whose `train` is high and whose `test` is near 0 fitted chance. `model` is left as it is.
 *
 * @example
 * ```ts
 * const { train, test } = await crossValidate(new GcPCA({ nComponents: 2, shrinkage: 'auto' }), target, background);
 * ```
 */
export async function crossValidate(
  model: Pipeline | (PipelineStep & { specificity(target: never, background: never): number[] }),
  target: MatrixInput,
  background: MatrixInput,
  options?: CrossValidateOptions,
): Promise<CrossValidation> {
  const rules = { ...ASYNC_RULES, folds: integer(2), randomState: seed };
  const advice = { cv: 'folds', k: 'folds', n_splits: 'folds', seed: 'randomState', n_jobs: 'workers' };
  const { folds = 5, randomState = 0, ...running } = checkOptions('crossValidate', options, rules, advice);
  requireValue('crossValidate: the model', model, {
    expected: 'an estimator or a Pipeline',
    accepts: (value) => typeof (value as Partial<Pipeline> | null)?.specificity === 'function',
  });
  const chain = 'chain' in model ? model.chain : [model];
  return runAsync(planFolds(chain, splitFor(chain, target, background), folds, randomState), running);
}
