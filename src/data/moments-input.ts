// Moments that were computed elsewhere.
import { describeValue, ValidationError } from '../errors.js';
import { plural } from '../format.js';
import { EPSILON } from '../linalg/dense.js';
import { diagonalOf, type Matrix, matrix, pickColumns, pickRows } from '../linalg/matrix.js';
import { integer, isList, requireValue } from '../options.js';
import { type Pausing, readCell } from './cells.js';
import { type Columns, matchColumns } from './columns.js';
import { isSparse } from './dataset.js';
import { readNames } from './dense-input.js';
import { type MatrixInput, readInput } from './input.js';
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
}

/** Relative slack for what another tool's rounding may do to symmetry and to the bound |correlation| ≤ 1. */
export const MOMENTS_SLACK = 1e-5;

/** (count − 1) times the covariance, made exactly symmetric, with the columns that are constant but for rounding zeroed. */
function productsOf({ rows: n, data }: Matrix, count: number, mean: Float64Array, label: string): Matrix {
  const spread = mean.map((_, j) => Math.sqrt(data[j * (n + 1)]));
  // A plain sum of `count` copies of 0.1 is off by up to count·ε, and that error becomes a spread.
  const varies = Array.from(spread, (value, j) => value > Math.min(count, 1e5) * EPSILON * Math.abs(mean[j]));
  const products = matrix(n, n);
  for (let i = 0; i < n; i++) {
    if (Number.isNaN(spread[i]))
      throw new ValidationError(`${label} has the negative variance ${data[i * (n + 1)]} in column ${i}.`);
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
export function* readMoments(input: unknown, label: string): Pausing<NamedScatter> {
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
  const products = productsOf(dataset, count, origin, `${label}: covariance`);
  return { scatter: { count, origin, offset: new Float64Array(cols), squares: diagonalOf(products), products }, names };
}

/** The columns that moments have. */
export function columnsOf({ scatter, names }: NamedScatter, label: string): Columns {
  return { label, cols: scatter.origin.length, names };
}

/** The moments with the wanted columns in the wanted order. */
export function alignMoments(given: NamedScatter, label: string, wanted: Columns): Scatter {
  const order = matchColumns(columnsOf(given, label), wanted);
  if (!order) return given.scatter;
  const { count, origin, offset, squares, products } = given.scatter;
  const pick = (values: Float64Array): Float64Array => Float64Array.from(order, (j) => values[j]);
  return {
    count,
    origin: pick(origin),
    offset: pick(offset),
    squares: pick(squares),
    products: products && pickColumns(pickRows(products, order), order),
  };
}
