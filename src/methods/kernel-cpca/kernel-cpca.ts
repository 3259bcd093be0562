// Kernel contrastive PCA (Abid, Zhang, Bagaria and Zou 2017): CPCA among the features that a kernel stands for.
import type { Stepwise } from '../../core/stepwise.js';
import { kernel, type Plan, stage } from '../../backend/plan.js';
import { type Dataset, selectRows } from '../../data/dataset.js';
import { eachColumn } from '../../data/each-column.js';
import { quantile } from '../../data/quantile.js';
import { type Both, mapBoth, type Sets } from '../../data/sets.js';
import type { Span } from '../../data/spans.js';
import { ValidationError } from '../../core/errors.js';
import { formatBytes, formatCount } from '../../core/format.js';
import { bytesOf, requireMemory } from '../../core/limits.js';
import { centreRows, powerOfTwo } from '../../linalg/dense/basics.js';
import { columnRange, diagonalOf, type Matrix, range, rowOf, scaleRows, sum, view } from '../../core/matrix.js';
import { orientRow } from '../../space/components.js';
import { gramCost } from '../../route/costs.js';
import { extentOf, type PreparedSets, rowSpans, scaledRowsOf, standardizeSets } from '../../space/prepare.js';
import { gramOfRows } from '../../space/row-blocks.js';
import { announceIfSlow } from '../../space/search.js';
import { MAX_ORDER } from '../../route/size.js';
import { requireComponents, requireVariation } from '../../space/subspace.js';
import type { FitWarning } from '../../core/warnings.js';
import { dominantRows, flatWarning, swampedColumns } from '../diagnostics.js';
import { type ComponentValues, type Findings, ignoredIf, warnIf } from '../outcome.js';
import { applyKernel, type Expansion, type Similarity } from './similarity.js';
import { centring, type ColumnScaling } from '../settings.js';

/** KernelCPCA's options, all resolved. */
export interface KernelCpcaSettings extends Omit<Similarity, 'gamma'> {
  nComponents: number;
  standardize: boolean;
  scaling: ColumnScaling;
  alpha: number;
  gamma: number | null;
}

/** A fitted KernelCPCA. */
export interface KernelCpcaOutcome extends Findings, ComponentValues, Omit<Expansion, 'sets'> {}

/** The kernel that the settings name, for so many columns. */
export function similarityOf(settings: KernelCpcaSettings, features: number): Similarity {
  return { ...settings, gamma: settings.gamma ?? 1 / features };
}

/** The residual that is accepted in the scores, relative to their size. */
const TOLERANCE = 1e-11;
/** An eigenvalue this many times the rounding of the kernel matrix has some digits. */
const CLEAR = 1e3;
/** The most steps of a search, of k vectors each. */
const maxSteps = (k: number): number => 10 + Math.ceil(2000 / k);

/** Refuses, at once, more rows than the kernel matrix has room for. Returns the bytes that the fit will hold. */
function requireKernelMatrix(n: number, k: number): number {
  const what = `A KernelCPCA of ${formatCount(n)} rows`;
  const wayOut = 'Fit on a sample of the rows: transform takes any number.';
  if (n > MAX_ORDER) {
    throw new ValidationError(
      `${what} is too large: its kernel matrix would take ${formatBytes(8 * n * n)}, and the limit is ${formatCount(MAX_ORDER)} rows in both sets together. ${wayOut}`,
    );
  }
  const bytes = 8 * n * (3 * n + 4 * Math.min(n, k * maxSteps(k)));
  requireMemory(bytes, what, wayOut);
  return bytes;
}

/**
 * Without `standardize` the rows count as given. But large means would cancel in their inner products, so they are
 * taken out where that changes nothing: each set's own for the linear kernel, and one shift for both for the radial one.
 * That is the target's median, since one far cell would take a mean away from all the other rows.
 */
function* scalingsFor(
  target: Dataset,
  { sets }: PreparedSets,
  settings: KernelCpcaSettings,
): Stepwise<Findings['sets']> {
  const { standardize, kernel } = settings;
  const common = standardize || kernel === 'linear' ? null : new Float64Array(target.cols);
  if (common && kernel === 'rbf') {
    yield* eachColumn(target, (stored, zeros, j) => (common[j] = quantile(stored, 0.5, zeros)));
  }
  return mapBoth(sets, ({ count, shift, scale }) => ({ count, scale, shift: common ?? shift }));
}

const meanOver = (values: Float64Array, [start, end]: Span): number => sum(values.subarray(start, end)) / (end - start);

function shiftRow(row: Float64Array, means: Float64Array, offset: number, unit: number): void {
  for (let j = 0; j < row.length; j++) row[j] = (row[j] - means[j] - offset) / unit;
}

/** Overwrites K with H·K·H/unit, where H takes out each set's mean. Returns the means of K's columns over each set. */
function* centre(gram: Matrix, blocks: Sets<Span>, unit: number): Stepwise<Both<Float64Array>> {
  const means = mapBoth(blocks, (span) => Float64Array.from(range(gram.rows), (i) => meanOver(rowOf(gram, i), span)));
  for (const [own, [top, bottom]] of blocks.entries()) {
    for (const [other, [left, right]] of blocks.entries()) {
      const [overall, columnMeans] = [meanOver(means[own], blocks[other]), means[own].subarray(left, right)];
      for (let i = top; i < bottom; i++) {
        shiftRow(rowOf(gram, i).subarray(left, right), columnMeans, means[other][i] - overall, unit);
        if (i % 256 === 0) yield;
      }
    }
  }
  return means;
}

function kernelWarnings(settings: KernelCpcaSettings, targetMeans: Float64Array, size: number): FitWarning[] {
  const { kernel, gamma, degree, coef0, standardize } = settings;
  const reason = `with the kernel '${kernel}'`;
  const narrow = `The kernel finds next to no two rows of the target alike, so its components pick out single rows. Lower gamma${standardize ? '' : ', or set standardize: true'}.`;
  return [
    ...ignoredIf(kernel === 'linear' && gamma !== null, 'gamma', reason),
    ...ignoredIf(kernel !== 'poly' && degree !== 2, 'degree', reason),
    ...ignoredIf(kernel !== 'poly' && coef0 !== 1, 'coef0', reason),
    // A row's kernel value with itself is 1.
    ...warnIf(kernel === 'rbf' && sum(targetMeans.subarray(0, size)) <= 1.01, 'narrow-kernel', narrow),
  ];
}

const UNSETTLED = 'The search for the components reached its limit before they settled. Lower alpha or nComponents.';

/** Fits KernelCPCA. */
export function* fitKernelCpca([a, b]: Sets<Dataset>, settings: KernelCpcaSettings): Plan<KernelCpcaOutcome> {
  const { nComponents: k, alpha, standardize } = settings;
  const [n, features] = [a.rows + b.rows, a.cols];
  requireComponents('nComponents', k, n - 2, `the two sets have only ${formatCount(n)} rows, less 2 for their means`);
  yield { data: bytesOf([a, b]), working: requireKernelMatrix(n, k) };
  announceIfSlow(gramCost(extentOf([a, b])), ['fit on a sample of the rows']);
  const prepared = yield* standardizeSets([a, b], centring(standardize, settings.scaling, 0), false);
  requireVariation(prepared);
  const [sets, blocks] = [yield* scalingsFor(a, prepared, settings), rowSpans(prepared.sets)];

  const scaledSets = [a, b].map((data, side) => scaledRowsOf(data, sets[side]));
  const gram = yield* gramOfRows(scaledSets);
  const squares = diagonalOf(gram);
  const rows = { scaledSets, squares };
  yield* stage('kernel', applyKernel(similarityOf(settings, features), gram, rows, rows));
  // A kernel's largest value lies on the diagonal.
  const unit = powerOfTwo(Math.max(...diagonalOf(gram)));
  const means = yield* centre(gram, blocks, unit);
  const weights = Float64Array.from(range(n), (i) => (i < a.rows ? 1 / (a.rows - 1) : -alpha / (b.rows - 1)));
  const found = yield* stage(
    'components',
    kernel('gramContrast', { gram, weights, k, tolerance: TOLERANCE, maxSteps: maxSteps(k) }),
  );
  if (found.rank === 0) {
    throw new ValidationError('KernelCPCA: the kernel tells no two rows apart. Raise gamma, or set standardize: true.');
  }
  // The radial kernel is bounded. The others lose small columns in the rounding of a large one, as of a far cell, and
  // what they lost may outrank any component that is not clearly above that rounding.
  const mayBeOutranked = settings.kernel !== 'rbf' && !(found.values[k - 1] > CLEAR * found.floor * weights[0]);
  const swamped = swampedColumns(prepared, () => mayBeOutranked, settings.kernel === 'poly' ? settings.degree : 1);
  const why = `the two sets together have rank ${found.rank} under this kernel`;
  if (found.rank < k && swamped.length > 0) throw new ValidationError(`KernelCPCA: ${why}. ${swamped[0].message}`);
  requireComponents('nComponents', k, found.rank, why);

  const scores = mapBoth(blocks, (span) => columnRange(found.scores, ...span));
  const coefficients = scaleRows(found.coefficients, (j) => orientRow(rowOf(scores[0], j), false) / Math.sqrt(unit));
  centreRows(view(coefficients), [a.rows, b.rows]);
  const sumsOver = (rows: Matrix, term: (value: number, i: number) => number): Float64Array =>
    Float64Array.from(range(k), (j) => sum(rowOf(rows, j).map(term)));
  const lengths = mapBoth(scores, (own) => sumsOver(own, (score) => score * score));
  const [targetVariance, backgroundVariance] = mapBoth(lengths, (own, side) =>
    own.map((length) => (unit * length) / (sets[side].count - 1)),
  );
  const flat = lengths[0].findIndex((length) => length <= found.floor);
  return {
    sets,
    rows: mapBoth([a, b], (data) => selectRows(data, range(data.rows))),
    squares,
    coefficients,
    offsets: mapBoth(means, (own) => sumsOver(coefficients, (value, i) => value * own[i])),
    values: found.values.map((value) => unit * value),
    targetVariance,
    backgroundVariance,
    warnings: [
      ...dominantRows(prepared),
      ...kernelWarnings(settings, means[0], a.rows),
      ...swamped,
      ...warnIf(!found.converged, 'not-converged', UNSETTLED),
      ...(flat < 0 ? [] : [flatWarning(prepared, flat, 'alpha')]),
    ],
  };
}
