import type { Blas } from '../../blas/blas.js';
import { download, type Matrix } from '../../core/matrix.js';
import type { Stepwise } from '../../core/stepwise.js';
import { isSparse } from '../../data/dataset.js';
import type { Limits, Status } from '../../linalg/convergence.js';
import { inRange } from '../../linalg/krylov/in-range.js';
import { solveByIteration } from '../../linalg/krylov/iterate.js';
import type { Operator } from '../../linalg/krylov/operator.js';
import { type Goal, ritzProblem } from '../../solvers/goals.js';
import { DenseScaledRows } from './dense-rows.js';
import type { ScaledRows } from './panels.js';
import { SparseScaledRows } from './sparse-rows.js';

/** The rows to search, and what is known of them. */
interface RowSearch extends Limits {
  scaledSets: readonly ScaledRows[];
  /** The trace of each one's Zᵀ·Z/(n − 1). */
  traces: readonly number[];
  /** Each column's mean square, summed over the sets. One that has 0 stays out of the search. */
  squares: Float64Array;
  goal: Goal;
  /** Whether to keep out the directions in which no set varies, which takes more work. */
  avoidsNull: boolean;
  /** The bytes of the Blas's memory in which rows may stay. */
  room: number;
}

/** The span of a goal's solutions as orthonormal `axes`, each set's covariance there, and how the search ended. */
export interface RowSolutions extends Status {
  axes: Matrix;
  covariances: Matrix[];
  /** The largest relative residual. */
  residual: number;
  /** The α that a goal of bounds ended at. */
  alphas?: number[];
}

/** Solves for a goal with each set's Zᵀ·Z/(n − 1) as an operator on its rows, without forming any. */
export function* searchRows(
  blas: Blas,
  { scaledSets, traces, squares, goal, avoidsNull, room, ...limits }: RowSearch,
): Stepwise<RowSolutions> {
  const sets = scaledSets.map((scaled) =>
    isSparse(scaled.data) ? new SparseScaledRows(blas, scaled.data, scaled) : new DenseScaledRows(blas, scaled),
  );
  for (const { parts } of sets) room = yield* parts.settle(room);
  const operators = sets.map((set, s): Operator => ({
    norm: traces[s],
    *apply(vectors, images) {
      yield* set.addGram(vectors, images.fill(0));
      for (let i = 0; i < vectors.rows; i++) blas.scal(1 / (scaledSets[s].data.rows - 1), images.row(i));
    },
  }));
  const problem = ritzProblem(blas, goal);
  const posed = avoidsNull ? inRange(blas, operators, problem) : problem;
  const found = yield* solveByIteration(blas, operators, posed, Array.from(squares, Boolean), limits);
  const { vectors, restricted, residual, converged, steps } = found;
  const [axes, covariances] = [download(vectors), restricted.map(download)];
  return { axes, covariances, alphas: problem.alphas, residual, converged, steps };
}
