// A fitted PCPCA as a distribution: a standardized row is W·z + σ·noise, with z and the noise standard normal.
import { CpuBlas } from '../../blas/cpu.js';
import type { View } from '../../blas/view.js';
import { CELLS_PER_PAUSE } from '../../data/cells.js';
import { copyBlock, type Dataset } from '../../data/dataset.js';
import { cholesky } from '../../linalg/dense/cholesky.js';
import { copyOf, identityView } from '../../linalg/dense/basics.js';
import { type Matrix, matrix, range, scaleRows, sum, upload, view } from '../../core/matrix.js';
import { finish, type Stepwise } from '../../core/stepwise.js';
import { Random } from '../../core/random.js';
import type { Scaling } from '../../space/prepare.js';
import type { Outcome } from '../outcome.js';

/** Wᵀ, σ², and how rows are standardized. */
interface Model extends Scaling {
  weights: Matrix;
  noise: number;
}

/** What the model makes of one row's present cells. */
export interface Posterior {
  /** The mean of z. */
  scores: Float64Array;
  logDensity: number;
  /** The row, with each missing cell's expected value. */
  filled: Float64Array;
}

const lengthOf = (value: number, noise: number): number => Math.sqrt(Math.max(0, value - noise));

/** What turns a complete row's products with the loadings into its scores. */
export function scoreFactors(values: Float64Array, noise: number): Float64Array {
  return values.map((value) => (value > noise ? lengthOf(value, noise) / value : 0));
}

/** The model of one set. A row of Wᵀ is a component's loadings, at the length by which it exceeds the noise. */
export function modelOf(
  { path, noiseVariance: noise, sets }: Outcome & { noiseVariance: number },
  side: number,
): Model {
  const [{ components, values }] = path;
  return { ...sets[side], weights: scaleRows(components, (j) => lengthOf(values[j], noise)), noise };
}

/** Visits the posterior of the given rows, by default all. In units of σ, M = WₒᵀWₒ + I over the present cells o. */
export function* eachPosterior(
  { weights, noise, shift, scale }: Model,
  data: Dataset,
  visit: (posterior: Posterior, row: number) => void,
  rows: readonly number[] = range(data.rows),
): Stepwise<void> {
  const [blas, sigma, { rows: k, cols: p }] = [new CpuBlas(), Math.sqrt(noise), weights];
  const w = upload(blas, weights);
  blas.scal(1 / sigma, w.row(0, 0, k * p));
  const factorWithout = (missing: number[]): View => {
    const [present, m] = [copyOf(blas, w), identityView(blas, k)];
    for (const j of missing) present.block(0, j, k, 1).fill(0);
    blas.gemmUpper(1, present, present.t, 1, m);
    if (!finish(cholesky(blas, m))) throw new RangeError('The noise is lost in the rounding of the weights.');
    return m;
  };
  const [complete, cells, x] = [factorWithout([]), matrix(1, p), blas.alloc(1, p)];
  const posteriorOf = (row: number): Posterior => {
    copyBlock(data, row, 0, view(cells));
    const [filled, missing, z] = [cells.data, [] as number[], blas.alloc(1, k)];
    for (let j = 0; j < p; j++) {
      if (Number.isNaN(filled[j])) missing.push(j);
      x.set(0, j, Number.isNaN(filled[j]) ? 0 : (filled[j] - shift[j]) / (scale[j] * sigma));
    }
    const r = missing.length > 0 ? factorWithout(missing) : complete;
    blas.gemv(1, w, x, z);
    blas.trsv(r, z, true);
    blas.trsv(r, z, false);
    blas.gemv(-1, w.t, z, x);
    for (const j of missing) {
      filled[j] = shift[j] - x.get(0, j) * scale[j] * sigma;
      x.set(0, j, 0);
    }
    const logDeterminant = 2 * sum(r.diagonal().toArray().map(Math.log));
    const deviance =
      (p - missing.length) * Math.log(2 * Math.PI * noise) + logDeterminant + blas.dot(x, x) + blas.dot(z, z);
    return { scores: z.toArray(), logDensity: -0.5 * deviance + 0, filled };
  };
  for (const [at, row] of rows.entries()) {
    blas.scope(() => visit(posteriorOf(row), row));
    if (at % Math.ceil(CELLS_PER_PAUSE / (k * p)) === 0) yield;
  }
}

/** `count` rows drawn from the model, in the data's units. */
export function drawRows({ weights, noise, shift, scale }: Model, count: number, seed: number): number[][] {
  const [random, sigma] = [new Random(seed), Math.sqrt(noise)];
  return range(count).map(() => {
    const z = range(weights.rows).map(() => random.normal());
    return Array.from(shift, (mean, j) => {
      const signal = z.reduce((all, value, i) => all + value * weights.data[i * weights.cols + j], 0);
      return mean + scale[j] * (signal + sigma * random.normal());
    });
  });
}
