import { fitGcpca, type GcpcaOutcome } from '../src/methods/gcpca/gcpca.js';
import { either, integer, listOf, nullable, type Rule } from '../src/core/options.js';
import type { Saved } from '../src/persist/envelope.js';
import { defineOptions, type EstimatorDefinition } from './base/definition.js';
import { BASE_DEFINITION, BASE_OPTIONS, GcPCABase, type GcPCABaseOptions, gcpcaFields } from './base/gcpca-base.js';

/** Options of {@link GcPCA}. */
export interface GcPCAOptions extends GcPCABaseOptions {
  /** `k` keeps the first k components, `[k, m]` the first k and the last m. Default null: all. */
  nComponents?: number | readonly number[] | null;
}

const bothEnds: Rule = {
  expected: 'two counts [first, last] that are not both 0',
  accepts: (value) =>
    listOf(integer(0)).accepts(value) && (value as number[]).length === 2 && (value as number[]).some(Boolean),
};

const DEFINITION: EstimatorDefinition<GcPCAOptions, GcpcaOutcome> = {
  ...BASE_DEFINITION,
  kind: 'GcPCA',
  ...defineOptions<GcPCAOptions>({ ...BASE_OPTIONS, nComponents: [nullable(either(integer(1), bothEnds)), null] }),
  advice: {
    ...BASE_DEFINITION.advice,
    nSparse: 'That is an option of SparseGcPCA.',
    lassoPenalty: 'That is an option of SparseGcPCA.',
  },
  fit: fitGcpca,
  display: { component: 'gcPC', headings: (_learned, _short, { method }) => [`gcPCA ${method}`] },
  learned: gcpcaFields({}, {}, 'components'),
};

/**
 * Generalized contrastive PCA (de Oliveira, Garg, Hjerling-Leffler, Batista-Brito and Sjulson 2025), which needs no
 * contrast strength. The first components belong to the target, and the last to the background.
 *
 * @example
 * ```ts
 * const model = new GcPCA({ shrinkage: 'auto', nPermutations: 199 }).fit(target, background);
 * console.log(model.objectiveValues_, model.pValues_);
 * ```
 */
export class GcPCA extends GcPCABase<GcPCAOptions, GcpcaOutcome> {
  constructor(options?: GcPCAOptions) {
    super(DEFINITION, options);
  }

  /** Opens what `toJSON` returned, as an object or a string. */
  static load(json: Saved | string): GcPCA {
    return new GcPCA().restore(json);
  }

  /** The target's scores with unit columns: `transform(target)` divided by `raValues_`. A column of mere rounding is 0. */
  get raScores_(): number[][] {
    return this.attribute('raScores', () => this.unitScores(this.solution, 0));
  }

  /** The background's scores with unit columns. */
  get rbScores_(): number[][] {
    return this.attribute('rbScores', () => this.unitScores(this.solution, 1));
  }

  /** The norm of the target's scores on each component. */
  get raValues_(): number[] {
    return Array.from(this.solution.norms[0]);
  }

  /** The norm of the background's scores on each component. */
  get rbValues_(): number[] {
    return Array.from(this.solution.norms[1]);
  }
}
