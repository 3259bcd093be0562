// What the three estimators that fit a path have in common.
import { toColumns } from '../../src/data/output.js';
import { countNonZero, type Solution } from '../../src/space/components.js';
import { boolean, count, type Fields } from '../../src/persist/codec.js';
import type { Status } from '../../src/linalg/convergence.js';

/** One solution on a path. */
export interface PathEntry {
  /** Features × components. */
  loadings: number[][];
  /** Each component's eigenvalue or objective value. */
  values: number[];
  /** The variance of the target's scores on each component. */
  targetVariance: number[];
  /** The variance of the background's scores on each component. */
  backgroundVariance: number[];
}

/** How a sparse solver ended at one point. */
export interface SolverReport {
  /** The number of loadings that are not zero, over all components. */
  nonZero: number;
  /** The solver's steps. 0 where there was no penalty. */
  nIter: number;
  /** False if the solver stopped at its limit. */
  converged: boolean;
}

/** How a solver's ending is saved. @internal */
export const RUN_FIELDS: Fields<Status> = { steps: count, converged: boolean };

/** A solution in plain arrays. @internal */
export function pathEntry({ components, values, targetVariance, backgroundVariance }: Solution): PathEntry {
  return {
    loadings: toColumns(components),
    values: Array.from(values),
    targetVariance: Array.from(targetVariance),
    backgroundVariance: Array.from(backgroundVariance),
  };
}

/** How a sparse solution's solver ended. @internal */
export function solverReport({ components, steps, converged }: Solution & Status): SolverReport {
  return { nonZero: countNonZero(components.data), nIter: steps, converged };
}
