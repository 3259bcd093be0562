import type { Blas } from '../blas/blas.js';
import type { View } from '../blas/view.js';
import { addProduct, multiply } from '../linalg/dense/basics.js';
import type { Limits, Status } from '../linalg/convergence.js';
import { sum } from '../core/matrix.js';
import type { Stepwise } from '../core/stepwise.js';
import { polar } from '../linalg/dense/svd.js';
import type { Eigenpairs } from '../linalg/eigen/symmetric-eigen.js';

/** A sparse PCA problem. Everything is transposed: a component is a row. */
export interface ProjectionProblem {
  /** The positive semi-definite G, with at least as many rows as there are components. */
  g: Eigenpairs;
  /** Fᵀ and T, between G's space and the features, in which the loadings are sparse. Null for the identity. */
  maps: { to: View; from: View } | null;
  lasso: number;
  ridge: number;
}

/** A matrix's contiguous rows as one vector. */
const flat = (a: View): View => a.block(0, 0, 1, a.rows * a.cols);

/**
 * Sparse PCA by variable projection (Erichson et al. 2020): a polar step for the orthonormal factor P, then a proximal
 * gradient step for the loadings, which go to `w`. The steps and the stopping rule define the result, so there is no
 * warm start and no momentum. P stays in G's eigenbasis, where G is diagonal, and G is scaled to a norm of 1.
 * The tolerance is the relative fall of the objective below which a step is the last.
 */
export function* variableProjection(
  blas: Blas,
  problem: ProjectionProblem,
  { tolerance, maxSteps }: Limits,
  w: View,
): Stepwise<Status> {
  const { g, maps, lasso, ridge } = problem;
  const [k, rank] = [w.rows, g.values.length];
  w.fill(0);
  if (!(g.values[0] > 0)) return { steps: 0, converged: true };
  const lambda = g.values.map((value) => value / g.values[0]);
  const [trace, nu] = [sum(lambda), 1 / (1 + ridge)];
  const y = (maps ? blas.alloc(k, g.vectors.cols) : w).assign(g.vectors.top(k));
  const [coordinates, p, scratch] = [blas.alloc(k, rank), blas.alloc(k, rank), blas.alloc(k, rank)];
  const [flatY, flatW, transposed] = [flat(y), flat(w), g.vectors.t];

  /** scratch ← G·(pWeight·P + yWeight·Y). Returns tr(YᵀG·Y) − 2·tr(PᵀG·Y). */
  function weigh(pWeight: number, yWeight: number): number {
    const ys = coordinates.data;
    const ps = p.data;
    const out = scratch.data;
    let fit = 0;
    for (let i = 0, at = 0; i < k; i++) {
      for (let j = 0; j < rank; j++, at++) {
        const yValue = ys[coordinates.offset + at];
        const pValue = ps[p.offset + at];
        out[scratch.offset + at] = lambda[j] * (pWeight * pValue + yWeight * yValue);
        fit += lambda[j] * yValue * (yValue - 2 * pValue);
      }
    }
    return fit;
  }

  const stepsPerPause = Math.ceil(2 ** 18 / (k * rank * w.cols));
  multiply(blas, y, transposed, coordinates);
  weigh(0, 1);
  for (let step = 1, previous = Infinity; step <= maxSteps; step++) {
    polar(blas, scratch, p);
    weigh(nu, -nu);
    blas.scal(1 - nu * ridge, flatY);
    addProduct(blas, 1, scratch, g.vectors, y);
    if (maps) multiply(blas, y, maps.to, w);
    blas.softThreshold(flatW, nu * lasso);
    if (maps) multiply(blas, w, maps.from.t, y);

    multiply(blas, y, transposed, coordinates);
    const objective = 0.5 * (trace + weigh(0, 1)) + lasso * blas.asum(flatY) + 0.5 * ridge * blas.dot(flatY, flatY);
    if (step > 1 && !(objective > 0 && (previous - objective) / objective >= tolerance)) {
      return { steps: step, converged: true };
    }
    previous = objective;
    if (step % stepsPerPause === 0) yield step / maxSteps;
  }
  return { steps: maxSteps, converged: false };
}
