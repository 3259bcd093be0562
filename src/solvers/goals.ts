// What an iteration on the rows can seek, each as the dense solver that it applies in its small basis.
import type { Blas } from '../blas/blas.js';
import type { View } from '../blas/view.js';
import { boundingAlphas } from './bounded-variance.js';
import { cholesky } from '../linalg/dense/cholesky.js';
import { addToDiagonal, contrastOf, copyOf, EPSILON } from '../linalg/dense/basics.js';
import { range, sum } from '../core/matrix.js';
import { orthogonalPencilEigen, pencilEigen } from '../linalg/eigen/pencil.js';
import type { RitzPairs, RitzProblem } from '../linalg/krylov/ritz-basis.js';
import type { Stepwise } from '../core/stepwise.js';
import { type Ends, symmetricEigen } from '../linalg/eigen/symmetric-eigen.js';
import { traceRatio } from './trace-ratio.js';

/** A weighted sum of the operators, plus `ridge` times the identity. */
export interface Form {
  weights: readonly number[];
  ridge: number;
}

/**
 * What is sought: the top `count` eigenvectors of a weighted sum of the operators; the `count` directions with the
 * largest trace ratio of the first two; the top `count` eigenvectors at the α that bound the `m` operators after the
 * first; or the solutions at the ends of a pencil, whose denominator is definite.
 */
export type Goal =
  | { kind: 'eigen'; weights: readonly number[]; count: number }
  | { kind: 'ratio'; eta: number; count: number }
  | { kind: 'bounds'; m: number; count: number }
  | { kind: 'pencil'; forms: readonly [numerator: Form, denominator: Form]; ends: Ends; orthogonal: boolean };

/** The top eigenvectors of A − α·B. */
export function contrastGoal(alpha: number, count: number): Goal {
  return { kind: 'eigen', weights: [1, -alpha], count };
}

/** A goal's problem, with the α that a goal of bounds has found. The span of its solutions is too small to give them again. */
export type GoalProblem = RitzProblem & { alphas?: number[] };

/** The forms that are the operators themselves. */
const eachOperator = (count: number): number[][] => range(count).map((f) => range(count).map((s) => Number(s === f)));

function* topPairs(blas: Blas, form: View, count: number, weights: number[]): Stepwise<RitzPairs> {
  const { values, vectors } = yield* symmetricEigen(blas, form, { top: count, bottom: 0 });
  return { vectors, weights: range(count).map(() => weights), shifts: Array.from(values) };
}

function ratioProblem(blas: Blas, eta: number, wanted: number): RitzProblem {
  let alpha = 0;
  return {
    forms: eachOperator(2),
    wanted,
    *solve([a, b], count) {
      ({ alpha } = yield* traceRatio(blas, a, b, eta, blas.alloc(Math.min(wanted, count), a.rows), alpha));
      return yield* topPairs(blas, contrastOf(blas, [a, b], [alpha]), count, [1, -alpha]);
    },
  };
}

/**
 * Whether to leave the α in use for the best in this basis. The residuals settle only once α rests, and where the top
 * eigenvalues meet, rounding alone moves the best α by the root of ε. So there g must fall, and elsewhere α must move.
 */
function* isBetter(blas: Blas, forms: View[], best: number[], used: number[]): Stepwise<boolean> {
  const top: Float64Array[] = [];
  for (const alphas of [best, used]) {
    top.push((yield* symmetricEigen(blas, contrastOf(blas, forms, alphas), { top: 2, bottom: 0 })).values);
  }
  const [[first, second], [before]] = top;
  const size = Math.abs(first) + sum(best);
  const hasMoved = best.some((alpha, j) => Math.abs(alpha - used[j]) > 1e-10 * (1 + alpha));
  return hasMoved && (first - second > 1e-4 * size || before + sum(used) - first - sum(best) > 32 * EPSILON * size);
}

function boundsProblem(blas: Blas, m: number, wanted: number): GoalProblem {
  return {
    forms: eachOperator(m + 1),
    wanted,
    *solve(forms, count) {
      let { alphas } = this;
      if (!alphas || forms[0].rows > wanted) {
        const best = yield* boundingAlphas(blas, forms);
        if (!alphas || (yield* isBetter(blas, forms, best, alphas))) this.alphas = alphas = best;
      }
      return yield* topPairs(blas, contrastOf(blas, forms, alphas), count, [1, ...alphas.map((alpha) => -alpha)]);
    },
  };
}

/** The first `count` solutions of a pencil as signed places: i for the i-th from the top, −1 − i from the bottom. */
function placesOf({ top, bottom }: Ends, orthogonal: boolean, count: number): number[] {
  if (orthogonal) return range(count).map((turn) => (turn % 2 === 0 ? turn / 2 : -(turn + 1) / 2));
  const further = range(count).flatMap((i) => [
    ...(top > 0 ? [top + i] : []),
    ...(bottom > 0 ? [-1 - bottom - i] : []),
  ]);
  return [...range(top), ...range(bottom).map((i) => -1 - i), ...further].slice(0, count);
}

/** How many solutions the given ends take. Orthogonal ones come in turns, top and bottom, and each needs all before it. */
export function turnsFor({ top, bottom }: Ends, orthogonal: boolean): number {
  return orthogonal ? Math.max(2 * top - 1, 2 * bottom) : top + bottom;
}

function pencilProblem(blas: Blas, { forms: sums, ends, orthogonal }: Goal & { kind: 'pencil' }): RitzProblem {
  const [numerator, denominator] = sums;
  return {
    forms: [numerator.weights, denominator.weights],
    wanted: turnsFor(ends, orthogonal),
    *solve(forms, count) {
      const [n, r] = sums.map(({ ridge }, f) => addToDiagonal(copyOf(blas, forms[f]), () => ridge));
      if (!(yield* cholesky(blas, r))) throw new RangeError('The denominator of a pencil is not definite.');
      const places = placesOf(ends, orthogonal, count);
      const top = places.filter((place) => place >= 0).length;
      const solve = orthogonal ? orthogonalPencilEigen : pencilEigen;
      const solved = yield* solve(blas, n, r, { top, bottom: count - top });
      const order = places.map((place) => (place + count) % count);
      const vectors = blas.alloc(count, n.rows);
      order.forEach((from, i) => vectors.row(i).assign(solved.vectors.row(from)));
      return {
        vectors,
        weights: order.map((from) => [1, -solved.values[from]]),
        shifts: order.map((from) => solved.values[from] * denominator.ridge - numerator.ridge),
      };
    },
  };
}

/** The problem that a goal poses. */
export function ritzProblem(blas: Blas, goal: Goal): GoalProblem {
  if (goal.kind === 'pencil') return pencilProblem(blas, goal);
  if (goal.kind === 'bounds') return boundsProblem(blas, goal.m, goal.count);
  if (goal.kind === 'ratio') return ratioProblem(blas, goal.eta, goal.count);
  return {
    forms: [goal.weights],
    wanted: goal.count,
    solve: ([form], count) => topPairs(blas, copyOf(blas, form), count, [1]),
  };
}
