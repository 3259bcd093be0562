import type { Blas } from '../blas/blas.js';
import type { View } from '../blas/view.js';
import { ActiveSet } from './active-set.js';
import { EPSILON, norm } from './dense.js';

/** The features of an elastic net: row j of `z` is feature j. */
export interface Design {
  z: View;
  /** The norm of each row of z. */
  norms: Float64Array;
  ridge: number;
}

/**
 * Solves min ‖q − Zᵀ·b‖² + ridge·‖b‖² + λ·‖b‖₁ exactly, by a primal active-set method. The problem is strictly convex,
 * so starting each solve from the last one changes only the time that it takes.
 */
export class ElasticNet {
  /** Zᵀ·b. */
  readonly fitted: View;
  private readonly active: ActiveSet;
  /** The ridge lets the support exceed the rank only for a vanishing λ; this keeps the factor from reaching p × p. */
  private readonly capacity: number;
  /** By feature: the sign of its coefficient, or 0. */
  private readonly signs: Int8Array;
  /** By member: its coefficient b, its Z·q, and the optimum for the present signs. */
  private readonly coefficients: Float64Array;
  private readonly correlations: Float64Array;
  private readonly optimum: Float64Array;
  private readonly residual: View;
  /** An earlier residual and its full gradient, which bound the present gradient without computing it. */
  private readonly anchor: View;
  private readonly anchorGradient: View;
  private readonly drift: View;
  private readonly suspects: Int32Array;
  private checked = 0;

  constructor(
    private readonly blas: Blas,
    private readonly design: Design,
  ) {
    const { rows: features, cols: rank } = design.z;
    this.capacity = Math.min(features, Math.max(2048, 2 * rank));
    this.active = new ActiveSet(blas, design.z, design.ridge);
    this.signs = new Int8Array(features);
    this.suspects = new Int32Array(features);
    [this.coefficients, this.correlations, this.optimum] = [0, 1, 2].map(() => new Float64Array(this.capacity));
    [this.fitted, this.residual, this.anchor, this.drift] = [0, 1, 2, 3].map(() => blas.alloc(1, rank));
    this.anchorGradient = blas.alloc(1, features);
  }

  /** Writes b to a vector with an entry for each feature. */
  write(out: View): void {
    const { data, offset } = out.fill(0);
    const { members } = this.active;
    for (let i = 0; i < members.length; i++) data[offset + members[i]] = this.coefficients[i];
  }

  /** Returns whether the optimality conditions were met within the bounds on steps and on the support. */
  solve(q: View, penalty: number): boolean {
    const { blas, active, design } = this;
    const threshold = penalty / 2;
    const noise = 32 * EPSILON * norm(blas, q);
    active.multiply(q, this.correlations);
    let batch = 4;
    let added = 0;
    for (let round = 0; round < 100 + 10 * this.capacity; round++) {
      const dropped = this.settle(threshold);
      active.combine(this.coefficients, this.fitted);
      // In exact arithmetic one newcomer always lowers the objective, so if none moved, the violation was rounding.
      if (added > 0 && !dropped.moved) return true;
      if (added > 0) batch = 2 * dropped.count > added ? Math.ceil(batch / 2) : 2 * batch;

      blas.axpy(-1, this.fitted, this.residual.assign(q));
      const violators = this.findViolators(threshold * (1 + 1e-12), noise);
      if (violators.length === 0) return true;
      batch = Math.min(batch, this.capacity - active.members.length);
      if (batch === 0) return false;
      added = Math.min(batch, violators.length);
      for (const { feature, gradient } of violators.slice(0, added)) {
        this.coefficients[active.members.length] = 0;
        this.correlations[active.members.length] = blas.dot(design.z.row(feature), q);
        this.signs[feature] = Math.sign(gradient);
        active.add(feature);
      }
    }
    return false;
  }

  /** Moves b to the optimum over the members, dropping each that reaches zero on the way. */
  private settle(threshold: number): { count: number; moved: boolean } {
    const { active, signs, coefficients: b, correlations, optimum: x } = this;
    const { members } = active;
    const before = members.length;
    let moved = false;
    for (let pass = 0; pass <= before; pass++) {
      const m = members.length;
      for (let i = 0; i < m; i++) x[i] = correlations[i] - threshold * signs[members[i]];
      active.solve(x);
      const reach = (i: number): number =>
        x[i] * signs[members[i]] > 0 ? Infinity : b[i] === 0 ? 0 : b[i] / (b[i] - x[i]);
      let step = Infinity;
      for (let i = 0; i < m; i++) step = Math.min(step, reach(i));
      for (let i = m - 1; i >= 0; i--) {
        if (step !== Infinity && reach(i) === step) {
          signs[members[i]] = 0;
          active.remove(i);
          b.copyWithin(i, i + 1, m);
          correlations.copyWithin(i, i + 1, m);
          continue;
        }
        moved ||= b[i] === 0 && step > 0;
        const next = step === Infinity ? x[i] : b[i] + step * (x[i] - b[i]);
        b[i] = next * signs[members[i]] > 0 ? next : 0;
      }
      if (step === Infinity) break;
    }
    return { count: before - members.length, moved };
  }

  /** Lists in `suspects` the features outside the set whose gradient may exceed the threshold, and returns how many. */
  private screen(threshold: number, distance: number): number {
    const { signs, suspects } = this;
    const { norms } = this.design;
    const { data: known, offset } = this.anchorGradient;
    let count = 0;
    for (let j = 0; j < signs.length; j++) {
      if (Math.abs(known[offset + j]) + norms[j] * distance > threshold && signs[j] === 0) suspects[count++] = j;
    }
    return count;
  }

  /** The features outside the set whose gradient exceeds the threshold, the worst first. */
  private findViolators(threshold: number, noise: number): { feature: number; gradient: number }[] {
    const { blas, residual, suspects } = this;
    const { z, norms } = this.design;
    blas.axpy(-1, this.anchor, this.drift.assign(residual));
    let count = this.screen(threshold, norm(blas, this.drift));
    // A new anchor is due once the single gradients since the last one have cost about as much as a full one.
    this.checked += count;
    if (3 * this.checked > z.rows) {
      blas.gemv(1, z, this.anchor.assign(residual), this.anchorGradient.fill(0));
      [count, this.checked] = [this.screen(threshold, 0), 0];
    }
    const violators = [];
    for (let i = 0; i < count; i++) {
      const feature = suspects[i];
      const gradient = blas.dot(z.row(feature), residual);
      if (Math.abs(gradient) > threshold + noise * norms[feature]) violators.push({ feature, gradient });
    }
    return violators.sort((a, b) => Math.abs(b.gradient) - Math.abs(a.gradient));
  }
}
