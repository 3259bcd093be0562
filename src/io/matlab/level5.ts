// MAT-files of level 5, which `save -v6` and `-v7` write, after MathWorks' "MAT-File Format".
import { ValidationError } from '../../core/errors.js';
import type { ByteSource } from '../../host/files.js';
import { readAlongAxes, requireNoAxes } from '../binary/axes.js';
import { Cursor, damaged, fieldsAt, latin1, piecesOf, truncated } from '../binary/bytes.js';
import { inflate, MAX_INFLATION } from '../binary/inflate.js';
import { compressed, readIndices, readValues, requireRoom, SPARSE_BYTES } from '../binary/matrices.js';
import { countOf } from '../binary/numbers.js';
import type { DataOptions } from '../data-options.js';
import type { Stored } from '../labelled.js';
import { uniqueNames } from '../names.js';
import { COMPRESSED, Elements, MATRIX } from './elements.js';
import { readVariable, unreadable, type Value } from './variables.js';

const HEADER_BYTES = 128;
const CLASSES = { cell: 1, struct: 2, sparse: 5, lastNumeric: 15, opaque: 17 };
const FLAGS = { logical: 0x200, complex: 0x800 };
const OTHER_CLASSES: Partial<Record<number, string>> = {
  3: 'an object',
  4: 'text',
  16: 'a function handle',
  17: 'a table, a string or another object',
};

/** What opens every array. */
interface Head {
  classId: number;
  flags: number;
  shape: number[];
  name: string;
}

function readHead(elements: Elements): Head {
  const [flags] = elements.integers();
  const classId = flags & 0xff;
  const shape = classId === CLASSES.opaque ? [] : elements.integers();
  return { classId, flags, shape, name: new TextDecoder().decode(elements.bytes()) };
}

function readSparse(elements: Elements, { shape, flags }: Head, name: string): Stored {
  const rowIndices = elements.numbers(name);
  requireRoom(name, shape, countOf(rowIndices), SPARSE_BYTES);
  const indices = readIndices(rowIndices);
  const indptr = readIndices(elements.numbers(name));
  // MATLAB writes a logical's values as bytes, under the tag of doubles.
  const data = readValues(elements.numbers(name, flags & FLAGS.logical ? (indptr.at(-1) ?? 0) : undefined));
  return compressed(name, shape, { data, indices, indptr }, true);
}

function readArray(elements: Elements, head: Head, name: string, sampleAxes?: readonly number[]): Stored {
  if (head.classId === CLASSES.sparse) {
    requireNoAxes(name, sampleAxes);
    return readSparse(elements, head, name);
  }
  // The stored type may be narrower than the class: small whole doubles are kept as bytes.
  const array = elements.numbers(name);
  if (countOf(array) !== countOf(head)) {
    throw damaged(`${name} is ${head.shape.join(' × ')}, and has ${countOf(array)} values`);
  }
  return readAlongAxes({ ...array, shape: head.shape }, true, sampleAxes);
}

function readFieldNames(elements: Elements): string[] {
  const [length] = elements.integers();
  const names = elements.bytes();
  if (names.length > 0 && !(length > 0 && names.length % length === 0)) {
    throw damaged("a struct's fields have no names");
  }
  return Array.from(
    { length: names.length && names.length / length },
    (_, i) => new TextDecoder().decode(names.subarray(i * length, (i + 1) * length)).split('\0', 1)[0],
  );
}

/** Gives the arrays that are left among `elements` by their index, which must rise from call to call. */
function membersIn(elements: Elements, reopen: () => Elements): (index: number) => Value {
  let passed = 0;
  return (index) => {
    for (; passed < index; passed++) elements.next();
    passed++;
    return elements.next().length === 0 ? unreadable('empty') : valueIn(elements.inner(), reopen);
  };
}

/** The array that `elements` make up. `reopen` starts the stream again, to read its numbers later. */
function valueIn(elements: Elements, reopen: () => Elements): Value {
  const head = readHead(elements);
  const { classId, flags, shape } = head;
  const isNumeric = classId >= CLASSES.sparse && classId <= CLASSES.lastNumeric;
  if (!isNumeric && classId !== CLASSES.cell && classId !== CLASSES.struct) {
    return unreadable(OTHER_CLASSES[classId] ?? `of the unknown class ${classId}`);
  }
  if (countOf(head) === 0) return unreadable('empty');
  if (classId === CLASSES.cell) return { kind: 'cell array', shape, member: membersIn(elements, reopen) };
  if (classId === CLASSES.struct) {
    // Names that were cut to a fixed length may repeat.
    const fields = uniqueNames(readFieldNames(elements));
    const member = membersIn(elements, reopen);
    const struct = (i: number): Value => ({ kind: 'struct', fields, member: (j) => member(i * fields.length + j) });
    return countOf(head) === 1 ? struct(0) : { kind: 'struct array', shape, member: struct };
  }
  if (flags & FLAGS.complex) return unreadable('complex');
  const place = elements.place();
  return {
    kind: 'numbers',
    shape,
    read(name, sampleAxes) {
      const again = reopen().resume(place);
      const stored = readArray(again, head, name, sampleAxes);
      again.cursor.finish();
      return stored;
    },
  };
}

/** Reads a value of a level 5 file. The other variables are unpacked only as far as is needed to choose it. */
export function readLevel5(source: ByteSource, options: DataOptions): Stored {
  if (source.size < HEADER_BYTES) throw truncated('its header');
  const mark = latin1(source.read(124, 4));
  if (mark !== '\0\x01IM' && mark !== '\x01\0MI') {
    if (mark === '\0\x02IM') throw truncated('its HDF5 content');
    throw new ValidationError("The file is damaged, or of a version of MATLAB's format that is not supported.");
  }
  const isBigEndian = mark.endsWith('MI');
  const fields: string[] = [];
  const openers: (() => Elements)[] = [];
  for (let at = HEADER_BYTES; at < source.size;) {
    const tag = fieldsAt(source, at, 8, 'a variable');
    const [type, length, start] = [tag.getUint32(0, !isBigEndian), tag.getUint32(4, !isBigEndian), at];
    if (type !== MATRIX && type !== COMPRESSED) throw damaged(`there is no variable at byte ${at}`);
    at += 8 + length;
    if (at > source.size) throw truncated('a variable');
    const open = (): Elements =>
      new Elements(
        type === MATRIX
          ? new Cursor(piecesOf(source, start, 8 + length), 8 + length)
          : new Cursor(inflate(piecesOf(source, start + 8, length), 'zlib', 2 ** 32 + 8), MAX_INFLATION * length),
        isBigEndian,
      );
    const outer = open();
    if (outer.next().length === 0) continue;
    const { name } = readHead(outer.inner());
    // A nameless array holds the insides of objects.
    if (name === '') continue;
    fields.push(name);
    openers.push(open);
  }
  return readVariable({ kind: 'struct', fields, member: (i) => membersIn(openers[i](), openers[i])(0) }, options);
}
