import { kernel, type Plan } from '../backend/plan.js';
import { combine, type Matrix } from '../core/matrix.js';

/** A·B. */
export function* times(a: Matrix, b: Matrix): Plan<Matrix> {
  return (yield* kernel('multiply', { a, b })).product;
}

/** A·Bᵀ. */
export function* timesTransposed(a: Matrix, b: Matrix): Plan<Matrix> {
  return (yield* kernel('multiply', { a, b, transposeB: true })).product;
}

/** Aᵀ·B. */
export function* transposedTimes(a: Matrix, b: Matrix): Plan<Matrix> {
  return (yield* kernel('multiply', { a, b, transposeA: true })).product;
}

/** V·S·Vᵀ for symmetric S. */
export function* restrict(form: Matrix, vectors: Matrix): Plan<Matrix> {
  return (yield* kernel('restrict', { form, vectors })).form;
}

/** v·S·vᵀ for each row v, where S is positive semi-definite. */
export function* quadraticForms(form: Matrix, vectors: Matrix): Plan<Float64Array> {
  return (yield* kernel('quadraticForms', { form, vectors })).values;
}

/** Σ `weights[i]`·`parts[i]`. */
export function weightedSum([first, ...others]: readonly Matrix[], weights: readonly number[]): Matrix {
  const start = combine(weights[0], first, others.length > 0 ? weights[1] : 0, others[0] ?? first);
  return others.slice(1).reduce((all, part, i) => combine(1, all, weights[i + 2], part), start);
}
