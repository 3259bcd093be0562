import { type CcpcaOutcome, fitCcpca } from '../src/methods/ccpca.js';
import { real } from '../src/core/options.js';
import { number, vector } from '../src/persist/codec.js';
import type { Saved } from '../src/persist/envelope.js';
import { defineOptions, type EstimatorDefinition } from './base/definition.js';
import { LinearEstimator, outcomeFields, SOLUTION_FIELDS } from './base/linear-estimator.js';
import { COMMON_ADVICE, CONTRAST_OPTIONS, gridOptions, LINEAR_OPTIONS, type LinearOptions } from './base/rules.js';

/** Options of {@link CCPCA}. */
export interface CCPCAOptions extends LinearOptions {
  /** The number of components. Only the first decides α and `contributions_`. Default 2. */
  nComponents?: number;
  /** Whether the columns are scaled to unit variance: among all rows, and among the rest. Default true. */
  standardize?: boolean;
  /** The grid is 0, then this many values log-spaced from 0.1. Default 39. */
  nAlphas?: number;
  /** The grid ends at 10 to this power. Default 1. */
  maxLogAlpha?: number;
  /** An α counts only if the cluster keeps this share of the spread that it has at α = 0. Default 0.5. */
  varianceRatio?: number;
}

const DEFINITION: EstimatorDefinition<CCPCAOptions, CcpcaOutcome> = {
  kind: 'CCPCA',
  ...defineOptions<CCPCAOptions>({
    ...CONTRAST_OPTIONS,
    ...gridOptions(39, 1),
    varianceRatio: [real('of at least 0', (value) => value >= 0), 0.5],
    ...LINEAR_OPTIONS,
  }),
  advice: {
    ...COMMON_ADVICE,
    var_thres_ratio: 'varianceRatio',
    alpha: 'CCPCA chooses α. For one of your own, fit a CPCA on all rows against the rest.',
  },
  leastTargetRows: 1,
  fit: fitCcpca,
  needsRows: () => ({ what: 'the choice of α' }),
  choices: ({ alpha_ }: CCPCA) => ({ alpha_ }),
  display: {
    component: 'ccPC',
    headings: ({ path }, short) => [`α = ${short(path[0].alpha)}`],
    sharesTargetFrame: true,
  },
  learned: { ...outcomeFields({ ...SOLUTION_FIELDS, alpha: number }), contributions: vector('features') },
};

/**
 * Which features set one cluster apart from the other rows (Fujiwara, Kwon and Ma 2020). `fit(cluster, rest)` is CPCA
 * of all rows against the rest, at the α whose first component best separates the two. So `transform` serves every row,
 * and `targetVariance_` is that of all rows.
 *
 * @example
 * ```ts
 * const { contributions_ } = new CCPCA().fit(cluster, rest); // positive where the cluster is high
 * ```
 */
export class CCPCA extends LinearEstimator<CCPCAOptions, CcpcaOutcome> {
  constructor(options?: CCPCAOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): CCPCA {
    return new CCPCA().restore(json);
  }

  /** The α at which the histograms of the cluster's and the rest's first scores overlap least. */
  get alpha_(): number {
    return this.solution.alpha;
  }

  /** The eigenvalues at `alpha_`, descending. They can be negative. */
  get eigenvalues_(): number[] {
    return Array.from(this.solution.values);
  }

  /**
   * How much each feature sets the cluster apart: its first loading times the root of the eigenvalue's magnitude, with
   * the sign that gives the cluster a positive mean score.
   */
  get contributions_(): number[] {
    return this.attribute('contributions', ({ contributions }) => Array.from(contributions));
  }
}
