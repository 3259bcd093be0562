// The moments of streams. Chunks are regrouped into blocks, so that no result depends on their size.
import { momentsOfTotals, noTotals } from '../backend/kernels/column-totals.js';
import { kernel, kernelBatch, locally, type Plan } from '../backend/plan.js';
import { sum } from '../core/matrix.js';
import { type Dataset, rowStart, sliceRows, toSparse } from '../data/dataset.js';
import { absorb, type Scatter } from '../data/scatter.js';
import { summarize } from '../space/row-blocks.js';
import { squaresBytes } from '../route/size.js';
import { eachPiece, Piece, startPass, visitAll } from './pass.js';
import { RowBuffer } from './row-buffer.js';
import { SIZES } from './sizes.js';
import type { Cursor, Stream } from './stream.js';

/** A block is full once it has so many rows, or stores so many cells. */
interface Limits {
  rows: readonly number[];
  stored: number;
}

/** With fewer rows than this for each column, merging a block's products takes a noticeable share of the time. */
const ROWS_PER_COLUMN = 8;

/** Some rows of a stream, whose memory serves a later block once they are released. */
interface Block {
  set: number;
  data: Dataset;
  release(): void;
}

function startBlocks(streams: readonly Stream[], stage: string, limits: Limits, isShared: boolean): Cursor<Block> {
  const pass = startPass(streams, stage);
  const [buffers, free]: (RowBuffer | undefined)[][] = [[], []];
  const bufferFor = (stream: Stream, rows: number): RowBuffer =>
    free.pop() ?? RowBuffer.for(stream, Math.min(rows, (limits.stored / stream.mostStored) * stream.rows), isShared);
  let rest: Piece | null = null;
  /** Moves rows into their block, and returns that if it is full. */
  const fill = ({ set, data, firstRow }: Piece): Block | null => {
    const buffer = (buffers[set] ??= bufferFor(streams[set], limits.rows[set]));
    const isFullWith = (rows: number): boolean =>
      buffer.rows + rows >= limits.rows[set] ||
      buffer.stored + rowStart(data, rows) >= limits.stored ||
      firstRow + rows === streams[set].rows;
    let taken = 1;
    while (taken < data.rows && !isFullWith(taken)) taken++;
    const isFull = isFullWith(taken);
    buffer.add(sliceRows(data, 0, taken));
    rest = taken < data.rows ? new Piece(set, sliceRows(data, taken, data.rows), firstRow + taken) : null;
    if (!isFull) return null;
    buffers[set] = undefined;
    return { set, data: buffer.take(), release: () => free.push(buffer) };
  };
  return {
    *next() {
      for (let piece = rest ?? (yield* pass.next()); piece; piece = rest ?? (yield* pass.next())) {
        const block = fill(piece);
        if (block) return block;
      }
      return null;
    },
    close: pass.close,
  };
}

/** Sparse rows are summed as they come, since gathering them into blocks would take as long. */
function* sparseVariances(streams: readonly Stream[], stage: string): Plan<Scatter[]> {
  const all = streams.map(({ cols }) => noTotals(cols));
  const summing = all.map((totals, set) => {
    function* add(chunk: Dataset): Plan<Dataset> {
      yield* locally(kernel('addToTotals', { set: { data: toSparse(chunk) }, totals }));
      return chunk;
    }
    return streams[set].mapped(Object.assign(add, { effect: { totals } }));
  });
  yield* eachPiece(summing, stage, () => undefined);
  return all.map((totals, set) => momentsOfTotals(totals, streams[set].rows));
}

/** Each stream's means and sums of squares. */
export function* variancesOf(streams: readonly Stream[], stage: string): Plan<Scatter[]> {
  const wholes = streams.flatMap(({ whole }) => whole ?? []);
  if (wholes.length === streams.length) return yield* summarize(stage, wholes, false);
  if (streams.every(({ source }) => source.pointers)) return yield* sparseVariances(streams, stage);
  const totals: Scatter[] = [];
  const limits = { rows: streams.map(() => Infinity), stored: SIZES.block };
  yield* visitAll(startBlocks(streams, stage, limits, false), function* ({ set, data, release }) {
    totals[set] = absorb(totals[set], yield* locally(kernel('covariance', { set: { data }, withProducts: false })));
    release();
  });
  return totals;
}

/** Several blocks come in an even number, so that the last is not left to one of two workers. */
function blockRows({ rows, cols, mostStored }: Stream): number {
  const perRow = Math.max(1, mostStored / rows);
  const wanted = Math.max(SIZES.block / perRow, Math.min(ROWS_PER_COLUMN * cols, SIZES.largestBlock / perRow));
  return rows <= wanted ? rows : Math.ceil(rows / (2 * Math.ceil(rows / (2 * wanted))));
}

/**
 * Workers take the blocks' products, while this thread reads on. They share the blocks' memory: each that came back in
 * a message would set off the garbage collector.
 */
function* productsOf(streams: readonly Stream[]): Plan<Scatter[]> {
  const rows = streams.map(blockRows);
  const blocks = startBlocks(streams, 'covariance', { rows, stored: Infinity }, true);
  const [totals, taken]: [Scatter[], Block[]] = [[], []];
  try {
    yield { data: 0, working: squaresBytes(streams[0].cols) };
    yield* kernelBatch(
      'covariance',
      { withProducts: true },
      {
        stage: null,
        count: sum(streams.map((stream, set) => Math.ceil(stream.rows / rows[set]))),
        *before() {
          taken.push((yield* blocks.next()) as Block);
        },
        item: () => ({ set: { data: (taken.at(-1) as Block).data } }),
        collect(part) {
          const { set, release } = taken.shift() as Block;
          totals[set] = absorb(totals[set], part);
          release();
        },
      },
    );
    // The sources are checked at their ends.
    yield* blocks.next();
  } finally {
    blocks.close();
  }
  return totals;
}

/** Whether the rows are in memory anyway, or take little of it, or less than a few matrices of their products would. */
export function areWorthLoading(streams: readonly Stream[]): boolean {
  const stored = sum(streams.map(({ source, mostStored }) => (source.whole ? 0 : mostStored)));
  return stored <= Math.max(SIZES.loaded, 2 * streams[0].cols ** 2);
}

/** Up to this many columns, the products of sparse rows take no longer than an iteration on them. */
const MOST_COLUMNS_BY_CHOICE = 2500;

/** Whether the rows, though they may be in memory, are sparse, would make a large copy, and have cheap moments. */
export function areBetterAsMoments(streams: readonly Stream[]): boolean {
  const isLazyAndSparse = streams.every(({ whole, source }) => !whole && source.pointers);
  const stored = sum(streams.map(({ mostStored }) => mostStored));
  return isLazyAndSparse && streams[0].cols <= MOST_COLUMNS_BY_CHOICE && stored > SIZES.copied;
}

/** Each stream's moments, with the products of its columns. They must not be changed. */
export function* momentsOf(streams: readonly Stream[]): Plan<Scatter[]> {
  const unknown = streams.filter(({ memo }) => !memo?.moments);
  const found = unknown.length > 0 ? yield* productsOf(unknown) : [];
  unknown.forEach(({ memo }, i) => memo && (memo.moments = found[i]));
  return streams.map((stream) => stream.memo?.moments ?? found[unknown.indexOf(stream)]);
}
