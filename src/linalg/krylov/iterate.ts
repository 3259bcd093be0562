// A few solutions of a large symmetric problem, from a seeded random start, checked on fresh products.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { range } from '../../core/matrix.js';
import { reporting, type Stepwise } from '../../core/stepwise.js';
import { basisSizes, type BasisSizes } from '../../route/eigensolvers.js';
import { acceptedResidual, type Limits, Monitor, type Status } from '../convergence.js';
import { EPSILON, mirrorUpper, product, traceAlong } from '../dense/basics.js';
import { blockLanczos } from './block-lanczos.js';
import { davidson } from './davidson.js';
import type { Operator } from './operator.js';
import { OrthonormalRows } from './orthonormal-rows.js';
import { RitzBasis, type RitzProblem, type RitzSearch } from './ritz-basis.js';

/** Eigenvalues this close, relative to their size, may be copies of one. */
const CLUSTER = 1e-7;
/** The residuals of the check may exceed those of the search by this factor, for the rounding of the restarts. */
const SLACK = 100;

/** An orthonormal basis of the solutions' span. */
export interface Eigenspace extends Status {
  vectors: View;
  /** Each operator in its coordinates. */
  restricted: View[];
  /** Each solution's shift, which for one matrix is its eigenvalue, and a bound on the norm of its matrix. */
  shifts: number[];
  norms: number[];
  /** The largest residual, over the size of the terms that make up its eigenvalue. */
  residual: number;
}

function* check(blas: Blas, { operators, problem, basis, monitor }: RitzSearch): Stepwise<Eigenspace> {
  const { limits, steps } = monitor;
  const { rows, size } = basis;
  const ritz = new RitzBasis(blas, operators, problem.forms, basis, size);
  const restricted = (yield* ritz.absorb(rows)).map((images) => mirrorUpper(product(blas, images, rows.t)));
  const pairs = yield* problem.solve(ritz.forms, size);
  const norms = range(size).map((i) => ritz.normOf(pairs, i));
  const lengths = ritz.residuals(pairs, 0, blas.alloc(size, rows.cols));
  const termsOf = (i: number): number => {
    const along = restricted.map((form) => Math.abs(traceAlong(blas, form, pairs.vectors.row(i))));
    return ritz.normOf(pairs, i, along) + Math.abs(pairs.shifts[i]);
  };
  return {
    vectors: rows,
    restricted,
    shifts: pairs.shifts,
    norms,
    residual: Math.max(...lengths.map((length, i) => length && length / termsOf(i))),
    converged: lengths.every((length, i) => length <= SLACK * acceptedResidual(limits, pairs.shifts[i], norms[i])),
    steps,
  };
}

/**
 * Solves a problem: by block Lanczos if it is one matrix with no preconditioner, and otherwise by Davidson's method.
 * `isUsed` has an entry for each coordinate; those that are false stay 0 in every vector.
 */
export function* solveByIteration(
  blas: Blas,
  operators: readonly Operator[],
  problem: RitzProblem,
  isUsed: readonly boolean[],
  limits: Limits,
): Stepwise<Eigenspace> {
  const { wanted, forms, precondition, extraRoom = 0 } = problem;
  const [matrices, mark] = [precondition ? 2 : forms.length, blas.mark()];
  function* run(sizes: BasisSizes): Stepwise<Eigenspace> {
    const [capacity, monitor] = [sizes.capacity + extraRoom, new Monitor(limits, wanted)];
    const basis = new OrthonormalRows(blas, isUsed, capacity);
    const search = { ...sizes, capacity, operators, problem, basis, monitor };
    yield* reporting(monitor, (matrices > 1 ? davidson : blockLanczos)(blas, search));
    return yield* reporting(monitor, check(blas, search));
  }

  const sizes = basisSizes(wanted, matrices);
  const found = yield* run(sizes);
  // A block of b vectors finds at most b copies of a repeated eigenvalue, so b copies may hide more.
  const hidesCopies = found.shifts.some(
    (shift, i) =>
      i + sizes.block < wanted &&
      Math.abs(shift) > 1e3 * EPSILON * found.norms[i] &&
      shift - found.shifts[i + sizes.block - 1] <= CLUSTER * Math.abs(shift),
  );
  if (!found.converged || !hidesCopies) return found;
  blas.release(mark);
  return yield* run(basisSizes(wanted, matrices, wanted));
}
