// The five layouts that scipy.sparse.save_npz writes, each as a few arrays in a .npz file.
import { describeValue, ValidationError } from '../../core/errors.js';
import { damaged, latin1 } from '../binary/bytes.js';
import { readCompressed, readIndices, readValues, requirePointers, requireRoom } from '../binary/matrices.js';
import { countOf } from '../binary/numbers.js';
import type { ZipEntry } from '../binary/zip.js';
import type { Stored } from '../labelled.js';
import { BYTES_PER_ENTRY, Triplets } from '../market/triplets.js';
import { openArray, readHeader } from './npy.js';

const NAME = 'the sparse matrix';

type Part = ReturnType<typeof openArray>;

/** Gives each stored value's place. `k` is the value's position in `data`, counted by rows. */
type Layout = (
  part: (name: string) => Part,
  data: number[],
  shape: number[],
  place: (row: number, col: number, k: number) => void,
) => void;

const LAYOUTS: Partial<Record<string, Layout>> = {
  coo(part, data, _, place) {
    const [rows, cols] = [readIndices(part('row')), readIndices(part('col'))];
    if (data.length !== 1 || rows.length !== data[0] || cols.length !== data[0]) throw mismatch();
    rows.forEach((row, k) => place(row, cols[k], k));
  },
  dia(part, data, [rows, cols], place) {
    const offsets = readIndices(part('offsets'));
    if (data.length !== 2 || offsets.length !== data[0]) throw mismatch();
    offsets.forEach((offset, diagonal) => {
      const end = Math.min(cols, data[1], rows + offset);
      for (let col = Math.max(0, offset); col < end; col++) place(col - offset, col, diagonal * data[1] + col);
    });
  },
  bsr(part, data, [rows], place) {
    const [indices, indptr] = [readIndices(part('indices')), readIndices(part('indptr'))];
    const [blocks, height, width] = data;
    if (data.length !== 3 || indices.length !== blocks) throw mismatch();
    requirePointers(NAME, indptr, rows / height, blocks);
    for (let band = 0, k = 0; band < rows / height; band++) {
      for (let block = indptr[band]; block < indptr[band + 1]; block++) {
        for (let cell = 0; cell < height * width; cell++) {
          place(band * height + Math.floor(cell / width), indices[block] * width + (cell % width), k++);
        }
      }
    }
  },
};

const mismatch = (): Error => damaged(`the arrays of ${NAME} differ in length`);

/** Where entry k of an array, counted by rows, lies when the array is stored by columns. */
function positionByColumns(k: number, shape: readonly number[]): number {
  let position = 0;
  for (let axis = shape.length - 1; axis >= 0; k = Math.floor(k / shape[axis--])) {
    position = position * shape[axis] + (k % shape[axis]);
  }
  return position;
}

/** Three letters, as bytes or as UTF-32. */
function readFormat({ open, size }: ZipEntry): string {
  const cursor = open();
  readHeader(cursor, '"format"');
  return latin1(cursor.take(Math.min(64, size - cursor.position), '"format"')).replaceAll('\0', '');
}

/** Whether the arrays of a .npz file are the parts of a sparse matrix. */
export function isScipySparse(arrays: readonly ZipEntry[]): boolean {
  return ['format', 'shape', 'data'].every((part) => arrays.some(({ name }) => name === part));
}

/** Reads the sparse matrix that the arrays make up. */
export function readScipySparse(arrays: readonly ZipEntry[]): Stored {
  const entry = (wanted: string): ZipEntry => {
    const found = arrays.find(({ name }) => name === wanted);
    if (!found) throw damaged(`${NAME} lacks "${wanted}"`);
    return found;
  };
  const part = (name: string): Part => openArray(entry(name).open(), `"${name}"`);
  const format = readFormat(entry('format'));
  if (countOf(part('shape')) !== 2) throw new ValidationError(`${NAME} does not have two dimensions. Reshape it.`);
  const shape = Array.from(readValues(part('shape')));
  const data = part('data');
  if (format === 'csr' || format === 'csc') {
    return readCompressed(NAME, shape, { data, indices: part('indices'), indptr: part('indptr') }, format === 'csc');
  }
  if (!Object.hasOwn(LAYOUTS, format)) {
    throw new ValidationError(`The sparse format ${describeValue(format)} is not supported. Save it after tocsr().`);
  }
  requireRoom(NAME, shape, countOf(data), BYTES_PER_ENTRY + 16);
  const [rows, cols] = shape;
  const values = readValues(data);
  const triplets = new Triplets(values.length);
  LAYOUTS[format]?.(part, data.shape, shape, (row, col, k) => {
    if (row < 0 || row >= rows || col < 0 || col >= cols) throw damaged(`${NAME} has an entry outside its shape`);
    triplets.add(row, col, values[data.isByColumns ? positionByColumns(k, data.shape) : k]);
  });
  return { values: { rows, cols, ...triplets.compress(rows) }, isByColumns: false };
}
