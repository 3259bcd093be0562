import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { type Dataset, isSparse, sliceRows } from '../../data/dataset.js';
import { addOuterProduct, type Scatter } from '../../data/scatter.js';
import { sparseProducts } from '../../data/sparse-products.js';
import { mirrorUpper, product } from '../../linalg/dense.js';
import { diagonalOf, download, type Matrix, upload, view } from '../../linalg/matrix.js';
import { type ColumnBlock, eachColumnPanel, eachRowPanel, panelLength, type Sample, stackedRows } from './panels.js';

/** Up to this density, scattered updates from the non-zeros beat syrk on dense panels. */
const SPARSE_DENSITY = 0.2;

interface Sums {
  origin: Float64Array;
  sums: Float64Array;
  squares?: Float64Array;
  products: Matrix | null;
}

function sumsAbout(blas: Blas, data: Dataset, origin: Float64Array, withProducts: boolean): Required<Sums> {
  const { cols } = data;
  const [sums, squares] = [blas.alloc(1, cols), blas.alloc(1, cols)];
  const products = withProducts ? blas.alloc(cols, cols) : null;
  eachRowPanel(blas, { data, shift: origin, factor: new Float64Array(cols).fill(1) }, (panel) => {
    blas.columnSums(panel, sums, squares);
    if (products) blas.gemmUpper(1, panel.t, panel, 1, products);
  });
  return { origin, sums: sums.toArray(), squares: squares.toArray(), products: products && download(products) };
}

/** Sums about the mean of the first rows, which is near enough to the true mean for one pass to be stable. */
function denseSums(blas: Blas, data: Dataset, withProducts: boolean): Sums {
  const firstRow = sumsAbout(blas, sliceRows(data, 0, 1), new Float64Array(data.cols), false).sums;
  const head = sliceRows(data, 0, Math.min(data.rows, Math.max(16, panelLength(data.cols))));
  const origin = sumsAbout(blas, head, firstRow, false).sums.map((sum, j) => firstRow[j] + sum / head.rows);
  return sumsAbout(blas, data, origin, withProducts);
}

/** The count, means and centred sums of squares of some rows, and if asked for, their centred products. */
export function covariance(
  blas: Blas,
  { set, withProducts }: { set: { data: Dataset }; withProducts: boolean },
): Scatter {
  const { data } = set;
  const isThin = withProducts && isSparse(data) && data.data.length <= SPARSE_DENSITY * data.rows * data.cols;
  const { origin, sums, squares, products }: Sums = isThin ? sparseProducts(data) : denseSums(blas, data, withProducts);
  const count = data.rows;
  const offset = sums.map((sum) => sum / count);
  if (!products) {
    const centred = offset.map((mean, j) => Math.max(0, (squares as Float64Array)[j] - count * mean * mean));
    return { count, origin, offset, squares: centred, products, precision: 0 };
  }
  mirrorUpper(view(products));
  addOuterProduct(products, -count, offset);
  return { count, origin, offset, squares: diagonalOf(products), products, precision: 0 };
}

/** X·Xᵀ, where X is the standardized samples one below another. */
export function gram(blas: Blas, block: ColumnBlock): { gram: Matrix } {
  const n = stackedRows(block.samples);
  const result = blas.alloc(n, n);
  eachColumnPanel(blas, block, (panel) => blas.gemmUpper(1, panel, panel.t, 1, result));
  return { gram: download(mirrorUpper(result)) };
}

/**
 * With Y = V·Xᵀ, or V·X `byColumns`: the inner products Y·Yᵀ, and the `images` Y·X, or Y·Xᵀ. Taken from the data, they
 * resolve directions V that are too weak to show in a Gram matrix.
 */
export function gramAlong(
  blas: Blas,
  { samples, vectors, byColumns }: { samples: readonly Sample[]; vectors: Matrix; byColumns: boolean },
): { inner: Matrix; images: Matrix } {
  const v = upload(blas, vectors);
  const [inner, images] = [blas.alloc(v.rows, v.rows), blas.alloc(v.rows, v.cols)];
  const add = (panel: View): void =>
    blas.scope(() => {
      const y = product(blas, v, panel.t);
      blas.gemmUpper(1, y, y.t, 1, inner);
      blas.gemm(1, y, panel, 1, images);
    });
  if (byColumns) eachColumnPanel(blas, { samples }, (panel) => add(panel.t));
  else for (const sample of samples) eachRowPanel(blas, sample, add);
  return { inner: download(mirrorUpper(inner)), images: download(images) };
}
