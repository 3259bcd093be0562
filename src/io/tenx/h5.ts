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
import type { Unread } from '../unread.js';
import { chooseFeatures, selectFeatures, type TenxLabels } from './features.js';

/** The groups that hold a 10x matrix. */
export function genomesOf(file: Hdf5File): { name: string }[] {
  const holdsMatrix = (name: string): boolean =>
    ['barcodes', 'indptr'].every((part) => file.names(name).includes(part));
  return file
    .names('/')
    .filter(holdsMatrix)
    .map((name) => ({ name }));
}

/** Each list is held against the matrix's shape before it is read. */
function readLabels(file: Hdf5File, group: string, [features, cells]: number[], options: DataOptions): TenxLabels {
  const texts = (path: string, length: number = features): string[] => {
    file.requireLength(`${group}/${path}`, length);
    return file.texts(`${group}/${path}`);
  };
  const isById = options.featureNames === 'id';
  const barcodes = texts('barcodes', cells);
  if (!file.has(`${group}/features`)) return { barcodes, names: texts(isById ? 'genes' : 'gene_names'), types: null };
  const labels = {
    barcodes,
    names: texts(isById ? 'features/id' : 'features/name'),
    types: texts('features/feature_type'),
  };
  if (options.key === undefined || options.key.normalize() === group.normalize()) return labels;
  const genomes = texts('features/genome');
  // Antibodies and guides belong to no genome.
  const named = [...new Set(genomes)].filter(Boolean).map((name) => ({ name }));
  return { ...labels, genomes, genome: choose(named, options.key, 'genome').name };
}

/** Finds a 10x matrix, with cells in rows. */
export function openCellRanger(file: Hdf5File, options: DataOptions): Unread {
  const groups = genomesOf(file);
  const listsGenomes = groups.length === 1 && file.has(`${groups[0].name}/features/genome`);
  const { name } = choose(groups, listsGenomes ? undefined : options.key, 'genome');
  const [data, indices, indptr, extents] = ['data', 'indices', 'indptr', 'shape'].map((part) =>
    file.array(`${name}/${part}`),
  );
  if (countOf(extents) !== 2) throw damaged(`${extents.name} is not two numbers`);
  const shape = Array.from(readValues(extents));
  const labels = readLabels(file, name, shape, options);
  const [title, arrays, [cols, rows]] = [describeValue(name), { data, indices, indptr }, shape];
  // Features by cells, compressed by columns, is cells by features, compressed by rows.
  const read = (): Stored =>
    selectFeatures(readCompressed(title, shape, arrays, true).values as SparseRows, labels, options.featureType);
  const kept = chooseFeatures({ rows, cols }, labels, options.featureType);
  const lines = {
    name: title,
    shape: [rows, cols],
    isByColumns: false,
    arrays,
    kept: kept.length < cols ? kept : undefined,
  };
  return {
    read,
    lines: { ...lines, labels: { rowNames: labels.barcodes, columns: kept.map((j) => labels.names[j]) } },
  };
}
