// Moments that were computed elsewhere.
import type { Stepwise } from '../core/stepwise.js';
import { describeValue, ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';
import { EPSILON } from '../linalg/dense/basics.js';
import { diagonalOf, type Matrix, matrix, pickColumns, pickRows } from '../core/matrix.js';
import { integer, isList, requireValue } from '../core/options.js';
import type { FitWarning } from '../core/warnings.js';
import { readCell } from './cells.js';
import { type Columns, matchColumns } from './columns.js';
import { isSparse } from './dataset.js';
import { readNames } from './dense-input.js';
import { type MatrixInput, readInput } from './input.js';
import { quantile } from './quantile.js';
import type { Scatter } from './scatter.js';

/** The moments of a data set, from any tool. */
export interface MomentsData {
  /** The number of rows. */
  count: number;
  /** Each column's mean. */
  mean: ArrayLike<number>;
  /** The covariance matrix, with divisor `count` − 1. */
  covariance: MatrixInput;
  /** The names of the columns. */
  columns?: readonly string[] | null;
}

/** Moments, and the names of their columns. */
export interface NamedScatter {
  scatter: Scatter;
  names: readonly string[] | null;
  warnings?: FitWarning[];
}

/** Relative slack for what another tool's rounding may do to symmetry and to the bound |correlation| ≤ 1. */
export const MOMENTS_SLACK = 1e-5;

/** A covariance that was stored as float32, or printed with few digits, shows it in its entries. This is their relative error. */
function precisionOf({ data }: Matrix): number {
  const sample = data.filter((_, at) => at % Math.ceil(data.length / 997) === 0);
  const digits = Math.max(...Array.from(sample, (value) => value.toExponential().replace(/e.*|\D/g, '').length));
  const error = Math.max(
    digits < 15 ? 5 * 10 ** -digits : 0,
    sample.every((value) => Math.fround(value) === value) ? 2 ** -24 : 0,
  );
  // Fewer digits than this are more likely exact than rounded.
  return Math.min(error, 5e-7);
}

/**
 * Which columns vary by more than the rounding of their means: a plain sum of `count` copies of 0.1 is off by up to
 * count·ε, and that error becomes a spread. Setting aside a spread that could matter is worth a warning.
 */
function varyingColumns(
  spread: Float64Array,
  count: number,
  mean: Float64Array,
  label: string,
): { varies: boolean[]; warnings: FitWarning[] } {
  const varies = Array.from(spread, (value, j) => value > Math.min(count, 1e5) * EPSILON * Math.abs(mean[j]));
  const typical = quantile(spread.slice(), 0.5);
  const j = varies.findIndex((isVarying, at) => !isVarying && spread[at] > 1e-6 * typical);
  if (j < 0) return { varies, warnings: [] };
  const message =
    `${label}: column ${j} counts as constant, since the rounding of its mean of ${mean[j]} could explain its spread of ${spread[j]}. ` +
    'If it does vary, subtract a constant from it before computing the moments.';
  return { varies, warnings: [{ code: 'constant-column', message }] };
}

/** (count − 1) times the covariance, made exactly symmetric, with zeros for the columns that don't vary. */
function productsOf(
  { rows: n, data }: Matrix,
  count: number,
  spread: Float64Array,
  varies: boolean[],
  label: string,
): Matrix {
  const products = matrix(n, n);
  for (let i = 0; i < n; i++) {
    if (Number.isNaN(spread[i])) {
      throw new ValidationError(`${label} has the negative variance ${data[i * (n + 1)]} in column ${i}.`);
    }
    for (let j = 0; j <= i; j++) {
      if (!varies[i] || !varies[j]) continue;
      const [lower, upper] = [data[i * n + j], data[j * n + i]];
      if (Math.abs(lower - upper) > MOMENTS_SLACK * spread[i] * spread[j]) {
        throw new ValidationError(
          `${label} is not symmetric: it has ${lower} at row ${i}, column ${j}, and ${upper} opposite.`,
        );
      }
      products.data[i * n + j] = products.data[j * n + i] = ((lower + upper) / 2) * (count - 1);
    }
  }
  return products;
}

/** Checks `{ count, mean, covariance }`. */
export function* readMoments(input: unknown, label: string): Stepwise<NamedScatter> {
  const { count, mean, covariance, columns } = Object(input) as MomentsData;
  if (!isList(mean) || mean.length === 0 || covariance === undefined) {
    throw new ValidationError(
      `${label} must be a Moments or { count, mean, covariance }; got ${describeValue(input)}. For rows, call fit.`,
    );
  }
  requireValue(`${label}: count`, count, integer(1));
  const { dataset, names: own } = yield* readInput(covariance, `${label}: covariance`);
  const cols = mean.length;
  if (isSparse(dataset) || dataset.rows !== cols || dataset.cols !== cols) {
    throw new ValidationError(
      `${label} has ${plural(cols, 'mean')}, so its covariance must be dense and ${cols} × ${cols}; got ${dataset.rows} × ${dataset.cols}.`,
    );
  }
  const names = readNames(columns, cols, label) ?? own;
  const origin = Float64Array.from(mean, (value, j) =>
    readCell(value, 0, j, { label: `${label}: mean`, allowMissing: false, names }),
  );
  const spread = diagonalOf(dataset).map(Math.sqrt);
  const { varies, warnings } = varyingColumns(spread, count, origin, label);
  const products = productsOf(dataset, count, spread, varies, `${label}: covariance`);
  const scatter = {
    count,
    origin,
    offset: new Float64Array(cols),
    squares: diagonalOf(products),
    products,
    precision: precisionOf(dataset),
  };
  return { scatter, names, warnings };
}

/** The columns that moments have. */
export function columnsOf({ scatter, names }: NamedScatter, label: string): Columns {
  return { label, cols: scatter.origin.length, names };
}

/** The moments with the wanted columns in the wanted order. */
export function alignMoments(given: NamedScatter, label: string, wanted: Columns): Scatter {
  const order = matchColumns(columnsOf(given, label), wanted);
  if (!order) return given.scatter;
  const { origin, offset, squares, products } = given.scatter;
  const pick = (values: Float64Array): Float64Array => Float64Array.from(order, (j) => values[j]);
  return {
    ...given.scatter,
    origin: pick(origin),
    offset: pick(offset),
    squares: pick(squares),
    products: products && pickColumns(pickRows(products, order), order),
  };
}
