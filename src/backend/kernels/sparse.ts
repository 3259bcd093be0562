import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { copyOf, productInSteps } from '../../linalg/dense/basics.js';
import { download, type Matrix, matrix, upload, view } from '../../core/matrix.js';
import { positiveEigen, positivePart } from '../../linalg/eigen/positive-part.js';
import { SparsePca } from '../../solvers/sparse-pca.js';
import { gemmInSteps, scoped, type Stepwise, within } from '../../core/stepwise.js';
import type { Limits, Status } from '../../linalg/convergence.js';
import { variableProjection } from '../../solvers/variable-projection.js';
import type { Spectrum } from './eigen.js';
import { columnPanels, type ScaledRows } from './panels.js';

/** The loadings for each penalty, and how the solver ended there. */
export interface SparsePath {
  path: (Status & { components: Matrix })[];
}

/** The lasso penalties to solve for, with k components each. */
interface Penalties {
  k: number;
  penalties: number[];
  ridge: number;
  /** Memory of the caller's for the loadings, of at least their size. */
  into?: Float64Array;
}

function* eachPenalty(
  blas: Blas,
  { k, penalties, into }: Penalties,
  width: number,
  solve: (penalty: number, w: View) => Stepwise<Status>,
): Stepwise<SparsePath> {
  const [w, path] = [blas.alloc(k, width), [] as SparsePath['path']];
  for (const [at, penalty] of penalties.entries()) {
    const status = yield* within(at / penalties.length, (at + 1) / penalties.length, solve(penalty, w));
    const components = matrix(k, width, into?.subarray(at * k * width, (at + 1) * k * width));
    view(components).assign(w);
    path.push({ ...status, components });
  }
  return { path };
}

/** G as the part above `floor` of at least k eigenpairs. The maps are Fᵀ and T, or null for I. */
export interface PositivePart extends Spectrum {
  floor: number;
  k: number;
  maps: { to: Matrix; from: Matrix } | null;
}

/** The variable-projection solver, from a cold start for each lasso penalty. */
export function proximalGradient(blas: Blas, args: PositivePart & Penalties & Limits): Stepwise<SparsePath> {
  const g = positivePart({ values: args.values, vectors: upload(blas, args.vectors) }, args.floor, args.k);
  const maps = args.maps && { to: upload(blas, args.maps.to), from: upload(blas, args.maps.from) };
  return eachPenalty(blas, args, (maps?.to ?? g.vectors).cols, (lasso, w) =>
    scoped(blas, () => variableProjection(blas, { g, maps, lasso, ridge: args.ridge }, args, w)),
  );
}

/** Axes over the features: the rows of some sets, or with `weights` combinations of them. */
export interface Axes {
  scaledSets: readonly ScaledRows[];
  weights: Matrix | null;
}

/** Rows of coordinates along the axes, as columns over the features. The axes themselves are never formed. */
function* liftTransposed(blas: Blas, coordinates: View, { scaledSets, weights }: Axes): Stepwise<View> {
  const lifted = blas.reserve(scaledSets[0].data.cols, coordinates.rows);
  yield* scoped(blas, function* () {
    const onRows = weights ? yield* productInSteps(blas, coordinates, upload(blas, weights)) : coordinates;
    for (const { panel, start, part } of columnPanels(blas, { scaledSets })) {
      yield* part(gemmInSteps(blas, 1, panel.t, onRows.t, 0, lifted.block(start, 0, panel.cols)));
    }
  });
  return lifted;
}

/** G as the part of A − contrast·B above `floor`, in the coordinates of some axes, or with null of the features. */
interface ContrastProblem {
  a: Matrix;
  b: Matrix;
  contrast: number;
  floor: number;
  axes: Axes | null;
}

/**
 * Sparse PCA by alternating elastic nets, for each penalty. The rows come back with unit length, and `dense` holds the
 * top k eigenvectors.
 */
export function* elasticNet(blas: Blas, args: ContrastProblem & Penalties): Stepwise<SparsePath & { dense: Matrix }> {
  const { axes, k } = args;
  const c = upload(blas, args.a);
  blas.scope(() => blas.axpy(-args.contrast, upload(blas, args.b.data), c.row(0, 0, c.rows * c.cols)));
  const { values, vectors } = yield* within(0, 0.4, positiveEigen(blas, c, args.floor, k));
  const z = axes ? yield* within(0.4, 0.5, liftTransposed(blas, vectors, axes)) : copyOf(blas, vectors.t);
  const dense = download(z.t.top(k));
  const solver = new SparsePca(blas, values, z, k, args.ridge);
  const path = eachPenalty(blas, args, z.rows, (penalty, w) => solver.solve(penalty, w));
  return { ...(yield* within(0.5, 1, path)), dense };
}
