import { ValidationError } from '../../core/errors.js';
import type { FileSource } from '../../host/files.js';
import { type Cursor, fieldsOf, PIECE_BYTES } from './bytes.js';

/** How a file stores a real number. */
export interface NumberType {
  /** Signed integer, unsigned integer, or floating point. */
  kind: 'i' | 'u' | 'f';
  bytes: number;
  isBigEndian?: boolean;
}

/** An array in a file, not yet read. */
export interface StoredArray {
  /** How messages call it. */
  name: string;
  shape: number[];
  type: NumberType;
  /** Its bytes, in pieces of whole numbers. Each is valid until the next is asked for. */
  pieces(): Iterable<Uint8Array>;
  /** The same from a new opening of its file, where it can be read so. */
  again?(source: FileSource): AsyncIterable<Uint8Array>;
}

type Decoder = (bytes: Uint8Array, target: Float64Array) => void;

function typed(Typed: new (buffer: ArrayBufferLike, offset: number, length: number) => ArrayLike<number>): Decoder {
  return (bytes, target) => target.set(new Typed(bytes.buffer, bytes.byteOffset, target.length));
}

function oneByOne(size: number, read: (fields: DataView, at: number) => number): Decoder {
  return (bytes, target) => {
    const fields = fieldsOf(bytes);
    for (let i = 0; i < target.length; i++) target[i] = read(fields, size * i);
  };
}

function readHalf(fields: DataView, at: number): number {
  const bits = fields.getUint16(at, true);
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  const size = exponent < 31 ? finite : fraction === 0 ? Infinity : NaN;
  return bits >> 15 ? -size : size;
}

/** A quadruple passes for an x86 number one time in thirty, so this many different ones are no accident. */
const ENOUGH_LONG_DOUBLES = 4;

const isInRange = (head: number): boolean => Math.abs((head & 0x7fff) - 16383) < 1075;
const foreignLongDoubles = (): Error =>
  new ValidationError("The long doubles are not x86's, or are beyond float64's range. Save them as float64.");

function readLongDouble(fields: DataView, at: number): number {
  const [low, high, head] = [
    fields.getUint32(at, true),
    fields.getUint32(at + 4, true),
    fields.getUint16(at + 8, true),
  ];
  const exponent = head & 0x7fff;
  const isZero = exponent === 0 && high === 0 && low === 0;
  if (!isZero && !(high >>> 31 && (isInRange(exponent) || exponent === 0x7fff))) throw foreignLongDoubles();
  const significand = (high * 2 ** 32 + low) / 2 ** 63;
  const size = exponent === 0x7fff && significand !== 1 ? NaN : significand * 2 ** (exponent - 16383);
  return head >> 15 ? -size : size;
}

/**
 * x86's 80 bits, padded to 128 with whatever was in memory. Other processors give the same name to IEEE quadruples,
 * which must not pass for it. A round quadruple looks like a padded zero, and only the values around it tell.
 */
function decodeLongDoubles(bytes: Uint8Array, target: Float64Array): void {
  oneByOne(16, readLongDouble)(bytes, target);
  const fields = fieldsOf(bytes);
  const isInDoubt = target.some((value, i) => value === 0 && isInRange(fields.getUint16(16 * i + 14, true)));
  if (isInDoubt && new Set(target.filter(Boolean)).size < ENOUGH_LONG_DOUBLES) throw foreignLongDoubles();
}

const DECODERS: Partial<Record<string, Decoder>> = {
  i1: typed(Int8Array),
  i2: typed(Int16Array),
  i4: typed(Int32Array),
  i8: oneByOne(8, (fields, at) => fields.getInt32(at + 4, true) * 2 ** 32 + fields.getUint32(at, true)),
  u1: typed(Uint8Array),
  u2: typed(Uint16Array),
  u4: typed(Uint32Array),
  u8: oneByOne(8, (fields, at) => fields.getUint32(at + 4, true) * 2 ** 32 + fields.getUint32(at, true)),
  f2: oneByOne(2, readHalf),
  f4: typed(Float32Array),
  f8: typed(Float64Array),
  f16: decodeLongDoubles,
};

/** Whether numbers of this type can be read. */
export function isReadable({ kind, bytes }: NumberType): boolean {
  return `${kind}${bytes}` in DECODERS;
}

/** The numbers in `bytes`, at the start of `room` if that is given. */
export function decodeNumbers(bytes: Uint8Array, type: NumberType, room?: Float64Array): Float64Array {
  const size = type.bytes;
  const target = room?.subarray(0, bytes.length / size) ?? new Float64Array(bytes.length / size);
  const plain = type.isBigEndian || bytes.byteOffset % size !== 0 ? new Uint8Array(bytes) : bytes;
  // Sizes are powers of two, so this reverses the bytes of each number.
  if (type.isBigEndian) for (let i = 0; i < bytes.length; i++) plain[i] = bytes[i ^ (size - 1)];
  (DECODERS[`${type.kind}${size}`] as Decoder)(plain, target);
  return target;
}

/** The number of entries in an array. */
export function countOf({ shape }: { shape: readonly number[] }): number {
  return shape.reduce((count, extent) => count * extent, 1);
}

/** The array whose numbers are next in a stream. It can be read once. */
export function arrayAt(cursor: Cursor, name: string, shape: number[], type: NumberType): StoredArray {
  const length = countOf({ shape }) * type.bytes;
  cursor.require(length, name);
  return {
    name,
    shape,
    type,
    *pieces() {
      for (let at = 0; at < length; at += PIECE_BYTES) yield cursor.take(Math.min(PIECE_BYTES, length - at), name);
    },
  };
}
