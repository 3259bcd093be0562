// How well fits on two halves of the data agree with each other, once both are turned towards the fit on all of it.
import type { Plan } from '../backend/plan.js';
import { CpuBlas } from '../blas/cpu.js';
import { type Matrix, matrix, range, rowOf, scaleRows, sum, view } from '../core/matrix.js';
import { quantile } from '../data/quantile.js';
import { polar } from '../linalg/dense/svd.js';
import type { Ends } from '../linalg/eigen/symmetric-eigen.js';
import { times, timesTransposed } from '../space/products.js';
import { rankFeatures } from '../space/components.js';

/** A component holds if it is specific on the other half in this share of the halves, in hundredths. */
const HOLDS_PERCENT = 95;

const dot = (a: Float64Array, b: Float64Array): number => sum(a.map((value, j) => value * b[j]));

/**
 * The orthogonal Procrustes rotation of a half's loadings W towards V, both as rows, and the `turned` rows at unit
 * length. Each of V's `ends` is turned by itself. W may have fewer rows, if the half has a lower rank.
 */
export function* turnTowards(w: Matrix, v: Matrix, { top, bottom }: Ends): Plan<{ rotation: Matrix; turned: Matrix }> {
  const [cross, rotation, blas] = [view(yield* timesTransposed(v, w)), matrix(v.rows, w.rows), new CpuBlas()];
  const ownTop = Math.min(top, Math.ceil((top * w.rows) / v.rows));
  const ownBottom = Math.min(bottom, w.rows - ownTop);
  for (const [row, column, rows, cols] of [
    [0, 0, top, ownTop],
    [top, w.rows - ownBottom, bottom, ownBottom],
  ]) {
    if (rows * cols === 0) continue;
    const factor = blas.alloc(cols, rows);
    polar(blas, blas.alloc(cols, rows).assign(cross.block(row, column, rows, cols).t), factor);
    view(rotation).block(row, column, rows, cols).assign(factor.t);
  }
  const turned = yield* times(rotation, w);
  return { rotation, turned: scaleRows(turned, (i) => 1 / (Math.sqrt(dot(rowOf(turned, i), rowOf(turned, i))) || 1)) };
}

/** Counts what the halves found. The two halves of a split are added one after the other. */
export class SplitHalves {
  private readonly cosines: number[][];
  private readonly specific: number[];
  private readonly counts: Matrix;
  private previous: Matrix | null = null;
  private halves = 0;

  constructor(
    { rows, cols }: Matrix,
    private readonly ends: Ends,
    private readonly nTop: number,
  ) {
    [this.cosines, this.specific, this.counts] = [range(rows).map(() => []), range(rows).fill(0), matrix(rows, cols)];
  }

  /** Adds a half's turned loadings, and their specificities on the other half. */
  add(turned: Matrix, specificities: readonly number[]): void {
    const { previous, ends } = this;
    specificities.forEach((specificity, i) => {
      const row = rowOf(turned, i);
      if (previous) this.cosines[i].push(dot(row, rowOf(previous, i)));
      if (i < ends.top ? specificity > 0 : specificity < 0) this.specific[i]++;
      for (const j of rankFeatures(row).slice(0, this.nTop)) if (row[j] !== 0) rowOf(this.counts, i)[j]++;
    });
    this.previous = previous ? null : turned;
    this.halves++;
  }

  /** For each component: the median cosine, whether it holds, and each feature's share of the halves. */
  result(): { agreement: number[]; holds: boolean[]; frequency: number[][] } {
    const { cosines, specific, counts, halves } = this;
    return {
      agreement: cosines.map((own) => Math.max(-1, Math.min(1, quantile(Float64Array.from(own), 0.5)))),
      holds: specific.map((count) => 100 * count >= HOLDS_PERCENT * halves),
      frequency: range(counts.rows).map((i) => Array.from(rowOf(counts, i), (count) => count / halves)),
    };
  }
}
