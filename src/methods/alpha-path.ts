// The sweep over contrast strengths that CPCA and SCPCA's medoid mode share (Abid, Zhang, Bagaria and Zou 2018).
import { batch, kernel, kernelBatch, type Plan, type Task } from '../backend/plan.js';
import { spectralClustering } from '../cluster/spectral.js';
import { EPSILON } from '../linalg/dense.js';
import { diagonalOf, type Matrix, range, rowRange, scaleRows, stack, sum } from '../linalg/matrix.js';
import type { IterationLimits } from '../linalg/top-eigen.js';
import { contrastSolutions, orient, type Solution } from './components.js';
import type { Pair } from './prepare.js';
import { times, timesTransposed } from './products.js';
import { countAbove, leading } from './rank.js';
import { spans } from './row-blocks.js';
import { lift, type Subspace } from './subspace.js';

/** Every call copies both covariances into the Blas, so it takes a few α at once. */
const ALPHAS_PER_TASK = 4;
/** An α whose contrast is this near the best counts as just as good. */
const CONTRAST_SLACK = 0.05;

/** For each α, the top k eigenvectors of CA − α·CB, in the subspace's coordinates. */
export function* sweep(
  { covariances: [a, b] }: Subspace,
  alphas: readonly number[],
  k: number,
  limits?: IterationLimits,
): Plan<Matrix[]> {
  const chunks = spans(alphas.length, ALPHAS_PER_TASK);
  const results: Matrix[] = [];
  yield* kernelBatch(
    'topEigen',
    { a, b, k, limits },
    {
      stage: 'alphas',
      count: chunks.length,
      item: (i) => ({ alphas: alphas.slice(...chunks[i]) }),
      collect: ({ vectors }) => results.push(...spans(vectors.rows, k).map((span) => rowRange(vectors, ...span))),
    },
  );
  return results;
}

/** The affinity of the target's score spaces. It needs only products with the target's covariance, not the rows. */
function* scoreAffinity(form: Matrix, solutions: Matrix[]): Plan<Matrix> {
  const floor = form.rows * EPSILON * diagonalOf(form).reduce((a, b) => Math.max(a, b));
  const images = yield* times(stack(solutions), form);
  const bases: Matrix[] = [];
  for (const [i, vectors] of solutions.entries()) {
    const own = rowRange(images, i * vectors.rows, (i + 1) * vectors.rows);
    const spectrum = yield* kernel('eigen', { a: yield* timesTransposed(own, vectors) });
    // A component along which the target doesn't vary adds nothing to the span of its scores.
    const { values, vectors: mixing } = leading(spectrum, countAbove(spectrum.values, floor));
    bases.push(
      yield* times(
        scaleRows(mixing, (j) => 1 / Math.sqrt(values[j])),
        vectors,
      ),
    );
  }
  return (yield* kernel('subspaceAffinity', { form, vectors: stack(bases), sizes: bases.map(({ rows }) => rows) }))
    .affinity;
}

/** The sweep's affinities, and the member that stands for each spectral group, in the grid's order. */
export interface Grouping {
  affinity: Matrix;
  exemplars: number[];
  /** The exemplar of the group that holds the grid's first value. */
  firstGroup: number;
}

/** Groups a sweep. A group's exemplar has the largest summed affinity within it. */
export const spectralTask: Task<{ form: Matrix; solutions: Matrix[] }, { groups: number; seed: number }, Grouping> = {
  name: 'spectral',
  *plan({ form, solutions }, { groups, seed }) {
    const n = solutions.length;
    const affinity = yield* scoreAffinity(form, solutions);
    const { labels } = yield* spectralClustering(affinity, Math.min(groups, n), seed);
    const exemplars = [...new Set(labels)].map((label) => {
      const members = range(n).filter((i) => labels[i] === label);
      const totals = members.map((i) => sum(members.map((j) => affinity.data[i * n + j])));
      return members[totals.indexOf(Math.max(...totals))];
    });
    return { affinity, firstGroup: exemplars[0], exemplars: exemplars.toSorted((a, b) => a - b) };
  },
};

/** Clusters a sweep into at most `groups` groups. */
export function* groupSweep(
  { covariances }: Subspace,
  solutions: Matrix[],
  groups: number,
  seed: number,
): Plan<Grouping> {
  const results: Grouping[] = [];
  const shared = { form: covariances[0], solutions };
  yield* batch({
    stage: 'grouping',
    task: spectralTask,
    shared,
    count: 1,
    item: () => ({ groups, seed }),
    collect: (result) => results.push(result),
  });
  return results[0];
}

/** Some of a sweep's results as solutions. */
export function* sweepSolutions(
  pair: Pair,
  { basis }: Subspace,
  alphas: readonly number[],
  coordinates: Matrix[],
): Plan<Solution[]> {
  return yield* contrastSolutions(pair, orient(yield* lift(basis, stack(coordinates)), true), alphas);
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
