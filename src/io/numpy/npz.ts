import { describeValue } from '../../core/errors.js';
import { readAlongAxes, requireNoAxes } from '../binary/axes.js';
import type { ZipEntry } from '../binary/zip.js';
import { choose } from '../choose.js';
import type { DataOptions } from '../data-options.js';
import type { Stored } from '../labelled.js';
import { numberTypeOf, openArray, readHeader } from './npy.js';
import { isScipySparse, readScipySparse } from './scipy-sparse.js';

/** Reads an array of a .npz file, or the sparse matrix that SciPy has saved as one. */
export function readNpz(entries: readonly ZipEntry[], { key, sampleAxes }: DataOptions): Stored {
  const arrays = entries
    .filter(({ name }) => name.endsWith('.npy'))
    .map((entry) => ({ ...entry, name: entry.name.slice(0, -'.npy'.length) }));
  if (key === undefined && isScipySparse(arrays)) {
    requireNoAxes('the matrix', sampleAxes);
    return readScipySparse(arrays);
  }
  const isNumeric = ({ name, open }: ZipEntry): boolean =>
    Boolean(numberTypeOf(readHeader(open(), describeValue(name))));
  const { name, open } = choose(arrays, key, 'array', isNumeric);
  const array = openArray(open(), describeValue(name));
  return readAlongAxes(array, array.isByColumns, sampleAxes);
}
