// AnnData's data frames: groups of columns since version 0.7, and arrays of records before.
import { describeValue, ValidationError } from '../../core/errors.js';
import { damaged } from '../binary/bytes.js';
import { readIndices, readValues } from '../binary/matrices.js';
import type { Hdf5File } from '../hdf5/file.js';

/** A negative code is a missing value. */
function decodeCategories(path: string, codes: ArrayLike<number>, categories: readonly string[]): string[] {
  return Array.from(codes, (code) => {
    const category = code < 0 ? '' : categories[code];
    if (category === undefined) throw damaged(`${describeValue(path)} has the code ${code}, and no category for it`);
    return category;
  });
}

/** Plain values, or nullable ones, which have a mask that is true where they are missing. */
function readPlain(file: Hdf5File, path: string): string[] {
  if (file.kindOf(path) !== 'group') return file.texts(path);
  if (!file.has(`${path}/mask`)) {
    const encoding = describeValue(file.attribute(path, 'encoding-type')?.[0] ?? 'unknown');
    throw new ValidationError(`${describeValue(path)} has the encoding ${encoding}, which is not supported.`);
  }
  const [values, mask] = [file.texts(`${path}/values`), readValues(file.array(`${path}/mask`))];
  if (mask.length !== values.length) throw damaged(`the mask of ${describeValue(path)} has the wrong length`);
  return values.map((value, i) => (mask[i] ? '' : value));
}

function readColumn(file: Hdf5File, frame: string, name: string): string[] {
  const path = `${frame}/${name}`;
  // Version 0.7 kept the categories apart from their codes.
  const [codes, categories] =
    file.kindOf(path) === 'group' ? [`${path}/codes`, `${path}/categories`] : [path, `${frame}/__categories/${name}`];
  if (!file.has(categories)) return readPlain(file, path);
  return decodeCategories(path, readIndices(file.array(codes)), readPlain(file, categories));
}

function readField(file: Hdf5File, frame: string, name: string): string[] {
  const [cells, categories] = [file.texts(frame, name), `uns/${name}_categories`];
  return file.has(categories) ? decodeCategories(name, cells.map(Number), file.texts(categories)) : cells;
}

const indexOf = (file: Hdf5File, frame: string): string => file.attribute(frame, '_index')?.[0] ?? '_index';

/** The names of a frame's rows, or null where the file lacks the frame. */
export function readIndex(file: Hdf5File, frame: string): string[] | null {
  if (!file.has(frame)) return null;
  if (file.kindOf(frame) === 'dataset') return file.texts(frame, file.fields(frame)[0]);
  return readColumn(file, frame, indexOf(file, frame));
}

/** A frame's columns as text, by name. */
export function readColumns(file: Hdf5File, frame: string): Record<string, string[]> {
  if (file.kindOf(frame) === 'dataset') {
    return Object.fromEntries(
      file
        .fields(frame)
        .slice(1)
        .map((name) => [name, readField(file, frame, name)]),
    );
  }
  const names =
    file.attribute(frame, 'column-order') ??
    file.names(frame).filter((name) => name !== indexOf(file, frame) && name !== '__categories');
  return Object.fromEntries(names.map((name) => [name.normalize(), readColumn(file, frame, name)]));
}
