import type { Blas } from '../../blas/blas.js';
import { integersOf, viewOf } from '../../blas/view.js';
import { matrix, range, upload, uploadIntegers } from '../../core/matrix.js';
import { type Dataset, isSparse, placesOf, rowStart } from '../../data/dataset.js';
import type { Scratch } from '../../data/scratch.js';

/** What is done to some rows of counts, in this order. The last two are for sparse rows only. */
export interface Normalization {
  /** The rows that are taken, if not all. */
  rows?: readonly number[] | null;
  /** The largest sum that a row may have. */
  largest?: number;
  /** The sum that each is scaled to. */
  total: number;
  /** Whether log(1 + x) is taken. */
  log1p?: boolean;
  /** The ascending columns that are kept, if not all. */
  columns?: readonly number[];
  /** The caller's totals of the columns, which then take the rows' values in place of the result. */
  totals?: Float64Array;
}

/**
 * A chunk's rows, normalized, in the scratch's memory, so it must run on the caller's thread. A value that is negative
 * or NaN, or a sum that is too large, gives null and changes nothing.
 */
export function normalize(
  blas: Blas,
  { set: { data }, scratch, ...how }: Normalization & { set: { data: Dataset }; scratch: Scratch },
): { set: { data: Dataset } | null } {
  const { total, log1p = false, columns, totals, largest = Infinity } = how;
  const rows = how.rows ?? range(data.rows);
  const indptr = new Int32Array(rows.length + 1);
  rows.forEach((row, i) => (indptr[i + 1] = indptr[i] + rowStart(data, row + 1) - rowStart(data, row)));
  const stored = indptr[rows.length];
  const [values, indices] = [blas.reserve(1, stored), blas.reserve(1, isSparse(data) ? Math.ceil(stored / 2) : 0)];
  const [pointers, places] = [
    uploadIntegers(blas, indptr),
    columns && uploadIntegers(blas, placesOf(columns, data.cols)),
  ];
  const [doubles, integers] = [values.data.subarray(values.offset), integersOf(indices)];
  // Neighbouring rows are copied together.
  for (let i = 0, next = 1; i < rows.length; i = next++) {
    while (next < rows.length && rows[next] === rows[next - 1] + 1) next++;
    const [start, end] = [rowStart(data, rows[i]), rowStart(data, rows[next - 1] + 1)];
    doubles.set(data.data.subarray(start, end), indptr[i]);
    if (isSparse(data)) integers.set(data.indices.subarray(start, end), indptr[i]);
  }

  const x = { values, indices, pointers };
  if (!(blas.normalizeRows(x, rows.length, places ?? null, total, log1p) <= largest)) return { set: null };
  indptr.set(integersOf(pointers).subarray(0, indptr.length));
  const kept = values.row(0, 0, indptr[rows.length]);
  if (totals) {
    const own = upload(blas, totals);
    blas.addEntries(kept, indices, own);
    viewOf(totals).assign(own);
    return { set: { data: matrix(rows.length, 0) } };
  }
  const result = matrix(rows.length, columns?.length ?? data.cols, viewOf(scratch.values(kept.cols)).assign(kept).data);
  if (!isSparse(data)) return { set: { data: result } };
  scratch.indices(kept.cols).set(integers.subarray(0, kept.cols));
  return { set: { data: { ...result, indices: scratch.indices(kept.cols), indptr } } };
}
