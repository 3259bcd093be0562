// One pass over some streams, which reads each of their sources once.
import type { Normalization } from '../backend/kernels/normalize.js';
import { kernel, locally, type Plan } from '../backend/plan.js';
import { formatCount } from '../core/format.js';
import { requireMemory } from '../core/limits.js';
import { sum } from '../core/matrix.js';
import { type Dataset, isSparse, selectRows, sliceRows } from '../data/dataset.js';
import { Scratch } from '../data/scratch.js';
import { spans } from '../data/spans.js';
import { RowBuffer } from './row-buffer.js';
import { SIZES } from './sizes.js';
import type { Cursor, RowMap, RowSource, Stream } from './stream.js';

/** The next rows of one of the streams. */
export class Piece {
  private own: Dataset | undefined;

  /** It has the `rows` of the `chunk`, or all of them. Reading them there spares the copy that `data` makes. */
  constructor(
    /** The stream's place in the list. */
    readonly set: number,
    readonly chunk: Dataset,
    readonly firstRow: number,
    readonly rows: readonly number[] | null = null,
    private readonly scratch?: Scratch,
  ) {}

  get data(): Dataset {
    return (this.own ??= this.rows ? selectRows(this.chunk, this.rows, this.scratch) : this.chunk);
  }
}

/** A plan that also yields its pieces. */
type Pieces = Generator<Piece | (Plan<void> extends Generator<infer Request> ? Request : never), void, unknown>;

/** A stream's own rows of a chunk that starts at row `top` of the source, given that it has had `done`. Null for all. */
function ownRows({ picked }: Stream, done: number, chunk: Dataset, top: number): number[] | null {
  if (!picked) return null;
  const rows: number[] = [];
  for (let at = done; at < picked.length && picked[at] < top + chunk.rows; at++) rows.push(picked[at] - top);
  return rows.length === chunk.rows ? null : rows;
}

/** The effects that one kernel can have, in its order. Dense rows can have the first three. */
const EFFECTS = ['largest', 'total', 'log1p', 'columns', 'totals'] as const;

/**
 * The piece after the maps. A normalization takes the maps around it into its kernel, so that the rows are copied once.
 * If that meets a value that it can't take, they run one by one, and say what is wrong.
 */
function* applyMaps(maps: readonly RowMap[], given: Piece, scratch: Scratch): Plan<Piece> {
  const { set, firstRow } = given;
  let piece = given;
  for (let at = 0; at < maps.length;) {
    const { chunk, rows } = piece;
    let [how, end]: [Partial<Normalization>, number] = [{ rows }, at];
    for (const name of EFFECTS.slice(0, isSparse(chunk) ? undefined : 3)) {
      if (maps[end]?.effect?.[name] !== undefined) how = { ...how, ...maps[end++].effect };
    }
    const { total } = how;
    const joined = total && (yield* locally(kernel('normalize', { ...how, total, set: { data: chunk }, scratch }))).set;
    piece = new Piece(set, joined ? joined.data : yield* maps[at](piece.data, { firstRow, scratch }), firstRow);
    at = joined ? end : at + 1;
  }
  return piece;
}

function* piecesFrom(source: RowSource, streams: readonly Stream[], stage: string | null): Pieces {
  const [cursor, scratch, done] = [source.open(), new Scratch(0.5), streams.map(() => 0)];
  try {
    for (let read = yield* cursor.next(), top = 0; read; read = yield* cursor.next()) {
      for (const span of spans(read.rows, (2 * SIZES.chunk * read.rows) / (read.data.length || 1))) {
        const [chunk, before] = [sliceRows(read, ...span), sum(done)];
        for (const [set, stream] of streams.entries()) {
          const rows = stream.source === source ? ownRows(stream, done[set], chunk, top) : [];
          if (rows?.length === 0) continue;
          yield yield* applyMaps(stream.maps, new Piece(set, chunk, done[set], rows, scratch), scratch);
          done[set] += rows?.length ?? chunk.rows;
        }
        top += chunk.rows;
        yield stage && sum(done) > before ? { stage, added: 0, done: sum(done) - before } : undefined;
      }
    }
  } finally {
    cursor.close();
  }
}

function* piecesOf(streams: readonly Stream[], stage: string | null): Pieces {
  if (stage) yield { stage, added: sum(streams.map(({ rows }) => rows)), done: 0 };
  for (const source of new Set(streams.map(({ source }) => source))) yield* piecesFrom(source, streams, stage);
}

/**
 * Starts a pass, which reports its rows as `stage`. A source may show only at its end that it has changed, so nothing
 * that a pass gave can be trusted before that.
 */
export function startPass(streams: readonly Stream[], stage: string | null): Cursor<Piece> {
  const pieces = piecesOf(streams, stage);
  return {
    *next() {
      let next = pieces.next();
      while (!next.done && !(next.value instanceof Piece)) next = pieces.next(yield next.value);
      return next.done ? null : (next.value as Piece);
    },
    close: () => void pieces.return(),
  };
}

/** Visits all that a cursor gives, and closes it. */
export function* visitAll<T>(cursor: Cursor<T>, visit: (item: T) => Plan<void> | undefined): Plan<void> {
  try {
    for (let item = yield* cursor.next(); item; item = yield* cursor.next()) yield* visit(item) ?? [];
  } finally {
    cursor.close();
  }
}

/** Visits every chunk of the streams, in one pass. */
export function eachPiece(streams: readonly Stream[], stage: string | null, visit: (piece: Piece) => void): Plan<void> {
  return visitAll(startPass(streams, stage), (piece) => void visit(piece));
}

/** Refuses streams that come from disk and could not be held twice, as a fit in workers holds them. */
export function requireLoadable(streams: readonly Stream[], what: string, wayOut?: string): void {
  const outside = streams.filter(({ source }) => !source.whole);
  const bytes = sum(outside.map(({ source, mostStored }) => (source.pointers ? 12 : 8) * mostStored));
  const size = `${formatCount(sum(streams.map(({ rows }) => rows)))} rows of ${formatCount(streams[0].cols)} columns`;
  const advice = `${wayOut ? `${wayOut}, or keep` : 'Keep'} fewer rows with filterRows, or fewer columns with TopVariance.`;
  requireMemory(2 * bytes, `${what} needs all rows at once, and holding ${size}`, advice);
}

/** All rows of each stream. Those that are in memory as they are cost no copy. */
export function* load<Streams extends readonly Stream[]>(
  streams: Streams,
  stage: string | null,
): Plan<{ [Set in keyof Streams]: Dataset }> {
  const unread = streams.filter(({ whole }) => !whole);
  const buffers = unread.map((stream) => RowBuffer.for(stream));
  if (unread.length > 0) yield* eachPiece(unread, stage, ({ set, data }) => buffers[set].add(data));
  return streams.map(({ whole }) => whole ?? buffers.shift()?.take()) as { [Set in keyof Streams]: Dataset };
}

/** The streams one below another. They have the same columns. */
export function stackedSource(streams: readonly Stream[]): RowSource {
  const open = (): Cursor<Dataset> => {
    const passes = streams.map((stream) => startPass([stream], null));
    return {
      *next() {
        for (; passes.length > 0; passes.shift()) {
          const piece = yield* passes[0].next();
          if (piece) return piece.data;
        }
        return null;
      },
      close: () => passes.at(0)?.close(),
    };
  };
  return { rows: sum(streams.map(({ rows }) => rows)), cols: streams[0].cols, open };
}
