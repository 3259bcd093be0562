import { type Linkage, LINKAGES } from '../src/cluster/hierarchical.js';
import type { MatrixInput } from '../src/data/input.js';
import { linSpace, logSpace } from '../src/methods/grids.js';
import { requireLabelCount } from '../src/methods/scpca/settings.js';
import { fitScpca, type ScpcaOutcome, usesSilhouettes } from '../src/methods/scpca/scpca.js';
import { either, flag, integer, listOf, nullable, oneOf, real, text } from '../src/core/options.js';
import { count, list, number, optional, record } from '../src/persist/codec.js';
import type { Saved } from '../src/persist/envelope.js';
import { defineOptions, type EstimatorDefinition } from './base/definition.js';
import { LinearEstimator, outcomeFields, SOLUTION_FIELDS } from './base/linear-estimator.js';
import { type PathEntry, pathEntry, RUN_FIELDS, type SolverReport, solverReport } from './base/path.js';
import { LINEAR_OPTIONS, type LinearOptions, seed, strengths } from './base/rules.js';

/** Options of {@link SCPCA}. */
export interface SCPCAOptions extends LinearOptions {
  /** The number of components. Default 2. */
  nComponents?: number;
  /** Whether rows are centred before they are projected. Covariances are always of centred data. Default true. */
  center?: boolean;
  /** Whether each set's columns are scaled to unit variance. Default false. */
  scale?: boolean;
  /** The contrast strengths to try. Default 40, log-spaced from 0.1 to 1000. */
  contrasts?: number | readonly number[];
  /** The L1 penalties to try; 0 gives dense loadings. Default 20, evenly spaced from 0.05 to 1. */
  penalties?: number | readonly number[];
  /**
   * The sparse solver: alternating elastic nets, or variable projection, which is faster and leaves its loadings
   * unnormalized. `rand_var_proj` gives the result of `var_proj`. Default `iterative`.
   */
  alg?: 'iterative' | 'var_proj' | 'rand_var_proj';
  /** How scores are clustered. `pam` and `hclust` take up to 10,000 target rows. Default `kmeans`. */
  clustMethod?: 'kmeans' | 'pam' | 'hclust';
  /** The number of groups to look for. With 1, penalties are ignored and the path holds `nMedoids` contrasts. */
  nCenters?: number | null;
  /** The steps of each k-means run. Default 10. */
  maxIter?: number;
  /** The linkage of `hclust`. Default `complete`. */
  linkageMethod?: Linkage;
  /** How many contrasts `nCenters: 1` returns. Default 8. */
  nMedoids?: number;
  /** A known group for each target row. It takes the place of clustering and of `nCenters`. */
  clusters?: ArrayLike<number | string> | null;
  /** Scores the grid on held-out rows, in this many folds. Default null: on all rows. */
  cv?: number | null;
  /** The relative residual that the iterative eigensolver accepts. Default 1e-10. */
  eigdecompTol?: number;
  /** Its steps, after which the dense eigensolver takes over. Default 1000. */
  eigdecompIter?: number;
  /** Seeds k-means and the folds. Default 0. */
  randomState?: number;
}

/** A point of {@link SCPCA.grid_}. Under `cv`, `nonZero` is the mean over the folds and `nIter` the most. */
export interface GridPoint extends SolverReport {
  /** Its contrast strength. */
  contrast: number;
  /** Its penalty. */
  penalty: number;
  /** Its mean silhouette width. Null if a component was all zeros, or if there was nothing to choose between. */
  silhouette: number | null;
}

/** An entry of {@link SCPCA.path_}. */
export interface SCPCAPathEntry extends PathEntry, SolverReport {
  /** Its contrast strength. */
  contrast: number;
  /** Its penalty. */
  penalty: number;
}

const POINT = { contrast: number, penalty: number, ...RUN_FIELDS };
const finite = real('that is finite', () => true);

const DEFINITION: EstimatorDefinition<SCPCAOptions, ScpcaOutcome> = {
  kind: 'SCPCA',
  ...defineOptions<SCPCAOptions>({
    nComponents: [integer(1), 2],
    center: [flag, true],
    scale: [flag, false],
    contrasts: [strengths, () => logSpace(-1, 3, 40)],
    penalties: [strengths, () => linSpace(0.05, 1, 20)],
    alg: [oneOf('iterative', 'var_proj', 'rand_var_proj'), 'iterative'],
    clustMethod: [oneOf('kmeans', 'pam', 'hclust'), 'kmeans'],
    nCenters: [nullable(integer(1)), null],
    maxIter: [integer(1), 10],
    linkageMethod: [oneOf(...Object.keys(LINKAGES)), 'complete'],
    nMedoids: [integer(1), 8],
    clusters: [nullable(listOf(either(finite, text))), null],
    cv: [nullable(integer(2)), null],
    eigdecompTol: [real('from 0 to below 1', (value) => value >= 0 && value < 1), 1e-10],
    eigdecompIter: [integer(1), 1000],
    ...LINEAR_OPTIONS,
    randomState: [seed, 0],
  }),
  advice: {
    n_eigen: 'nComponents',
    contrast: 'contrasts',
    penalty: 'penalties',
    labels: 'clusters',
    standardize: 'scale',
    seed: 'randomState',
    parallel: 'fitAsync runs in parallel.',
    scaled_matrix: 'Sparse input is always centred and scaled without being made dense.',
  },
  fit: fitScpca,
  needsRows: (settings) =>
    usesSilhouettes(settings) ? { what: 'a choice by silhouettes', wayOut: 'Give one contrast and one penalty' } : null,
  choices: ({ contrast_, penalty_ }: SCPCA) => ({ contrast_, penalty_ }),
  display: {
    component: 'scPC',
    parameter: 'Contrast strength',
    headings: ({ path }, short) =>
      path.map(
        ({ contrast, penalty }) => `contrast = ${short(contrast)}${penalty > 0 ? `, penalty = ${short(penalty)}` : ''}`,
      ),
  },
  learned: {
    ...outcomeFields({ ...SOLUTION_FIELDS, ...POINT }),
    grid: list(record({ ...POINT, silhouette: optional(number), nonZero: count })),
    labels: optional(list(count, 'target rows')),
  },
};

/**
 * Sparse contrastive PCA (Boileau, Hejazi and Dudoit 2020). It tries every contrast with every penalty, and keeps the
 * pair whose scores fall into the clearest groups.
 *
 * @example
 * ```ts
 * const model = new SCPCA({ nCenters: 4 }).fit(target, background);
 * console.log(model.contrast_, model.penalty_, model.topFeatures(0));
 * ```
 */
export class SCPCA extends LinearEstimator<SCPCAOptions, ScpcaOutcome> {
  constructor(options?: SCPCAOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): SCPCA {
    return new SCPCA().restore(json);
  }

  /** @internal */
  override cloneForRows(rows: readonly number[], count: number): this {
    const { clusters } = this.getParams();
    if (!clusters) return this.clone();
    requireLabelCount(clusters, count);
    return this.clone().setParams({ clusters: rows.map((i) => clusters[i]) });
  }

  /** The chosen contrast. */
  get contrast_(): number {
    return this.solution.contrast;
  }

  /** The chosen penalty. */
  get penalty_(): number {
    return this.solution.penalty;
  }

  /** The sparse solver's steps at the chosen point. */
  get nIter_(): number {
    return this.solution.steps;
  }

  /** Each target row's group at the chosen point, numbered from 0 by first appearance. Null if no grid was scored. */
  get labels_(): number[] | null {
    return this.attribute('labels', ({ labels }) => labels && [...labels]);
  }

  /** Every point that was tried, contrast by contrast. The first with the largest silhouette won. Empty for `nCenters: 1`. */
  get grid_(): GridPoint[] {
    return this.attribute('grid', ({ grid }) => grid.map(({ steps, ...point }) => ({ ...point, nIter: steps })));
  }

  /** The winner alone; for `nCenters: 1`, the medoid contrasts, ascending. */
  get path_(): SCPCAPathEntry[] {
    return this.attribute('path', ({ path }) =>
      path.map((entry) => ({
        contrast: entry.contrast,
        penalty: entry.penalty,
        ...solverReport(entry),
        ...pathEntry(entry),
      })),
    );
  }

  /** The scores of target-like rows for each entry of the path. */
  transformPath(X: MatrixInput): number[][][] {
    return this.scoresAlongPath(X);
  }

  /** A fitted copy that uses entry `index` of the path. */
  select(index: number): this {
    return this.copySelecting(index);
  }
}
