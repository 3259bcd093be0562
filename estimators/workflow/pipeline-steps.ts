// What a pipeline's steps must be.
import { type MatrixInput } from '../../src/data/input.js';
import { describeValue, ValidationError } from '../../src/core/errors.js';

/**
 * Anything with `fit` and `transform` can be a step. As the first step it gets the inputs as they were given, and
 * after one of the library's steps it gets `number[][]`.
 */
export interface PipelineStep {
  /** Learns from both sets, synchronously. If the pipeline's fit was given subjects, `options` is `{ subjects }`. */
  fit(target: never, background: never, options?: never): unknown;
  /** Transforms rows like the target's. */
  transform(X: never): MatrixInput;
  /** Transforms rows like the background's. Without it, `transform` serves both. */
  transformBackground?(X: never): MatrixInput;
  /** Names the columns that it returns, for the steps after it. */
  getFeatureNamesOut?(): string[];
}

/** A step and its name. */
export type NamedStep = readonly [name: string, step: PipelineStep];

/** Throws unless the steps are well-formed, with distinct names. */
export function checkSteps(steps: readonly NamedStep[]): void {
  if (!Array.isArray(steps) || steps.length === 0) {
    throw new ValidationError(`Pipeline takes a non-empty list of [name, step] pairs; got ${describeValue(steps)}.`);
  }
  steps.forEach((entry: unknown, i) => {
    const [name, step] = Array.isArray(entry) ? entry : [];
    if (
      typeof name !== 'string' ||
      name.includes('__') ||
      typeof step?.fit !== 'function' ||
      typeof step.transform !== 'function'
    ) {
      throw new ValidationError(
        `Pipeline: entry ${i} must be [name, step], with no "__" in the name and a step that has fit and transform.`,
      );
    }
    if (steps.slice(0, i).some((earlier) => earlier[0] === name)) {
      throw new ValidationError(`Pipeline: entry ${i} repeats an earlier name, ${describeValue(name)}.`);
    }
  });
}

/** Calls a method that a step need not have. */
export function callOn<T>([name, step]: NamedStep, method: string, ...args: unknown[]): T {
  const found = (step as unknown as Record<string, unknown>)[method];
  if (typeof found === 'function') return found.apply(step, args) as T;
  throw new ValidationError(`Pipeline: the step ${describeValue(name)} has no ${method}.`);
}
