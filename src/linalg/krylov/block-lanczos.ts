import type { Blas } from '../../blas/blas.js';
import { copyOf, product } from '../dense/basics.js';
import { range, sum } from '../../core/matrix.js';
import {
  acceptedResidual,
  type BasisSizes,
  imagesOf,
  mixImages,
  normOfMix,
  type Operators,
  type SearchLimits,
  shareOfDigits,
} from './operators.js';
import { addProduct, OrthonormalRows } from './orthonormal-rows.js';
import { scoped, type Stepwise, within } from '../../core/stepwise.js';
import { symmetricEigen } from '../eigen/symmetric-eigen.js';

/** A search's outcome before it is checked: an orthonormal basis of its solutions' span. */
export interface Unchecked {
  basis: OrthonormalRows;
  products: number;
}

/**
 * The top eigenvectors of a weighted sum of the operators, by block Lanczos with full reorthogonalization and thick
 * restarts (Wu and Simon). Every residual is a combination of the last block's remainder, so none needs a product.
 */
export function* blockLanczos(
  blas: Blas,
  operators: Operators,
  mix: readonly number[],
  { wanted, block, kept, capacity }: BasisSizes & { wanted: number },
  limits: SearchLimits,
): Stepwise<Unchecked> {
  const basis = new OrthonormalRows(blas, operators.isUsed, capacity);
  const [h, remainders] = [blas.alloc(basis.capacity, basis.capacity), blas.alloc(block, operators.isUsed.length)];
  const [count, scale] = [Math.min(wanted, basis.capacity), normOfMix(operators, mix)];
  let [remainder, products, share] = [remainders.top(0), 0, 0];

  /** Adds a block, and its columns of H. Most of its image lies along itself and the block before it. */
  function* extend(): Stepwise<void> {
    const added = basis.append(remainder, block);
    remainder = mixImages(blas, yield* imagesOf(blas, operators, added), mix, remainders.top(added.rows));
    products += Math.max(1, added.rows);
    const [edge, first] = [blas.alloc(added.rows, basis.size), Math.max(0, basis.size - 2 * block)];
    const [recent, parts] = [basis.rows.block(first, 0), edge.block(0, first)];
    addProduct(blas, 1, remainder, recent.t, parts);
    addProduct(blas, -1, parts, recent, remainder);
    basis.deflate(remainder, edge);
    h.block(0, basis.size - added.rows, basis.size, added.rows).assign(edge.t);
  }

  /** Solves in the basis, and shrinks it if it is full. Returns whether the search is over. */
  function* review(isFull: boolean, mustEnd: boolean): Stepwise<boolean> {
    const m = basis.size;
    const { values, vectors } = yield* symmetricEigen(blas, copyOf(blas, h.block(0, 0, m, m)), {
      top: isFull ? kept : count,
      bottom: 0,
    });
    const lasts = vectors.block(0, m - remainder.rows, count);
    const images = product(blas, lasts, product(blas, remainder, remainder.t));
    const excesses = range(count).map(
      (i) =>
        Math.sqrt(Math.abs(blas.dot(images.row(i), lasts.row(i)))) / (acceptedResidual(limits, values[i], scale) || 1),
    );
    share = sum(excesses.map((excess) => shareOfDigits(limits, excess))) / count;
    const isOver = mustEnd || excesses.every((excess) => excess <= 1);
    if (isOver || isFull) {
      basis.rotate(vectors.top(isOver ? count : kept));
      h.fill(0);
      for (let i = 0; i < basis.size; i++) h.set(i, i, values[i]);
    }
    return isOver;
  }

  for (let step = 1; ; step++) {
    yield* within(share, share, scoped(blas, extend));
    const isFull = basis.size + block > capacity;
    const mustEnd = products >= limits.mostProducts || (basis.size === basis.capacity && !isFull);
    // A review's cost grows with the solutions, so many are reviewed less often.
    if (basis.size < count || !(isFull || mustEnd || step % Math.ceil(count / 8) === 0)) continue;
    if (
      yield* within(
        share,
        share,
        scoped(blas, () => review(isFull, mustEnd)),
      )
    ) {
      return { basis, products };
    }
  }
}
