// Block Lanczos with full reorthogonalization and thick restarts (Wu and Simon 2000). It is for operators whose product
// is a pass over the data: a block shares the pass, and the restarts bound the memory. Davidson's method takes up to
// half as long again for two eigenpairs of one matrix, and over three times as long for fifty.
import type { Blas } from '../../blas/blas.js';
import { range } from '../../core/matrix.js';
import { scoped, type Stepwise } from '../../core/stepwise.js';
import { addProduct, copyOf, orthogonalize, product } from '../dense/basics.js';
import { symmetricEigen } from '../eigen/symmetric-eigen.js';
import type { RitzSearch } from './ritz-basis.js';
import { sumOperators } from './operator.js';

/**
 * Runs the search for the top eigenvectors of its one form. H is that form in the basis's coordinates. Every residual
 * is a combination of the last block's remainder, so none needs a product.
 */
export function* blockLanczos(blas: Blas, search: RitzSearch): Stepwise<void> {
  const { problem, basis, monitor, block, kept, capacity } = search;
  const operator = sumOperators(blas, search.operators, problem.forms[0]);
  const [h, remainders] = [blas.alloc(basis.capacity, basis.capacity), blas.alloc(block, basis.rows.cols)];
  const count = Math.min(problem.wanted, basis.capacity);
  let remainder = remainders.top(0);

  /** Adds a block, and its columns of H. Most of its image lies along itself and the block before it. */
  function* extend(): Stepwise<void> {
    const added = basis.append(remainder, block);
    remainder = remainders.top(added.rows);
    yield* operator.apply(added, remainder);
    const [edge, first] = [blas.alloc(added.rows, basis.size), Math.max(0, basis.size - 2 * block)];
    const [recent, parts] = [basis.rows.block(first, 0), edge.block(0, first)];
    addProduct(blas, 1, remainder, recent.t, parts);
    addProduct(blas, -1, parts, recent, remainder);
    orthogonalize(blas, basis.rows, remainder, edge);
    h.block(0, basis.size - added.rows, basis.size, added.rows).assign(edge.t);
  }

  /** Solves in the basis, and restarts if it is full. Returns whether the search is over. */
  function* rayleighRitz(isFull: boolean, mustEnd: boolean): Stepwise<boolean> {
    const [m, ends] = [basis.size, { top: isFull ? kept : count, bottom: 0 }];
    const { values, vectors } = yield* symmetricEigen(blas, copyOf(blas, h.block(0, 0, m, m)), ends);
    const lasts = vectors.block(0, m - remainder.rows, count);
    const images = product(blas, lasts, product(blas, remainder, remainder.t));
    const accepted = range(count).map((i) =>
      monitor.accepts(i, Math.sqrt(Math.abs(blas.dot(images.row(i), lasts.row(i)))), values[i], operator.norm),
    );
    const isOver = mustEnd || accepted.every(Boolean);
    if (isOver || isFull) {
      basis.rotate(vectors.top(isOver ? count : kept));
      h.fill(0);
      for (let i = 0; i < basis.size; i++) h.set(i, i, values[i]);
    }
    return isOver;
  }

  for (;;) {
    yield* scoped(blas, extend);
    monitor.steps++;
    const isFull = basis.size + block > capacity;
    const mustEnd = monitor.isAtLimit || (basis.size === basis.capacity && !isFull);
    // The small problem's cost grows with the solutions, so with many it is solved less often.
    const isDue = basis.size >= count && (isFull || mustEnd || monitor.steps % Math.ceil(count / 8) === 0);
    if (isDue && (yield* scoped(blas, () => rayleighRitz(isFull, mustEnd)))) return;
  }
}
