// The sweep over contrast strengths that CPCA and SCPCA's medoid mode share (Abid, Zhang, Bagaria and Zou 2018).
import type { Spectrum } from '../../backend/kernels/eigen.js';
import { kernel, kernelBatch, type Plan, stage, type Task } from '../../backend/plan.js';
import { spectralClustering } from './spectral.js';
import { spans } from '../../data/spans.js';
import { type Matrix, range, stack, sum } from '../../core/matrix.js';
import type { Limits } from '../../linalg/convergence.js';
import { contrastSolutions, orient, type Solution } from '../../space/components.js';
import { quadraticForms } from '../../space/products.js';
import { reducesBackground } from '../../route/eigensolvers.js';
import { lift, type Subspace } from '../../space/subspace.js';
import type { ScoreSpaces } from '../../backend/kernels/algebra.js';
import { eachSet } from '../../data/sets.js';

/** A task takes a few α, which shares the cost of the call. */
const ALPHAS_PER_TASK = 3;
/** An α whose contrast is this near the best counts as just as good. */
const CONTRAST_SLACK = 0.05;

/** The top k eigenvectors of CA − α·CB in the subspace's coordinates, one α after another. */
export function* sweep(
  { covariances: [a, b] }: Subspace,
  alphas: readonly number[],
  k: number,
  limits?: Limits,
): Plan<Matrix> {
  const chunks = spans(alphas.length, ALPHAS_PER_TASK);
  const results: Matrix[] = [];
  const work = {
    stage: 'alphas',
    count: chunks.length,
    item: (i: number) => ({ alphas: alphas.slice(...chunks[i]) }),
    collect: ({ vectors }: Spectrum) => results.push(vectors),
  };
  if (!reducesBackground(a.rows, alphas, k)) {
    yield* kernelBatch('topEigen', { a, b, k, limits }, work);
    return stack(results);
  }
  const { reflectors, taus, ...reduced } = yield* stage('background', kernel('reducePair', { a, b }));
  yield* kernelBatch('topEigenReduced', { ...reduced, k }, work);
  return (yield* kernel('backTransform', { reflectors, taus, vectors: stack(results) })).vectors;
}

/** The sweep's affinities, and the member that stands for each spectral group, in the grid's order. */
export interface Grouping {
  affinity: Matrix;
  exemplars: number[];
  /** The exemplar of the group that holds the grid's first value. */
  firstGroup: number;
}

/** Groups a sweep. A group's exemplar has the largest summed affinity within it. */
export const spectralTask: Task<ScoreSpaces, { groups: number; seed: number }, Grouping> = {
  name: 'spectral',
  *plan(spaces, { groups, seed }) {
    const { affinity } = yield* kernel('subspaceAffinity', spaces);
    const n = affinity.rows;
    const { labels } = yield* spectralClustering(affinity, Math.min(groups, n), seed);
    const exemplars = [...new Set(labels)].map((label) => {
      const members = range(n).filter((i) => labels[i] === label);
      const totals = members.map((i) => sum(members.map((j) => affinity.data[i * n + j])));
      return members[totals.indexOf(Math.max(...totals))];
    });
    return { affinity, firstGroup: exemplars[0], exemplars: exemplars.toSorted((a, b) => a - b) };
  },
};

/** Some of a sweep's results as solutions. Their variances come from the subspace, which spares a pass over the rows. */
export function* sweepSolutions(
  { basis, covariances }: Subspace,
  alphas: readonly number[],
  coordinates: Matrix,
): Plan<Solution[]> {
  const variances = yield* eachSet(covariances, (form) => quadraticForms(form, coordinates));
  return contrastSolutions(orient(yield* lift(basis, coordinates), true), variances, alphas);
}

/**
 * Which solution of a path by ascending α to use: the first whose (a − b)/(a + b) is near the best, where a and b are
 * the summed target and background variances.
 */
export function preferredSolution(path: readonly Solution[]): number {
  const contrasts = path.map(({ targetVariance, backgroundVariance }) => {
    const [a, b] = [sum(targetVariance), sum(backgroundVariance)];
    return a + b > 0 ? (a - b) / (a + b) : 0;
  });
  const best = Math.max(...contrasts);
  return contrasts.findIndex((contrast) => contrast >= best - CONTRAST_SLACK);
}
