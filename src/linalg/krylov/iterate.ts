// A few solutions of a large symmetric problem, from a seeded random start, checked on fresh products.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { blockLanczos, type Unchecked } from './block-lanczos.js';
import { davidson } from './davidson.js';
import { EPSILON, mirrorUpper, product } from '../dense/basics.js';
import { range } from '../../core/matrix.js';
import { acceptedResidual, basisSizes, type BasisSizes, type Operators, type SearchLimits } from './operators.js';
import { RitzBasis } from './ritz-basis.js';
import type { RitzProblem } from './ritz-problems.js';
import { type Stepwise, within } from '../../core/stepwise.js';

/** Eigenvalues this close, relative to their size, may be copies of one. */
const CLUSTER = 1e-7;
/** The residuals of the check may exceed those of the search by this factor, for the rounding of the restarts. */
const SLACK = 100;

/** An orthonormal basis of the solutions' span. */
export interface SolutionSpace {
  vectors: View;
  /** Each operator in its coordinates. */
  restricted: View[];
  /** Each solution's shift: for one matrix, its eigenvalue. */
  shifts: number[];
  /** How far each solution's value is from that of a direction on which all operators vanish, relative to their norms. */
  strengths: number[];
  /** The largest residual, relative to its eigenvalue. */
  residual: number;
  converged: boolean;
  products: number;
}

function* check(
  blas: Blas,
  operators: Operators,
  problem: RitzProblem,
  { basis, products }: Unchecked,
  limits: SearchLimits,
): Stepwise<SolutionSpace> {
  const { rows, size } = basis;
  const ritz = new RitzBasis(blas, operators, problem.mixes, basis, size);
  const images = yield* ritz.absorb(rows);
  const pairs = yield* problem.solve(ritz.forms, size);
  const scales = range(size).map((i) => ritz.scaleOf(pairs, i) || 1);
  const lengths = ritz.residuals(pairs, 0, blas.alloc(size, rows.cols));
  const excess = Math.max(...lengths.map((length, i) => length / acceptedResidual(limits, pairs.shifts[i], scales[i])));
  return {
    vectors: rows,
    restricted: images.map((own) => mirrorUpper(product(blas, own, rows.t))),
    shifts: pairs.shifts,
    strengths: pairs.shifts.map((shift, i) => Math.abs(shift) / scales[i]),
    residual: limits.tolerance * excess,
    converged: excess <= SLACK,
    products,
  };
}

/** Solves a problem: by Lanczos's method if it is one matrix with no preconditioner, and otherwise by Davidson's. */
export function* solveByIteration(
  blas: Blas,
  operators: Operators,
  problem: RitzProblem,
  limits: SearchLimits,
): Stepwise<SolutionSpace> {
  const { wanted, mixes, precondition } = problem;
  const forms = precondition ? 2 : mixes.length;
  function* solve(sizes: BasisSizes): Stepwise<SolutionSpace> {
    const search =
      forms > 1
        ? davidson(blas, operators, problem, sizes, limits)
        : blockLanczos(blas, operators, mixes[0], { ...sizes, wanted }, limits);
    return yield* within(0.95, 1, check(blas, operators, problem, yield* within(0, 0.95, search), limits));
  }
  const [sizes, mark] = [basisSizes(wanted, forms), blas.mark()];
  const found = yield* solve(sizes);
  // A block of b vectors finds at most b copies of a repeated eigenvalue, so b copies may hide more.
  const hidesCopies = found.shifts.some(
    (shift, i) =>
      i + sizes.block < wanted &&
      found.strengths[i] > 1e3 * EPSILON &&
      shift - found.shifts[i + sizes.block - 1] <= CLUSTER * Math.abs(shift),
  );
  if (!found.converged || !hidesCopies) return found;
  blas.release(mark);
  return yield* solve(basisSizes(wanted, forms, wanted));
}
