// An orthonormal basis that grows by Gram–Schmidt, and shrinks at a restart. Vectors are rows.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { Random } from '../../core/random.js';
import { normalize, orthogonalize } from '../dense/basics.js';

/** Rows are rotated this many coordinates at a time, which bounds the workspace. */
const STRIP = 1536;
/** A vector that keeps less than this share of its length adds only rounding to a basis. */
const DEPENDENT = 1e-13;

/** Appends to the first `count` rows of `basis` what is new in x, at unit length. Returns the new count. */
function appendRow(blas: Blas, basis: View, count: number, x: View): number {
  const row = basis.row(count).assign(x);
  normalize(blas, row);
  if (orthogonalize(blas, basis.top(count), row)[0] <= DEPENDENT) return count;
  normalize(blas, row);
  return count + 1;
}

/** An orthonormal basis of the rows of all `spans`, which keep their order. */
export function orthonormalSpan(blas: Blas, spans: View[]): View {
  const all = blas.alloc(spans[0].cols + 1, spans[0].cols);
  let count = 0;
  for (const span of spans) {
    for (let i = 0; i < span.rows && count < all.cols; i++) count = appendRow(blas, all, count, span.row(i));
  }
  return all.top(count);
}

/** The orthonormal basis of an iterative solver, which grows by blocks. Coordinates that are not used stay 0. */
export class OrthonormalRows {
  size = 0;
  readonly capacity: number;
  private readonly storage: View;
  private readonly random = new Random(0);

  constructor(
    private readonly blas: Blas,
    private readonly isUsed: readonly boolean[],
    capacity: number,
  ) {
    this.capacity = Math.min(capacity, isUsed.filter(Boolean).length);
    this.storage = blas.reserve(this.capacity, isUsed.length);
  }

  /** The basis vectors. */
  get rows(): View {
    return this.storage.top(this.size);
  }

  /**
   * Adds what is new in `directions`, which are orthogonal to the basis, and then random vectors, up to `most` in all or
   * the capacity. Returns the new rows.
   */
  append(directions: View, most: number): View {
    const { blas, storage, size } = this;
    const [added, count] = [storage.block(size, 0), Math.min(most, this.capacity - size)];
    let found = 0;
    for (let i = 0; i < directions.rows && found < count; i++) {
      const row = added.row(found).assign(directions.row(i));
      normalize(blas, row);
      const left = orthogonalize(blas, added.top(found), row)[0];
      // Cancellation among the new vectors brings up their rounding along the old ones.
      if (left < 0.1) found = left > DEPENDENT ? appendRow(blas, storage, size + found, row) - size : found;
      else if (normalize(blas, row) > 0) found++;
    }
    for (let tries = 0; found < count && tries < 4 * count; tries++) {
      const row = added.row(found);
      this.isUsed.forEach((isUsed, j) => row.set(0, j, isUsed ? this.random.uniform() - 0.5 : 0));
      found = appendRow(blas, storage, size + found, row) - size;
    }
    this.size += found;
    return added.top(found);
  }

  /** Replaces the basis by the combinations in Q's orthonormal rows, and any `images` of it likewise. */
  rotate(q: View, images: View[] = []): void {
    const { blas, storage } = this;
    blas.scope(() => {
      const strip = blas.reserve(q.rows, Math.min(STRIP, storage.cols));
      for (let left = 0; left < storage.cols; left += STRIP) {
        const rotated = strip.block(0, 0, q.rows, Math.min(STRIP, storage.cols - left));
        for (const rows of [storage, ...images]) {
          blas.gemm(1, q, rows.block(0, left, q.cols, rotated.cols), 0, rotated);
          rows.block(0, left, q.rows, rotated.cols).assign(rotated);
        }
      }
    });
    this.size = q.rows;
  }
}
