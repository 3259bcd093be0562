// Davidson's method: solve the problem in a small basis, and add the residuals to the basis. Keeping the last step's
// solutions at a restart (GD+k, Stathopoulos 2007) makes it about as quick as conjugate gradients. It is for what
// Lanczos's method can't take: a problem of several matrices, or one with a preconditioner.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { scoped, type Stepwise } from '../../core/stepwise.js';
import { RitzBasis, type RitzPairs, type RitzSearch } from './ritz-basis.js';
import { orthogonalize } from '../dense/basics.js';

/** Runs the search by Davidson's method. */
export function* davidson(blas: Blas, search: RitzSearch): Stepwise<void> {
  const { operators, problem, basis, monitor, block, kept, capacity } = search;
  const ritz = new RitzBasis(blas, operators, problem.forms, basis, basis.capacity);
  const [residuals, previous] = [blas.alloc(block, basis.rows.cols), blas.alloc(block, basis.capacity)];

  /** Gathers the residuals of the first pairs that have not converged, and returns which those are. */
  function gather(pairs: RitzPairs, required: number): number[] {
    const open: number[] = [];
    for (let next = 0; open.length < block && next < (open.length > 0 ? pairs.vectors.rows : required);) {
      const out = residuals.block(open.length, 0, Math.min(block - open.length, pairs.vectors.rows - next));
      ritz.residuals(pairs, next, out).forEach((length, i) => {
        const isAccepted = monitor.accepts(next, length, pairs.shifts[next], ritz.normOf(pairs, next));
        if (!isAccepted) residuals.row(open.push(next) - 1).assign(out.row(i));
        next++;
      });
    }
    return open;
  }

  /** Solves in the basis, and finds what to add to it. Null at the end, when the basis has shrunk to the solutions. */
  function* step(): Stepwise<View | null> {
    const isFull = basis.size + block > capacity;
    const pairs = yield* problem.solve(ritz.forms, Math.min(basis.size, isFull ? kept : problem.wanted + block));
    const { vectors, spurious = 0 } = pairs;
    const required = Math.min(vectors.rows, spurious + problem.wanted);
    const open = gather(pairs, required);
    if (open.every((i) => i >= required) || monitor.isAtLimit || (basis.size === basis.capacity && !isFull)) {
      ritz.restart(vectors.block(spurious, 0, required - spurious));
      return null;
    }
    const directions = residuals.top(open.length);
    if (problem.precondition) {
      open.forEach((i, at) => problem.precondition?.(directions.row(at), pairs.shifts[i]));
      orthogonalize(blas, basis.rows, directions);
    }
    if (isFull) ritz.restart(vectors, previous.block(0, 0, block, basis.size));
    previous.fill(0);
    if (!isFull) open.forEach((i, at) => previous.row(at, 0, basis.size).assign(vectors.row(i)));
    return directions;
  }

  for (let directions: View | null = residuals.top(0); directions; monitor.steps++) {
    const added = basis.append(directions, block);
    yield* scoped(blas, () => ritz.absorb(added));
    directions = yield* scoped(blas, step);
  }
}
