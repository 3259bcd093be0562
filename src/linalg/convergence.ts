// When an iterative solver stops, and what it then reports. All of them share these types.
import { sum } from '../core/matrix.js';
import { EPSILON } from './dense/basics.js';

/** When a solver stops. */
export interface Limits {
  /** The relative error that is accepted: for an eigensolver the residual over the eigenvalue. 0 asks for working precision. */
  tolerance: number;
  /** For an eigensolver, a step is one product with a block of vectors. */
  maxSteps: number;
}

/** How a solver ended. */
export interface Status {
  steps: number;
  converged: boolean;
}

/** Working precision, in as many steps as the solver has room for. */
export const FULL_PRECISION: Limits = { tolerance: 0, maxSteps: Number.MAX_SAFE_INTEGER };

/** The residual that is accepted for an eigenvalue of a matrix with this norm: the tolerance, or what rounding leaves. */
export function acceptedResidual({ tolerance }: Limits, value: number, norm: number): number {
  return Math.max(tolerance * Math.abs(value), EPSILON * norm);
}

/** Holds an eigensolver's steps and residuals against its limits, and tells from them how far it has come. */
export class Monitor {
  steps = 0;
  /** The share of its digits that each wanted eigenpair has. */
  private readonly digits: Float64Array;

  constructor(
    readonly limits: Limits,
    wanted: number,
  ) {
    this.digits = new Float64Array(wanted);
  }

  /** Whether the steps are used up. */
  get isAtLimit(): boolean {
    return this.steps >= this.limits.maxSteps;
  }

  /** The share of the work that is done. */
  get share(): number {
    return sum(this.digits) / this.digits.length;
  }

  /** Whether eigenpair i has converged. */
  accepts(i: number, residual: number, value: number, norm: number): boolean {
    const excess = residual === 0 ? 0 : residual / acceptedResidual(this.limits, value, norm);
    const missing = -Math.log(excess) / Math.log(Math.max(this.limits.tolerance, EPSILON));
    if (i < this.digits.length) this.digits[i] = Math.max(0, Math.min(1, 1 - missing)) || 0;
    return excess <= 1;
  }
}
