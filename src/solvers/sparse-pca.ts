import type { Blas } from '../blas/blas.js';
import type { View } from '../blas/view.js';
import { EPSILON, normalize } from '../linalg/dense/basics.js';
import { ElasticNet, type NetSolution } from './elastic-net.js';
import { range, upload } from '../core/matrix.js';
import { quantize } from './screen.js';
import { type Stepwise, within } from '../core/stepwise.js';
import { polar } from '../linalg/dense/svd.js';
import type { Status } from '../linalg/convergence.js';

/** The most alternations that one penalty gets. */
const MAX_ALTERNATIONS = 200;
/** The largest move of an entry of the unit loadings that counts as settled. */
const TOLERANCE = 1e-3;

/**
 * The sparse PCA of Zou, Hastie and Tibshirani (2006) on G = Vᵀ·Λ·V. With Z = Vᵀ·Λ^½ each column's problem is an
 * ordinary elastic net with the response Zᵀ·p, and the polar step needs only as many coordinates as G has rank.
 */
export class SparsePca {
  private readonly nets: ElasticNet[];
  private readonly roots: View;
  private readonly zeros: View;
  private readonly responses: View;
  private readonly images: View;
  private readonly latest: View;
  /** For each component, where its loadings may not be zero. */
  private readonly supports: (readonly number[])[];
  /** Each net's first solution for the last penalty. Starting the next there saves a sixth of the time on wide data. */
  private firsts: NetSolution[] = [];
  private readonly resolvable: (penalty: number) => number;

  /** Overwrites `z`, which comes as Vᵀ: a row for each feature. */
  constructor(
    private readonly blas: Blas,
    values: Float64Array,
    z: View,
    k: number,
    ridge: number,
  ) {
    const { rows: features, cols: rank } = z;
    this.roots = upload(blas, values.map(Math.sqrt));
    this.zeros = blas.alloc(1, rank);
    const quantized = quantize(blas, z, this.roots);
    blas.standardize(z, this.zeros, this.roots);
    // For data in very large units the ridge would drown in G's rounding, so it is raised. A penalty that is negligible
    // too rises with it: then only their ratio matters, which picks b among those that fit exactly.
    const raise = Math.max(1, (64 * EPSILON * values[0]) / ridge);
    const negligible = 1e-7 * (values.findLast((value) => value > 0) ?? 0);
    this.resolvable = (penalty) => Math.max(penalty, Math.min(raise * penalty, negligible));
    const design = { z, quantized, ridge: raise * ridge };
    this.nets = range(k).map(() => new ElasticNet(blas, design));
    [this.responses, this.images] = [blas.alloc(k, rank), blas.alloc(k, rank)];
    this.latest = blas.alloc(1, features);
    this.supports = range(k).map(() => []);
  }

  /** Writes net j's unit loadings over its last in row j of `w`. Returns the largest move, for the better of the signs. */
  private update(j: number, w: View): number {
    const { support, coefficients } = this.nets[j].solution();
    const { data: unit, offset: from } = this.latest;
    const { data, offset } = w.row(j);
    for (let i = 0; i < support.length; i++) unit[from + i] = coefficients[i];
    normalize(this.blas, this.latest.row(0, 0, support.length));
    let [apart, mirrored] = [0, 0];
    // The new support comes first and is cleared, so that the rest sees only the entries that have become zero.
    for (let i = 0, gone = this.supports[j]; i < support.length + gone.length; i++) {
      const at = offset + (i < support.length ? support[i] : gone[i - support.length]);
      const value = i < support.length ? unit[from + i] : 0;
      apart = Math.max(apart, Math.abs(value - data[at]));
      mirrored = Math.max(mirrored, Math.abs(value + data[at]));
      data[at] = 0;
    }
    for (let i = 0; i < support.length; i++) data[offset + support[i]] = unit[from + i];
    this.supports[j] = support;
    return Math.min(apart, mirrored);
  }

  /** Writes the unit loadings for one penalty over the last ones in `w`, at first zeros. Starts from the top eigenvectors. */
  *solve(penalty: number, w: View): Stepwise<Status> {
    const { blas, nets, responses, images, zeros, roots } = this;
    const stepsPerPause = Math.ceil(2 ** 14 / (w.rows * w.cols * roots.cols));
    responses.fill(0);
    nets.forEach((_, j) => responses.set(j, j, 1));
    for (const [j, first] of this.firsts.entries()) yield* nets[j].returnTo(first);
    for (let step = 0; ; step++) {
      blas.standardize(responses, zeros, roots);
      let [solved, change] = [true, 0];
      const share = step / MAX_ALTERNATIONS;
      for (let j = 0; j < nets.length; j++) {
        solved = (yield* within(share, share, nets[j].solve(responses.row(j), this.resolvable(penalty)))) && solved;
        images.row(j).assign(nets[j].fitted);
        change = Math.max(change, this.update(j, w));
      }
      if (step === 0) this.firsts = nets.map((net) => net.solution());
      const settled = step > 0 && change <= TOLERANCE;
      if (settled || !solved || step === MAX_ALTERNATIONS) return { steps: step, converged: settled && solved };
      blas.standardize(images, zeros, roots);
      polar(blas, images, responses);
      if (step % stepsPerPause === 0) yield share;
    }
  }
}
