// Between streams and the public form of data in chunks.
import type { Plan } from '../backend/plan.js';
import { describeValue, ValidationError } from '../core/errors.js';
import { formatCount, plural } from '../core/format.js';
import { alignColumns } from '../data/columns.js';
import { type Dataset, isSparse, rowStart } from '../data/dataset.js';
import { readNames, readShape } from '../data/dense-input.js';
import { type ChunkedData, readInput } from '../data/input.js';
import { labelled, type Labels, type SparseTable, type Table } from '../data/table.js';
import { startPass } from './pass.js';
import { RowBuffer } from './row-buffer.js';
import { type Cursor, type RowSource, Stream } from './stream.js';
import { runWaiting, wait } from './wait.js';

/** A table whose numbers are read when they are needed. */
export interface ChunkedTable extends Omit<Table, 'data'> {
  /** Reads the rows from the first to the last, as tables that are the caller's to keep. It can be called again. */
  chunks(): AsyncIterableIterator<Table | SparseTable>;
}

/**
 * The streams behind the `chunks` functions that were made here, which fits read directly. A copy of a table keeps the
 * function, and an application that wraps the function gets its wrapper called.
 */
const links = new WeakMap<object, Stream>();

/** A cursor over an iterable of either kind. */
export function cursorOver<T>(iterable: Iterable<T> | AsyncIterable<T>): Cursor<{ value: T }> {
  const iterator = Symbol.asyncIterator in iterable ? iterable[Symbol.asyncIterator]() : iterable[Symbol.iterator]();
  let isDone = false;
  return {
    *next() {
      const next = yield* wait(iterator.next());
      isDone = Boolean(next.done);
      return isDone ? null : next;
    },
    close() {
      // The fit has failed already, and its own error is the one to report.
      if (!isDone) (async () => iterator.return?.())().catch(() => undefined);
    },
  };
}

/** Adds rows to a checksum that tells their values and places, but not how they are cut or stored. */
function addToChecksum(total: number, chunk: Dataset, firstRow: number): number {
  const { data } = chunk;
  const indices = isSparse(chunk) ? chunk.indices : null;
  for (let i = 0; i < chunk.rows; i++) {
    let own = 0;
    for (let start = rowStart(chunk, i), k = start, end = rowStart(chunk, i + 1); k < end; k++) {
      own += (data[k] || 0) * (Math.PI + (indices ? indices[k] : k - start));
    }
    total += own * (Math.E + firstRow + i);
  }
  return total;
}

/** An application's chunks, held against their declared shape and against their first reading. */
function sourceOfChunks(input: ChunkedData, label: string, names: readonly string[] | null): RowSource {
  const [rows, cols] = readShape(input.shape, label);
  let firstChecksum: number | undefined;
  const refuse = (problem: string): never => {
    throw new ValidationError(
      `${label}: chunks() ${problem}. It must give all the same rows each time that it is called.`,
    );
  };
  const source: RowSource = {
    rows,
    cols,
    open() {
      const iterable = input.chunks();
      if (![Symbol.iterator, Symbol.asyncIterator].some((key) => key in Object(iterable))) {
        throw new ValidationError(
          `${label}: chunks() must return an iterable or an async iterable, as a generator does; got ${describeValue(iterable)}.`,
        );
      }
      const chunks = cursorOver(iterable);
      let [count, checksum] = [0, 0];
      function* next(): Plan<Dataset | null> {
        const chunk = yield* chunks.next();
        if (!chunk) {
          if (count < rows) refuse(`ended after ${plural(count, 'row')}, and the shape has ${formatCount(rows)}`);
          if (!Object.is(checksum, (firstChecksum ??= checksum))) refuse('gave other values than the last time');
          return null;
        }
        const place = `${label}'s chunk from row ${count}`;
        const frame = yield* readInput(chunk.value, place, true);
        if (!names) source.chunkNames ??= frame.names;
        const data = alignColumns(frame, place, { label, cols, names: names ?? source.chunkNames ?? null });
        checksum = addToChecksum(checksum, data, count);
        if ((count += data.rows) > rows) refuse(`gave more than the ${plural(rows, 'row')} of the shape`);
        return data;
      }
      return { next, close: chunks.close };
    },
  };
  return source;
}

/** The sources of the applications' own tables that have been cut, so that all parts of one share each pass. */
const cutSources = new WeakMap<ChunkedData, Stream>();

/** As `streamOfChunks`, for a table that is being cut. */
export function streamToCut(table: ChunkedData): Stream {
  const [fresh, known] = [streamOfChunks(table, 'The table'), cutSources.get(table)];
  if (known?.rows === fresh.rows && known.cols === fresh.cols) return known.with({ names: fresh.names });
  cutSources.set(table, fresh);
  return fresh;
}

/** The stream of data in chunks. Nothing is read yet. */
export function streamOfChunks(input: ChunkedData, label: string): Stream {
  const [rows, cols] = readShape(input.shape, label);
  const [names, linked] = [readNames(input.columns, cols, label), links.get(input.chunks)];
  if (linked?.rows === rows && linked.cols === cols) return linked.with({ names });
  return new Stream(sourceOfChunks(input, label, names), names, 'missing');
}

/** The public form of a stream. If its maps ask for kernels, only fits and transforms can read it, and not `chunks`. */
export function chunkedTable(stream: Stream, { rowNames = null, annotations = {} }: Labels): ChunkedTable {
  const table: ChunkedTable = {
    shape: [stream.rows, stream.cols],
    columns: stream.names && [...stream.names],
    rowNames,
    annotations,
    async *chunks() {
      // A copy of the table may have labels of its own.
      const labels = (this as ChunkedTable | undefined)?.chunks === table.chunks ? this : table;
      const pass = startPass([stream], null);
      try {
        for (let piece = await runWaiting(pass.next()); piece; piece = await runWaiting(pass.next())) {
          const { data, firstRow } = piece;
          const cut = (cells: string[]): string[] => cells.slice(firstRow, firstRow + data.rows);
          const copy = new RowBuffer(data.cols, { rows: data.rows, sparse: data.data.length });
          copy.add(data);
          yield labelled(copy.take(), {
            columns: labels.columns,
            rowNames: labels.rowNames && cut(labels.rowNames),
            annotations: Object.fromEntries(Object.entries(labels.annotations).map(([name, all]) => [name, cut(all)])),
          });
        }
      } finally {
        pass.close();
      }
    },
  };
  links.set(table.chunks, stream);
  return table;
}
