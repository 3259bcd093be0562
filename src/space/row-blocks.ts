// Passes over the data, cut into tasks. The cuts depend on the data's shape alone, so no result depends on the workers.
import type { ColumnBlock, ScaledRows } from '../backend/kernels/panels.js';
import { isThin } from '../backend/kernels/sparse-rows.js';
import { giveAway } from '../backend/messages.js';
import { batch, kernel, kernelBatch, type Plan, stage, type Task } from '../backend/plan.js';
import { type Dataset, sliceColumns, sliceRows } from '../data/dataset.js';
import { absorb, type Scatter } from '../data/scatter.js';
import { type Span, spans } from '../data/spans.js';
import { combine, type Matrix, matrix, rowRange, view } from '../core/matrix.js';

/** About 20 MB: small enough to copy to a worker without holding up the event loop. */
const CELLS_PER_TASK = 2_500_000;
/** Multiplying the data by up to this many vectors takes no longer than copying it to a worker. */
const FEW_VECTORS = 8;

/** A task returns a matrix `width` wide, which bounds its rows from above; `least` bounds them from below. */
function rowBlocks(sets: readonly Dataset[], width: number, least: number): { set: number; span: Span }[] {
  return sets.flatMap(({ rows, data }, set) => {
    const most = Math.max(least, CELLS_PER_TASK / Math.max(width, data.length / rows));
    return spans(rows, most).map((span) => ({ set, span }));
  });
}

/** Each set's moments. */
export function* summarize(stage: string, sets: readonly Dataset[], withProducts: boolean): Plan<Scatter[]> {
  // With fewer rows than columns, merging a block's products would cost more than computing them.
  const blocks = rowBlocks(sets, 1, withProducts ? sets[0].cols : 1);
  const totals: Scatter[] = [];
  yield* kernelBatch(
    'covariance',
    { withProducts },
    {
      stage,
      count: blocks.length,
      isLight: !withProducts,
      item: (i) => ({ set: { data: sliceRows(sets[blocks[i].set], ...blocks[i].span) } }),
      collect: (part, i) => (totals[blocks[i].set] = absorb(totals[blocks[i].set], part)),
    },
  );
  return totals;
}

/** A block's scores, and their moments. */
export const scoresTask: Task<
  { components: Matrix },
  { scaled: ScaledRows; into?: Float64Array },
  { values: Float64Array; moments: Scatter }
> = {
  name: 'scores',
  *plan({ components }, block) {
    const { values } = yield* kernel('project', { components, ...block });
    const data = matrix(block.scaled.data.rows, components.rows, values);
    return { values, moments: yield* kernel('covariance', { set: { data }, withProducts: false }) };
  },
};

/** Each set's scores on the components, and their moments. */
export function* projectRows(
  scaledSets: readonly ScaledRows[],
  components: Matrix,
): Plan<{ scores: Matrix; moments: Scatter }[]> {
  const sets = scaledSets.map(({ data }) => data);
  const blocks = rowBlocks(sets, components.rows, components.rows);
  const scores = sets.map(({ rows }) => matrix(rows, components.rows));
  const totals: Scatter[] = [];
  const destination = (i: number): Float64Array => rowRange(scores[blocks[i].set], ...blocks[i].span).data;
  yield* batch({
    stage: 'scores',
    task: scoresTask,
    shared: { components },
    count: blocks.length,
    isLight: components.rows <= FEW_VECTORS,
    item(i, inPlace) {
      const { set, span } = blocks[i];
      return {
        scaled: { ...scaledSets[set], data: sliceRows(sets[set], ...span) },
        into: inPlace ? destination(i) : undefined,
      };
    },
    collect({ values, moments }, i) {
      if (values.buffer !== destination(i).buffer) destination(i).set(values);
      totals[blocks[i].set] = absorb(totals[blocks[i].set], moments);
    },
  });
  return scores.map((own, set) => ({ scores: own, moments: totals[set] }));
}

/** One set's scores on the components, in one call. */
export function* scoresOf(scaled: ScaledRows, components: Matrix): Plan<Matrix> {
  return matrix(scaled.data.rows, components.rows, (yield* kernel('project', { scaled, components })).values);
}

function columnSpans(scaledSets: readonly ScaledRows[]): Span[] {
  const [rows, cells] = scaledSets.reduce(
    ([n, stored], { data }) => [n + data.rows, stored + data.data.length],
    [0, 0],
  );
  const { cols } = scaledSets[0].data;
  return spans(cols, Math.max(rows, Math.min(CELLS_PER_TASK / (cells / cols), (4 * CELLS_PER_TASK) / rows)));
}

/** A task in place reads the columns where they are; a worker is sent only its own. */
function columnBlock(scaledSets: readonly ScaledRows[], span: Span, inPlace: boolean): ColumnBlock {
  if (inPlace) return { scaledSets, span };
  return {
    scaledSets: scaledSets.map(({ data, shift, factor }) => {
      const part = sliceColumns(data, ...span);
      if (part !== data) giveAway(part.data);
      return { data: part, shift: shift.subarray(...span), factor: factor.subarray(...span) };
    }),
  };
}

/** The inner products of all rows of the sets. */
export function* gramOfRows(scaledSets: readonly ScaledRows[]): Plan<Matrix> {
  if (scaledSets.every(({ data }) => isThin(data))) {
    return (yield* stage('covariance', kernel('sparseGram', { scaledSets }))).gram;
  }
  const blocks = columnSpans(scaledSets);
  let total = matrix(0, 0);
  yield* kernelBatch(
    'gram',
    {},
    {
      stage: 'covariance',
      count: blocks.length,
      item: (i, inPlace) => columnBlock(scaledSets, blocks[i], inPlace),
      collect: ({ gram }, i) => (total = i === 0 ? gram : combine(1, total, 1, gram)),
    },
  );
  return total;
}

/** `weights` times the rows of the sets. */
export function* combineRows(scaledSets: readonly ScaledRows[], weights: Matrix): Plan<Matrix> {
  const blocks = columnSpans(scaledSets);
  const result = matrix(weights.rows, scaledSets[0].data.cols);
  yield* kernelBatch(
    'combineRows',
    { weights },
    {
      stage: 'loadings',
      count: blocks.length,
      isLight: weights.rows <= FEW_VECTORS,
      item: (i, inPlace) => ({
        ...columnBlock(scaledSets, blocks[i], inPlace),
        into: inPlace ? result.data : undefined,
      }),
      collect({ values }, i) {
        const [start, end] = blocks[i];
        if (values !== result.data) {
          view(result)
            .block(0, start, result.rows, end - start)
            .assign(view(matrix(result.rows, end - start, values)));
        }
      },
    },
  );
  return result;
}
