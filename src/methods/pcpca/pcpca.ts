// Probabilistic contrastive PCA (Li, Jones and Engelhardt 2020): CPCA at one α, with the rest of the variance as noise.
import type { Plan } from '../../backend/plan.js';
import { type Both, eachSet, mapBoth } from '../../data/sets.js';
import { ValidationError } from '../../core/errors.js';
import { formatNumber, plural } from '../../core/format.js';
import { EPSILON } from '../../linalg/dense/basics.js';
import { type Matrix, sum } from '../../core/matrix.js';
import type { Solution } from '../../space/components.js';
import { type PreparedSets, shapeOf, type Source } from '../../space/prepare.js';
import { quadraticForms } from '../../space/products.js';
import { contrastWorkload } from '../../route/workloads.js';
import { type SearchResult, spaceFor } from '../../space/search.js';
import { requireResult } from '../../route/size.js';
import { requireComponents } from '../../space/subspace.js';
import type { FitWarning } from '../../core/warnings.js';
import { contrastGoal } from '../../solvers/goals.js';
import { sweep, sweepSolutions } from '../cpca/alpha-path.js';
import { dominantRows, swampedComponents } from '../diagnostics.js';
import { type Outcome, outcomeOf, warnIf } from '../outcome.js';
import { scoreFactors } from './model.js';
import { type ContrastSettings, searchFor } from '../settings.js';

/** PCPCA's options, all resolved. */
export interface PcpcaSettings extends ContrastSettings {
  gamma: number;
}

/** A fitted PCPCA. The values of its one solution are the eigenvalues of S = (AᵀA − γ·BᵀB)/(nA − γ·nB). */
export interface PcpcaOutcome extends Outcome {
  noiseVariance: number;
  objective: number;
  gammaMax: number;
}

/** The most steps of the search for the limit. */
const MOST_STEPS = 100;
/** A step of Newton's method that is this small, relative to γ, is the last. */
const SETTLED = 1e-10;

/** The top k eigenvectors of AᵀA − γ·BᵀB, for one γ after another. */
class Contrasts {
  private space: SearchResult | null = null;
  /** What the data and the searches give cause to warn of. */
  readonly warnings: FitWarning[] = [];

  constructor(
    private readonly sources: Both<Source>,
    private readonly settings: PcpcaSettings,
  ) {}

  *at(gamma: number): Plan<SearchResult & { alpha: number; vectors: Matrix }> {
    const k = this.settings.nComponents;
    const alpha = (gamma * (shapeOf(this.sources[1])[0] - 1)) / (shapeOf(this.sources[0])[0] - 1);
    // A subspace that was found through a goal holds the solutions of one γ alone.
    if (!this.space || this.space.subspace.size < this.space.searched) {
      const search = searchFor(this.settings, 0, {
        ...contrastWorkload(alpha, k, 5),
        goal: () => contrastGoal(alpha, k),
      });
      const space: SearchResult = yield* spaceFor(this.sources, search, k, this.space ? undefined : { times: 1 });
      if (!this.space) this.warnings.push(...dominantRows(space.prepared));
      this.warnings.push(...space.warnings.filter(({ code }) => this.warnings.every((known) => known.code !== code)));
      this.space = space;
    }
    return { ...this.space, alpha, vectors: yield* sweep(this.space.subspace, [alpha], k) };
  }
}

/** ‖A‖² + weight·‖B‖², of the whole data. */
function squaresOf({ sets: [a, b] }: PreparedSets, weight: number): number {
  return (a.count - 1) * a.trace + weight * (b.count - 1) * b.trace;
}

/** The sum of squares outside the components that rounding can account for. */
function roundingOf(prepared: PreparedSets, gamma: number): number {
  const size = Math.max(prepared.sets[0].count + prepared.sets[1].count, prepared.features);
  return Math.max(size * EPSILON, prepared.precision) * squaresOf(prepared, gamma);
}

/** The γ at which nA − γ·nB or the noise reaches 0. The noise is concave in γ, so Newton's method falls to its root. */
function* findLimit(contrasts: Contrasts, start: number): Plan<number> {
  let gamma = start;
  for (let step = 0; step < MOST_STEPS; step++) {
    const { prepared, subspace, vectors } = yield* contrasts.at(gamma);
    const inside = (yield* eachSet(subspace.covariances, (form) => quadraticForms(form, vectors))).map(sum);
    const [a, b] = mapBoth(prepared.sets, ({ count, trace }, side) => (count - 1) * (trace - inside[side]));
    if (a <= roundingOf(prepared, 0)) return 0;
    if (a >= gamma * b) return gamma;
    if (a >= (1 - SETTLED) * gamma * b) return a / b;
    gamma = a / b;
  }
  const message = `gammaMax_ was still falling after ${MOST_STEPS} steps, so it is an upper bound.`;
  contrasts.warnings.push({ code: 'not-converged', message });
  return gamma;
}

/** A stray row leaves its set next to no noise, so the refusal passes on what the fit would have warned of. */
function noMaximum({ gamma, nComponents }: PcpcaSettings, gammaMax: number, warnings: FitWarning[]): ValidationError {
  const components = plural(nComponents, 'component');
  const refusal =
    gammaMax > 0
      ? `PCPCA: gamma is ${gamma}, at which the likelihood has no maximum. For this data and ${components}, gammaMax_ is ${formatNumber(gammaMax)}: set gamma below it. CPCA takes any contrast.`
      : `PCPCA: the target has no variance left for noise beside ${components}, so gammaMax_ is 0 and no gamma is valid. Lower nComponents, or add rows.`;
  return new ValidationError([refusal, ...warnings.map(({ message }) => message)].join(' Also, '));
}

/** σ², and the components that rise above it. Only a search among the leading axes can leave others, which are noise. */
function noiseOf(values: Float64Array, trace: number, features: number): { noise: number; kept: Float64Array } {
  const noise = (trace - sum(values)) / (features - values.length);
  const isWeak = values.length > 0 && values[values.length - 1] < noise;
  return isWeak ? noiseOf(values.subarray(0, -1), trace, features) : { noise, kept: values };
}

/** Fits PCPCA. */
export function* fitPcpca(sources: Both<Source>, settings: PcpcaSettings): Plan<PcpcaOutcome> {
  const { nComponents: k, gamma } = settings;
  const [[nA, p], [nB]] = mapBoth(sources, shapeOf);
  if (p < 2) throw new ValidationError('PCPCA needs at least 2 columns: one for a component, and one for the noise.');
  requireComponents('nComponents', k, p - 1, `the noise needs one of the ${plural(p, 'column')}`);
  requireResult(k, p, 0, 'nComponents');
  const contrasts = new Contrasts(sources, settings);
  const gammaMax = yield* findLimit(contrasts, nA / nB);
  if (gamma >= gammaMax) throw noMaximum(settings, gammaMax, contrasts.warnings);

  const space = yield* contrasts.at(gamma);
  const { prepared, subspace, alpha, vectors } = space;
  const [found] = yield* sweepSolutions(subspace, [alpha], vectors);
  const weight = nA - gamma * nB;
  const values = found.values.map((value) => (value * (nA - 1)) / weight);
  const { noise, kept } = noiseOf(values, squaresOf(prepared, -gamma) / weight, p);
  if (!(noise * weight * (p - k) > roundingOf(prepared, gamma))) {
    throw noMaximum(settings, gammaMax, contrasts.warnings);
  }

  const factors = scoreFactors(values, noise);
  const [targetVariance, backgroundVariance] = [found.targetVariance, found.backgroundVariance].map((variances) =>
    variances.map((variance, j) => variance * factors[j] ** 2),
  );
  const solution: Solution = { components: found.components, values, targetVariance, backgroundVariance };
  const logDeterminant = sum(kept.map(Math.log)) + (p - kept.length) * Math.log(noise);
  const objective = -0.5 * weight * (p * Math.log(2 * Math.PI) + logDeterminant + p);
  const weak = `Component ${kept.length}, counting from 0, is no stronger than the noise, so its weights and scores are 0. Lower nComponents or gamma, or raise preprocessWithPcaDim.`;
  const warnings = [
    ...contrasts.warnings,
    ...swampedComponents(prepared, [found]),
    ...warnIf(kept.length < k, 'flat-component', weak),
  ];
  return { ...outcomeOf(space, [solution], warnings), noiseVariance: noise, objective, gammaMax };
}
