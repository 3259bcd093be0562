import type { SparseTable, Table } from '../data/table.js';
import { describeValue, ValidationError } from '../core/errors.js';
import { host } from '../host/current.js';
import type { ByteSource } from '../host/files.js';
import { files } from '../host/files.node.js';
import { requireMemory } from '../core/limits.js';
import { gather, sourceOf } from './binary/bytes.js';
import { listNames } from './choose.js';
import { checkDataOptions, type DataOptions, requireApplicable, tableOptionsOf } from './data-options.js';
import { detectFormat, type Format, gunzipped } from './detect-format.js';
import { tableOf } from './labelled.js';
import { inFile, linesOf, linesOfFile, pathRule } from './encoding/lines.js';
import { parseMarket, readColumnNames } from './market/read-matrix-market.js';
import { parseTable, readTable } from './text/read-table.js';

type Data = Table | SparseTable;

// Each format's reader is imported when it is met, so that a bundler can split it and its library off.

async function readZip(source: ByteSource, options: DataOptions): Promise<Data> {
  const entries = (await import('./binary/zip.js')).listZip(source);
  const names = entries.map(({ name }) => name);
  if (names.includes('xl/workbook.xml')) {
    const forCells = Object.keys(tableOptionsOf(options)).filter((name) => name !== 'delimiter' && name !== 'encoding');
    requireApplicable(options, 'a workbook', ['key', ...forCells]);
    return (await import('./excel/xlsx.js')).readXlsx(source, entries, options.key, tableOptionsOf(options));
  }
  if (names.some((name) => name.endsWith('.npy'))) {
    requireApplicable(options, 'a .npz file', ['key']);
    return tableOf((await import('./numpy/npz.js')).readNpz(entries, options.key), options.transpose);
  }
  throw new ValidationError(
    'This zip archive is neither .npz nor .xlsx, and others are not supported. Unpack it, or save a spreadsheet as ' +
      `.xlsx. It holds ${listNames(names.slice(0, 5)) || 'nothing'}${names.length > 5 ? ' and more' : ''}.`,
  );
}

async function readBinary(format: Format, source: ByteSource, options: DataOptions): Promise<Data> {
  const { key, transpose } = options;
  if (format === 'zip') return readZip(source, options);
  if (format === 'hdf5') {
    return tableOf(await (await import('./hdf5/read-hdf5.js')).readHdf5(source, options), transpose);
  }
  if (format === 'mat') {
    requireApplicable(options, 'a MAT-file', ['key']);
    return tableOf((await import('./matlab/level5.js')).readLevel5(source, key), transpose);
  }
  requireApplicable(options, 'a .npy file', []);
  return tableOf((await import('./numpy/npy.js')).readNpy(source), transpose);
}

/** Text is streamed from `path` where there is one. */
async function readSource(source: ByteSource, options: DataOptions, path?: string | URL): Promise<Data> {
  const { format, isGzipped } = detectFormat(source);
  if (format === 'text') {
    requireApplicable(options, 'delimited text', Object.keys(tableOptionsOf(options)));
    return path ? readTable(path, options) : parseTable(source.read(0, source.size), options);
  }
  if (format === 'market') {
    requireApplicable(options, 'a Matrix Market file', ['features', 'featureNames']);
    const columns = await readColumnNames('readData', options);
    const batches = path ? linesOfFile(path) : linesOf(source.read(0, source.size));
    return parseMarket(batches, options.transpose ?? false, columns);
  }
  return readBinary(format, isGzipped ? sourceOf(await gather(gunzipped(source))) : source, options);
}

async function readPath(path: string | URL, options: DataOptions): Promise<Data> {
  const kind = await files.kindOf(path);
  if (kind === 'stream') return readSource(sourceOf(await gather(host.readFile(path))), options);
  if (kind === 'folder') {
    requireApplicable(options, 'a 10x folder', ['key', 'featureType', 'featureNames']);
    return tableOf(await (await import('./tenx/folder.js')).readTenxFolder(path, options), options.transpose);
  }
  const file = files.open(path);
  try {
    return await readSource(file, options, path);
  } finally {
    file.close();
  }
}

async function bytesOf(source: unknown): Promise<Uint8Array> {
  // The tag, unlike instanceof, also holds for bytes from another realm.
  const tag = Object.prototype.toString.call(source).slice(8, -1);
  if (tag === 'Uint8Array') return source as Uint8Array;
  if (tag === 'ArrayBuffer') return new Uint8Array(source as ArrayBuffer);
  if (tag === 'Blob' || tag === 'File') {
    requireMemory((source as Blob).size, 'Holding the file', 'Read it by its path, in Node.');
    return new Uint8Array(await (source as Blob).arrayBuffer());
  }
  throw new ValidationError(
    `readData takes a path, a file URL, a Uint8Array, an ArrayBuffer or a Blob; got ${describeValue(source)}. ` +
      'For a Response, pass await response.blob().',
  );
}

/**
 * Reads a matrix from delimited text, Matrix Market, .npy, .npz, .mat, .h5ad, .xlsx, or a 10x .h5 file or folder. The
 * format is known by the content. A sparse file gives a sparse table. A path needs Node.
 * @throws ValidationError where the file is damaged, unsupported or too large, or has several matrices and `key` names none.
 * @example
 * const cells = await readData('pbmc.h5ad', { key: 'counts' });
 */
export async function readData(
  source: string | URL | Uint8Array | ArrayBuffer | Blob,
  options?: DataOptions,
): Promise<Table | SparseTable> {
  const checked = checkDataOptions(options);
  if (!pathRule.accepts(source)) return readSource(sourceOf(await bytesOf(source)), checked);
  const path = source as string | URL;
  try {
    return await readPath(path, checked);
  } catch (thrown) {
    const isNamed = thrown instanceof ValidationError && thrown.message.startsWith(`${String(path)}: `);
    throw isNamed ? thrown : inFile(path, thrown);
  }
}
