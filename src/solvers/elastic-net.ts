import type { Blas } from '../blas/blas.js';
import type { View } from '../blas/view.js';
import { ActiveSet } from './active-set.js';
import { EPSILON, norm } from '../linalg/dense/basics.js';
import { type QuantizedRows, Screen } from './screen.js';
import type { Stepwise } from '../core/stepwise.js';

/** Multiplications between two pauses: some hundredths of a second. */
const WORK_PER_PAUSE = 2 ** 24;

/** The features of an elastic net: row j of `z` is feature j. */
export interface Design {
  z: View;
  quantized: QuantizedRows;
  ridge: number;
}

/** The features in use, and in their order the entries of b. */
export interface NetSolution {
  support: readonly number[];
  coefficients: readonly number[];
}

/**
 * Solves min ‖q − Zᵀ·b‖² + ridge·‖b‖² + λ·‖b‖₁ exactly, by a primal active-set method (Osborne, Presnell and
 * Turlach 2000). The problem is strictly convex, so starting each solve from the last one changes only the time that it takes.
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
  private readonly z: View;
  private readonly screen: Screen;
  private work = 0;

  constructor(
    private readonly blas: Blas,
    design: Design,
  ) {
    const { rows: features, cols: rank } = design.z;
    this.capacity = Math.min(features, Math.max(2048, 2 * rank));
    this.active = new ActiveSet(blas, design.z, design.ridge);
    this.signs = new Int8Array(features);
    this.z = design.z;
    this.screen = new Screen(blas, design.quantized);
    [this.coefficients, this.correlations, this.optimum] = [0, 1, 2].map(() => new Float64Array(this.capacity));
    [this.fitted, this.residual] = [0, 1].map(() => blas.alloc(1, rank));
  }

  /** A copy of the last solution. */
  solution(): NetSolution {
    const { members } = this.active;
    return { support: members.slice(), coefficients: members.map((_, i) => this.coefficients[i]) };
  }

  /** Makes the next solve start from an earlier solution. */
  *returnTo({ support, coefficients }: NetSolution): Stepwise<void> {
    const { active, signs } = this;
    const { members } = active;
    const wanted = new Map(support.map((feature, i) => [feature, coefficients[i]]));
    for (let i = members.length - 1; i >= 0; i--) {
      if (wanted.has(members[i])) continue;
      signs[members[i]] = 0;
      active.remove(i);
      if (this.isPauseDue()) yield;
    }
    for (const feature of support) {
      if (signs[feature] !== 0) continue;
      active.add(feature);
      if (this.isPauseDue()) yield;
    }
    members.forEach((feature, i) => {
      this.coefficients[i] = wanted.get(feature) as number;
      signs[feature] = this.coefficients[i] < 0 ? -1 : 1;
    });
  }

  /** Returns whether the optimality conditions were met within the bounds on steps and on the support. */
  *solve(q: View, penalty: number): Stepwise<boolean> {
    const { blas, active, z } = this;
    const threshold = penalty / 2;
    const noise = 32 * EPSILON * norm(blas, q);
    active.multiply(q, this.correlations);
    let batch = 4;
    let added = 0;
    for (let round = 0; round < 100 + 10 * this.capacity; round++) {
      const dropped = yield* this.settle(threshold);
      active.combine(this.coefficients, this.fitted);
      // In exact arithmetic one newcomer always lowers the objective, so if none moved, the violation was rounding.
      if (added > 0 && !dropped.moved) return true;
      if (added > 0) batch = 2 * dropped.count > added ? Math.ceil(batch / 2) : 2 * batch;

      blas.axpy(-1, this.fitted, this.residual.assign(q));
      const room = this.capacity - active.members.length;
      batch = Math.max(1, Math.min(batch, room));
      const violators = this.findViolators(threshold * (1 + 1e-12), noise, batch);
      this.work += z.rows * z.cols;
      added = violators.length;
      if (added === 0 || room === 0) return added === 0;
      for (const { feature, gradient } of violators) {
        this.coefficients[active.members.length] = 0;
        this.correlations[active.members.length] = blas.dot(z.row(feature), q);
        this.signs[feature] = Math.sign(gradient);
        active.add(feature);
        if (this.isPauseDue()) yield;
      }
    }
    return false;
  }

  /** Moves b to the optimum over the members, dropping each that reaches zero on the way. */
  private *settle(threshold: number): Stepwise<{ count: number; moved: boolean }> {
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
      if (this.isPauseDue()) yield;
      if (step === Infinity) break;
    }
    return { count: before - members.length, moved };
  }

  /** Up to `most` features outside the set whose gradient exceeds the threshold, the worst first. */
  private findViolators(threshold: number, noise: number, most: number): { feature: number; gradient: number }[] {
    const { blas, residual, screen, signs } = this;
    const { rows: suspects, count } = screen.suspects(residual, threshold);
    const worst: { feature: number; gradient: number }[] = [];
    for (let i = 0, bar = 0; i < count; i++) {
      const feature = suspects[i];
      if (signs[feature] !== 0 || screen.excess(feature) < bar) continue;
      const row = this.z.row(feature);
      const gradient = blas.dot(row, residual);
      const size = Math.abs(gradient);
      if (size <= threshold + bar || size <= threshold + noise * norm(blas, row)) continue;
      let place = worst.length;
      while (place > 0 && Math.abs(worst[place - 1].gradient) < size) place--;
      worst.splice(place, 0, { feature, gradient });
      if (worst.length > most) worst.pop();
      if (worst.length === most) bar = Math.abs(worst[most - 1].gradient) - threshold;
    }
    return worst;
  }

  /** Counts one more pass over the members, and tells whether a pause is due. */
  private isPauseDue(): boolean {
    const m = this.active.members.length;
    this.work += m * (m + this.z.cols);
    if (this.work < WORK_PER_PAUSE) return false;
    this.work = 0;
    return true;
  }
}
