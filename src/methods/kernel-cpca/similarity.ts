// KernelCPCA's kernel κ, between the rows of the fit and between those and new rows. Elsewhere a kernel is a routine.
import type { Sample } from '../../backend/kernels/panels.js';
import type { Plan } from '../../backend/plan.js';
import { CELLS_PER_PAUSE, type Pausing } from '../../data/cells.js';
import { copyBlock, type Dataset } from '../../data/dataset.js';
import type { Sets } from '../../data/pair-input.js';
import { spans } from '../../data/spans.js';
import { ValidationError } from '../../core/errors.js';
import { EPSILON } from '../../linalg/dense/basics.js';
import { type Matrix, matrix, rowOf, rowRange, stack, sum, view } from '../../core/matrix.js';
import { sampleOf, type Scaling } from '../../space/prepare.js';
import { scoresOf } from '../../space/row-blocks.js';

/** A kernel and its parameters. */
export interface Similarity {
  kernel: 'rbf' | 'poly' | 'linear';
  gamma: number;
  degree: number;
  coef0: number;
}

/** What scores a new row: the rows of the fit, and each component's weights on them. */
export interface Expansion {
  sets: Sets<Scaling>;
  rows: Sets<Dataset>;
  /** Each standardized row's squared length. */
  squares: Float64Array;
  coefficients: Matrix;
  /** For each set, the mean of its rows' weighted sums. */
  offsets: Sets<Float64Array>;
}

/** Sums over rows of larger sums could overflow. */
const LARGEST_SUM = 1e300;
/** The most cells that a block of new rows, or its kernel values, may have; and its most rows. */
const [BLOCK_CELLS, BLOCK_ROWS] = [2 ** 22, 512];

/** Turns one row's inner products into κ, in place. The squares are its own squared length, and the others'. */
function applyToRow(
  { kernel, gamma, degree, coef0 }: Similarity,
  row: Float64Array,
  square: number,
  squares: Float64Array,
  rounding: number,
): void {
  if (kernel === 'poly') for (let j = 0; j < row.length; j++) row[j] = (gamma * row[j] + coef0) ** degree;
  if (kernel !== 'rbf') return;
  for (let j = 0; j < row.length; j++) {
    const lengths = square + squares[j];
    const distance = lengths - 2 * row[j];
    row[j] = distance < rounding * lengths ? 1 : Math.exp(-gamma * distance);
  }
}

/** Turns the inner products of some rows with others into κ, in place. The squares are those rows' squared lengths. */
export function* applyKernel(
  similarity: Similarity,
  products: Matrix,
  [rowSquares, columnSquares]: Float64Array[],
  features: number,
): Pausing<void> {
  // A squared distance within the rounding of the lengths is that of a row from itself.
  const rounding = (16 + 4 * Math.sqrt(features)) * EPSILON;
  for (let i = 0; i < products.rows; i++) {
    applyToRow(similarity, rowOf(products, i), rowSquares[i], columnSquares, rounding);
    if (!(Math.abs(sum(rowOf(products, i))) <= LARGEST_SUM)) {
      const advice = similarity.kernel === 'poly' ? 'Lower degree or gamma, or rescale the data' : 'Rescale the data';
      throw new ValidationError(`KernelCPCA: a value of the '${similarity.kernel}' kernel overflows. ${advice}.`);
    }
    if (i % Math.ceil(CELLS_PER_PAUSE / products.cols) === 0) yield;
  }
}

/** Standardizes the rows of `data` from `start` on into `block`, and returns their squared lengths. */
function loadBlock({ data, shift, factor }: Sample, start: number, block: Matrix): Float64Array {
  copyBlock(data, start, 0, view(block));
  return new Float64Array(block.rows).map((_, i) => {
    const row = rowOf(block, i);
    let square = 0;
    for (let j = 0; j < row.length; j++) square += (row[j] = (row[j] - shift[j]) * factor[j]) ** 2;
    return square;
  });
}

/** The scores of rows like those of one side. They pass a block at a time, and sparse rows of the fit stay sparse. */
export function* kernelScores(similarity: Similarity, expansion: Expansion, data: Dataset, side: number): Plan<Matrix> {
  const { sets, rows, squares, coefficients, offsets } = expansion;
  const [sample, known] = [sampleOf(data, sets[side]), rows.map((own, set) => sampleOf(own, sets[set]))];
  const scores = matrix(data.rows, coefficients.rows);
  const most = Math.min(BLOCK_ROWS, Math.ceil(BLOCK_CELLS / Math.max(data.cols, squares.length)));
  for (const [start, end] of spans(data.rows, most)) {
    const [block, products] = [matrix(end - start, data.cols), [] as Matrix[]];
    const lengths = loadBlock(sample, start, block);
    for (const own of known) products.push(yield* scoresOf(own, block));
    const values = matrix(block.rows, squares.length);
    view(values).assign(view(stack(products)).t);
    yield* applyKernel(similarity, values, [lengths, squares], data.cols);
    const sums = yield* scoresOf(sampleOf(values), coefficients);
    rowRange(scores, start, end).data.set(sums.data.map((value, at) => value - offsets[side][at % sums.cols]));
  }
  return scores;
}
