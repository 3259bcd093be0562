import type { MatrixInput } from '../src/data/input.js';
import { toRows } from '../src/data/output.js';
import { type CpcaOutcome, fitCpca } from '../src/methods/cpca/cpca.js';
import { integer, nullable, oneOf, real } from '../src/core/options.js';
import { list, number, optional, record, table } from '../src/persist/codec.js';
import type { Saved } from '../src/persist/envelope.js';
import { defineOptions, type EstimatorDefinition } from './base/definition.js';
import { LinearEstimator, outcomeFields, SOLUTION_FIELDS } from './base/linear-estimator.js';
import { type PathEntry, pathEntry } from './base/path.js';
import {
  COMMON_ADVICE,
  CONTRAST_OPTIONS,
  gridOptions,
  LINEAR_OPTIONS,
  type LinearOptions,
  seed,
  strength,
} from './base/rules.js';

/** Options of {@link CPCA}. */
export interface CPCAOptions extends LinearOptions {
  /** The number of components. Default 2. */
  nComponents?: number;
  /** Whether each set's columns are scaled to unit variance. Default true. */
  standardize?: boolean;
  /**
   * `ratio` finds the one α at which the target's variance over the background's is largest, which holds up best on new
   * rows. `auto` picks a few distinct α from the grid, `all` keeps the grid, `manual` takes `alphaValue`. Default `auto`.
   */
  alphaSelection?: 'auto' | 'manual' | 'all' | 'ratio';
  /** What `ratio` adds to the background's variance along each component. Default null: the mean column variance. */
  eta?: number | null;
  /** The contrast strength α; 0 is plain PCA. Given alone, it implies `manual`. */
  alphaValue?: number | null;
  /** The grid is 0, then this many values log-spaced from 0.1. Default 40. */
  nAlphas?: number;
  /** The grid ends at 10 to this power. Default 3. */
  maxLogAlpha?: number;
  /** How many α `auto` returns, 0 included. With 1 it returns only `alpha_`. Default 4. */
  nAlphasToReturn?: number;
  /** Seeds the clustering of the grid. Default 0. */
  randomState?: number;
}

/** An entry of {@link CPCA.path_}. */
export interface CPCAPathEntry extends PathEntry {
  /** Its contrast strength. */
  alpha: number;
}

const ENTRY = { ...SOLUTION_FIELDS, alpha: number };
const PLOTTING = 'Plots are in contrastive-pca/plot: plotScores takes labels and colors, and explorer is the slider.';

const DEFINITION: EstimatorDefinition<CPCAOptions, CpcaOutcome> = {
  kind: 'CPCA',
  ...defineOptions<CPCAOptions>({
    ...CONTRAST_OPTIONS,
    alphaSelection: [
      oneOf('auto', 'manual', 'all', 'ratio'),
      ({ alphaValue = null }) => (alphaValue === null ? 'auto' : 'manual'),
    ],
    eta: [nullable(real('above 0', (value) => value > 0)), null],
    alphaValue: [nullable(strength), null],
    ...gridOptions(40, 3),
    nAlphasToReturn: [integer(1), 4],
    ...LINEAR_OPTIONS,
    randomState: [seed, 0],
  }),
  advice: {
    ...COMMON_ADVICE,
    alpha: 'alphaValue',
    seed: 'randomState',
    return_alphas: 'Read alphas_ after the fit.',
    verbose: 'fitAsync reports progress through onProgress.',
    ...Object.fromEntries(['plot', 'gui', 'active_labels', 'colors', 'legend'].map((name) => [name, PLOTTING])),
  },
  fit: fitCpca,
  choices: ({ alpha_ }: CPCA) => ({ alpha_ }),
  display: {
    component: 'cPC',
    parameter: 'Contrast strength',
    headings: ({ path }, short) => path.map(({ alpha }) => (alpha === 0 ? 'α = 0 (PCA)' : `α = ${short(alpha)}`)),
  },
  learned: {
    ...outcomeFields(ENTRY),
    search: optional(record({ grid: list(record(ENTRY), 'grid'), affinity: table('grid', 'grid') })),
  },
};

/**
 * Contrastive PCA (Abid, Zhang, Bagaria and Zou 2018): the top eigenvectors of the target's covariance less α times the
 * background's.
 *
 * @example
 * ```ts
 * const model = new CPCA().fit(target, background);
 * const views = model.transformPath(target); // one for each of model.alphas_
 * ```
 */
export class CPCA extends LinearEstimator<CPCAOptions, CpcaOutcome> {
  constructor(options?: CPCAOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): CPCA {
    return new CPCA().restore(json);
  }

  /** The α of the path, ascending. */
  get alphas_(): number[] {
    return this.fitted.path.map(({ alpha }) => alpha);
  }

  /**
   * The α that `transform` uses. Of a path of several, it is the smallest whose components are nearly the most specific
   * to the target; that is a heuristic, so look at the whole path too.
   */
  get alpha_(): number {
    return this.solution.alpha;
  }

  /** The eigenvalues at `alpha_`, descending. They can be negative. */
  get eigenvalues_(): number[] {
    return Array.from(this.solution.values);
  }

  /** How alike the target's projections are for each two α of the grid, from 0 to 1. Null unless α was selected by `auto`. */
  get affinityMatrix_(): number[][] | null {
    return this.attribute('affinity', ({ search }) => search && toRows(search.affinity));
  }

  /** The solution for each of `alphas_`. */
  get path_(): CPCAPathEntry[] {
    return this.attribute('path', ({ path }) => path.map((entry) => ({ alpha: entry.alpha, ...pathEntry(entry) })));
  }

  /** The scores of target-like rows for each entry of the path. */
  transformPath(X: MatrixInput): number[][][] {
    return this.scoresAlongPath(X);
  }

  /** A fitted copy that uses entry `index` of the path. */
  select(index: number): this {
    return this.copySelecting(index);
  }

  /** A fitted copy whose path is every α that the fit tried, with the same `alpha_`. It needs no new fit. */
  withAllAlphas(): this {
    const path = this.fitted.search?.grid ?? this.fitted.path;
    return this.copyWith({ path, selected: path.findIndex(({ alpha }) => alpha === this.alpha_) });
  }
}
