import type { Spectrum } from '../backend/kernels/eigen.js';
import { EPSILON } from '../linalg/dense/basics.js';
import { diagonalOf, type Matrix } from '../core/matrix.js';
import { countAbove, leading } from '../space/rank.js';

/** The eigenvalue of A − weight·B up to which rounding could be the cause, for positive semi-definite A and B. */
export function contrastNoise([a, b]: readonly Matrix[], weight: number): number {
  const background = diagonalOf(b);
  return (
    4 *
    a.rows *
    EPSILON *
    diagonalOf(a).reduce((largest, value, j) => Math.max(largest, value + weight * background[j]), 0)
  );
}

/** The eigenpairs above `floor`. If they are fewer than `least`, the next ones follow with a value of 0. */
export function positivePart(spectrum: Spectrum, floor: number, least: number): Spectrum {
  const { values, vectors } = leading(spectrum, Math.max(least, countAbove(spectrum.values, floor)));
  return { values: values.map((value) => (value > floor ? value : 0)), vectors };
}
