import type { Plan } from '../src/backend/plan.js';
import type { Dataset } from '../src/data/dataset.js';
import { requireHeap } from '../src/core/limits.js';
import type { Matrix } from '../src/core/matrix.js';
import { fitKernelCpca, type KernelCpcaOutcome, similarityOf } from '../src/methods/kernel-cpca/kernel-cpca.js';
import { kernelScores } from '../src/methods/kernel-cpca/similarity.js';
import type { ComponentValues } from '../src/methods/outcome.js';
import { integer, nullable, oneOf, real } from '../src/core/options.js';
import { perSet, table, vector } from '../src/persist/codec.js';
import { dataset } from '../src/persist/dataset.js';
import type { Saved } from '../src/persist/envelope.js';
import { defineOptions, type EstimatorDefinition } from './base/definition.js';
import { COMPONENT_FIELDS, Estimator, FINDING_FIELDS } from './base/estimator.js';
import { COMMON_ADVICE, CONTRAST_OPTIONS, SCALING_OPTIONS, type ScalingOptions, strength } from './base/rules.js';
import type { Fitted, Side } from './base/step.js';

/** Options of {@link KernelCPCA}. */
export interface KernelCPCAOptions extends ScalingOptions {
  /** The number of components. Default 2. */
  nComponents?: number;
  /** Whether each set's columns are centred and scaled to unit variance. If false, they count as given. Default true. */
  standardize?: boolean;
  /** The contrast strength α; 0 is kernel PCA of the target. Default 2. */
  alpha?: number;
  /** `rbf` is exp(−γ·‖x − y‖²), `poly` is (γ·xᵀy + coef0)^degree, and `linear` is xᵀy. Default `rbf`. */
  kernel?: 'rbf' | 'poly' | 'linear';
  /** The kernel's γ. Default null: 1 over the number of columns. */
  gamma?: number | null;
  /** The degree of `poly`. Default 2. */
  degree?: number;
  /** The constant of `poly`. Default 1. */
  coef0?: number;
}

const DEFINITION: EstimatorDefinition<KernelCPCAOptions, KernelCpcaOutcome> = {
  kind: 'KernelCPCA',
  ...defineOptions<KernelCPCAOptions>({
    ...CONTRAST_OPTIONS,
    ...SCALING_OPTIONS,
    alpha: [strength, 2],
    kernel: [oneOf('rbf', 'poly', 'linear'), 'rbf'],
    gamma: [nullable(real('above 0', (value) => value > 0)), null],
    degree: [integer(1), 2],
    coef0: [real('of at least 0', (value) => value >= 0), 1],
  }),
  advice: {
    ...COMMON_ADVICE,
    alphaValue: 'alpha',
    alphaSelection: 'It has no automatic α: set alpha.',
    preprocessWithPcaDim: 'To keep fewer columns, put TopVariance before it in a Pipeline.',
  },
  fit: fitKernelCpca,
  needsRows: () => ({ what: 'the kernel matrix' }),
  choices: ({ fitted, gamma_ }: KernelCPCA) => (fitted.options.kernel === 'linear' ? {} : { gamma_ }),
  display: {
    component: 'kernel cPC',
    headings: (_, short, { kernel, alpha }) => [`${kernel} kernel, α = ${short(alpha)}`],
  },
  learned: {
    ...FINDING_FIELDS,
    ...COMPONENT_FIELDS,
    rows: perSet((set) => dataset(`${set} rows`, 'features')),
    squares: vector('rows'),
    coefficients: table('components', 'rows'),
    offsets: perSet(() => vector('components')),
  },
};

/**
 * Kernel contrastive PCA (Abid, Zhang, Bagaria and Zou 2017), for structure that no straight direction shows. It takes
 * up to 10,000 rows in both sets together, and keeps them, since a new row's scores are sums over them. It has no
 * loadings. In each component, the target's score of largest magnitude is positive.
 *
 * @example
 * ```ts
 * const scores = new KernelCPCA({ alpha: 5 }).fitTransform(target, background);
 * ```
 */
export class KernelCPCA extends Estimator<KernelCPCAOptions, KernelCpcaOutcome> {
  constructor(options?: KernelCPCAOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): KernelCPCA {
    return new KernelCPCA().restore(json);
  }

  /** @internal */
  protected apply(data: Dataset, side: Side, fitted: Fitted<KernelCPCAOptions, KernelCpcaOutcome>): Plan<Matrix> {
    requireHeap(data.rows, fitted.values.length);
    return kernelScores(similarityOf(this.resolve(fitted.options), fitted.features), fitted, data, side);
  }

  /** @internal */
  protected componentsOf(learned: KernelCpcaOutcome): ComponentValues {
    return learned;
  }

  /** The γ that the fit used. The linear kernel has no use for it. */
  get gamma_(): number {
    return similarityOf(this.resolve(this.fitted.options), this.fitted.features).gamma;
  }

  /** The target's variance less α times the background's along each component, descending. They can be negative. */
  get eigenvalues_(): number[] {
    return Array.from(this.fitted.values);
  }
}
