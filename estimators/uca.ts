import { runNow } from '../src/backend/backend.js';
import { isMatrixList } from '../src/data/dense-input.js';
import type { MatrixInput } from '../src/data/input.js';
import type { MomentsData } from '../src/data/moments-input.js';
import { toRows } from '../src/data/output.js';
import type { Sets } from '../src/data/sets.js';
import { ValidationError } from '../src/core/errors.js';
import { plural } from '../src/core/format.js';
import { fitUca, type UcaOutcome } from '../src/methods/uca.js';
import { integer, requireValue } from '../src/core/options.js';
import { table, vector } from '../src/persist/codec.js';
import type { Saved } from '../src/persist/envelope.js';
import { defineOptions, type EstimatorDefinition } from './base/definition.js';
import { LinearEstimator, outcomeFields, SOLUTION_FIELDS } from './base/linear-estimator.js';
import { COMMON_ADVICE, CONTRAST_OPTIONS, LINEAR_OPTIONS, type LinearOptions } from './base/rules.js';
import type { Side } from './base/step.js';
import type { Moments } from './workflow/moments.js';

/** Options of {@link UCA}. */
export interface UCAOptions extends LinearOptions {
  /** The number of components. The bounds hold for the first alone. Default 2. */
  nComponents?: number;
  /** Whether each set's columns are scaled to unit variance. If false, the bound is in the data's units. Default true. */
  standardize?: boolean;
}

const DEFINITION: EstimatorDefinition<UCAOptions, UcaOutcome> = {
  kind: 'UCA',
  ...defineOptions<UCAOptions>({ ...CONTRAST_OPTIONS, ...LINEAR_OPTIONS }),
  advice: { ...COMMON_ADVICE, nv: 'nComponents', alpha: 'UCA finds each α itself. For one of your own, use CPCA.' },
  fit: fitUca,
  choices: ({ alphas_ }: UCA) => ({ alphas_ }),
  display: { component: 'UC', headings: ({ alphas }, short) => [`α = ${Array.from(alphas, short).join(', ')}`] },
  learned: {
    ...outcomeFields(SOLUTION_FIELDS),
    alphas: vector('backgrounds'),
    backgroundVariances: table('backgrounds', 'components'),
  },
};

/**
 * Unique component analysis (Tu, Foss and Zhao 2021): CPCA with an α for each background, found so that the first
 * component has the most target variance while its variance in every background is at most 1. Wherever a method takes
 * the background, it takes one matrix or a list of them.
 *
 * @example
 * ```ts
 * const scores = new UCA().fitTransform(target, [controls, blanks]);
 * ```
 */
export class UCA extends LinearEstimator<UCAOptions, UcaOutcome> {
  constructor(options?: UCAOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): UCA {
    return new UCA().restore(json);
  }

  /** @internal */
  override splitSets(target: unknown, background: unknown, fitted?: UcaOutcome): Sets<unknown> {
    if (!isMatrixList(background)) return [target, background];
    if (fitted && background.length !== fitted.alphas.length) {
      throw new ValidationError(
        `This UCA was fitted on ${plural(fitted.alphas.length, 'background')}, but the list has ${background.length}.`,
      );
    }
    return [target, background[0], ...background.slice(1)];
  }

  /** @internal */
  override sideOf(index: number): Side {
    requireValue('transformBackground: the index', index, integer(0, this.fitted.alphas.length - 1));
    return index + 1;
  }

  /** Fits from each set's moments instead of its rows: those of one background, or a list of them. */
  override fitMoments(
    target: Moments | MomentsData,
    background: Moments | MomentsData | readonly (Moments | MomentsData)[],
  ): this {
    const [first, ...others] = [background].flat();
    return this.fitEachMoments([target, first, ...others]);
  }

  /** Transforms rows like those of background `index`, counting from 0, with that background's statistics. */
  override transformBackground(X: MatrixInput, index: number = 0): number[][] {
    return toRows(runNow(this.planTransform(X, this.sideOf(index), this.fitted)).dataset);
  }

  /** The contrast strength of each background. One that has 0 adds nothing to the others. */
  get alphas_(): number[] {
    return Array.from(this.fitted.alphas);
  }

  /** The top eigenvalues of the target's covariance less each α times its background's. They can be negative. */
  get eigenvalues_(): number[] {
    return Array.from(this.solution.values);
  }

  /** Backgrounds × components: the variance of each background's scores. `backgroundVariance_` is the first row. */
  get backgroundVariances_(): number[][] {
    return toRows(this.fitted.backgroundVariances);
  }
}
