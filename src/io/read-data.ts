import type { SparseTable, Table } from '../data/table.js';
import { ValidationError } from '../core/errors.js';
import type { ByteSource } from '../host/files.js';
import { gather, sourceOf } from './binary/bytes.js';
import { listNames } from './choose.js';
import { checkDataOptions, type DataOptions, requireApplicable, tableOptionsOf } from './data-options.js';
import { detectFormat, type Format, gunzipped } from './detect-format.js';
import { tableOf } from './labelled.js';
import { linesOf, linesOfFile } from './encoding/lines.js';
import { parseMarket, readColumnNames } from './market/read-matrix-market.js';
import { withSource } from './source.js';
import { parseTable, readTable } from './text/read-table.js';

type Data = Table | SparseTable;

// Each format's reader is imported when it is met, so that a bundler can split it and its library off.

async function readZip(source: ByteSource, options: DataOptions): Promise<Data> {
  const { isWorkbook, listZip } = await import('./binary/zip.js');
  const entries = listZip(source);
  const names = entries.map(({ name }) => name);
  if (isWorkbook(entries)) {
    const forCells = Object.keys(tableOptionsOf(options)).filter((name) => name !== 'delimiter' && name !== 'encoding');
    requireApplicable(options, 'a workbook', ['key', ...forCells]);
    return (await import('./excel/xlsx.js')).readXlsx(entries, options.key, tableOptionsOf(options));
  }
  if (names.some((name) => name.endsWith('.npy'))) {
    requireApplicable(options, 'a .npz file', ['key', 'sampleAxes']);
    return tableOf((await import('./numpy/npz.js')).readNpz(entries, options), options.transpose);
  }
  throw new ValidationError(
    'This zip archive is neither .npz nor .xlsx, and others are not supported. Unpack it, or save a spreadsheet as ' +
      `.xlsx. It holds ${listNames(names.slice(0, 5)) || 'nothing'}${names.length > 5 ? ' and more' : ''}.`,
  );
}

async function readBinary(format: Format, source: ByteSource, options: DataOptions): Promise<Data> {
  const { transpose } = options;
  if (format === 'zip') return readZip(source, options);
  if (format === 'hdf5') {
    const { withHdf5Matrix } = await import('./hdf5/read-hdf5.js');
    return tableOf(await withHdf5Matrix(source, options, ({ read }) => read()), transpose);
  }
  if (format === 'mat') {
    requireApplicable(options, 'a MAT-file', ['key', 'sampleAxes']);
    return tableOf((await import('./matlab/level5.js')).readLevel5(source, options), transpose);
  }
  return tableOf((await import('./numpy/npy.js')).openNpy(source, options).read(), transpose);
}

/** Reads a file of any format. Text is streamed from `path` where there is one. */
export async function readSource(source: ByteSource, options: DataOptions, path?: string | URL): Promise<Data> {
  const { format, isGzipped } = detectFormat(source);
  if (format === 'text') {
    requireApplicable(options, 'delimited text', Object.keys(tableOptionsOf(options)));
    return path ? readTable(path, options) : parseTable(source.read(0, source.size), options);
  }
  if (format === 'market') {
    requireApplicable(options, 'a Matrix Market file', ['features', 'featureNames', 'encoding']);
    const columns = await readColumnNames('readData', options);
    const batches = path ? linesOfFile(path) : linesOf(source.read(0, source.size));
    return parseMarket(batches, options.transpose ?? false, columns);
  }
  return readBinary(format, isGzipped ? sourceOf(await gather(gunzipped(source))) : source, options);
}

/** Reads a 10x or Parse folder. */
export async function readFolder(path: string | URL, options: DataOptions): Promise<Data> {
  requireApplicable(options, 'a 10x or Parse folder', ['key', 'featureType', 'featureNames', 'encoding']);
  return tableOf(await (await import('./tenx/folder.js')).readTenxFolder(path, options), options.transpose);
}

/**
 * Reads a matrix from delimited text, Matrix Market, .npy, .npz, .mat, .h5ad, .xlsx, a 10x .h5 file, or a 10x or Parse
 * folder. The format is known by the content. A sparse file gives a sparse table. A path needs Node.
 * @throws ValidationError where the file is damaged, unsupported or too large, or has several matrices and `key` names none.
 * @example
 * const cells = await readData('pbmc.h5ad', { key: 'counts' });
 */
export async function readData(
  source: string | URL | Uint8Array | ArrayBuffer | Blob,
  options?: DataOptions,
): Promise<Table | SparseTable> {
  const checked = checkDataOptions(options);
  return withSource(
    'readData',
    source,
    (bytes, path) => readSource(bytes, checked, path),
    (path) => readFolder(path, checked),
  );
}
