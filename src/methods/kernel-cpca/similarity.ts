// KernelCPCA's kernel κ, between the rows of the fit and between those and new rows. Elsewhere a kernel is a routine.
import type { Stepwise } from '../../core/stepwise.js';
import type { ScaledRows } from '../../backend/kernels/panels.js';
import type { Plan } from '../../backend/plan.js';
import { CELLS_PER_PAUSE } from '../../data/cells.js';
import { copyBlock, type Dataset, sliceRows } from '../../data/dataset.js';
import { eachSet, mapSets, type Sets } from '../../data/sets.js';
import { spans } from '../../data/spans.js';
import { ValidationError } from '../../core/errors.js';
import { EPSILON } from '../../linalg/dense/basics.js';
import { download, type Matrix, matrix, rowOf, rowRange, stack, sum, view } from '../../core/matrix.js';
import { scaledRowsOf, type Scaling } from '../../space/prepare.js';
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

/** An error of this size in the radial kernel's exponent is too much; and beyond this exponent its value is below rounding. */
const [EXPONENT_ERROR, LARGEST_EXPONENT] = [1e-10, 40];

/** Standardized rows: one or two sets, one below another, and each one's squared length. */
interface Rows {
  scaledSets: readonly ScaledRows[];
  squares: Float64Array;
}

/** Turns one row's inner products into the radial kernel, in place. `exact` gives its squared distance from row j. */
function applyRadial(
  gamma: number,
  row: Float64Array,
  square: number,
  squares: Float64Array,
  rounding: number,
  exact: (j: number) => number,
): void {
  for (let j = 0; j < row.length; j++) {
    const error = rounding * (square + squares[j]);
    let distance = square + squares[j] - 2 * row[j];
    // The distance between two rows that are far from the shift cancels, so it is taken from their cells.
    if (gamma * error > EXPONENT_ERROR && gamma * (distance - error) < LARGEST_EXPONENT) distance = exact(j);
    else if (distance < error) distance = 0;
    row[j] = Math.exp(-gamma * distance);
  }
}

function applyPolynomial({ gamma, degree, coef0 }: Similarity, row: Float64Array): void {
  for (let j = 0; j < row.length; j++) row[j] = (gamma * row[j] + coef0) ** degree;
}

/** One row's cells as they were given, and how they are standardized. */
type Row = Omit<ScaledRows, 'data'> & { cells: Float64Array };

/** Reads one of the rows at a time. */
function rowReader({ scaledSets }: Rows): (i: number) => Row {
  const [row, top] = [matrix(1, scaledSets[0].data.cols), scaledSets[0].data.rows];
  let held = -1;
  return (i) => {
    const { data, shift, factor } = scaledSets[i < top ? 0 : 1];
    if (i !== held) copyBlock(data, i < top ? i : i - top, 0, view(row));
    held = i;
    return { cells: row.data, shift, factor };
  };
}

/** The cells are subtracted first, so that a shift that both rows share costs no digit. */
function squaredDistance(x: Row, y: Row): number {
  let square = 0;
  for (let j = 0; j < x.cells.length; j++) {
    const rescaled = (y.cells[j] - x.shift[j]) * x.factor[j] - (y.cells[j] - y.shift[j]) * y.factor[j];
    square += ((x.cells[j] - y.cells[j]) * x.factor[j] + rescaled) ** 2;
  }
  return square;
}

/** Turns the inner products of some rows with others into κ, in place. */
export function* applyKernel(similarity: Similarity, products: Matrix, rows: Rows, others: Rows): Stepwise<void> {
  // The rounding of a squared distance, as a share of the two squared lengths.
  const rounding = (16 + 4 * Math.sqrt(rows.scaledSets[0].data.cols)) * EPSILON;
  const [rowAt, otherAt] = [rowReader(rows), rowReader(others)];
  for (let i = 0; i < products.rows; i++) {
    if (similarity.kernel === 'poly') applyPolynomial(similarity, rowOf(products, i));
    if (similarity.kernel === 'rbf') {
      const exact = (j: number): number => squaredDistance(rowAt(i), otherAt(j));
      applyRadial(similarity.gamma, rowOf(products, i), rows.squares[i], others.squares, rounding, exact);
    }
    if (!(Math.abs(sum(rowOf(products, i))) <= LARGEST_SUM)) {
      const advice = similarity.kernel === 'poly' ? 'Lower degree or gamma, or rescale the data' : 'Rescale the data';
      throw new ValidationError(`KernelCPCA: a value of the '${similarity.kernel}' kernel overflows. ${advice}.`);
    }
    if (i % Math.ceil(CELLS_PER_PAUSE / products.cols) === 0) yield;
  }
}

/** Standardizes the rows into `block`, and returns their squared lengths. */
function loadBlock({ data, shift, factor }: ScaledRows, block: Matrix): Float64Array {
  copyBlock(data, 0, 0, view(block));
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
  const [scaled, known] = [scaledRowsOf(data, sets[side]), mapSets(rows, (own, set) => scaledRowsOf(own, sets[set]))];
  const scores = matrix(data.rows, coefficients.rows);
  const most = Math.min(BLOCK_ROWS, Math.ceil(BLOCK_CELLS / Math.max(data.cols, squares.length)));
  for (const [start, end] of spans(data.rows, most)) {
    const [own, block] = [{ ...scaled, data: sliceRows(data, start, end) }, matrix(end - start, data.cols)];
    const fresh = { scaledSets: [own], squares: loadBlock(own, block) };
    const values = download(view(stack(yield* eachSet(known, (set) => scoresOf(set, block)))).t);
    yield* applyKernel(similarity, values, fresh, { scaledSets: known, squares });
    const sums = yield* scoresOf(scaledRowsOf(values), coefficients);
    rowRange(scores, start, end).data.set(sums.data.map((value, at) => value - offsets[side][at % sums.cols]));
  }
  return scores;
}
