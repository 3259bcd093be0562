import type { Blas } from '../../blas/blas.js';
import { isSparse } from '../../data/dataset.js';
import { type SolutionSpace, solveByIteration } from '../../linalg/krylov/iterate.js';
import { download, type Matrix } from '../../core/matrix.js';
import type { Operators, SearchLimits } from '../../linalg/krylov/operators.js';
import { type Goal, ritzProblem } from '../../linalg/krylov/ritz-problems.js';
import { type Stepwise, within } from '../../core/stepwise.js';
import { DenseSample } from './dense-sample.js';
import type { Sample } from './panels.js';
import { SparseSample } from './sparse-sample.js';

/** The rows to search, and what is known of them. */
export interface RowSearch extends SearchLimits {
  samples: readonly Sample[];
  /** The trace of each one's Zᵀ·Z/(n − 1). */
  traces: readonly number[];
  /** 0 for a column that is 0 in every standardized sample. */
  isUsed: Int32Array;
  goal: Goal;
  /** The bytes of the Blas's memory in which rows may stay. */
  room: number;
}

/** The span of a goal's solutions as orthonormal `axes`, each set's covariance there, and how the search ended. */
export type RowSpace = Omit<SolutionSpace, 'vectors' | 'restricted' | 'shifts'> & {
  axes: Matrix;
  covariances: Matrix[];
  /** The α that a goal of bounds ended at. */
  alphas?: number[];
};

/** Solves for a goal with each sample's Zᵀ·Z/(n − 1) as an operator on its rows, without forming any. */
export function* searchRows(
  blas: Blas,
  { samples, traces, isUsed, goal, room, ...limits }: RowSearch,
): Stepwise<RowSpace> {
  const sets = samples.map((sample) =>
    isSparse(sample.data) ? new SparseSample(blas, sample.data, sample) : new DenseSample(blas, sample),
  );
  const left = { bytes: room };
  for (const { parts } of sets) yield* parts.settle(left);
  const operators: Operators = {
    isUsed: Array.from(isUsed, Boolean),
    norms: traces,
    *apply(vectors, images) {
      for (const [s, set] of sets.entries()) {
        yield* within(s / sets.length, (s + 1) / sets.length, set.addGram(vectors, images[s].fill(0)));
        for (let i = 0; i < vectors.rows; i++) blas.scal(1 / (samples[s].data.rows - 1), images[s].row(i));
      }
    },
  };
  const problem = ritzProblem(blas, goal);
  const { vectors, restricted, strengths, residual, converged, products } = yield* solveByIteration(
    blas,
    operators,
    problem,
    limits,
  );
  const [axes, covariances] = [download(vectors), restricted.map(download)];
  return { axes, covariances, alphas: problem.alphas, strengths, residual, converged, products };
}
