// AnnData's data frames: groups of columns since version 0.7, and arrays of records before.
import { describeValue, ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import { damaged } from '../binary/bytes.js';
import { readIndices, readValues } from '../binary/matrices.js';
import type { StoredArray } from '../binary/numbers.js';
import type { Hdf5File } from '../hdf5/file.js';
import { requireLabelLengths, requireTextRoom } from '../matrix-limits.js';

/** A cell of a categorical column only points to its text. */
const HEAP_BYTES_PER_CODE = 8;

/** Where a column's parts are. */
interface Column {
  name: string;
  /** Its dataset, and its field there if that holds records. */
  values: string;
  field?: string;
  /** The dataset that is true where a value is missing. */
  mask?: string;
  /** What the values are codes for. */
  categories?: string;
}

/** A column of plain values, or of nullable ones. */
function plainColumn(file: Hdf5File, path: string, name: string = path): Column {
  if (file.kindOf(path) !== 'group') return { name, values: path };
  if (file.has(`${path}/mask`)) return { name, values: `${path}/values`, mask: `${path}/mask` };
  const encoding = describeValue(file.attribute(path, 'encoding-type')?.[0] ?? 'unknown');
  throw new ValidationError(`${describeValue(path)} has the encoding ${encoding}, which is not supported.`);
}

function columnOf(file: Hdf5File, frame: string, name: string): Column {
  if (file.kindOf(frame) === 'dataset') {
    const categories = `uns/${name}_categories`;
    return { name, values: frame, field: name, categories: file.has(categories) ? categories : undefined };
  }
  const path = `${frame}/${name}`;
  // Version 0.7 kept the categories apart from their codes.
  const [values, categories] =
    file.kindOf(path) === 'group' ? [`${path}/codes`, `${path}/categories`] : [path, `${frame}/__categories/${name}`];
  return file.has(categories) ? { name, values, categories } : plainColumn(file, path, name);
}

function indexOf(file: Hdf5File, frame: string): string {
  return file.kindOf(frame) === 'dataset' ? file.fields(frame)[0] : (file.attribute(frame, '_index')?.[0] ?? '_index');
}

/** A frame's columns, without its index. Each must have `length` values. */
function columnsOf(file: Hdf5File, frame: string, length: number): Column[] {
  const index = indexOf(file, frame);
  const names =
    file.kindOf(frame) === 'dataset'
      ? file.fields(frame).slice(1)
      : (file.attribute(frame, 'column-order') ??
        file.names(frame).filter((name) => name !== index && name !== '__categories'));
  const columns = names.map((name) => columnOf(file, frame, name));
  for (const { values } of columns) file.requireLength(values, length);
  return columns;
}

/** Puts `missing` in the cells that a column's mask marks. */
function applyMask<Cell>(
  file: Hdf5File,
  { mask }: Column,
  cells: { [i: number]: Cell; length: number },
  missing: Cell,
): void {
  if (mask === undefined) return;
  file.requireLength(mask, cells.length);
  readValues(file.array(mask)).forEach((isMissing, i) => isMissing && (cells[i] = missing));
}

/** A negative code is a missing value. */
function decodeCategories(array: StoredArray, categories: readonly string[]): string[] {
  const codes = readIndices(array);
  requireTextRoom(`${array.name} claims ${plural(codes.length, 'value')}`, HEAP_BYTES_PER_CODE * codes.length);
  let characters = 0;
  const cells = Array.from(codes, (code) => {
    const category = code < 0 ? '' : categories[code];
    if (category === undefined) throw damaged(`${array.name} has the code ${code}, and no category for it`);
    characters += category.length;
    return category;
  });
  requireLabelLengths(array.name, cells.length, characters);
  return cells;
}

function readTexts(file: Hdf5File, column: Column): string[] {
  const { values, field, categories } = column;
  if (categories) return decodeCategories(file.array(values, field), readTexts(file, plainColumn(file, categories)));
  const cells = file.texts(values, field);
  applyMask(file, column, cells, '');
  return cells;
}

/** The number of a frame's rows, by its index. */
export function lengthOf(file: Hdf5File, frame: string): number {
  return file.shapeOf(columnOf(file, frame, indexOf(file, frame)).values)[0] ?? 1;
}

/** The names of a frame's `length` rows, or null where the file lacks the frame. */
export function readIndex(file: Hdf5File, frame: string, length: number): string[] | null {
  if (!file.has(frame)) return null;
  const index = columnOf(file, frame, indexOf(file, frame));
  file.requireLength(index.values, length);
  return readTexts(file, index);
}

/** A frame's columns as text, by name. Each must have `length` values. */
export function readColumns(file: Hdf5File, frame: string, length: number): Record<string, string[]> {
  return Object.fromEntries(
    columnsOf(file, frame, length).map((column) => [column.name.normalize(), readTexts(file, column)]),
  );
}

/** A frame's columns of numbers, not yet read. Text and categories are left out. A missing value is NaN. */
export function numericColumns(file: Hdf5File, frame: string): { name: string; read(): Float64Array }[] {
  return columnsOf(file, frame, lengthOf(file, frame))
    .filter(({ values, field, categories }) => !categories && file.holdsNumbers(values, field))
    .map((column) => ({
      name: column.name.normalize(),
      read() {
        const cells = readValues(file.array(column.values, column.field));
        applyMask(file, column, cells, NaN);
        return cells;
      },
    }));
}
