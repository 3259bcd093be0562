import type { MatrixInput } from '../src/data/input.js';
import { toColumns } from '../src/data/output.js';
import { logSpace } from '../src/methods/grids.js';
import { fitSparseGcpca, type SparseGcpcaOutcome } from '../src/methods/gcpca/sparse-gcpca.js';
import { integer, real } from '../src/core/options.js';
import { number, record, table, vector } from '../src/persist/codec.js';
import type { Saved } from '../src/persist/envelope.js';
import { defineOptions, type EstimatorDefinition } from './base/definition.js';
import { BASE_DEFINITION, BASE_OPTIONS, GcPCABase, type GcPCABaseOptions, gcpcaFields } from './base/gcpca-base.js';
import { type PathEntry, pathEntry, RUN_FIELDS, type SolverReport, solverReport } from './base/path.js';
import { countOrAll, strength, strengths } from './base/rules.js';

/** Options of {@link SparseGcPCA}. */
export interface SparseGcPCAOptions extends GcPCABaseOptions {
  /** The number of sparse components. Default null, or Infinity: all, which is slow for many columns. */
  nSparse?: number | null;
  /** The L1 penalties, one for each entry of the path. Default 10, log-spaced from 0.01 to 1. */
  lassoPenalty?: number | readonly number[];
  /** The L2 penalty. Default 0. */
  ridgePenalty?: number;
  /** The solver stops when a step lowers its objective by less than this share. Default 1e-5. */
  tol?: number;
  /** The most steps for one penalty. Default 1000. */
  maxSteps?: number;
}

/** An entry of {@link SparseGcPCA.path_}. */
export interface SparseGcPCAPathEntry extends PathEntry, SolverReport {
  /** Its L1 penalty. */
  lassoPenalty: number;
}

const DENSE = record({ components: table('dense components', 'features'), values: vector('dense components') });

const DEFINITION: EstimatorDefinition<SparseGcPCAOptions, SparseGcpcaOutcome> = {
  ...BASE_DEFINITION,
  kind: 'SparseGcPCA',
  ...defineOptions<SparseGcPCAOptions>({
    ...BASE_OPTIONS,
    nSparse: [countOrAll, null],
    lassoPenalty: [strengths, () => logSpace(-2, 0, 10)],
    ridgePenalty: [strength, 0],
    tol: [real('of at least 0', (value) => value >= 0), 1e-5],
    maxSteps: [integer(1), 1000],
  }),
  advice: {
    ...BASE_DEFINITION.advice,
    nComponents: 'nSparse',
    maxIter: 'maxSteps',
    lambdas: 'lassoPenalty',
    penalties: 'lassoPenalty',
  },
  fit: fitSparseGcpca,
  choices: (model: SparseGcPCA) => ({ ...BASE_DEFINITION.choices(model), lassoPenalty_: model.lassoPenalty_ }),
  display: {
    component: 'sparse gcPC',
    parameter: 'Lasso path',
    headings: ({ path }, short) => path.map(({ penalty }) => `penalty = ${short(penalty)}`),
  },
  learned: gcpcaFields({ penalty: number, ...RUN_FIELDS }, { dense: DENSE }, 'dense components'),
};

/**
 * Sparse generalized contrastive PCA: gcPCA's leading components with few features each, for a path of lasso
 * penalties. `loadings_` and `transform` use the first penalty until `select` picks another.
 *
 * @example
 * ```ts
 * const model = new SparseGcPCA({ nSparse: 2 }).fit(target, background);
 * console.log(model.select(3).topFeatures(0));
 * ```
 */
export class SparseGcPCA extends GcPCABase<SparseGcPCAOptions, SparseGcpcaOutcome> {
  constructor(options?: SparseGcPCAOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): SparseGcPCA {
    return new SparseGcPCA().restore(json);
  }

  /** @internal */
  protected override denseValues(): Float64Array {
    return this.fitted.dense.values;
  }

  /** The penalty that `loadings_` and `transform` use. */
  get lassoPenalty_(): number {
    return this.solution.penalty;
  }

  /** For each penalty, the loadings: features × `nSparse`, with unit or zero columns. */
  get sparseLoadings_(): number[][][] {
    return this.attribute('sparseLoadings', ({ path }) => path.map(({ components }) => toColumns(components)));
  }

  /** The loadings of the dense fit, as `GcPCA` gives them. */
  get originalLoadings_(): number[][] {
    return this.attribute('originalLoadings', ({ dense }) => toColumns(dense.components));
  }

  /** The objective values of the dense fit. */
  get originalObjectiveValues_(): number[] {
    return Array.from(this.denseValues());
  }

  /** For each penalty, the target's scores with unit columns. */
  get raScores_(): number[][][] {
    return this.attribute('raScores', ({ path }) => path.map((entry) => this.unitScores(entry, 0)));
  }

  /** For each penalty, the background's scores with unit columns. */
  get rbScores_(): number[][][] {
    return this.attribute('rbScores', ({ path }) => path.map((entry) => this.unitScores(entry, 1)));
  }

  /** For each penalty, the norm of the target's scores on each component. */
  get raValues_(): number[][] {
    return this.fitted.path.map(({ norms }) => Array.from(norms[0]));
  }

  /** For each penalty, the norm of the background's scores on each component. */
  get rbValues_(): number[][] {
    return this.fitted.path.map(({ norms }) => Array.from(norms[1]));
  }

  /** For each penalty, the solver's steps. */
  get nIter_(): number[] {
    return this.fitted.path.map(({ steps }) => steps);
  }

  /** The solution for each penalty, in the order given. */
  get path_(): SparseGcPCAPathEntry[] {
    return this.attribute('path', ({ path }) =>
      path.map((entry) => ({ lassoPenalty: entry.penalty, ...solverReport(entry), ...pathEntry(entry) })),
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
