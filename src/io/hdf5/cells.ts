// HDF5's types, and their values as text.
import type { Metadata } from 'h5wasm';
import { fieldsOf } from '../binary/bytes.js';
import { decodeNumbers, isReadable, type NumberType } from '../binary/numbers.js';
import { keptText } from '../names.js';

const CLASSES = { integer: 0, float: 1, string: 3, bitfield: 4, enumeration: 8 };
const PADDED_WITH_SPACES = 2;

let decoder: TextDecoder | undefined;

/** The text before the first zero byte. Writers put UTF-8 also where they declare ASCII. */
export function decodeText(bytes: Uint8Array): string {
  const end = bytes.indexOf(0);
  return keptText((decoder ??= new TextDecoder()).decode(end < 0 ? bytes : bytes.subarray(0, end)));
}

/** Whether a type's values are texts, or numbers whose bytes are in the file as the library would hand them over. */
export function isPlain({ type, size, littleEndian }: Metadata): boolean {
  return type === CLASSES.string || (Object.values(CLASSES).includes(type) && (littleEndian || size === 1));
}

/** The type of real numbers, booleans and other enumerations, and otherwise undefined. */
export function numberTypeOf({ type, size, signed }: Metadata): NumberType | undefined {
  const isWhole = type === CLASSES.integer || type === CLASSES.enumeration || type === CLASSES.bitfield;
  // The library hands over every number as little-endian.
  const found: NumberType = { kind: !isWhole ? 'f' : signed ? 'i' : 'u', bytes: size };
  return (isWhole || type === CLASSES.float) && isReadable(found) ? found : undefined;
}

/** A field of a record: its type, and where it lies in the record. */
type Member = Metadata & { offset: number };

/** The field of that name, in a type of records. */
export function memberOf({ compound_type: records }: Metadata, field: string | undefined): Member | undefined {
  return records?.members.find(({ name }) => name === field);
}

/** The bytes of one field, from slabs of records that have `recordBytes` each. */
export function* fieldOfEach(
  slabs: Iterable<Uint8Array>,
  recordBytes: number,
  { offset, size }: Member,
): Generator<Uint8Array> {
  for (const slab of slabs) {
    const bytes = new Uint8Array((slab.length / recordBytes) * size);
    for (let from = offset, to = 0; to < bytes.length; from += recordBytes, to += size) {
      bytes.set(slab.subarray(from, from + size), to);
    }
    yield bytes;
  }
}

/** The fewest digits that give the same float32: 0.1, and not 0.10000000149011612. */
function formatSingle(value: number): string {
  for (let digits = 6; digits < 9; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return String(short);
  }
  return String(Number(value.toPrecision(9)));
}

/** Gives the text of the value at `at` in the library's memory. A missing number is the empty text. */
export type CellReader = (heap: Uint8Array, at: number) => string;

/** How values of a type become text, or undefined where they can't. */
export function cellReaderOf(metadata: Metadata): CellReader | undefined {
  const { size, vlen, signed } = metadata;
  if (metadata.type === CLASSES.string) {
    return (heap, at) => {
      const start = vlen ? fieldsOf(heap).getUint32(at, true) : at;
      if (vlen && start === 0) return '';
      const text = decodeText(heap.subarray(start, vlen ? undefined : start + size));
      return metadata.strpad === PADDED_WITH_SPACES ? text.trimEnd() : text;
    };
  }
  const type = numberTypeOf(metadata);
  if (!type) return undefined;
  if (metadata.type === CLASSES.integer && size === 8) {
    return (heap, at) => String(fieldsOf(heap)[signed ? 'getBigInt64' : 'getBigUint64'](at, true));
  }
  // h5py's booleans are an enumeration, and are spelled here as pandas prints them.
  const spell = (name: string): string => (name === 'TRUE' ? 'True' : name === 'FALSE' ? 'False' : name);
  const members = new Map(
    Object.entries(metadata.enum_type?.members ?? {}).map(([name, value]) => [value, spell(name)]),
  );
  const format = type.kind === 'f' && size === 4 ? formatSingle : String;
  const room = new Float64Array(1);
  return (heap, at) => {
    const value = decodeNumbers(heap.subarray(at, at + size), type, room)[0];
    return Number.isNaN(value) ? '' : (members.get(value) ?? format(value));
  };
}
