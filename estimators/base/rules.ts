// Constraints that several estimators share.
import { either, flag, integer, listOf, nullable, real, type Rule } from '../../src/core/options.js';

/** A contrast or a penalty. The upper bound keeps its products with a variance finite. */
export const strength: Rule = real('from 0 to 1e15', (value) => value >= 0 && value <= 1e15);

/** One contrast or penalty, or a list of them. */
export const strengths: Rule = either(strength, listOf(strength));

/** A `randomState`. */
export const seed: Rule = integer(0);

/** The options of every estimator that is CPCA at some contrast. */
export const CONTRAST_RULES = {
  nComponents: integer(1),
  standardize: flag,
  preprocessWithPcaDim: nullable(integer(1)),
};

/** The options of a grid of α. */
export const GRID_RULES = {
  nAlphas: integer(1, 2000),
  maxLogAlpha: real('above -1 and at most 15', (value) => value > -1 && value <= 15),
};

/** Other packages' names for the options that most estimators have. */
export const COMMON_ADVICE = { n_eigen: 'nComponents', scale: 'standardize', normalize: 'standardize' };
