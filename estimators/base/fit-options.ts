// The third argument of a fit, and the options that Python's users put there.
import { ASYNC_RULES, type AsyncOptions } from '../../src/backend/run-async.js';
import { describeValue } from '../../src/core/errors.js';
import { type Rule, type Rules, translateOption } from '../../src/core/options.js';
import { announce, type FitWarning } from '../../src/core/warnings.js';
import type { Subjects } from '../../src/data/subjects.js';

/** Options of `fit` and `fitTransform`. A model's own options go to its constructor. */
export interface FitOptions {
  /**
   * Whom each row came from. Permutations and SCPCA's `cv` then keep each subject's rows together, so that they speak
   * of new subjects. The loadings of other fits don't depend on it. The ids are not saved.
   */
  subjects?: Subjects | null;
}

/** Options of `fitAsync`. */
export interface FitAsyncOptions extends FitOptions, AsyncOptions {}

/** `readSubjects` checks the rest, since it knows the sets. */
const subjects: Rule = {
  expected: '{ target, background }, with a list of ids for each, or the name of an annotation',
  accepts: (value) => typeof value === 'string' || (typeof value === 'object' && !Array.isArray(value)),
};

/** The constraints of {@link FitAsyncOptions}. */
export const FIT_ASYNC_RULES: Rules<FitAsyncOptions> = { ...ASYNC_RULES, subjects };

/** A class that an option may have been meant for. */
interface Owner {
  kind: string;
  rules: object;
  advice?: Record<string, string>;
}

/** Every kind of matrix that is a plain object has one of these. */
const MATRIX_KEYS = ['data', 'shape', 'values', 'columns', 'get', 'dataSync', 'getChildAt', 'getter', 'chunks'];

/** Whether a second argument of `transform` holds options, and not rows. */
export function isOptionsObject(value: unknown): value is object {
  const isPlain = Object.prototype.toString.call(value) === '[object Object]';
  return isPlain && MATRIX_KEYS.every((key) => !(key in (value as object)));
}

function whereItGoes(name: string, value: unknown, owners: readonly Owner[]): string {
  if (Object.hasOwn(ASYNC_RULES, name)) return 'It is an option of fitAsync.';
  if (name === 'subjects') return 'It is an option of fit.';
  for (const { kind, rules, advice } of owners) {
    const ours = translateOption(name, Object.keys(rules), advice);
    if (ours === undefined) continue;
    if (!Object.hasOwn(rules, ours)) return ours;
    return `Give it to the constructor, as in new ${kind}({ ${ours}: ${describeValue(value)} }), and fit that.`;
  }
  return "A model's options go to its constructor.";
}

function strayOptions(verb: string, entries: [string, unknown][], owners: readonly Owner[]): FitWarning[] {
  return entries
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => ({
      code: 'ignored-option',
      message: `${describeValue(name)} has no effect as an option of ${verb}. ${whereItGoes(name, value, owners)}`,
    }));
}

/** A warning for all but `subjects` in the third argument of `fit`. */
export function strayFitOptions(options: unknown, owners: readonly Owner[]): FitWarning[] {
  if (options === undefined || options === null) return [];
  if (Object.prototype.toString.call(options) === '[object Object]') {
    const entries = Object.entries(options).filter(([name]) => name !== 'subjects');
    return strayOptions('fit and fitTransform', entries, owners);
  }
  const message = `The third argument of fit and fitTransform is { subjects }, so ${describeValue(options)} has no effect there. A model's options go to its constructor.`;
  return [{ code: 'ignored-option', message }];
}

/** Warns of options given to `transform`, where Python takes its α. */
export function warnOfTransformOptions(stray: unknown, owners: readonly Owner[]): void {
  if (isOptionsObject(stray)) strayOptions('transform', Object.entries(stray), owners).forEach(announce);
}

/** Adds warnings to a fit that is not yet committed. A step that keeps none announces them at once. */
export function withWarnings<Fit extends object>(fit: Fit, warnings: FitWarning[]): Fit {
  const own = (fit as { warnings?: FitWarning[] }).warnings;
  if (own) own.unshift(...warnings);
  else warnings.forEach(announce);
  return fit;
}
