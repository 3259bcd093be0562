import { ValidationError } from '../../core/errors.js';
import { formatCount } from '../../core/format.js';
import { fitsMemory, MAX_EXTENT } from '../../core/limits.js';
import { integer, requireValue } from '../../core/options.js';
import { type Dataset, sliceRows } from '../../data/dataset.js';
import { spans } from '../../data/spans.js';
import type { SparseTable, Table } from '../../data/table.js';
import type { ByteSource, OpenFile } from '../../host/files.js';
import { type ChunkedTable, chunkedTable, cursorOver } from '../../stream/chunked.js';
import { type Cursor, Stream } from '../../stream/stream.js';
import { requireShape, SPARSE_BYTES } from '../binary/matrices.js';
import { countOf } from '../binary/numbers.js';
import { checkDataOptions, type DataOptions, requireApplicable, tableOptionsOf } from '../data-options.js';
import { detectFormat } from '../detect-format.js';
import { pathRule } from '../encoding/lines.js';
import { type Labels, labelsOf, tableOf, valuesOf } from '../labelled.js';
import { requireWithinLimits } from '../matrix-limits.js';
import { readFolder, readSource } from '../read-data.js';
import { withSource } from '../source.js';
import { readTableChunks } from '../text/read-table.js';
import { WholeTable } from '../text/whole-table.js';
import type { Lines, Unread } from '../unread.js';
import { type RowReader, rowReaderOf } from './lines.js';
import { CLOSED, WatchedFile } from './watched-file.js';

/** How to open a file. */
export interface OpenOptions extends DataOptions {
  /** The most rows in a chunk. The default is as many as store about a quarter of a million cells. */
  chunkRows?: number;
}

/** A table whose numbers stay on disk. */
export interface OpenedData extends ChunkedTable {
  /** Ends any reading of the file, and refuses further ones, also for the tables that were cut from this one. */
  close(): void;
}

/** What is known of a file once it is opened. */
interface Found {
  reader: RowReader;
  labels: Labels;
  kept?: number[];
}

type Loaded = Table | SparseTable;

/** Refuses, with the way to convert it, a matrix that is stored by columns and could not be held. */
function requireRoomToTurn({ name, shape, arrays }: Lines, transpose: boolean): void {
  const isSparse = 'indptr' in arrays;
  const count = countOf(isSparse ? arrays.data : arrays);
  if (count <= MAX_EXTENT && fitsMemory((isSparse ? SPARSE_BYTES : 16) * count)) return;
  const conversion = isSparse
    ? `In Python, convert it with ${transpose ? 'adata = adata.T and ' : ''}adata.X = adata.X.tocsr(), and write the file again.`
    : `In Python, save np.ascontiguousarray(X${transpose ? '.T' : ''}).`;
  throw new ValidationError(
    `${name} is stored ${transpose ? 'one row after another, so its transpose' : `by columns${isSparse ? ' (CSC)' : ''}, so it`} can't be read by rows, ` +
      `and its ${shape.map(formatCount).join(' × ')} matrix does not fit in memory. ${conversion}`,
  );
}

function openMatrix({ read, lines }: Unread, { transpose = false, chunkRows }: OpenOptions): Found | Loaded {
  if (!lines) return tableOf(read(), transpose);
  requireShape(lines.name, lines.shape);
  requireWithinLimits(
    `${lines.name} claims a ${lines.shape.map(formatCount).join(' × ')} matrix`,
    lines.shape,
    0,
    'Split it.',
  );
  const isByRows = lines.isByColumns === transpose && !(transpose && lines.kept);
  if (!isByRows) requireRoomToTurn(lines, transpose);
  const reader = isByRows ? rowReaderOf(lines, chunkRows) : null;
  if (!reader) return tableOf(read(), transpose);
  const shape = [lines.shape[0], lines.kept?.length ?? lines.shape[1]];
  return { reader, labels: labelsOf(lines.labels, shape, transpose), kept: lines.kept };
}

/** A text table tells its shape and its labels only when it has been read once. */
async function openText(path: string | URL, options: OpenOptions): Promise<Found> {
  const [labels, none] = [new WholeTable(), new Float64Array()];
  let cols = 0;
  for await (const chunk of readTableChunks(path, options)) {
    labels.add({ ...chunk, data: none, shape: [chunk.shape[0], 0] });
    cols = chunk.shape[1];
  }
  async function* chunks(): AsyncGenerator<Dataset> {
    for await (const chunk of readTableChunks(path, options)) yield valuesOf(chunk);
  }
  const table = labels.join();
  return { reader: { rows: table.shape[0], cols, chunks }, labels: table };
}

async function openSource(
  source: ByteSource,
  path: string | URL | undefined,
  given: OpenOptions,
): Promise<Found | Loaded> {
  const { chunkRows, ...options } = given;
  const { format, isGzipped } = detectFormat(source);
  if (path && format === 'text' && !options.transpose) {
    requireApplicable(options, 'delimited text', Object.keys(tableOptionsOf(options)));
    delete options.transpose;
    return openText(path, { ...options, chunkRows });
  }
  if (path && format === 'hdf5' && !isGzipped) {
    const { withHdf5Matrix } = await import('../hdf5/read-hdf5.js');
    return withHdf5Matrix(source, options, (unread) => openMatrix(unread, given));
  }
  if (path && format === 'npy' && !isGzipped) {
    return openMatrix((await import('../numpy/npy.js')).openNpy(source, options), given);
  }
  return readSource(source, options, path);
}

function onDisk({ reader, labels, kept }: Found, file: WatchedFile): OpenedData {
  const open = (): Cursor<Dataset> => {
    const chunks = cursorOver(file.reading(reader.chunks));
    return {
      *next() {
        return (yield* chunks.next())?.value ?? null;
      },
      close: chunks.close,
    };
  };
  const all = new Stream({ rows: reader.rows, cols: reader.cols, pointers: reader.pointers, open }, null);
  const stream = (kept ? all.pickColumns(kept) : all).with({ names: labels.columns ?? null });
  return Object.assign(chunkedTable(stream, labels), { close: () => file.close() });
}

function inMemory(table: Loaded, chunkRows: number = Infinity): OpenedData {
  const whole = valuesOf(table);
  let isClosed = false;
  const open = (): Cursor<Dataset> => {
    const left = spans(whole.rows, Math.min(chunkRows, whole.rows)).reverse();
    return {
      *next() {
        yield;
        if (isClosed) throw new ValidationError(CLOSED);
        const span = left.pop();
        return span ? sliceRows(whole, ...span) : null;
      },
      close: () => undefined,
    };
  };
  const stream = new Stream({ ...Stream.of(whole).source, open }, table.columns);
  return Object.assign(chunkedTable(stream, table), { close: () => void (isClosed = true) });
}

/**
 * Opens a file as {@link readData} reads it, but holds only its shape and its labels. `fitAsync`, `transformAsync` and
 * `crossValidate` read its rows as they need them, and so does `chunks()`. That works for .h5ad, 10x .h5, .npy and text
 * tables; any other format, and a matrix that is stored by columns, is loaded if it fits. Needs Node.
 * @example
 * const cells = await openData('atlas.h5ad');
 * const treated = filterRows(cells, (row) => row.condition === 'treated'); // still on disk
 */
export async function openData(path: string | URL, options?: OpenOptions): Promise<OpenedData> {
  requireValue('openData: path', path, { ...pathRule, expected: `${pathRule.expected}. For bytes, call readData` });
  const { chunkRows, ...others } = Object(options) as OpenOptions;
  if (chunkRows !== undefined) requireValue('openData: chunkRows', chunkRows, integer(1));
  const checked = checkDataOptions(chunkRows === undefined ? options : others, 'openData');
  return withSource(
    'openData',
    path,
    async (source, again) => {
      const stamp = again && (source as OpenFile).stamp();
      const found = await openSource(source, again, { ...checked, chunkRows });
      return 'reader' in found ? onDisk(found, new WatchedFile(path, stamp as string)) : inMemory(found, chunkRows);
    },
    async (folder) => inMemory(await readFolder(folder, checked), chunkRows),
  );
}
