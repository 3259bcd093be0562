import type { MatrixInput } from '../../src/data/input.js';
import { toRows } from '../../src/data/output.js';
import { ValidationError } from '../../src/core/errors.js';
import type { GcpcaOutcome, ScoredSolution } from '../../src/methods/gcpca/gcpca.js';
import { type GcPCAMethod, objectiveFormula } from '../../src/methods/gcpca/pencil.js';
import { isSignificant, permutationBounds } from '../../src/methods/gcpca/permutations.js';
import { liesOutside } from '../../src/methods/gcpca/shuffles.js';
import { either, flag, integer, oneOf, real } from '../../src/core/options.js';
import { both, type Fields, number, optional, record, since, table, vector } from '../../src/persist/codec.js';
import { LinearEstimator, outcomeFields, SOLUTION_FIELDS } from './linear-estimator.js';
import { countOrAll, LINEAR_OPTIONS, type LinearOptions, seed, strength } from './rules.js';
import type { Fitted, Need, Side } from './step.js';
import { isOptionsObject } from './fit-options.js';
import type { OptionTable } from './definition.js';

/** The options that {@link GcPCA} and {@link SparseGcPCA} share. */
export interface GcPCABaseOptions extends LinearOptions {
  /**
   * What is maximized, with a and b the target's and the background's variance: `v1` a − α·b, `v2` a/b, `v3` (a − b)/b,
   * `v4` (a − b)/(a + b). The forms that end in `.1` give orthogonal loadings. Default `v4`.
   */
  method?: GcPCAMethod;
  /** For the orthogonal methods: searches only this many leading principal directions of both sets together. Null or Infinity: all. */
  nCalc?: number | null;
  /**
   * For v2 to v4: how far each set's matrix is drawn towards a multiple of the identity, from 0 to below 1. `auto` sets
   * it from the data's shape, and gives components that hold on new rows. Default 0, as in the Python and R packages.
   */
  shrinkage?: number | 'auto';
  /** How many times to refit with the rows dealt anew between the sets, to test whether they differ. Default 0. */
  nPermutations?: number;
  /** How many times to refit with every column permuted, to test whether the columns are correlated at all. Default 0. */
  nShuffle?: number;
  /** Whether each column is centred and scaled to unit length. If false, the data is not even centred. Default true. */
  normalize?: boolean;
  /** The contrast strength of `v1`. Default 1. */
  alpha?: number;
  /** The quantile of the null's extremes that `nullBounds_` takes: the test's level is 2·(1 − this). Default 0.975. */
  alphaNull?: number;
  /** A denominator with a larger condition number is repaired, with a warning. Default 1e13. */
  condNumber?: number;
  /** Below 1, each set is first cut to the leading components that hold this share of its singular values. Default 1. */
  rPcaKeep?: number;
  /** Seeds the shuffles and the permutations. Default 0. */
  randomState?: number;
}

/** What `transform(ra, rb)` returns. */
export interface TransformedPair {
  /** `transform(ra)`. */
  raTransformed: number[][];
  /** `transformBackground(rb)`. */
  rbTransformed: number[][];
}

const fraction = real('from 0 to below 1', (value) => value >= 0 && value < 1);

/** The table of the shared options. @internal */
export const BASE_OPTIONS: OptionTable<GcPCABaseOptions> = {
  method: [oneOf('v1', 'v2', 'v2.1', 'v3', 'v3.1', 'v4', 'v4.1'), 'v4'],
  nCalc: [countOrAll, null],
  shrinkage: [either(oneOf('auto'), fraction), 0],
  nPermutations: [integer(0), 0],
  nShuffle: [integer(0), 0],
  normalize: [flag, true],
  alpha: [strength, 1],
  alphaNull: [real('from 0.5 to 1', (value) => value >= 0.5 && value <= 1), 0.975],
  condNumber: [real('above 1', (value) => value > 1), 1e13],
  rPcaKeep: [real('above 0 and at most 1', (value) => value > 0 && value <= 1), 1],
  ...LINEAR_OPTIONS,
  randomState: [seed, 0],
};

/** What the two definitions have in common. @internal */
export const BASE_DEFINITION = {
  advice: {
    normalize_flag: 'normalize',
    standardize: 'normalize',
    maxcond: 'condNumber',
    gcPCAversion: 'method',
    version: 'method',
    alphaValue: 'alpha',
    seed: 'randomState',
  },
  needsRows(settings: Required<GcPCABaseOptions>): Need | null {
    const name = (['nPermutations', 'nShuffle'] as const).find((option) => settings[option] > 0);
    return name ? { what: name, wayOut: `Set ${name} to 0` } : null;
  },
  keepsScores: true,
  choices: ({ shrinkage_ }: { shrinkage_: number }) => (shrinkage_ > 0 ? { shrinkage_ } : {}),
};

type OutcomeWith<Extra> = GcpcaOutcome<ScoredSolution & Extra>;

/** How a fit is saved, with its entries' `extra` fields and its `own`. `size` names the dense components. @internal */
export function gcpcaFields<Extra, Own>(
  extra: Fields<Extra>,
  own: Own,
  size: string,
): Fields<OutcomeWith<Extra>> & Own {
  const norms = both(() => vector('components'));
  const scores = both((set) => optional(table(`${set} rows`, 'components')));
  const [values, extremes] = [table('shuffles', size), vector('permutations')];
  return {
    ...outcomeFields({ ...SOLUTION_FIELDS, norms, scores, ...extra } as Fields<ScoredSolution & Extra>),
    ...own,
    shrinkage: since(2, number, 0),
    shuffles: optional(record({ objective: values, raValues: values, rbValues: values, bounds: vector('bounds') })),
    permutations: since(2, optional(record({ smallest: extremes, largest: extremes, pValues: vector(size) })), null),
  };
}

/** What the two gcPCA estimators have in common. Ra is the target and Rb the background. */
export abstract class GcPCABase<Options extends GcPCABaseOptions, Learned extends GcpcaOutcome> extends LinearEstimator<
  Options,
  Learned
> {
  /** The objective values that the null is held against. @internal */
  protected denseValues(): Float64Array {
    return this.solution.values;
  }

  /** A set's scores with unit columns. @internal */
  protected unitScores({ scores, norms }: ScoredSolution, side: Side): number[][] {
    const [own, factors] = [scores[side], norms[side].map((norm) => (norm > 0 ? 1 / norm : 0))];
    if (own) return toRows(own, factors);
    throw new ValidationError(
      'raScores_ and rbScores_ need the rows, and this model was fitted from moments, as large data in chunks is too. Call transform or transformAsync.',
    );
  }

  /** Normalized scores have a sum of squares of about 1, whatever the rows of the fit. @internal */
  override varianceWeight({ options, sets }: Fitted<Options, Learned>, side: Side): number {
    return this.resolve(options).normalize ? sets[side].count - 1 : 1;
  }

  /** A fit that keeps every component doesn't say where its ends meet: that is where the specificity falls below 0. @internal */
  override backgroundComponents(fitted: Fitted<Options, Learned>): number {
    const { nComponents, nSparse } = fitted.options as { nComponents?: number | number[]; nSparse?: number };
    const asked = nComponents ?? nSparse ?? null;
    if (asked !== null) return Array.isArray(asked) ? asked[1] : 0;
    const { targetVariance: a, backgroundVariance: b } = this.componentsOf(fitted);
    const [weightA, weightB] = [0, 1].map((side) => this.varianceWeight(fitted, side));
    return a.length - 1 - a.findLastIndex((variance, j) => weightA * variance >= weightB * b[j]);
  }

  /** A refit's null would never be read. @internal */
  override cloneForRows(): this {
    return this.clone().setParams({ nPermutations: 0, nShuffle: 0 } as Options);
  }

  /** Transforms rows like the target's, with the target's statistics. */
  override transform(X: MatrixInput): number[][];
  /** Transforms both sets, as Python's gcPCA does, each with its own statistics. */
  override transform(ra: MatrixInput, rb: MatrixInput): TransformedPair;
  override transform(ra: MatrixInput, rb?: MatrixInput): number[][] | TransformedPair {
    if (rb === undefined || isOptionsObject(rb)) return super.transform(ra, rb);
    return { raTransformed: super.transform(ra), rbTransformed: this.transformBackground(rb) };
  }

  /** The options of the fit. */
  private get settings(): Required<GcPCABaseOptions> {
    return this.resolve(this.fitted.options) as Required<GcPCABaseOptions>;
  }

  /** The objective in words, such as `(Ra-Rb) / (Ra+Rb)`. */
  get objectiveFunction_(): string {
    return objectiveFormula(this.settings.method);
  }

  /** The shrinkage that the fit used. */
  get shrinkage_(): number {
    return this.fitted.shrinkage;
  }

  /** The objective along each column of `loadings_`; with shrinkage, that of the shrunk matrices. */
  get objectiveValues_(): number[] {
    return Array.from(this.solution.values);
  }

  private nullTable(name: 'objective' | 'raValues' | 'rbValues'): number[][] {
    return this.attribute(`null ${name}`, ({ shuffles }) => (shuffles ? toRows(shuffles[name]) : []));
  }

  /** The objective values of each shuffle's dense fit: `nShuffle` × components. */
  get nullObjectiveValues_(): number[][] {
    return this.nullTable('objective');
  }

  /** The norms of the target's scores in each shuffle: `nShuffle` × components. */
  get nullRaValues_(): number[][] {
    return this.nullTable('raValues');
  }

  /** The norms of the background's scores in each shuffle: `nShuffle` × components. */
  get nullRbValues_(): number[][] {
    return this.nullTable('rbValues');
  }

  /**
   * The permutation test's two-sided p-value for each component of the dense fit, which allows for their number. Null
   * without permutations.
   */
  get pValues_(): number[] | null {
    const { permutations } = this.fitted;
    return permutations && Array.from(permutations.pValues);
  }

  /**
   * The objective values beyond which a component is significant: by the permutations if there are any (infinite if they
   * are too few), or else by the shuffles. Null without either.
   */
  get nullBounds_(): [number, number] | null {
    const { shuffles, permutations } = this.fitted;
    if (permutations) return permutationBounds(permutations, this.settings.alphaNull);
    return shuffles && [shuffles.bounds[0], shuffles.bounds[1]];
  }

  /** Whether each component of the dense fit lies outside `nullBounds_`. Null without permutations or shuffles. */
  get significant_(): boolean[] | null {
    const { shuffles, permutations } = this.fitted;
    if (permutations) return isSignificant(permutations, this.settings.alphaNull);
    return shuffles && liesOutside(this.denseValues(), shuffles.bounds);
  }
}
