// Fits clones of a model on parts of the rows.
import type { Plan } from '../../src/backend/plan.js';
import { ValidationError } from '../../src/core/errors.js';
import { announce, type FitWarning } from '../../src/core/warnings.js';
import { range } from '../../src/core/matrix.js';
import { EmptyColumnError, type Fills, SimpleImputer } from '../preprocessing/simple-imputer.js';
import { type Dataset, selectRows } from '../../src/data/dataset.js';
import { eachSet, labelOf, mapSets, type Sets } from '../../src/data/sets.js';
import { pickSubjects, readSubjects, requireSubjectRows, type RowSubjects } from '../../src/data/subjects.js';
import { labelled } from '../../src/data/table.js';
import { openInput } from '../../src/stream/input.js';
import type { Stream } from '../../src/stream/stream.js';
import type { Findings } from '../../src/methods/outcome.js';
import {
  type ChainFit,
  chainScores,
  fitChain,
  type Flow,
  isOwn,
  requireEachBackground,
  varianceWeights,
} from './chain.js';
import type { PipelineStep } from './pipeline-steps.js';

/** Other packages' names for the options that `crossValidate` and `stability` share. */
export const REFIT_ADVICE = { groups: 'subjects', seed: 'randomState', n_jobs: 'workers' };

/** A set, and some of its rows in the form that the first step takes. */
interface Splittable {
  rows: number;
  /** Its columns, unless it is an array that only a user's step can read. */
  columns: { count: number; names: readonly string[] | null } | null;
  pick(rows: readonly number[]): Flow;
}

/** The library's steps get the sets read once. A user's step gets an array's own entries, which may hold anything. */
function* readSplittable(first: PipelineStep, inputs: Sets<unknown>): Plan<Sets<Splittable>> {
  const ofStream = (stream: Stream): Splittable => ({
    rows: stream.rows,
    columns: { count: stream.cols, names: stream.names },
    pick: (rows) => ({ value: stream.pickRows(rows) }),
  });
  if (isOwn(first)) return mapSets(yield* first.openSets(inputs), ofStream);
  function* read(input: unknown, label: string): Plan<Splittable> {
    if (Array.isArray(input)) {
      return { rows: input.length, columns: null, pick: (rows) => ({ value: rows.map((i) => input[i]) }) };
    }
    const stream = yield* openInput(input, label, true);
    const { whole, names } = stream;
    const pick = (data: Dataset, rows: readonly number[]): Flow => ({
      value: labelled(selectRows(data, rows), { columns: names && [...names] }),
    });
    return { ...ofStream(stream), ...(whole && { pick: (rows: readonly number[]) => pick(whole, rows) }) };
  }
  return yield* eachSet(inputs, (input, side) => read(input, labelOf(side)));
}

/** Says on which rows a refusal arose, since its row numbers and counts are theirs. */
function* inPlace<T>(place: string, plan: Plan<T>): Plan<T> {
  try {
    return yield* plan;
  } catch (error) {
    throw error instanceof ValidationError
      ? new ValidationError(`${place}: ${error.message}`, { cause: error })
      : error;
  }
}

/** Clones of the steps, fitted on some rows. */
export interface Refit {
  steps: PipelineStep[];
  pending: ChainFit;
  /** What each set's variance is multiplied by in a specificity. */
  weightOf(side: number): number;
  /** The scores of some rows of each set, which ascend. */
  scores(rows: Sets<readonly number[]>): Plan<Sets<Dataset>>;
}

/** A model and its data, for fits on parts of the rows. */
export class Refits {
  private readonly warnings = new Map<string, FitWarning>();
  /** The first imputer's fit on all rows, once a part has lacked a column. */
  private allFills?: Fills;

  private constructor(
    /** The function that messages name. */
    private readonly owner: string,
    private readonly chain: readonly PipelineStep[],
    readonly sets: Sets<Splittable>,
    readonly subjects: RowSubjects | null,
  ) {}

  /** Reads the sets and their subjects. */
  static *read(owner: string, chain: readonly PipelineStep[], inputs: Sets<unknown>, given: unknown): Plan<Refits> {
    requireEachBackground(chain, inputs);
    const subjects = readSubjects(given, inputs);
    const sets = yield* readSplittable(chain[0], inputs);
    requireSubjectRows(subjects, sets);
    return new Refits(owner, chain, sets, subjects);
  }

  private clones(targetRows: readonly number[]): PipelineStep[] {
    return this.chain.map((step, i) => {
      if (isOwn(step) && step.cloneForRows) return step.cloneForRows(targetRows, this.sets[0].rows);
      if ('clone' in step && typeof step.clone === 'function') return step.clone() as PipelineStep;
      throw new ValidationError(
        `${this.owner} refits every step, and step ${i} of the pipeline has no clone. Give it one that returns an unfitted copy.`,
      );
    });
  }

  private pick(rows: Sets<readonly number[]>): Sets<Flow> {
    return mapSets(this.sets, (set, side) => set.pick(rows[side]));
  }

  /** Gaps often run through all the rows of a subject, so a part of the subjects may have no value in some column. */
  private *fitDespiteGaps(rows: Sets<readonly number[]>, seen: Sets<Flow>): Plan<Pick<Refit, 'steps' | 'pending'>> {
    const steps = this.clones(rows[0]);
    const at = steps.findIndex((step) => step instanceof SimpleImputer);
    if (this.allFills) (steps[at] as SimpleImputer).fallback = this.allFills;
    try {
      return { steps, pending: yield* fitChain(steps, seen, this.subjects && pickSubjects(this.subjects, rows)) };
    } catch (error) {
      if (!(error instanceof EmptyColumnError) || this.allFills) throw error;
    }
    const all = mapSets(this.sets, (set) => range(set.rows));
    const first = this.clones(all[0]).slice(0, at + 1);
    this.allFills = (yield* fitChain(first, this.pick(all), this.subjects)).fits.get(first[at]) as unknown as Fills;
    const message = `Some folds or halves have no value in a column, so their fits filled that column from all rows.`;
    this.warnings.set('empty-column', { code: 'empty-column', message });
    return yield* this.fitDespiteGaps(rows, seen);
  }

  /** Fits every step on some rows of each set, which ascend. `which` says what they are, after "on". */
  *fit(rows: Sets<readonly number[]>, which: string): Plan<Refit> {
    const [{ warnings }, seen, place] = [this, this.pick(rows), `${this.owner}, on ${which}`];
    const { steps, pending } = yield* inPlace(place, this.fitDespiteGaps(rows, seen));
    for (const { code, message } of [...pending.fits.values()].flatMap(
      (fit) => (fit as Partial<Findings>).warnings ?? [],
    )) {
      if (!warnings.has(code)) warnings.set(code, { code, message: `${place}: ${message}` });
    }
    return {
      steps,
      pending,
      weightOf: varianceWeights(steps, pending),
      scores: (some) => inPlace(place, chainScores(steps, some === rows ? seen : this.pick(some), pending)),
    };
  }

  /** Shows the first warning of each kind that the fits gave. */
  announce(): void {
    this.warnings.forEach((warning) => announce(warning));
  }
}
