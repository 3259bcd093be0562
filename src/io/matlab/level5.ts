// MAT-files of level 5, which `save -v6` and `-v7` write, after MathWorks' "MAT-File Format".
import { describeValue, ValidationError } from '../../core/errors.js';
import type { ByteSource } from '../../host/files.js';
import { Cursor, damaged, fieldsAt, latin1, piecesOf, truncated } from '../binary/bytes.js';
import { inflate, MAX_INFLATION } from '../binary/inflate.js';
import { compressed, readDense, readIndices, readValues, requireRoom, SPARSE_BYTES } from '../binary/matrices.js';
import { countOf } from '../binary/numbers.js';
import type { Stored } from '../labelled.js';
import { COMPRESSED, Elements, MATRIX } from './elements.js';
import { MAX_DEPTH, readVariable, unreadable, type Variable } from './variables.js';

const HEADER_BYTES = 128;
const CLASSES = { struct: 2, sparse: 5, lastNumeric: 15, opaque: 17 };
const FLAGS = { logical: 0x200, complex: 0x800 };
const OTHER_CLASSES: Partial<Record<number, string>> = {
  1: 'a cell array',
  2: 'an array of structs',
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

function readArray(elements: Elements, head: Head, name: string): Stored {
  if (head.classId === CLASSES.sparse) return readSparse(elements, head, name);
  // The stored type may be narrower than the class: small whole doubles are kept as bytes.
  const array = elements.numbers(name);
  if (countOf(array) !== countOf(head)) {
    throw damaged(`${name} is ${head.shape.join(' × ')}, and has ${countOf(array)} values`);
  }
  return readDense({ ...array, shape: head.shape }, true);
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

/** The array whose head has been read, or the fields within it. `reopen` starts the stream again, to read one later. */
function* variablesIn(elements: Elements, head: Head, path: string[], reopen: () => Elements): Generator<Variable> {
  const { classId, flags } = head;
  const name = path.join('.');
  if (classId === CLASSES.struct && countOf(head) === 1 && path.length < MAX_DEPTH) {
    for (const field of readFieldNames(elements)) {
      if (elements.next().length === 0) continue;
      const inner = elements.inner();
      yield* variablesIn(inner, readHead(inner), [...path, field], reopen);
    }
  } else if (classId < CLASSES.sparse || classId > CLASSES.lastNumeric) {
    yield unreadable(name, OTHER_CLASSES[classId] ?? `of the unknown class ${classId}`);
  } else if (flags & FLAGS.complex) yield unreadable(name, 'complex');
  else if (countOf(head) === 0) yield unreadable(name, 'empty');
  else {
    const place = elements.place();
    const read = (): Stored => {
      const again = reopen().resume(place);
      const stored = readArray(again, head, describeValue(name));
      again.cursor.finish();
      return stored;
    };
    yield { name, read };
  }
}

/** Reads a variable of a level 5 file. The others are unpacked only as far as their names. */
export function readLevel5(source: ByteSource, key: string | undefined): Stored {
  if (source.size < HEADER_BYTES) throw truncated('its header');
  const mark = latin1(source.read(124, 4));
  if (mark !== '\0\x01IM' && mark !== '\x01\0MI') {
    if (mark === '\0\x02IM') throw truncated('its HDF5 content');
    throw new ValidationError("The file is damaged, or of a version of MATLAB's format that is not supported.");
  }
  const isBigEndian = mark.endsWith('MI');
  const variables: Variable[] = [];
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
    const elements = outer.inner();
    const head = readHead(elements);
    // A nameless array holds the insides of objects.
    if (head.name === '') continue;
    for (const variable of variablesIn(elements, head, [head.name], open)) variables.push(variable);
  }
  return readVariable(variables, key);
}
