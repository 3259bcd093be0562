import type { Blas } from '../../blas/blas.js';
import { copyOf, mirrorUpper, product, productInSteps } from '../../linalg/dense/basics.js';
import { download, type Matrix, matrix, range, upload } from '../../core/matrix.js';
import { qrOfRows } from '../../linalg/dense/qr.js';
import { gemmInSteps, type Stepwise, within } from '../../core/stepwise.js';
import { orthogonalizeRows, transposedPseudoInverse } from '../../linalg/dense/svd.js';
import { columnPanels, type ScaledRows, stackedRows } from './panels.js';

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

/**
 * For groups of rows that are each orthonormal under a form, and their images under it: the product of the cosines of
 * the principal angles between each two groups. Group i is the next `sizes[i]` rows.
 */
export function* subspaceAffinity(
  blas: Blas,
  args: { vectors: Matrix; images: Matrix; sizes: number[] },
): Stepwise<{ affinity: Matrix }> {
  const { sizes } = args;
  const [vectors, images] = [upload(blas, args.vectors), upload(blas, args.images)];
  const affinity = matrix(sizes.length, sizes.length);
  for (let i = 0, top = 0; i < sizes.length; top += sizes[i++]) {
    blas.scope(() => {
      const cross = product(blas, images.block(top, 0, sizes[i]), vectors.block(top, 0).t);
      for (let j = i, left = 0; j < sizes.length; left += sizes[j++]) {
        const block = cross.block(0, left, sizes[i], sizes[j]);
        const cosines = (): number[] =>
          orthogonalizeRows(blas, copyOf(blas, sizes[i] <= sizes[j] ? block : block.t)).values;
        const value = i === j ? 1 : blas.scope(cosines).reduce((all, cosine) => all * Math.min(1, cosine), 1);
        affinity.data[i * sizes.length + j] = affinity.data[j * sizes.length + i] = value;
      }
    });
    yield i / sizes.length;
  }
  return { affinity };
}
