// MAT-files of version 7.3: HDF5, with each variable's class in an attribute and its dimensions reversed.
import { describeValue } from '../../core/errors.js';
import { readCompressed, readDense } from '../binary/matrices.js';
import { countOf, type StoredArray } from '../binary/numbers.js';
import type { Hdf5File } from '../hdf5/file.js';
import type { Stored } from '../labelled.js';
import { MAX_DEPTH, readVariable, unreadable, type Variable } from './variables.js';

const NUMERIC_CLASS = /^(double|single|logical|u?int(8|16|32|64))$/;
/** Hard links can make a few groups into a tree without end. */
const MAX_NODES = 100_000;
const NOTHING: StoredArray = { name: '', shape: [0], type: { kind: 'u', bytes: 1 }, pieces: () => [] };

function readArray(file: Hdf5File, path: string, name: string): Stored {
  if (file.kindOf(path) === 'group') {
    // A sparse matrix of zeros has only its pointers.
    const [data, indices] = ['data', 'ir'].map((part) =>
      file.has(`${path}/${part}`) ? file.array(`${path}/${part}`) : NOTHING,
    );
    const indptr = file.array(`${path}/jc`);
    const shape = [Number(file.attribute(path, 'MATLAB_sparse')?.[0]), countOf(indptr) - 1];
    return readCompressed(name, shape, { data, indices, indptr }, true);
  }
  const array = file.array(path);
  return readDense({ ...array, name, shape: array.shape.toReversed() }, true);
}

/** Reads a variable of a version 7.3 file. */
export function readLevel7(file: Hdf5File, key: string | undefined): Stored {
  const variables: Variable[] = [];
  // "#refs#" and "#subsystem#" hold the insides of cells and objects.
  const queue = file.names('/').flatMap((name) => (name.startsWith('#') ? [] : [[name]]));
  for (const names of queue) {
    const [path, name] = [names.join('/'), names.join('.')];
    const className = file.attribute(path, 'MATLAB_class')?.[0];
    const isGroup = file.kindOf(path) === 'group';
    const values = isGroup ? `${path}/data` : path;
    if (className === 'struct' && isGroup && names.length < MAX_DEPTH && queue.length < MAX_NODES) {
      for (const field of file.names(path)) queue.push([...names, field]);
    } else if (className === undefined) {
      variables.push(unreadable(name, 'a field of an array of structs, or has no class'));
    } else if (!NUMERIC_CLASS.test(className)) {
      variables.push(unreadable(name, `of the class ${describeValue(className)}`));
    } else if (file.attribute(path, 'MATLAB_empty')?.[0] === '1') variables.push(unreadable(name, 'empty'));
    else if (file.has(values) && file.fields(values).length > 0) variables.push(unreadable(name, 'complex'));
    else variables.push({ name, read: () => readArray(file, path, describeValue(name)) });
  }
  return readVariable(variables, key);
}
