import type { Plan } from '../../src/backend/plan.js';
import { runAsync } from '../../src/backend/run-async.js';
import { ValidationError } from '../../src/core/errors.js';
import { type Matrix, matrix, range, rowOf } from '../../src/core/matrix.js';
import { checkOptions, integer, requireValue } from '../../src/core/options.js';
import { dealFolds, requireFolds } from '../../src/data/folds.js';
import { type ChunkedData, type MatrixInput, readInput } from '../../src/data/input.js';
import { eachSet, mapSets, type Sets } from '../../src/data/sets.js';
import type { Subjects } from '../../src/data/subjects.js';
import type { Outcome } from '../../src/methods/outcome.js';
import type { Ends } from '../../src/linalg/eigen/symmetric-eigen.js';
import { SplitHalves, turnTowards } from '../../src/methods/split-halves.js';
import { scaledRowsOf } from '../../src/space/prepare.js';
import { scoresOf } from '../../src/space/row-blocks.js';
import { FIT_ASYNC_RULES, type FitAsyncOptions } from '../base/fit-options.js';
import { LinearEstimator, type TopFeature } from '../base/linear-estimator.js';
import { seed } from '../base/rules.js';
import { specificityOf } from '../base/specificity.js';
import type { Fitted } from '../base/step.js';
import { isOwn, splitFor } from './chain.js';
import type { PipelineStep } from './pipeline-steps.js';
import type { Pipeline } from './pipeline.js';
import { type Refit, REFIT_ADVICE, Refits } from './refits.js';
import { rankFeatures } from '../../src/space/components.js';

/** Options of {@link stability}. */
export interface StabilityOptions extends FitAsyncOptions {
  /** Whom each row came from. Whole subjects are then dealt. Without it, the rows are taken as independent. */
  subjects?: Subjects | null;
  /** How many times the sets are dealt into two halves. Default 20. */
  nSplits?: number;
  /** How many of a half's largest loadings count towards `frequency`. Default 10. */
  nTop?: number;
  /** Seeds the dealing. Default 0. */
  randomState?: number;
}

/** A feature that can be trusted. Its `index` is a column of the input, and its `loading` is from the fit on all rows. */
export interface StableFeature extends TopFeature {
  /** The share of the halves in which it is among the `nTop` largest loadings. */
  frequency: number;
}

/** What {@link stability} gives. Each list has an entry for each component. */
export interface Stability {
  /** The median cosine between the loadings of two halves. Above 0.7 new data gives much the same component. */
  agreement: number[];
  /** Whether the component was specific, on the half that it was not fitted on, for at least 95% of the halves. */
  holds: boolean[];
  /** For each column of the input, the share of the halves in which it is among the `nTop` largest loadings. */
  frequency: number[][];
  /** The features with a frequency of at least 0.8, largest loading first. None, unless the component holds. */
  features: StableFeature[][];
}

/** With more components than this, turning them towards the whole fit's would make any two fits agree. */
const MOST_COMPONENTS = 10;
const TRUSTED_FREQUENCY = 0.8;

/** The columns of the input. */
interface Columns {
  count: number;
  names: readonly string[] | null;
}

function refuse(problem: string): never {
  throw new ValidationError(`stability: ${problem}`);
}

/** For each column that reaches the last step, its place in the input. */
function inputPlaces({ steps, pending }: Refit, { count, names }: Columns): number[] {
  const lose = (at: number): never =>
    refuse(
      `step ${at} of the pipeline makes new columns, so the loadings can't be placed in the input's. Apply that step to each set first; a step of your own that only drops columns can name the others in getFeatureNamesOut.`,
    );
  let places = range(count);
  for (const [at, step] of steps.entries()) {
    const fitted = pending.fits.get(step);
    if (fitted && fitted.features !== places.length) lose(at - 1);
    if (at === steps.length - 1) break;
    if (isOwn(step)) {
      const kept = fitted && step.keptColumns?.(fitted);
      if (kept !== undefined) places = (kept ?? lose(at)).map((j) => places[j]);
    } else {
      const byName = new Map(places.map((j) => [names?.[j] ?? `x${j}`, j]));
      const namesOut = pending.drafts.during(() => step.getFeatureNamesOut?.());
      places = namesOut?.map((name) => byName.get(name) ?? lose(at)) ?? places;
    }
  }
  return places;
}

/** A refit's loadings, as rows over the input's columns, and how many belong to each end. */
function loadingsOf(refit: Refit, columns: Columns): { loadings: Matrix; ends: Ends } {
  const last = refit.steps.at(-1) as LinearEstimator<object, Outcome>;
  const fitted = refit.pending.fits.get(last) as Fitted<object, Outcome>;
  const [{ components }, places] = [fitted.path[fitted.selected], inputPlaces(refit, columns)];
  const loadings = matrix(components.rows, columns.count);
  for (let i = 0; i < components.rows; i++) {
    rowOf(components, i).forEach((value, j) => (loadings.data[i * columns.count + places[j]] = value));
  }
  const bottom = last.backgroundComponents?.(fitted) ?? 0;
  return { loadings, ends: { top: components.rows - bottom, bottom } };
}

/** The input's columns. Where only a user's step can read its rows, they are those that reach the library's first step. */
function* columnsOf({ sets: [{ columns }] }: Refits, target: unknown, { pending }: Refit): Plan<Columns> {
  if (columns) return columns;
  try {
    const { dataset, names } = yield* readInput((target as unknown[]).slice(0, 1), 'target', true);
    return { count: dataset.cols, names };
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    const [{ features, names }] = pending.fits.values();
    return { count: features, names };
  }
}

function* planSplits(
  chain: readonly PipelineStep[],
  inputs: Sets<unknown>,
  options: StabilityOptions,
): Plan<Stability> {
  const { nSplits = 20, nTop = 10, randomState = 0 } = options;
  const refits = yield* Refits.read('stability', chain, inputs, options.subjects);
  const { sets, subjects } = refits;
  requireFolds('stability', refits, 2);
  yield { stage: 'splits', added: nSplits, done: 0 };
  const whole = yield* refits.fit(
    mapSets(sets, ({ rows }) => range(rows)),
    'all rows',
  );
  const columns = yield* columnsOf(refits, inputs[0], whole);
  const { loadings, ends } = loadingsOf(whole, columns);
  if (loadings.rows > MOST_COMPONENTS) {
    const option =
      'nSparse' in (chain.at(-1) as LinearEstimator<object, Outcome>).getParams() ? 'nSparse' : 'nComponents';
    refuse(
      `the model has ${loadings.rows} components, and the limit is ${MOST_COMPONENTS}. Set ${option} to 2, for example.`,
    );
  }

  const tally = new SplitHalves(loadings, ends, nTop);
  for (let split = 0; split < nSplits; split++) {
    const foldOf = dealFolds(sets, { folds: 2, seed: randomState, repeat: split, subjects });
    for (const { train, test } of range(2).map(foldOf)) {
      const half = yield* refits.fit(train, `a half of split ${split + 1} of ${nSplits}`);
      const { rotation, turned } = yield* turnTowards(loadingsOf(half, columns).loadings, loadings, ends);
      const scores = yield* eachSet(yield* half.scores(test), (own) => scoresOf(scaledRowsOf(own), rotation));
      tally.add(turned, yield* specificityOf(scores, half.weightOf));
    }
    yield { stage: 'splits', added: 0, done: 1 };
  }
  refits.announce();

  const { agreement, holds, frequency } = tally.result();
  const features = frequency.map((shares, i) => {
    const row = rowOf(loadings, i);
    return rankFeatures(row)
      .filter((index) => holds[i] && shares[index] >= TRUSTED_FREQUENCY)
      .map((index) => ({
        index,
        name: columns.names?.[index] ?? `x${index}`,
        loading: row[index],
        frequency: shares[index],
      }));
  });
  return { agreement, holds, frequency, features };
}

/**
 * Which components, and which of their features, would come back on new data. The sets are dealt into two halves again
 * and again, and a clone is fitted on each half, with every step of a pipeline. `model` needs loadings and at most 10
 * components, and is left as it is.
 *
 * @example
 * ```ts
 * const { holds, features } = await stability(new CPCA({ alphaSelection: 'ratio' }), target, background);
 * console.log(holds[0], features[0]);
 * ```
 */
export async function stability(
  model: Pipeline | (PipelineStep & { readonly loadings_: number[][] }),
  target: MatrixInput | ChunkedData,
  background: MatrixInput | ChunkedData,
  options?: StabilityOptions,
): Promise<Stability> {
  const rules = { ...FIT_ASYNC_RULES, nSplits: integer(1), nTop: integer(1), randomState: seed };
  const checked = checkOptions('stability', options, rules, REFIT_ADVICE);
  const chain = (model as Partial<Pipeline> | null)?.chain ?? [model];
  requireValue('stability: the model', chain.at(-1), {
    expected: 'an estimator with loadings, which KernelCPCA lacks, or a Pipeline that ends in one',
    accepts: (value) => value instanceof LinearEstimator,
  });
  return runAsync(planSplits(chain, splitFor(chain, target, background), checked), checked);
}
