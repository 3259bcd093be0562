import { kernel, type Plan } from '../backend/plan.js';
import { type Matrix, matrix } from '../core/matrix.js';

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

/** Σ `weights[s]`·`parts[s]`, by default their plain sum. */
export function weightedSum(parts: readonly Matrix[], weights?: readonly number[]): Matrix {
  const total = matrix(parts[0].rows, parts[0].cols);
  parts.forEach(({ data }, s) => {
    for (let at = 0, weight = weights?.[s] ?? 1; at < data.length; at++) total.data[at] += weight * data[at];
  });
  return total;
}
