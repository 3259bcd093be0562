import type { Blas } from '../../blas/blas.js';
import { copyOf, EPSILON, maxAbs, mirrorUpper, product, productInSteps } from '../../linalg/dense/basics.js';
import { diagonalOf, download, identity, type Matrix, range, upload, view } from '../../core/matrix.js';
import { qrOfRows } from '../../linalg/dense/qr.js';
import { gemmInSteps, scoped, type Stepwise, within } from '../../core/stepwise.js';
import { orthogonalizeRows, transposedPseudoInverse } from '../../linalg/dense/svd.js';
import { columnPanels, type ScaledRows, stackedRows } from './panels.js';
import { viewOf } from '../../blas/view.js';
import { symmetricEigen } from '../../linalg/eigen/symmetric-eigen.js';
import { whiteningRows } from '../../linalg/eigen/positive-part.js';

/** A·B, with either transposed first. */
export function* multiply(
  blas: Blas,
  args: { a: Matrix; b: Matrix; transposeA?: boolean; transposeB?: boolean },
): Stepwise<{ product: Matrix }> {
  const [a, b] = [upload(blas, args.a), upload(blas, args.b)];
  return { product: download(yield* productInSteps(blas, args.transposeA ? a.t : a, args.transposeB ? b.t : b)) };
}

/** V·S·Vᵀ for symmetric S: the quadratic form restricted to the rows of V. */
export function* restrict(
  blas: Blas,
  { form, vectors }: { form: Matrix; vectors: Matrix },
): Stepwise<{ form: Matrix }> {
  const v = upload(blas, vectors);
  const result = blas.alloc(v.rows, v.rows);
  const images = yield* within(0, 2 / 3, productInSteps(blas, v, upload(blas, form)));
  yield* within(2 / 3, 1, gemmInSteps(blas, 1, images, v.t, 0, result, true));
  return { form: download(mirrorUpper(result)) };
}

/** v·S·vᵀ for each row v, never below 0: S is positive semi-definite. */
export function* quadraticForms(
  blas: Blas,
  { form, vectors }: { form: Matrix; vectors: Matrix },
): Stepwise<{ values: Float64Array }> {
  const v = upload(blas, vectors);
  const images = yield* productInSteps(blas, v, upload(blas, form));
  return { values: Float64Array.from(range(v.rows), (i) => Math.max(0, blas.dot(v.row(i), images.row(i)))) };
}

/** The transpose of A's pseudo-inverse. */
export function pseudoInverse(blas: Blas, { a }: { a: Matrix }): { transposed: Matrix } {
  const result = blas.alloc(a.rows, a.cols);
  transposedPseudoInverse(blas, upload(blas, a), result);
  return { transposed: download(result) };
}

/** The standardized sets, one below another, as `coordinates` times a `basis` with orthonormal rows. */
export function* qr(
  blas: Blas,
  { scaledSets }: { scaledSets: readonly ScaledRows[] },
): Stepwise<{ coordinates: Matrix; basis: Matrix }> {
  const whole = blas.alloc(stackedRows(scaledSets), scaledSets[0].data.cols);
  for (const { panel, start } of columnPanels(blas, { scaledSets })) {
    whole.block(0, start, panel.rows, panel.cols).assign(panel);
  }
  const { l, q } = yield* qrOfRows(blas, whole);
  return { coordinates: download(l), basis: download(q) };
}

/** Scores on groups of k `vectors`, known by their covariances V·form·Vᵀ and, unless they are centred, their means. */
export interface ScoreSpaces {
  form: Matrix;
  vectors: Matrix;
  k: number;
  means?: Matrix;
}

/** For each two groups, the product of the cosines of the principal angles between the spans of their scores. */
export function* subspaceAffinity(
  blas: Blas,
  { form, k, means, ...given }: ScoreSpaces,
): Stepwise<{ affinity: Matrix }> {
  const [{ rows, cols: n }, count] = [given.vectors, given.vectors.rows / k];
  // The inner product of two scores is a vector times an image. Their means are one more coordinate of both.
  const [vectors, images] = [blas.alloc(rows, n + 1), blas.alloc(rows, n + 1)];
  const coordinates = vectors.block(0, 0, rows, n).assign(view(given.vectors));
  yield* within(0, 0.5, gemmInSteps(blas, 1, coordinates, upload(blas, form), 0, images.block(0, 0, rows, n)));
  if (means) for (const all of [vectors, images]) all.block(0, n).assign(view(means));

  // Each group is made orthonormal. A component whose scores don't vary adds nothing to their span.
  const [floor, ranks] = [n * EPSILON * maxAbs(viewOf(diagonalOf(form))), [] as number[]];
  for (let top = 0; top < rows; top += k) {
    const group = [vectors.block(top, 0, k), images.block(top, 0, k)];
    yield* scoped(blas, function* () {
      const inner = yield* within(0.5, 0.5, symmetricEigen(blas, product(blas, group[1], group[0].t)));
      const mixing = whiteningRows(blas, inner, floor);
      for (const own of group) own.top(mixing.rows).assign(product(blas, mixing, own));
      ranks.push(mixing.rows);
    });
  }

  const affinity = identity(count);
  for (let i = 0; i < count - 1; i++) {
    blas.scope(() => {
      const cross = product(blas, images.block(i * k, 0, ranks[i]), vectors.block((i + 1) * k, 0).t);
      for (let j = i + 1; j < count; j++) {
        const block = cross.block(0, (j - i - 1) * k, ranks[i], ranks[j]);
        const { values } = blas.scope(() =>
          orthogonalizeRows(blas, copyOf(blas, ranks[i] <= ranks[j] ? block : block.t)),
        );
        const value = values.reduce((all, cosine) => all * Math.min(1, cosine), 1);
        affinity.data[i * count + j] = affinity.data[j * count + i] = value;
      }
    });
    yield 0.5 + i / count / 2;
  }
  return { affinity };
}
