import { runNow } from '../src/backend/backend.js';
import type { Plan } from '../src/backend/plan.js';
import type { Dataset } from '../src/data/dataset.js';
import type { MatrixInput } from '../src/data/input.js';
import { toColumns } from '../src/data/output.js';
import { requireHeap } from '../src/core/limits.js';
import { type Matrix, range, rowOf, scaleRows } from '../src/core/matrix.js';
import { drawRows, eachPosterior, modelOf, type Posterior, scoreFactors } from '../src/methods/pcpca/model.js';
import { fitPcpca, type PcpcaOutcome } from '../src/methods/pcpca/pcpca.js';
import { checkOptions, integer, real, requireValue } from '../src/core/options.js';
import { number, plain } from '../src/persist/codec.js';
import type { Saved } from '../src/persist/envelope.js';
import { defineOptions, type EstimatorDefinition } from './base/definition.js';
import { LinearEstimator, outcomeFields, SOLUTION_FIELDS } from './base/linear-estimator.js';
import { COMMON_ADVICE, CONTRAST_OPTIONS, LINEAR_OPTIONS, type LinearOptions, seed, strength } from './base/rules.js';
import type { Fitted, Side } from './base/step.js';

/** Options of {@link PCPCA}. */
export interface PCPCAOptions extends LinearOptions {
  /** The number of components, which is less than that of the columns. Default 2. */
  nComponents?: number;
  /** Whether each set's columns are scaled to unit variance. Default true. */
  standardize?: boolean;
  /** The weight of the background's log-likelihood, from 0 (probabilistic PCA) to below `gammaMax_`. Default 0.5. */
  gamma?: number;
}

/** Options of {@link PCPCA.sample}. */
export interface SampleOptions {
  /** Seeds the draws. Default 0. */
  randomState?: number;
}

const DEFINITION: EstimatorDefinition<PCPCAOptions, PcpcaOutcome> = {
  kind: 'PCPCA',
  ...defineOptions<PCPCAOptions>({ ...CONTRAST_OPTIONS, gamma: [strength, 0.5], ...LINEAR_OPTIONS }),
  advice: { ...COMMON_ADVICE, alpha: 'gamma', randomState: 'The fit is not random. sample takes a randomState.' },
  allowMissing: 'after the fit',
  fit: fitPcpca,
  choices: ({ gammaMax_, noiseVariance_ }: PCPCA) => ({ gammaMax_, noiseVariance_ }),
  display: { component: 'pcPC', headings: (_, short, { gamma }) => [`γ = ${short(gamma)}`] },
  learned: {
    ...outcomeFields(SOLUTION_FIELDS),
    noiseVariance: plain(real('above 0', (value) => value > 0)),
    objective: number,
    gammaMax: number,
  },
};

/**
 * Probabilistic contrastive PCA (Li, Jones and Engelhardt 2020): the normal distribution with covariance W·Wᵀ + σ²·I
 * that maximizes the target's log-likelihood less γ times the background's. A row's scores are the mean of its latent
 * variables. New rows may have missing cells, but those of the fit may not.
 *
 * @example
 * ```ts
 * const model = new PCPCA({ gamma: 0.3 }).fit(target, background);
 * const logDensities = model.scoreSamples(target); // low for an anomaly
 * ```
 */
export class PCPCA extends LinearEstimator<PCPCAOptions, PcpcaOutcome> {
  constructor(options?: PCPCAOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): PCPCA {
    return new PCPCA().restore(json);
  }

  /** @internal */
  override projector({ path: [{ components, values }], noiseVariance }: PcpcaOutcome): Matrix {
    const factors = scoreFactors(values, noiseVariance);
    return scaleRows(components, (j) => factors[j]);
  }

  /** The projection is right for complete rows, and NaN for the others. @internal */
  protected override *apply(data: Dataset, side: Side, fitted: Fitted<PCPCAOptions, PcpcaOutcome>): Plan<Matrix> {
    const all = yield* super.apply(data, side, fitted);
    const incomplete = range(all.rows).filter((i) => Number.isNaN(all.data[i * all.cols]));
    yield* eachPosterior(modelOf(fitted, side), data, ({ scores }, i) => rowOf(all, i).set(scores), incomplete);
    return all;
  }

  private mapPosteriors<T>(X: MatrixInput, width: number, pick: (posterior: Posterior) => T): T[] {
    const [data, results] = [runNow(this.read(X, 'X', this.fitted)), [] as T[]];
    requireHeap(data.rows, width, 'Pass fewer rows at a time.');
    runNow(eachPosterior(modelOf(this.fitted, 0), data, (posterior) => results.push(pick(posterior))));
    return results;
  }

  /**
   * The log-density of each target-like row's present cells, in standardized units. Rows are comparable only if they
   * have the same cells.
   */
  scoreSamples(X: MatrixInput): number[] {
    return this.mapPosteriors(X, 0, ({ logDensity }) => logDensity);
  }

  /** The target-like rows, in the fitted columns' order, with each missing cell's expected value given the others. */
  impute(X: MatrixInput): number[][] {
    return this.mapPosteriors(X, this.nFeaturesIn_, ({ filled }) => Array.from(filled));
  }

  /** `n` rows drawn from the model, in the target's units. The same `randomState` gives the same rows. */
  sample(n: number = 1, options?: SampleOptions): number[][] {
    const model = modelOf(this.fitted, 0);
    requireValue('sample: n', n, integer(0));
    const { randomState = 0 } = checkOptions('sample', options, { randomState: seed }, { seed: 'randomState' });
    requireHeap(n, this.nFeaturesIn_, 'Draw fewer rows at a time, each time with another randomState.');
    return drawRows(model, n, randomState);
  }

  /** W, features × components: each column of `loadings_` times the root of its eigenvalue's excess over the noise. */
  get weights_(): number[][] {
    return this.attribute('weights', (fitted) => toColumns(modelOf(fitted, 0).weights));
  }

  /** The model's variance along each column of `loadings_`, descending. */
  get eigenvalues_(): number[] {
    return Array.from(this.solution.values);
  }

  /** σ², in standardized units. */
  get noiseVariance_(): number {
    return this.fitted.noiseVariance;
  }

  /** The target's log-likelihood less γ times the background's. */
  get objective_(): number {
    return this.fitted.objective;
  }

  /** The limit of `gamma` for this data and these many components. From it on, the objective has no maximum. */
  get gammaMax_(): number {
    return this.fitted.gammaMax;
  }
}
