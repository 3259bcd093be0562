// Options and constraints that several estimators share.
import { either, flag, integer, listOf, nullable, oneOf, real, type Rule } from '../../src/core/options.js';
import type { ColumnScaling } from '../../src/methods/settings.js';
import type { Solver } from '../../src/route/route.js';
import type { OptionTable } from './definition.js';

/** A contrast or a penalty. The upper bound keeps its products with a variance finite. */
export const strength: Rule = real('from 0 to 1e15', (value) => value >= 0 && value <= 1e15);

/** One contrast or penalty, or a list of them. */
export const strengths: Rule = either(strength, listOf(strength));

/** A number of components. Null stands for all, and so does Infinity, as in Python. */
export const countOrAll: Rule = either(oneOf(null, Infinity), integer(1));

/** A `randomState`. */
export const seed: Rule = integer(0);

/** The option of every estimator that scales its columns. */
export interface ScalingOptions {
  /**
   * Where columns are scaled: `own` divides each set by its own standard deviations, as the Python and R packages do.
   * `pooled` divides all sets by the same ones, so that their scores have one unit. Default `own`.
   */
  scaling?: ColumnScaling;
}

/** The options of every estimator with loadings. */
export interface LinearOptions extends ScalingOptions {
  /**
   * `dense` forms the covariances, or the Gram matrix of wide data. `iterative` only multiplies by the rows. Default
   * `auto`: whichever costs less for the data's shape.
   */
  solver?: Solver | 'auto';
  /** Searches only this many leading principal directions of all sets together. Default null: all. */
  preprocessWithPcaDim?: number | null;
}

/** The table of {@link ScalingOptions}. @internal */
export const SCALING_OPTIONS: OptionTable<ScalingOptions> = { scaling: [oneOf('own', 'pooled'), 'own'] };

/** The table of {@link LinearOptions}. @internal */
export const LINEAR_OPTIONS: OptionTable<LinearOptions> = {
  ...SCALING_OPTIONS,
  solver: [oneOf('auto', 'dense', 'iterative'), 'auto'],
  preprocessWithPcaDim: [nullable(integer(1)), null],
};

/** The first options of every estimator that is CPCA at some contrast. */
export const CONTRAST_OPTIONS = { nComponents: [integer(1), 2], standardize: [flag, true] } as const;

/** The options of a grid of α, with these defaults. @internal */
export function gridOptions(count: number, end: number): OptionTable<{ nAlphas?: number; maxLogAlpha?: number }> {
  const exponent = real('above -1 and at most 15', (value) => value > -1 && value <= 15);
  return { nAlphas: [integer(1, 2000), count], maxLogAlpha: [exponent, end] };
}

/** What the estimators call the option that turns scaling on. */
export const SCALING_SWITCHES = ['standardize', 'scale', 'normalize'];

/** Other packages' names for the options that most estimators have. */
export const COMMON_ADVICE = { n_eigen: 'nComponents', scale: 'standardize', normalize: 'standardize' };
