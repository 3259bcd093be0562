/**
 * The estimators, pipelines, moments and the choice of backend.
 *
 * @module contrastive-pca
 */
export { CCPCA, type CCPCAOptions } from '../estimators/ccpca.js';
export { CPCA, type CPCAOptions, type CPCAPathEntry } from '../estimators/cpca.js';
export type { TopFeature } from '../estimators/base/linear-estimator.js';
export { GcPCA, type GcPCAOptions } from '../estimators/gcpca.js';
export type { GcPCABaseOptions, TransformedPair } from '../estimators/base/gcpca-base.js';
export {
  type CrossValidateOptions,
  crossValidate,
  type CrossValidation,
} from '../estimators/workflow/cross-validate.js';
export type { FitAsyncOptions, FitOptions } from '../estimators/base/fit-options.js';
export { KernelCPCA, type KernelCPCAOptions } from '../estimators/kernel-cpca.js';
export type { AnyStep } from '../estimators/workflow/load-step.js';
export { load } from '../estimators/workflow/load.js';
export { Log1p } from '../estimators/preprocessing/log1p.js';
export { Moments } from '../estimators/workflow/moments.js';
export { NormalizeTotal, type NormalizeTotalOptions } from '../estimators/preprocessing/normalize-total.js';
export type { PathEntry, SolverReport } from '../estimators/base/path.js';
export { PCPCA, type PCPCAOptions, type SampleOptions } from '../estimators/pcpca.js';
export { type LoadedSteps, Pipeline } from '../estimators/workflow/pipeline.js';
export type { NamedStep, PipelineStep } from '../estimators/workflow/pipeline-steps.js';
export { type GridPoint, SCPCA, type SCPCAOptions, type SCPCAPathEntry } from '../estimators/scpca.js';
export { silhouetteScore } from '../estimators/workflow/silhouette-score.js';
export { SimpleImputer, type SimpleImputerOptions } from '../estimators/preprocessing/simple-imputer.js';
export { SparseGcPCA, type SparseGcPCAOptions, type SparseGcPCAPathEntry } from '../estimators/sparse-gcpca.js';
export type { LinearOptions, ScalingOptions } from '../estimators/base/rules.js';
export {
  type Stability,
  stability,
  type StabilityOptions,
  type StableFeature,
} from '../estimators/workflow/stability.js';
export type { Summary } from '../estimators/base/summary.js';
export { TopVariance, type TopVarianceOptions } from '../estimators/preprocessing/top-variance.js';
export { UCA, type UCAOptions } from '../estimators/uca.js';
export { getBackend } from './backend/backend.js';
export type { BackendName } from './backend/engines.js';
export type { Progress } from './backend/progress.js';
export type { AsyncOptions } from './backend/run-async.js';
export { type BackendOptions, setBackend } from './backend/set-backend.js';
export type { Linkage } from './cluster/hierarchical.js';
export type { BackgroundOptions } from '../estimators/base/transform-async.js';
export type { ChunkedData, FlatMatrix, MatrixInput } from './data/input.js';
export type { MomentsData } from './data/moments-input.js';
export { exampleData } from './data/example.js';
export type { SubjectIds, Subjects } from './data/subjects.js';
export type { SparseMatrix, Table } from './data/table.js';
export { NotFittedError, ValidationError } from './core/errors.js';
export type { GcPCAMethod } from './methods/gcpca/pencil.js';
export type { ColumnScaling } from './methods/settings.js';
export type { Solver } from './route/route.js';
export type { Saved } from './persist/envelope.js';
export { type FitWarning, setWarningHandler } from './core/warnings.js';
