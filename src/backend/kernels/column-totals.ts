// The means and variances of sparse columns, from their stored entries alone, for rows that may come in pieces.
import type { Blas } from '../../blas/blas.js';
import { integersOf, viewOf } from '../../blas/view.js';
import { upload, uploadIntegers } from '../../core/matrix.js';
import type { SparseRows } from '../../data/dataset.js';
import type { Scatter } from '../../data/scatter.js';
import { spans } from '../../data/spans.js';

/** The entries that are in the Blas's memory at a time. They stay in the level 2 cache. */
const ENTRIES = 2 ** 16;

/** The totals of no rows, in the form of `Blas.addEntries`. */
export function noTotals(cols: number): Float64Array {
  return new Float64Array(4 * cols);
}

/** Adds some rows to the caller's totals, so it must run on the caller's thread. */
export function addToTotals(
  blas: Blas,
  { set: { data }, totals }: { set: { data: SparseRows }; totals: Float64Array },
): { totals: Float64Array } {
  const own = upload(blas, totals);
  for (const span of spans(data.data.length, ENTRIES)) {
    blas.scope(() =>
      blas.addEntries(
        upload(blas, data.data.subarray(...span)),
        uploadIntegers(blas, data.indices.subarray(...span)),
        own,
      ),
    );
  }
  viewOf(totals).assign(own);
  return { totals };
}

/** The moments of `count` rows with these totals. The zeros join the stored entries by the formula of `absorb`. */
export function momentsOfTotals(totals: Float64Array, count: number): Scatter {
  const [cols, integers] = [totals.length / 4, integersOf(viewOf(totals))];
  const [origin, offset, squares] = [new Float64Array(cols), new Float64Array(cols), new Float64Array(cols)];
  for (let j = 0; j < cols; j++) {
    const stored = integers[8 * j + 6];
    const gap = totals[4 * j + 1] / (stored || 1);
    const mean = totals[4 * j] + gap;
    origin[j] = stored === count ? totals[4 * j] : 0;
    offset[j] = stored === count ? gap : (mean * stored) / count;
    squares[j] =
      Math.max(0, totals[4 * j + 2] - stored * gap * gap) + ((stored * (count - stored)) / count) * mean * mean;
  }
  return { count, origin, offset, squares, products: null, precision: 0 };
}
