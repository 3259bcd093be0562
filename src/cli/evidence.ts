// Whether a fit holds on rows that it has not seen. The steps are refitted each time, so they start from the raw rows.
import { ValidationError } from '../core/errors.js';
import {
  type AsyncOptions,
  crossValidate,
  type CrossValidateOptions,
  type CrossValidation,
  Pipeline,
  type Stability,
  stability,
} from '../index.js';
import { type Context, running } from './context.js';
import type { Model, Options } from './estimators.js';
import { backgroundOf, type Sets } from './input/sets.js';
import type { Data } from './input/source.js';
import { countSubjects, subjectsOption } from './subjects.js';
import { inFlags } from './wording.js';

/** What a check found, or why it was not made. */
export type Checked<Found> = Found | string;

/** The options that both checks take. */
type Shared = Omit<CrossValidateOptions, 'folds'>;

const FOLDS = 5;
/** Folds that would take longer than this must be asked for. */
const QUICK_SECONDS = 30;

/** The most parts that the sets can be dealt into. Each needs a subject of every set, or else two rows. */
function mostParts({ target, backgrounds, subjects }: Sets): number {
  return Math.min(...(subjects?.map(countSubjects) ?? [target, ...backgrounds].map(({ shape }) => shape[0] >> 1)));
}

const tooFew = ({ subjects }: Sets): string => (subjects ? 'a set has only one subject' : 'a set has too few rows');

/** Runs one of the library's checks on the model and its steps. Null if it is refused, which is then a warning. */
async function refitting<Found>(
  context: Context,
  { title, doing, model }: { title: string; doing: string; model: Model },
  check: (model: Pipeline, target: Data, background: Data | Data[], options: Shared) => Promise<Found>,
): Promise<Found | null> {
  const { prepared, terminal, warnings } = context;
  const randomState = (model.getParams() as Options).randomState as number | undefined;
  const options = { randomState, subjects: subjectsOption(prepared.raw) };
  const pipeline = new Pipeline([...prepared.steps, ['model', model]]);
  const work = (how: AsyncOptions): Promise<Found> =>
    check(pipeline, prepared.raw.target, backgroundOf(prepared.raw), { ...how, ...options });
  try {
    return await warnings.aside(title, () => running(context, `${doing} ${title}`, work));
  } catch (error) {
    // The fit on all rows stands, whatever a part of them lacks.
    if (!(error instanceof ValidationError)) throw error;
    terminal.warn(`${title}: ${inFlags(error.message)}`);
    return null;
  }
}

/** Cross-validates a model whose own fit took `seconds`. */
export async function validate(
  context: Context,
  title: string,
  model: Model,
  seconds: number,
): Promise<Checked<CrossValidation>> {
  const { request, prepared } = context;
  const folds = request.folds ?? Math.min(FOLDS, mostParts(prepared.raw));
  if (folds < 2) return request.folds === 0 ? '--folds is 0' : tooFew(prepared.raw);
  // The folds draw no null.
  const { nPermutations = 0, nShuffle = 0 }: Options = model.getParams();
  const fits = 1 + Number(nPermutations) + Number(nShuffle);
  if (request.folds === undefined && folds * (prepared.seconds + seconds / fits) > QUICK_SECONDS) {
    return `it would not be quick; --folds ${folds} asks for it`;
  }
  const found = await refitting(context, { title, doing: 'Cross-validating', model }, (pipeline, a, b, options) =>
    crossValidate(pipeline, a, b, { ...options, folds }),
  );
  return found ?? 'a fold failed';
}

/** Fits halves of the sets, if `--stability` asks for that. */
export async function checkStability(
  context: Context,
  title: string,
  model: Model,
): Promise<Checked<Stability> | undefined> {
  const { request, prepared } = context;
  if (!request.stability) return undefined;
  if (!('loadings_' in model)) return `${title} has no loadings`;
  if (mostParts(prepared.raw) < 2) return tooFew(prepared.raw);
  return (
    (await refitting(context, { title, doing: 'Fitting halves for', model }, stability)) ??
    `see the warning on ${title}`
  );
}
