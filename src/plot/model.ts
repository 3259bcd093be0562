// What the figures read from a model, through its public members alone.
import type { CCPCA } from '../../estimators/ccpca.js';
import type { CPCA } from '../../estimators/cpca.js';
import type { GcPCA } from '../../estimators/gcpca.js';
import type { KernelCPCA } from '../../estimators/kernel-cpca.js';
import type { PCPCA } from '../../estimators/pcpca.js';
import type { Pipeline } from '../../estimators/workflow/pipeline.js';
import type { NamedStep } from '../../estimators/workflow/pipeline-steps.js';
import type { SCPCA } from '../../estimators/scpca.js';
import type { SparseGcPCA } from '../../estimators/sparse-gcpca.js';
import type { UCA } from '../../estimators/uca.js';
import type { Summary } from '../../estimators/base/summary.js';
import { rowOf } from '../core/matrix.js';
import { requireValue } from '../core/options.js';
import { shortNumber } from './axis.js';

/** A fitted estimator with loadings, or a fitted pipeline that ends in an estimator. */
export type PlotModel = CPCA | SCPCA | GcPCA | SparseGcPCA | PCPCA | UCA | CCPCA | Pipeline;

/** What can be drawn. KernelCPCA stays out of the public union, on which programs may call `topFeatures`. */
export type AnyModel = PlotModel | KernelCPCA;

/** The estimator of a model, told apart by `kind`. */
export type Fit = { summary: Summary } & (
  | { kind: 'CPCA'; estimator: CPCA }
  | { kind: 'SCPCA'; estimator: SCPCA }
  | { kind: 'GcPCA'; estimator: GcPCA }
  | { kind: 'SparseGcPCA'; estimator: SparseGcPCA }
  | { kind: 'KernelCPCA'; estimator: KernelCPCA }
  | { kind: 'PCPCA'; estimator: PCPCA }
  | { kind: 'UCA'; estimator: UCA }
  | { kind: 'CCPCA'; estimator: CCPCA }
);

/** The solutions that a model offers. Only CPCA, SCPCA and SparseGcPCA can have more than one. */
export interface Path {
  /** What changes along it. */
  parameter: string;
  /** What tells each entry from the others. */
  headings: string[];
  /** The entry that `transform` uses. */
  selected: number;
}

const isPipeline = (value: unknown): value is Pipeline => Array.isArray((value as Partial<Pipeline> | null)?.steps);

function lastStep(model: unknown): unknown {
  return isPipeline(model) ? lastStep(model.steps.at(-1)?.[1]) : model;
}

/** The estimator that a model is or ends in. Throws if there is none, or if it is not fitted. */
export function readFit(owner: string, model: AnyModel): Fit {
  requireValue(`${owner}: the model`, model, {
    expected: 'an estimator such as CPCA, or a Pipeline that ends in one',
    accepts: (value) => {
      const step = lastStep(value) as Partial<CPCA> | null | undefined;
      return typeof step?.summary === 'function' && typeof step.specificity === 'function';
    },
  });
  const estimator = lastStep(model) as Fit['estimator'];
  const summary = estimator.summary();
  return { kind: summary.estimator, estimator, summary } as Fit;
}

function describePath<Entry>(
  parameter: string,
  entries: Entry[],
  heading: (entry: Entry) => string,
  isSelected: (entry: Entry) => boolean,
): Path {
  return { parameter, headings: entries.map(heading), selected: entries.findIndex(isSelected) };
}

const single = (heading: string): Path => ({ parameter: 'Solution', headings: [heading], selected: 0 });

/** The path of a fit. */
export function readPath({ kind, estimator, summary }: Fit): Path {
  switch (kind) {
    case 'CPCA':
      return describePath(
        'Contrast strength',
        estimator.alphas_,
        (alpha) => (alpha === 0 ? 'α = 0 (PCA)' : `α = ${shortNumber(alpha)}`),
        (alpha) => alpha === estimator.alpha_,
      );
    case 'SCPCA':
      return describePath(
        'Contrast strength',
        estimator.path_,
        ({ contrast, penalty }) =>
          `contrast = ${shortNumber(contrast)}${penalty > 0 ? `, penalty = ${shortNumber(penalty)}` : ''}`,
        ({ contrast, penalty }) => contrast === estimator.contrast_ && penalty === estimator.penalty_,
      );
    case 'SparseGcPCA':
      return describePath(
        'Lasso path',
        estimator.path_,
        ({ lassoPenalty }) => `penalty = ${shortNumber(lassoPenalty)}`,
        ({ lassoPenalty }) => lassoPenalty === estimator.lassoPenalty_,
      );
    case 'GcPCA':
      return single(`gcPCA ${String(summary.settings.method)}`);
    case 'KernelCPCA':
      return single(`${String(summary.settings.kernel)} kernel, α = ${shortNumber(Number(summary.settings.alpha))}`);
    case 'PCPCA':
      return single(`γ = ${shortNumber(Number(summary.settings.gamma))}`);
    case 'UCA':
      return single(`α = ${estimator.alphas_.map((alpha) => shortNumber(alpha)).join(', ')}`);
    case 'CCPCA':
      return single(`α = ${shortNumber(estimator.alpha_)}`);
  }
}

/** Whether a penalty has left no loading in any of these components, at one entry of the path. */
export function isEmpty({ kind, estimator }: Fit, entry: number, components: readonly { index: number }[]): boolean {
  if (kind === 'KernelCPCA') return false;
  const loadings = estimator.fitted.path[entry].components;
  return components.every(({ index }) => rowOf(loadings, index).every((loading) => loading === 0));
}

/** The model as it is with entry `index` of its path in use. */
export function atEntry<Model extends AnyModel>(model: Model, index: number): Model {
  return 'select' in (lastStep(model) as object) ? ((model as CPCA).select(index) as Model) : model;
}

/** The model with `change` applied to the estimator that it is or ends in. */
export function withEstimator(model: AnyModel, change: (estimator: AnyModel) => AnyModel): AnyModel {
  if (!isPipeline(model)) return change(model);
  const [name, last] = model.steps[model.steps.length - 1];
  const steps: NamedStep[] = [...model.steps.slice(0, -1), [name, withEstimator(last as AnyModel, change)]];
  // Taking the class from the instance keeps the estimators out of this subpath's bundle.
  return new (model.constructor as typeof Pipeline)(steps);
}

/** The model with a CPCA's path widened to its whole grid. Any other model is returned as it is. */
export function withWholePath(model: AnyModel): AnyModel {
  return withEstimator(model, (estimator) => ('withAllAlphas' in estimator ? estimator.withAllAlphas() : estimator));
}
