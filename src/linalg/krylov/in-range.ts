// A direction on which every operator vanishes, such as a column less its copy, is an eigenvector of every contrast. It
// is no solution, but it outranks those with negative eigenvalues. Starting without it doesn't help: rounding brings it
// in, and the iteration amplifies it.
import type { Blas } from '../../blas/blas.js';
import { range } from '../../core/matrix.js';
import { copyOf, EPSILON, multiply, product } from '../dense/basics.js';
import { symmetricEigen } from '../eigen/symmetric-eigen.js';
import type { Operator } from './operator.js';
import type { RitzProblem } from './ritz-basis.js';

/** An eigenvalue of the operators' sum below this share of the largest is rounding. */
const NULL = 64 * EPSILON;
/**
 * Rounding brings in another block of null vectors each time that one has converged, and any that a restart drops come
 * back. So the basis gets room for this many of them for each solution, and at most so many in all.
 */
const [ROOM_EACH, MOST_ROOM] = [6, 192];

/**
 * The problem among the directions on which some of the positive semi-definite operators doesn't vanish. The null vectors
 * in a basis are those of the operators' sum. They are handed back as spurious pairs, so that they converge too, and the
 * problem is solved orthogonally to them.
 */
export function inRange(blas: Blas, operators: readonly Operator[], problem: RitzProblem): RitzProblem {
  const extraRoom = Math.min(ROOM_EACH * problem.wanted, MOST_ROOM);
  let largest = 0;
  return {
    forms: [...problem.forms, operators.map(({ norm }) => (norm > 0 ? 1 / norm : 0))],
    wanted: problem.wanted,
    extraRoom,
    *solve(forms, count) {
      const [own, total] = [forms.slice(0, -1), forms[forms.length - 1]];
      const { values, vectors: axes } = yield* symmetricEigen(blas, copyOf(blas, total));
      largest = Math.max(largest, values[0]);
      const rank = values.filter((value) => value > NULL * largest).length;
      const q = axes.top(rank);
      const restricted = own.map((form) => product(blas, product(blas, q, form), q.t));
      const pairs = yield* problem.solve(restricted, Math.min(count, rank));
      // The least converged come first. Any basis has room for twice the solutions.
      const spurious = Math.min(axes.rows - rank, 2 * problem.wanted + extraRoom);
      const vectors = blas.alloc(spurious + pairs.vectors.rows, axes.cols);
      vectors.top(spurious).assign(axes.block(rank, 0, spurious));
      multiply(blas, pairs.vectors, q, vectors.block(spurious, 0));
      return {
        vectors,
        weights: [...range(spurious).map(() => [...own.map(() => 0), 1]), ...pairs.weights.map((row) => [...row, 0])],
        shifts: [...range(spurious).map(() => 0), ...pairs.shifts],
        spurious,
      };
    },
  };
}
