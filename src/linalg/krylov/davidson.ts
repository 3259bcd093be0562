import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import type { Unchecked } from './block-lanczos.js';
import { acceptedResidual, type BasisSizes, type Operators, type SearchLimits, shareOfDigits } from './operators.js';
import { OrthonormalRows } from './orthonormal-rows.js';
import { RitzBasis, type RitzPairs } from './ritz-basis.js';
import type { RitzProblem } from './ritz-problems.js';
import { scoped, type Stepwise, within } from '../../core/stepwise.js';

/**
 * Davidson's method: solve the problem in a small basis, and add the residuals to the basis. Keeping the last step's
 * solutions at a restart (Stathopoulos's GD+k) makes it about as quick as conjugate gradients.
 */
export function* davidson(
  blas: Blas,
  operators: Operators,
  problem: RitzProblem,
  { block, kept, capacity }: BasisSizes,
  limits: SearchLimits,
): Stepwise<Unchecked> {
  const basis = new OrthonormalRows(blas, operators.isUsed, capacity);
  const ritz = new RitzBasis(blas, operators, problem.mixes, basis, basis.capacity);
  const [residuals, previous] = [blas.alloc(block, operators.isUsed.length), blas.alloc(block, basis.capacity)];
  const wanted = Math.min(problem.wanted, basis.capacity);
  let [products, share] = [0, 0];

  /** Gathers the residuals of the first solutions that have not converged, and returns which those are. */
  function gather(pairs: RitzPairs): number[] {
    const open: number[] = [];
    let digits = 0;
    for (let next = 0; open.length < block && next < (open.length > 0 ? pairs.vectors.rows : wanted);) {
      const out = residuals.block(open.length, 0, Math.min(block - open.length, pairs.vectors.rows - next));
      ritz.residuals(pairs, next, out).forEach((length, i) => {
        const excess = length / (acceptedResidual(limits, pairs.shifts[next], ritz.scaleOf(pairs, next)) || 1);
        if (next < wanted) digits += shareOfDigits(limits, excess);
        if (excess > 1) residuals.row(open.push(next) - 1).assign(out.row(i));
        next++;
      });
    }
    share = digits / wanted;
    return open;
  }

  /** Solves in the basis, and finds what to add to it. Null at the end, when the basis has shrunk to the solutions. */
  function* step(): Stepwise<View | null> {
    const isFull = basis.size + block > capacity;
    const pairs = yield* problem.solve(ritz.forms, Math.min(basis.size, isFull ? kept : wanted + block));
    const open = gather(pairs);
    if (
      open.every((i) => i >= wanted) ||
      products >= limits.mostProducts ||
      (basis.size === basis.capacity && !isFull)
    ) {
      ritz.restart(pairs.vectors.top(wanted));
      return null;
    }
    const directions = residuals.top(open.length);
    if (problem.precondition) {
      open.forEach((i, at) => problem.precondition?.(directions.row(at), pairs.shifts[i]));
      basis.deflate(directions);
    }
    if (isFull) ritz.restart(pairs.vectors, previous.block(0, 0, block, basis.size));
    previous.fill(0);
    if (!isFull) open.forEach((i, at) => previous.row(at, 0, basis.size).assign(pairs.vectors.row(i)));
    return directions;
  }

  for (let directions: View | null = residuals.top(0); directions; products += block) {
    const added = basis.append(directions, block);
    yield* within(
      share,
      share,
      scoped(blas, () => ritz.absorb(added)),
    );
    directions = yield* within(share, share, scoped(blas, step));
  }
  return { basis, products };
}
