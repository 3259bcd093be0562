// MAT-files of version 7.3: HDF5, with each variable's class in an attribute and its dimensions reversed.
import { describeValue } from '../../core/errors.js';
import { readAlongAxes, requireNoAxes } from '../binary/axes.js';
import { damaged } from '../binary/bytes.js';
import { readCompressed, readValues } from '../binary/matrices.js';
import { countOf, type StoredArray } from '../binary/numbers.js';
import type { DataOptions } from '../data-options.js';
import type { Hdf5File } from '../hdf5/file.js';
import type { Stored } from '../labelled.js';
import { readVariable, unreadable, type Value } from './variables.js';

const NUMERIC_CLASS = /^(double|single|logical|u?int(8|16|32|64))$/;
/** The group that holds the members of cell and struct arrays. The arrays hold their addresses. */
const MEMBERS = '#refs#';
const NOTHING: StoredArray = { name: '', shape: [0], type: { kind: 'u', bytes: 1 }, pieces: () => [] };

function readSparse(file: Hdf5File, path: string, name: string, shape: number[]): Stored {
  // A sparse matrix of zeros has only its pointers.
  const [data, indices] = ['data', 'ir'].map((part) =>
    file.has(`${path}/${part}`) ? file.array(`${path}/${part}`) : NOTHING,
  );
  return readCompressed(name, shape, { data, indices, indptr: file.array(`${path}/jc`) }, true);
}

function numbersAt(file: Hdf5File, path: string): Value {
  const isSparse = file.kindOf(path) === 'group';
  const values = isSparse ? `${path}/data` : path;
  if (file.has(values) && file.fields(values).length > 0) return unreadable('complex');
  const shape = isSparse
    ? [Number(file.attribute(path, 'MATLAB_sparse')?.[0]), countOf(file.array(`${path}/jc`)) - 1]
    : file.shapeOf(path).toReversed();
  return {
    kind: 'numbers',
    shape,
    read(name, sampleAxes) {
      if (!isSparse) return readAlongAxes({ ...file.array(path), name, shape }, true, sampleAxes);
      requireNoAxes(name, sampleAxes);
      return readSparse(file, path, name, shape);
    },
  };
}

/** The values of a file, each looked at when it is first asked for. */
class Values {
  private readonly addresses = new Map<string, Float64Array>();
  private paths?: Map<number, string>;

  constructor(private readonly file: Hdf5File) {}

  at(path: string): Value {
    const { file } = this;
    const className = this.classOf(path);
    if (className === undefined) return unreadable('without a class');
    if (file.attribute(path, 'MATLAB_empty')?.[0] === '1') return unreadable('empty');
    if (NUMERIC_CLASS.test(className)) return numbersAt(file, path);
    if (className === 'cell') {
      return { kind: 'cell array', shape: file.shapeOf(path).toReversed(), member: (i) => this.memberOf(path, i) };
    }
    if (className !== 'struct') return unreadable(`of the class ${describeValue(className)}`);
    const fields = file.names(path);
    const pathOf = (field: number): string => `${path}/${fields[field]}`;
    // In a struct array, each field is an array of addresses, which has no class.
    if (fields.length === 0 || this.classOf(pathOf(0)) !== undefined || file.kindOf(pathOf(0)) !== 'dataset') {
      return { kind: 'struct', fields, member: (field) => this.at(pathOf(field)) };
    }
    return {
      kind: 'struct array',
      shape: file.shapeOf(pathOf(0)).toReversed(),
      member: (i) => ({ kind: 'struct', fields, member: (field) => this.memberOf(pathOf(field), i) }),
    };
  }

  private classOf(path: string): string | undefined {
    return this.file.attribute(path, 'MATLAB_class')?.[0];
  }

  private memberOf(array: string, index: number): Value {
    const { file } = this;
    // The library would search the whole file for the path of each address.
    this.paths ??= new Map(
      file.names(MEMBERS).map((name) => [file.addressOf(`${MEMBERS}/${name}`), `${MEMBERS}/${name}`]),
    );
    const addresses = this.addresses.get(array) ?? readValues(file.references(array));
    this.addresses.set(array, addresses);
    const path = this.paths.get(addresses[index]);
    if (path === undefined) throw damaged(`member ${index + 1} of ${describeValue(array)} is not in it`);
    return this.at(path);
  }
}

/** Reads a value of a version 7.3 file. */
export function readLevel7(file: Hdf5File, options: DataOptions): Stored {
  const values = new Values(file);
  // "#subsystem#" holds the insides of objects.
  const fields = file.names('/').filter((name) => !name.startsWith('#'));
  return readVariable({ kind: 'struct', fields, member: (i) => values.at(fields[i]) }, options);
}
