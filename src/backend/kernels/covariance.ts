import type { Blas } from '../../blas/blas.js';
import { SHUFFLED_TOGETHER } from '../../blas/shuffle.js';
import type { View } from '../../blas/view.js';
import { copyBlock, type Dataset, isSparse, sliceRows, type SparseRows } from '../../data/dataset.js';
import { addOuterProduct, type Scatter } from '../../data/scatter.js';
import { headOf, originOf, productsByPairs } from '../../data/sparse-products.js';
import { mirrorUpper, productInSteps } from '../../linalg/dense/basics.js';
import { diagonalOf, download, matrix, type Matrix, upload, view } from '../../core/matrix.js';
import { Random } from '../../core/random.js';
import { finish, gemmInSteps, scoped, type Stepwise, within } from '../../core/stepwise.js';
import {
  cachedLength,
  type ColumnBlock,
  columnPanels,
  panelLength,
  rowPanels,
  type ScaledRows,
  stackedRows,
} from './panels.js';
import { addToTotals, momentsOfTotals, noTotals } from './column-totals.js';
import { SparseScaledRows } from './sparse-rows.js';
import { sumsByStrips } from './sparse-strips.js';
import { PAIRS_DENSITY, STRIPS_DENSITY } from '../../route/densities.js';

interface Sums {
  origin: Float64Array;
  sums: Float64Array;
  squares: Float64Array;
  products: Matrix | null;
}

function* sumsAbout(blas: Blas, data: Dataset, origin: Float64Array, withProducts: boolean): Stepwise<Sums> {
  const { cols } = data;
  const [sums, squares] = [blas.alloc(1, cols), blas.alloc(1, cols)];
  const products = withProducts ? blas.alloc(cols, cols) : null;
  const scaled = { data, shift: origin, factor: new Float64Array(cols).fill(1) };
  for (const { panel, part } of rowPanels(blas, scaled, products ? panelLength(cols) : cachedLength(cols))) {
    blas.columnSums(panel, sums, squares);
    if (products) yield* part(gemmInSteps(blas, 1, panel.t, panel, 1, products, true));
  }
  return { origin, sums: sums.toArray(), squares: squares.toArray(), products: products && download(products) };
}

/** Sums about the mean of the first rows, which is near enough to the true mean for one pass to be stable. */
function denseSums(blas: Blas, data: Dataset, withProducts: boolean): Stepwise<Sums> {
  const totalsOf = (rows: Dataset, origin: Float64Array): Float64Array =>
    blas.scope(() => finish(sumsAbout(blas, rows, origin, false)).sums);
  const firstRow = totalsOf(sliceRows(data, 0, 1), new Float64Array(data.cols));
  const head = sliceRows(data, 0, Math.min(data.rows, Math.max(16, Math.min(data.rows >> 4, panelLength(data.cols)))));
  const origin = totalsOf(head, firstRow).map((sum, j) => firstRow[j] + sum / head.rows);
  return sumsAbout(blas, data, origin, withProducts);
}

/** The moments of sparse rows, without their products. */
function sparseMoments(blas: Blas, data: SparseRows): Scatter {
  return momentsOfTotals(addToTotals(blas, { set: { data }, totals: noTotals(data.cols) }).totals, data.rows);
}

/** The sums of sparse rows, with their products, by the kernel that suits their density. */
function* sparseSums(blas: Blas, data: SparseRows): Stepwise<Sums> {
  const density = data.data.length / (data.rows * data.cols);
  if (density > STRIPS_DENSITY) return yield* denseSums(blas, data, true);
  if (density > PAIRS_DENSITY) {
    const origin = originOf(headOf(data));
    return { origin, ...(yield* sumsByStrips(blas, data, origin)) };
  }
  const origin = originOf(data);
  const [own, products] = [sparseMoments(blas, data), yield* productsByPairs(data, origin)];
  const sums = origin.map((value, j) => data.rows * (own.origin[j] - value + own.offset[j]));
  return { origin, sums, squares: diagonalOf(products), products };
}

/** The count, means and centred sums of squares of some rows, and if asked for, their centred products. */
export function* covariance(
  blas: Blas,
  { set: { data }, withProducts }: { set: { data: Dataset }; withProducts: boolean },
): Stepwise<Scatter> {
  if (isSparse(data) && !withProducts) return sparseMoments(blas, data);
  const { origin, sums, squares, products } = yield* isSparse(data)
    ? sparseSums(blas, data)
    : denseSums(blas, data, withProducts);
  const count = data.rows;
  const offset = sums.map((sum) => sum / count);
  if (!products) {
    const centred = offset.map((mean, j) => Math.max(0, squares[j] - count * mean * mean));
    return { count, origin, offset, squares: centred, products, precision: 0 };
  }
  mirrorUpper(view(products));
  addOuterProduct(products, -count, offset);
  return { count, origin, offset, squares: diagonalOf(products), products, precision: 0 };
}

/** For each matrix in turn, the inner products of its rows once each has been permuted, as by `shuffleColumns`. */
export function* shuffledProducts(
  blas: Blas,
  { transposes, seed, stream }: { transposes: readonly Matrix[]; seed: number; stream: number },
): Stepwise<{ products: Matrix[] }> {
  const [random, products]: [Random, Matrix[]] = [new Random(seed, stream), []];
  for (const [at, transpose] of transposes.entries()) {
    const [{ rows, cols }, mark] = [transpose, blas.mark()];
    // The spare cache line keeps rows from lying a power of two apart.
    const [x, result] = [blas.reserve(rows, cols + 8).block(0, 0, rows, cols), blas.reserve(rows, rows)];
    for (let top = 0; top < rows; top += SHUFFLED_TOGETHER) {
      const count = Math.min(SHUFFLED_TOGETHER, rows - top);
      blas.shuffleRows(x.block(top, 0, count).assign(view(transpose).block(top, 0, count)), random);
      yield at / transposes.length;
    }
    yield* within(at / transposes.length, (at + 1) / transposes.length, gemmInSteps(blas, 1, x, x.t, 0, result, true));
    products.push(download(mirrorUpper(result)));
    blas.release(mark);
  }
  return { products };
}

/** X·Xᵀ, where X is the standardized sets one below another. */
export function* gram(blas: Blas, block: ColumnBlock): Stepwise<{ gram: Matrix }> {
  const n = stackedRows(block.scaledSets);
  const result = blas.alloc(n, n);
  for (const { panel, part } of columnPanels(blas, block)) {
    yield* part(gemmInSteps(blas, 1, panel, panel.t, 1, result, true));
  }
  return { gram: download(mirrorUpper(result)) };
}

/** As `gram`, from the non-zeros of sparse sets: each is multiplied by a few standardized rows at a time. */
export function* sparseGram(
  blas: Blas,
  { scaledSets }: { scaledSets: readonly ScaledRows[] },
): Stepwise<{ gram: Matrix }> {
  const n = stackedRows(scaledSets);
  const result = matrix(n, n);
  const tops = scaledSets.map((_, s) => stackedRows(scaledSets.slice(0, s)));
  let done = 0;
  for (const [s, scaled] of scaledSets.entries()) {
    const rows = new SparseScaledRows(blas, scaled.data as SparseRows, scaled);
    for (let t = s; t < scaledSets.length; t++) {
      const { data } = scaledSets[t];
      const [shift, factor] = [upload(blas, scaledSets[t].shift), upload(blas, scaledSets[t].factor)];
      const vectorsAt = (first: number, count: number): View => {
        const vectors = blas.alloc(count, data.cols);
        copyBlock(data, first, 0, vectors);
        blas.standardize(vectors, shift, factor);
        return vectors;
      };
      const block = view(result).block(tops[s], tops[t], scaled.data.rows, data.rows);
      const share = ((s === t ? 1 : 2) * block.rows * block.cols) / (n * n);
      yield* within(done, (done += share), rows.project(vectorsAt, block, s === t ? 0 : Infinity));
    }
  }
  mirrorUpper(view(result));
  return { gram: result };
}

/**
 * With Y = V·Xᵀ, or V·X `byColumns`: the inner products Y·Yᵀ, and the `images` Y·X, or Y·Xᵀ. Taken from the data, they
 * resolve directions V that are too weak to show in a Gram matrix.
 */
export function* gramAlong(
  blas: Blas,
  { scaledSets, vectors, byColumns }: { scaledSets: readonly ScaledRows[]; vectors: Matrix; byColumns: boolean },
): Stepwise<{ inner: Matrix; images: Matrix }> {
  const v = upload(blas, vectors);
  const [inner, images] = [blas.alloc(v.rows, v.rows), blas.alloc(v.rows, v.cols)];
  function* add(panel: View): Stepwise<void> {
    const y = yield* within(0, 0.4, productInSteps(blas, v, panel.t));
    yield* within(0.4, 0.6, gemmInSteps(blas, 1, y, y.t, 1, inner, true));
    yield* within(0.6, 1, gemmInSteps(blas, 1, y, panel, 1, images));
  }
  for (const panels of byColumns
    ? [columnPanels(blas, { scaledSets })]
    : scaledSets.map((scaled) => rowPanels(blas, scaled))) {
    for (const { panel, part } of panels) yield* part(scoped(blas, () => add(byColumns ? panel.t : panel)));
  }
  return { inner: download(mirrorUpper(inner)), images: download(images) };
}
