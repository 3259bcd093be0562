// AnnData's on-disk format, in its present form and those of versions 0.6 and 0.7.
import { describeValue, ValidationError } from '../../core/errors.js';
import { readCompressed, readDense } from '../binary/matrices.js';
import { choose } from '../choose.js';
import type { Hdf5File } from '../hdf5/file.js';
import type { Stored } from '../labelled.js';
import { readColumns, readIndex } from './frame.js';

/** A matrix with a row for each observation. */
interface Part {
  name: string;
  path: string;
  /** The frame that names its columns. */
  variables?: string;
}

function partsOf(file: Hdf5File): Part[] {
  const main = [
    { name: 'X', path: 'X', variables: 'var' },
    { name: 'raw', path: 'raw/X', variables: 'raw/var' },
    { name: 'raw', path: 'raw.X', variables: 'raw.var' },
  ].filter(({ path }) => file.has(path) && file.attribute(path, 'encoding-type')?.[0] !== 'null');
  const layers = file.names('layers').map((layer) => ({
    name: main.some(({ name }) => name === layer) ? `layers/${layer}` : layer,
    path: `layers/${layer}`,
    variables: 'var',
  }));
  return [...main, ...layers, ...file.names('obsm').map((name) => ({ name: `obsm/${name}`, path: `obsm/${name}` }))];
}

function readMatrix(file: Hdf5File, path: string): Stored {
  if (file.kindOf(path) !== 'group') return readDense(file.array(path), false);
  const [encoding = 'unknown'] = file.attribute(path, 'encoding-type') ?? file.attribute(path, 'h5sparse_format') ?? [];
  if (!/^cs[rc](_matrix)?$/.test(encoding)) {
    throw new ValidationError(`${describeValue(path)} has the encoding ${describeValue(encoding)}, and is no matrix.`);
  }
  const shape = (file.attribute(path, 'shape') ?? file.attribute(path, 'h5sparse_shape') ?? []).map(Number);
  const [data, indices, indptr] = ['data', 'indices', 'indptr'].map((part) => file.array(`${path}/${part}`));
  return readCompressed(describeValue(path), shape, { data, indices, indptr }, encoding.startsWith('csc'));
}

/** Whether an HDF5 file is laid out as AnnData. MuData has the same frames, and its matrices under "mod". */
export function isAnnData(file: Hdf5File): boolean {
  return file.has('obs') && file.has('var') && !file.has('mod');
}

/** Reads X, or the layer that `key` names, or 'raw', or an embedding such as 'obsm/X_pca'. */
export function readAnnData(file: Hdf5File, key: string | undefined): Stored {
  const parts = partsOf(file);
  const wanted = key ?? (parts[0]?.path === 'X' ? 'X' : undefined);
  const byPath = parts.find(({ path }) => path === wanted);
  const { path, variables } = byPath ?? choose(parts, wanted, 'layer', (part) => part.variables !== undefined);
  const labels = {
    columns: variables === undefined ? null : readIndex(file, variables),
    rowNames: readIndex(file, 'obs'),
    annotations: readColumns(file, 'obs'),
  };
  return { ...readMatrix(file, path), ...labels };
}
