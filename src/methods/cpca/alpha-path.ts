// The sweep over contrast strengths that CPCA and SCPCA's medoid mode share (Abid, Zhang, Bagaria and Zou 2018).
import type { Spectrum } from '../../backend/kernels/eigen.js';
import { kernel, kernelBatch, once, type Plan, stage, type Task } from '../../backend/plan.js';
import { spectralClustering } from './spectral.js';
import { spans } from '../../data/spans.js';
import { EPSILON } from '../../linalg/dense/basics.js';
import { diagonalOf, matrix, type Matrix, range, rowRange, scaleRows, stack, sum, view } from '../../core/matrix.js';
import type { Limits } from '../../linalg/convergence.js';
import { contrastSolutions, orient, type Solution } from '../../space/components.js';
import type { PreparedSet } from '../../space/prepare.js';
import { quadraticForms, times, timesTransposed } from '../../space/products.js';
import { countAbove, leading } from '../../space/rank.js';
import { reducesBackground } from '../../route/eigensolvers.js';
import type { Goal } from '../../solvers/goals.js';
import { lift, type Subspace } from '../../space/subspace.js';

/** A task takes a few α, which shares the cost of the call. */
const ALPHAS_PER_TASK = 3;
/** An α whose contrast is this near the best counts as just as good. */
const CONTRAST_SLACK = 0.05;

/** The top eigenvectors of CA − α·CB, as the goal of an iteration. */
export function contrastGoal(alpha: number, count: number): Goal {
  return { kind: 'eigen', weights: [1, -alpha], count };
}

/** For each α, the top k eigenvectors of CA − α·CB, in the subspace's coordinates. */
export function* sweep(
  { covariances: [a, b] }: Subspace,
  alphas: readonly number[],
  k: number,
  limits?: Limits,
): Plan<Matrix[]> {
  const chunks = spans(alphas.length, ALPHAS_PER_TASK);
  const results: Matrix[] = [];
  const work = {
    stage: 'alphas',
    count: chunks.length,
    item: (i: number) => ({ alphas: alphas.slice(...chunks[i]) }),
    collect: ({ vectors }: Spectrum) => results.push(vectors),
  };
  const reduced = reducesBackground(a.rows, alphas, k)
    ? yield* stage('background', kernel('reducePair', { a, b }))
    : null;
  if (reduced) yield* kernelBatch('topEigenReduced', { a: reduced.a, b: reduced.b, k }, work);
  else yield* kernelBatch('topEigen', { a, b, k, limits }, work);
  let all = stack(results);
  if (reduced) {
    const { reflectors, taus } = reduced;
    ({ vectors: all } = yield* kernel('backTransform', { reflectors, taus, vectors: all }));
  }
  return spans(all.rows, k).map((span) => rowRange(all, ...span));
}

/** The affinity of the target's score spaces. It needs only products with the target's covariance, not the rows. */
function* scoreAffinity(form: Matrix, solutions: Matrix[]): Plan<Matrix> {
  const floor = form.rows * EPSILON * diagonalOf(form).reduce((a, b) => Math.max(a, b));
  const images = yield* times(stack(solutions), form);
  const [bases, basisImages]: Matrix[][] = [[], []];
  for (const [i, vectors] of solutions.entries()) {
    const own = rowRange(images, i * vectors.rows, (i + 1) * vectors.rows);
    const spectrum = yield* kernel('eigen', { a: yield* timesTransposed(own, vectors) });
    // A component along which the target doesn't vary adds nothing to the span of its scores.
    const { values, vectors: directions } = leading(spectrum, countAbove(spectrum.values, floor));
    const mixing = scaleRows(directions, (j) => 1 / Math.sqrt(values[j]));
    bases.push(yield* times(mixing, vectors));
    basisImages.push(yield* times(mixing, own));
  }
  const sizes = bases.map(({ rows }) => rows);
  return (yield* kernel('subspaceAffinity', { vectors: stack(bases), images: stack(basisImages), sizes })).affinity;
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

/** The target's scores for each α of a sweep, known by their inner products: V·form·Vᵀ, up to a factor. */
export interface ScoreSpaces {
  form: Matrix;
  solutions: Matrix[];
}

/** The score spaces of a target that is not centred: the mean of each score becomes one more coordinate. */
export function* uncentred(
  { form, solutions }: ScoreSpaces,
  { basis }: Subspace,
  { count, shift, scale }: PreparedSet,
): Plan<ScoreSpaces> {
  const [n, all] = [form.rows, stack(solutions)];
  const mean = shift.map((value, j) => (value / scale[j]) * Math.sqrt(count / (count - 1)));
  // The new coordinate takes the units of the others, so that it leaves their noise floor alone.
  const unit = Math.sqrt(form.data[0]) || 1;
  const meanInUnits = mean.map((value) => value / unit);
  const meanScores = yield* timesTransposed(yield* lift(basis, all), matrix(1, mean.length, meanInUnits));
  const [extendedForm, extended] = [matrix(n + 1, n + 1), matrix(all.rows, n + 1)];
  view(extendedForm).block(0, 0, n, n).assign(view(form));
  view(extendedForm).set(n, n, unit * unit);
  view(extended).block(0, 0, all.rows, n).assign(view(all));
  view(extended).block(0, n).assign(view(meanScores));
  return {
    form: extendedForm,
    solutions: spans(all.rows, solutions[0].rows).map((span) => rowRange(extended, ...span)),
  };
}

/** Clusters a sweep into at most `groups` groups. */
export function groupSweep(spaces: ScoreSpaces, groups: number, seed: number): Plan<Grouping> {
  return once('grouping', spectralTask, spaces, { groups, seed });
}

/** Some of a sweep's results as solutions. Their variances come from the subspace, which spares a pass over the rows. */
export function* sweepSolutions(
  { basis, covariances }: Subspace,
  alphas: readonly number[],
  coordinates: Matrix[],
): Plan<Solution[]> {
  const all = stack(coordinates);
  const variances = [yield* quadraticForms(covariances[0], all), yield* quadraticForms(covariances[1], all)];
  return contrastSolutions(orient(yield* lift(basis, all), true), variances, alphas);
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
