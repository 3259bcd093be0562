import type { Plan } from '../../src/backend/plan.js';
import { runAsync } from '../../src/backend/run-async.js';
import { range, sum } from '../../src/core/matrix.js';
import { checkOptions, integer, requireValue } from '../../src/core/options.js';
import { dealFolds, requireFolds } from '../../src/data/folds.js';
import type { ChunkedData, MatrixInput } from '../../src/data/input.js';
import type { Sets } from '../../src/data/sets.js';
import { countSubjects, type Subjects } from '../../src/data/subjects.js';
import { ranksAt } from '../../src/linalg/eigen/symmetric-eigen.js';
import { FIT_ASYNC_RULES, type FitAsyncOptions } from '../base/fit-options.js';
import { seed } from '../base/rules.js';
import { scoreMoments, specificityFrom, specificityOf } from '../base/specificity.js';
import { splitFor } from './chain.js';
import type { PipelineStep } from './pipeline-steps.js';
import type { Pipeline } from './pipeline.js';
import { REFIT_ADVICE, Refits } from './refits.js';

/** Options of {@link crossValidate}. */
export interface CrossValidateOptions extends FitAsyncOptions {
  /** Whom each row came from. Whole subjects are then held out. Without it, the rows are taken as independent. */
  subjects?: Subjects | null;
  /**
   * The number of folds. Each needs two rows of each set, or one subject. Default 5, or the fewest subjects that a set
   * has if that is less.
   */
  folds?: number;
  /** Seeds the dealing of the rows or subjects. Default 0. */
  randomState?: number;
}

/** What {@link crossValidate} gives: specificities, from −1 to 1, for each component. */
export interface CrossValidation {
  /** On the rows that each fit saw, as a mean over the folds. */
  train: number[];
  /** On the rows that each fit did not see, as a mean over the folds. */
  test: number[];
  /** The standard error of `test`: the folds' standard deviation over the root of their number. */
  standardError: number[];
  /** Folds × components: the values whose mean is `test`. */
  testByFold: number[][];
}

const FOLDS = 5;

/** A gcPCA that keeps all components has fewer in a smaller fold. Those at the two ends are the ones that correspond. */
function atEnds(values: number[], count: number): number[] {
  return ranksAt({ top: Math.ceil(count / 2), bottom: Math.floor(count / 2) }, values.length).map((j) => values[j]);
}

function summarizeFolds(train: number[][], test: number[][]): CrossValidation {
  const [folds, count] = [test.length, Math.min(...test.map(({ length }) => length))];
  const [trainByFold, testByFold] = [train, test].map((table) => table.map((values) => atEnds(values, count)));
  const means = (table: number[][]): number[] => range(count).map((j) => sum(table.map((values) => values[j])) / folds);
  const standardError = means(testByFold).map((mean, j) =>
    Math.sqrt(sum(testByFold.map((values) => (values[j] - mean) ** 2)) / (folds * (folds - 1))),
  );
  return { train: means(trainByFold), test: means(testByFold), standardError, testByFold };
}

function* planFolds(
  chain: readonly PipelineStep[],
  inputs: Sets<unknown>,
  options: CrossValidateOptions,
): Plan<CrossValidation> {
  const refits = yield* Refits.read('crossValidate', chain, inputs, options.subjects);
  const { sets, subjects } = refits;
  const folds = options.folds ?? (subjects ? Math.max(2, Math.min(FOLDS, ...countSubjects(subjects))) : FOLDS);
  requireFolds('crossValidate', refits, folds, 'folds');
  const foldOf = dealFolds(sets, { folds, seed: options.randomState ?? 0, subjects });
  const [train, test]: number[][][] = [[], []];
  yield { stage: 'folds', added: folds, done: 0 };
  for (let fold = 0; fold < folds; fold++) {
    const rows = foldOf(fold);
    const { scores, weightOf } = yield* refits.fit(rows.train, `the rows of fold ${fold + 1} of ${folds}`);
    const seen = yield* scoreMoments(yield* scores(rows.train));
    const unseen = yield* scores(rows.test);
    train.push(specificityFrom(seen, weightOf));
    test.push(
      subjects ? specificityFrom(yield* scoreMoments(unseen), weightOf, seen) : yield* specificityOf(unseen, weightOf),
    );
    yield { stage: 'folds', added: 0, done: 1 };
  }
  refits.announce();
  return summarizeFolds(train, test);
}

/**
 * Whether a model's components hold on rows that it has not seen, or with `subjects` on new subjects. Both sets are
 * dealt into folds, and for each a clone is fitted on the other rows, with every step of a pipeline. A component is
 * real if its `test` specificity is several standard errors above 0; one whose `train` is high and whose `test` is near
 * 0 fitted chance. `model` is left as it is.
 *
 * @example
 * ```ts
 * const model = new GcPCA({ nComponents: 2, shrinkage: 'auto' });
 * const { test, standardError } = await crossValidate(model, target, background);
 * ```
 */
export async function crossValidate(
  model: Pipeline | (PipelineStep & { specificity(target: never, background: never): number[] }),
  target: MatrixInput | ChunkedData,
  background: MatrixInput | ChunkedData,
  options?: CrossValidateOptions,
): Promise<CrossValidation> {
  const rules = { ...FIT_ASYNC_RULES, folds: integer(2), randomState: seed };
  const advice = { ...REFIT_ADVICE, cv: 'folds', k: 'folds', n_splits: 'folds' };
  const checked = checkOptions('crossValidate', options, rules, advice);
  requireValue('crossValidate: the model', model, {
    expected: 'an estimator or a Pipeline',
    accepts: (value) => typeof (value as Partial<Pipeline> | null)?.specificity === 'function',
  });
  const chain = 'chain' in model ? model.chain : [model];
  return runAsync(planFolds(chain, splitFor(chain, target, background), checked), checked);
}
