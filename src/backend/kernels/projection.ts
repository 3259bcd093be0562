import type { Blas } from '../../blas/blas.js';
import { productInSteps } from '../../linalg/dense/basics.js';
import { type Matrix, matrix, upload, view } from '../../core/matrix.js';
import { gemmInSteps, scoped, type Stepwise, within } from '../../core/stepwise.js';
import { sliceRows, type SparseRows } from '../../data/dataset.js';
import { spans } from '../../data/spans.js';
import { cachedLength, type ColumnBlock, columnPanels, panelLength, rowPanels, type ScaledRows } from './panels.js';
import { isThin, SparseScaledRows } from './sparse-rows.js';

/** The stored cells of sparse rows that are in the Blas's memory at a time: 50 MB. */
const SPARSE_CELLS = 2 ** 22;

/** Memory of the caller's for a result as large as the data, which saves allocating and copying it. */
interface Destination {
  into?: Float64Array;
}

/** The standardized set times the transposed `components`: a row of scores for each row. */
export function* project(
  blas: Blas,
  { scaled, components, into }: { scaled: ScaledRows; components: Matrix } & Destination,
): Stepwise<{ values: Float64Array }> {
  const w = upload(blas, components);
  const scores = matrix(scaled.data.rows, w.rows, into);
  if (isThin(scaled.data, w.rows)) {
    const { data } = scaled;
    for (const [start, end] of spans(data.rows, (SPARSE_CELLS * data.rows) / (1 + data.data.length))) {
      const block = (): Stepwise<void> =>
        new SparseScaledRows(blas, sliceRows(data, start, end) as SparseRows, scaled).project(
          (first, count) => w.block(first, 0, count),
          view(scores).block(start, 0, end - start),
        );
      yield* within(start / data.rows, end / data.rows, scoped(blas, block));
    }
    return { values: scores.data };
  }
  // The components are packed anew for each panel, so many of them call for long panels.
  const length = panelLength(w.cols, w.rows > 256 ? 768 : w.rows > 8 ? undefined : Math.max(16, cachedLength(w.cols)));
  const buffer = blas.reserve(Math.min(scores.rows, length), w.rows);
  for (const { panel, start, part } of rowPanels(blas, scaled, length)) {
    yield* part(gemmInSteps(blas, 1, panel, w.t, 0, buffer.top(panel.rows)));
    view(scores).block(start, 0, panel.rows).assign(buffer.top(panel.rows));
  }
  return { values: scores.data };
}

/** `weights` times the standardized block: combinations of its rows, as wide as the sets. */
export function* combineRows(
  blas: Blas,
  args: ColumnBlock & { weights: Matrix } & Destination,
): Stepwise<{ values: Float64Array }> {
  const w = upload(blas, args.weights);
  const rows = matrix(w.rows, args.scaledSets[0].data.cols, args.into);
  for (const { panel, start, part } of columnPanels(blas, args)) {
    yield* scoped(blas, function* () {
      view(rows)
        .block(0, start, w.rows, panel.cols)
        .assign(yield* part(productInSteps(blas, w, panel)));
    });
  }
  return { values: rows.data };
}
