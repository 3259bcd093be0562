// AnnData's on-disk format, in its present form and those of versions 0.6 and 0.7.
import { describeValue, ValidationError } from '../../core/errors.js';
import { matrix } from '../../core/matrix.js';
import { matrixShape, readCompressed, readDense, requireRoom } from '../binary/matrices.js';
import { choose } from '../choose.js';
import type { Hdf5File } from '../hdf5/file.js';
import type { Labels, Stored } from '../labelled.js';
import type { Lines, Unread } from '../unread.js';
import { lengthOf, numericColumns, readColumns, readIndex } from './frame.js';

/** A matrix with a row for each observation. */
interface Part {
  name: string;
  path: string;
  /** Its field in the records at `path`, which is how version 0.6 kept all embeddings. */
  field?: string;
  /** The frame that names its columns. */
  variables?: string;
}

/** A matrix whose values are not yet read. */
interface Values {
  shape: number[];
  columns?: string[];
  lines?: Lines;
  read(): Stored;
}

function encodingOf(file: Hdf5File, path: string): string | undefined {
  return (file.attribute(path, 'encoding-type') ?? file.attribute(path, 'h5sparse_format'))?.[0];
}

function partsOf(file: Hdf5File): Part[] {
  // From version 0.12, Python's None is written too.
  const exists = ({ path }: Part): boolean => file.has(path) && encodingOf(file, path) !== 'null';
  const main = [
    { name: 'X', path: 'X', variables: 'var' },
    { name: 'raw', path: 'raw/X', variables: 'raw/var' },
    { name: 'raw', path: 'raw.X', variables: 'raw.var' },
  ].filter(exists);
  const layers = file.names('layers').map((layer) => ({
    name: main.some(({ name }) => name === layer) ? `layers/${layer}` : layer,
    path: `layers/${layer}`,
    variables: 'var',
  }));
  const embeddings =
    file.kindOf('obsm') === 'dataset'
      ? file.fields('obsm').map((field) => ({ name: `obsm/${field}`, path: 'obsm', field }))
      : file.names('obsm').map((name) => ({ name: `obsm/${name}`, path: `obsm/${name}` }));
  return [...main, ...[...layers, ...embeddings].filter(exists)];
}

function openFrame(file: Hdf5File, path: string): Values {
  const [name, rows, columns] = [describeValue(path), lengthOf(file, path), numericColumns(file, path)];
  if (columns.length === 0) throw new ValidationError(`${name} is a data frame without a column of numbers.`);
  const shape = [rows, columns.length];
  const read = (): Stored => {
    requireRoom(name, shape, rows * columns.length, 16);
    const values = matrix(columns.length, rows);
    columns.forEach((column, j) => values.data.set(column.read(), j * rows));
    return { values, isByColumns: true };
  };
  return { shape, columns: columns.map((column) => column.name), read };
}

function openMatrix(file: Hdf5File, { path, field }: Part): Values {
  const isDataset = file.kindOf(path) !== 'group';
  if (isDataset && (field !== undefined || file.fields(path).length === 0)) {
    const array = file.array(path, field);
    const lines = { name: array.name, shape: matrixShape(array), isByColumns: false, arrays: array };
    return { shape: array.shape, lines, read: () => readDense(array, false) };
  }
  const encoding = encodingOf(file, path) ?? 'unknown';
  if (isDataset || encoding === 'dataframe') return openFrame(file, path);
  if (!/^cs[rc](_matrix)?$/.test(encoding)) {
    throw new ValidationError(`${describeValue(path)} has the encoding ${describeValue(encoding)}, and is no matrix.`);
  }
  const shape = (file.attribute(path, 'shape') ?? file.attribute(path, 'h5sparse_shape') ?? []).map(Number);
  const [data, indices, indptr] = ['data', 'indices', 'indptr'].map((part) => file.array(`${path}/${part}`));
  const [name, isByColumns, arrays] = [describeValue(path), encoding.startsWith('csc'), { data, indices, indptr }];
  return {
    shape,
    lines: { name, shape, isByColumns, arrays },
    read: () => readCompressed(name, shape, arrays, isByColumns),
  };
}

/** The length of each list of labels is held against the matrix's shape before the list is read. */
function readLabels(file: Hdf5File, { variables }: Part, { shape: [rows = 1, cols = 1], columns }: Values): Labels {
  return {
    annotations: readColumns(file, 'obs', rows),
    rowNames: readIndex(file, 'obs', rows),
    columns: columns ?? (variables === undefined ? null : readIndex(file, variables, cols)),
  };
}

/** Whether an HDF5 file is laid out as AnnData. MuData has the same frames, and its matrices under "mod". */
export function isAnnData(file: Hdf5File): boolean {
  return file.has('obs') && file.has('var') && !file.has('mod');
}

/** Finds X, or the layer that `key` names, or 'raw', or an embedding such as 'obsm/X_pca'. */
export function openAnnData(file: Hdf5File, key: string | undefined): Unread {
  const parts = partsOf(file);
  const wanted = key ?? (parts[0]?.path === 'X' ? 'X' : undefined);
  const byPath = parts.find(({ path, field }) => path === wanted && field === undefined);
  const part = byPath ?? choose(parts, wanted, 'layer', ({ variables }) => variables !== undefined);
  const values = openMatrix(file, part);
  const labels = readLabels(file, part, values);
  return { read: () => ({ ...values.read(), ...labels }), lines: values.lines && { ...values.lines, labels } };
}
