// Cell Ranger's HDF5 matrices: one group "matrix" since version 3, and a group for each genome before.
import type { SparseRows } from '../../data/dataset.js';
import { describeValue } from '../../core/errors.js';
import { damaged } from '../binary/bytes.js';
import { readCompressed, readValues } from '../binary/matrices.js';
import { countOf } from '../binary/numbers.js';
import { choose } from '../choose.js';
import type { DataOptions } from '../data-options.js';
import type { Hdf5File } from '../hdf5/file.js';
import type { Stored } from '../labelled.js';
import { selectFeatures, type TenxLabels } from './features.js';

/** The groups that hold a 10x matrix. */
export function genomesOf(file: Hdf5File): { name: string }[] {
  const holdsMatrix = (name: string): boolean =>
    ['barcodes', 'indptr'].every((part) => file.names(name).includes(part));
  return file
    .names('/')
    .filter(holdsMatrix)
    .map((name) => ({ name }));
}

function readLabels(file: Hdf5File, group: string, isById: boolean): TenxLabels {
  const texts = (path: string): string[] => file.texts(`${group}/${path}`);
  const barcodes = texts('barcodes');
  if (!file.has(`${group}/features`)) return { barcodes, names: texts(isById ? 'genes' : 'gene_names'), types: null };
  return { barcodes, names: texts(isById ? 'features/id' : 'features/name'), types: texts('features/feature_type') };
}

/** Reads a 10x matrix, with cells in rows. */
export function readCellRanger(file: Hdf5File, { key, featureType, featureNames }: DataOptions): Stored {
  const { name } = choose(genomesOf(file), key, 'genome');
  const labels = readLabels(file, name, featureNames === 'id');
  const [data, indices, indptr, shape] = ['data', 'indices', 'indptr', 'shape'].map((part) =>
    file.array(`${name}/${part}`),
  );
  if (countOf(shape) !== 2) throw damaged(`${shape.name} is not two numbers`);
  // Features by cells, compressed by columns, is cells by features, compressed by rows.
  const { values } = readCompressed(
    describeValue(name),
    Array.from(readValues(shape)),
    { data, indices, indptr },
    true,
  );
  return selectFeatures(values as SparseRows, labels, featureType);
}
