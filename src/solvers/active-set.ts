// Updating a Cholesky factor as columns come and go (Gill, Golub, Murray and Saunders 1974).
import type { Blas } from '../blas/blas.js';
import type { View } from '../blas/view.js';

/**
 * A changing set of rows Z_A of a matrix, with the Cholesky factor of Z_A·Z_Aᵀ + ridge·I kept up to date. It takes
 * memory as it grows, so it must not be used inside a scope that it outlives.
 */
export class ActiveSet {
  /** The members, in the order of the factor. */
  readonly members: number[] = [];
  /** Where each member's copy stands in `rows`. Copies are unordered, so that a removal moves only one. */
  private readonly slots: number[] = [];
  private rows: View;
  private factor: View;
  private scratch: View;

  constructor(
    private readonly blas: Blas,
    private readonly source: View,
    private readonly ridge: number,
  ) {
    this.rows = this.factor = this.scratch = blas.alloc(0, 0);
    this.reserve(Math.min(source.rows, 64));
  }

  private reserve(capacity: number): void {
    const { blas, rows, factor } = this;
    this.rows = blas.alloc(capacity, this.source.cols);
    // An odd count of cache lines a row keeps the entries of a column from evicting one another.
    this.factor = blas.alloc(capacity, 8 * (Math.ceil(capacity / 8) | 1));
    this.scratch = blas.alloc(2, capacity);
    this.rows.block(0, 0, rows.rows, rows.cols).assign(rows);
    this.factor.block(0, 0, factor.rows, factor.cols).assign(factor);
  }

  /** out ← Z_A·x, in the members' order. */
  multiply(x: View, out: Float64Array, outOffset: number = 0): void {
    const { slots } = this;
    const bySlot = this.scratch.row(0, 0, slots.length).fill(0);
    this.blas.gemv(1, this.rows.top(slots.length), x, bySlot);
    const { data, offset } = bySlot;
    for (let i = 0; i < slots.length; i++) out[outOffset + i] = data[offset + slots[i]];
  }

  /** out ← Z_Aᵀ·weights. */
  combine(weights: Float64Array, out: View): void {
    const { slots } = this;
    const bySlot = this.scratch.row(0, 0, slots.length);
    const { data, offset } = bySlot;
    for (let i = 0; i < slots.length; i++) data[offset + slots[i]] = weights[i];
    this.blas.gemv(1, this.rows.top(slots.length).t, bySlot, out.fill(0));
  }

  /** x ← (Z_A·Z_Aᵀ + ridge·I)⁻¹·x. */
  solve(x: Float64Array): void {
    const m = this.members.length;
    const [r, vector] = [this.factor.block(0, 0, m, m), this.scratch.row(0, 0, m)];
    const { data, offset } = vector;
    for (let i = 0; i < m; i++) data[offset + i] = x[i];
    this.blas.trsv(r, vector, true);
    this.blas.trsv(r, vector, false);
    for (let i = 0; i < m; i++) x[i] = data[offset + i];
  }

  /** Appends row j of the source. */
  add(j: number): void {
    const { blas, members, ridge } = this;
    const m = members.length;
    if (m === this.rows.rows) this.reserve(Math.min(this.source.rows, 4 * m));
    const row = this.rows.row(m).assign(this.source.row(j));
    const column = this.scratch.row(1, 0, m);
    this.multiply(row, column.data, column.offset);
    blas.trsv(this.factor.block(0, 0, m, m), column, true);
    this.factor.block(0, m, m, 1).assign(column.t);
    // The part of the row outside the members' span can't be negative, whatever rounding says.
    this.factor.set(m, m, Math.sqrt(ridge + Math.max(0, blas.dot(row, row) - blas.dot(column, column))));
    members.push(j);
    this.slots.push(m);
  }

  /** Removes the member at `place`, and restores the factor's triangle by Givens rotations. */
  remove(place: number): void {
    const { blas, factor, members, slots } = this;
    const m = members.length - 1;
    const { data, offset, stride } = factor;
    for (let i = 0; i <= m; i++) {
      const at = offset + i * stride;
      const from = Math.max(place + 1, i);
      if (from <= m) data.copyWithin(at + from - 1, at + from, at + m + 1);
    }
    for (let i = place; i < m; i++) {
      const a = factor.get(i, i);
      const b = factor.get(i + 1, i);
      const r = Math.sqrt(a * a + b * b);
      blas.rot(factor.row(i, i, m), factor.row(i + 1, i, m), a / r, b / r);
    }
    const freed = slots[place];
    this.rows.row(freed).assign(this.rows.row(m));
    slots[slots.indexOf(m)] = freed;
    slots.splice(place, 1);
    members.splice(place, 1);
  }
}
