// NumPy's .npy, versions 1 to 3: a signature, a header that is a Python dictionary, and the array's bytes.
import { describeValue, ValidationError } from '../../core/errors.js';
import type { ByteSource, FileSource } from '../../host/files.js';
import { readAlongAxes } from '../binary/axes.js';
import { Cursor, damaged, fieldsOf, latin1, piecesOf } from '../binary/bytes.js';
import { matrixShape } from '../binary/matrices.js';
import { type DataOptions, requireApplicable } from '../data-options.js';
import { runAt } from '../binary/read-ahead.js';
import type { Unread } from '../unread.js';
import { arrayAt, countOf, isReadable, type NumberType, type StoredArray } from '../binary/numbers.js';
import type { Stored } from '../labelled.js';

/** NumPy's own limit is 10,000; only records of many fields come near either. */
const MAX_HEADER_BYTES = 2 ** 20;

const OTHER_TYPES: Partial<Record<string, string>> = {
  O: 'pickled Python objects, which are never loaded. Save it with astype(float)',
  c: 'complex numbers. Save its real part, or its magnitude',
  '[': 'records. Save the numeric fields as a plain array, or as CSV',
  S: 'text, not numbers',
  U: 'text, not numbers',
  M: 'dates, not numbers',
  m: 'durations, not numbers',
};

/** What the header of an array says. */
export interface NpyHeader {
  /** NumPy's code for the type, such as `<f8`, or `[` for records. */
  descr: string;
  shape: number[];
  isByColumns: boolean;
}

/** Reads the header, and leaves the cursor at the array's bytes. */
export function readHeader(cursor: Cursor, name: string): NpyHeader {
  const what = `the header of ${name}`;
  const start = cursor.take(8, what);
  if (latin1(start.subarray(0, 6)) !== '\x93NUMPY') throw damaged(`${name} lacks NumPy's signature`);
  const version = start[6];
  if (version < 1 || version > 3) throw new ValidationError(`Version ${version} of NumPy's format is not supported.`);
  const field = fieldsOf(cursor.take(version === 1 ? 2 : 4, what));
  const length = version === 1 ? field.getUint16(0, true) : field.getUint32(0, true);
  if (length > MAX_HEADER_BYTES) throw damaged(`${what} claims ${length} bytes`);
  const text = latin1(cursor.take(length, what));

  const descr = /['"]descr['"]\s*:\s*(?:['"]([^'"]+)['"]|(\[))/.exec(text);
  const order = /['"]fortran_order['"]\s*:\s*(True|False)/.exec(text);
  // Python 2 wrote an L after long integers.
  const shape = /['"]shape['"]\s*:\s*\(((?: *\d+L? *,){0,64}(?: *\d+L?)?) *\)/.exec(text);
  if (!descr || !order || !shape || !text.trimEnd().endsWith('}')) throw damaged(`${what} is ${describeValue(text)}`);
  return {
    descr: descr[1] ?? descr[2],
    shape: (shape[1].match(/\d+/g) ?? []).map(Number),
    isByColumns: order[1] === 'True',
  };
}

/** The type of an array of real numbers or booleans, and otherwise undefined. */
export function numberTypeOf({ descr }: NpyHeader): NumberType | undefined {
  const [, order, kind, bytes] = /^([<>|=]?)([biuf])(\d+)$/.exec(descr) ?? [];
  const type = { kind: kind === 'b' ? 'u' : kind, bytes: Number(bytes), isBigEndian: order === '>' } as NumberType;
  return isReadable(type) ? type : undefined;
}

/** The array of numbers at the cursor. Reading it runs the cursor to its end. */
export function openArray(cursor: Cursor, name: string): StoredArray & NpyHeader {
  const header = readHeader(cursor, name);
  const type = numberTypeOf(header);
  if (!type) {
    const kind = OTHER_TYPES[header.descr.replace(/^[<>|=]/, '')[0]];
    throw new ValidationError(
      `${name} holds ${kind ?? `the type ${describeValue(header.descr)}, which is not supported`}.`,
    );
  }
  const array = arrayAt(cursor, name, header.shape, type);
  return {
    ...header,
    ...array,
    *pieces() {
      yield* array.pieces();
      cursor.finish();
    },
  };
}

/** Finds the array of a .npy file. */
export function openNpy(source: ByteSource, options: DataOptions): Unread {
  requireApplicable(options, 'a .npy file', ['sampleAxes']);
  const cursor = new Cursor(piecesOf(source), source.size);
  const array = openArray(cursor, 'the array');
  const [start, length] = [cursor.position, countOf(array) * array.type.bytes];
  if (start + length < source.size) {
    throw new ValidationError(
      'Bytes follow the array: the file is damaged, or has several arrays. Save those with np.savez.',
    );
  }
  const { name, isByColumns } = array;
  const read = (): Stored => readAlongAxes(array, isByColumns, options.sampleAxes);
  if (options.sampleAxes || array.shape.length > 2) return { read };
  const arrays = { ...array, again: (file: FileSource) => runAt(file, start, length) };
  return { read, lines: { name, shape: matrixShape(array), isByColumns, arrays, labels: {} } };
}
