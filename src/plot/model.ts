// What the figures read from a model. What differs between estimators comes from the `display` of each one's definition.
import type * as library from '../index.js';
import type { Pipeline } from '../../estimators/workflow/pipeline.js';
import type { Summary } from '../../estimators/base/summary.js';
import { rowOf } from '../core/matrix.js';
import { requireValue } from '../core/options.js';
import { shortNumber } from './axis.js';

type InstanceOf<Class> = Class extends new (...options: never[]) => infer Instance ? Instance : never;

/** Any of the library's estimators, or a pipeline. */
export type AnyModel = Extract<InstanceOf<(typeof library)[keyof typeof library]>, Record<'specificity', unknown>>;

/** A fitted estimator with loadings, or a fitted pipeline that ends in an estimator. */
export type PlotModel = Extract<AnyModel, Record<'topFeatures', unknown>>;

/** The estimator that a model is or ends in. */
export interface Fit {
  estimator: Exclude<AnyModel, Pipeline>;
  summary: Summary;
  /** What tells each entry of its path from the others. Most estimators have only one. */
  headings: string[];
  /** The entry that `transform` uses. */
  selected: number;
}

/** Whether it is a pipeline. Asking its class would bring the estimators into this subpath's bundle. */
export const isPipeline = (value: unknown): value is Pipeline =>
  Array.isArray((value as Partial<Pipeline> | null)?.steps);

/** The estimator that a model is or ends in. Throws if there is none, or if it is not fitted. */
export function readFit(owner: string, model: AnyModel): Fit {
  const estimator = (isPipeline(model) ? model.chain.at(-1) : model) as Fit['estimator'];
  requireValue(`${owner}: the model`, model, {
    expected: 'an estimator such as CPCA, or a Pipeline that ends in one',
    accepts: () => typeof estimator?.headings === 'function',
  });
  const { fitted } = estimator;
  const selected = 'selected' in fitted ? fitted.selected : 0;
  return { estimator, summary: estimator.summary(), headings: estimator.headings(shortNumber), selected };
}

/** Whether a penalty has left no loading in any of these components, at one entry of the path. */
export function isEmpty({ estimator }: Fit, entry: number, components: readonly { index: number }[]): boolean {
  const { fitted } = estimator;
  return (
    'path' in fitted &&
    components.every(({ index }) => rowOf(fitted.path[entry].components, index).every((loading) => loading === 0))
  );
}

/** The estimator with entry `index` of its path in use. */
export function atEntry({ estimator }: Fit, index: number): Fit['estimator'] {
  return 'select' in estimator ? estimator.select(index) : estimator;
}
