// The zip container of .npz and .xlsx, after PKWARE's APPNOTE, with the 64-bit extension.
import { describeValue, ValidationError } from '../../core/errors.js';
import type { ByteSource } from '../../host/files.js';
import { Cursor, damaged, fieldsAt, fieldsOf, piecesOf, truncated, uint64 } from './bytes.js';
import { inflate, MAX_INFLATION } from './inflate.js';

const SIGNATURES = { local: 0x04034b50, central: 0x02014b50, end: 0x06054b50, end64: 0x06064b50, locator: 0x07064b50 };
const [STORED, DEFLATED] = [0, 8];
/** In a 32-bit field, this says that the value is in the 64-bit extension. */
const SEE_EXTENSION = 0xffffffff;
const DIRECTORY = 'the directory of the zip archive';

const CRC_TABLE = Int32Array.from({ length: 256 }, (_, byte) => {
  for (let bit = 0; bit < 8; bit++) byte = byte & 1 ? 0xedb88320 ^ (byte >>> 1) : byte >>> 1;
  return byte;
});

/** One file of an archive. */
export interface ZipEntry {
  name: string;
  /** Its length when unpacked. */
  size: number;
  /** Its bytes. Finishing the cursor verifies the checksum. */
  open(): Cursor;
}

interface DirectoryRecord {
  name: string;
  flags: number;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

function signedFields(source: ByteSource, start: number, length: number, signature: number, what: string): DataView {
  const fields = fieldsAt(source, start, length, what);
  if (fields.getUint32(0, true) !== signature) throw damaged(`${what} is not where it should be`);
  return fields;
}

function findDirectory(source: ByteSource): { start: number; length: number } {
  // The closing record has 22 bytes, a comment of up to 65,535 after it, and perhaps a locator of 20 before it.
  const tail = fieldsOf(source.read(Math.max(0, source.size - 65_577), 65_577));
  let at = tail.byteLength - 22;
  while (at >= 0 && tail.getUint32(at, true) !== SIGNATURES.end) at--;
  if (at < 0) throw truncated(DIRECTORY);
  if (at < 20 || tail.getUint32(at - 20, true) !== SIGNATURES.locator) {
    return { length: tail.getUint32(at + 12, true), start: tail.getUint32(at + 16, true) };
  }
  const end = signedFields(source, uint64(tail, at - 12), 56, SIGNATURES.end64, DIRECTORY);
  return { length: uint64(end, 40), start: uint64(end, 48) };
}

function readRecord(cursor: Cursor): DirectoryRecord {
  const fields = fieldsOf(cursor.take(46, DIRECTORY));
  if (fields.getUint32(0, true) !== SIGNATURES.central) throw damaged(`${DIRECTORY} has a false entry`);
  const [name, extra] = [28, 30, 32].map((at) => cursor.take(fields.getUint16(at, true), DIRECTORY));
  const extras = fieldsOf(extra);
  let at = 0;
  while (at + 4 <= extra.length && extras.getUint16(at, true) !== 1) at += 4 + extras.getUint16(at + 2, true);
  at += 4;
  const [size, packedSize, offset] = [24, 20, 42].map((field) => {
    const value = fields.getUint32(field, true);
    if (value !== SEE_EXTENSION) return value;
    if (at + 8 > extra.length) throw damaged(`${DIRECTORY} lacks a 64-bit size`);
    return uint64(extras, (at += 8) - 8);
  });
  const [flags, method] = [fields.getUint16(8, true), fields.getUint16(10, true)];
  const checksum = fields.getInt32(16, true);
  return { name: new TextDecoder().decode(name), flags, method, checksum, size, packedSize, offset };
}

function updateCrc(crc: number, bytes: Uint8Array): number {
  for (let i = 0; i < bytes.length; i++) crc = CRC_TABLE[(crc ^ bytes[i]) & 0xff] ^ (crc >>> 8);
  return crc;
}

function* verified(pieces: Iterable<Uint8Array>, { name, checksum }: DirectoryRecord): Generator<Uint8Array> {
  let crc = -1;
  for (const piece of pieces) {
    crc = updateCrc(crc, piece);
    yield piece;
  }
  if (~crc !== checksum) throw damaged(`the checksum of ${describeValue(name)} is wrong`);
}

function openEntry(source: ByteSource, record: DirectoryRecord): Cursor {
  const { flags, method, size, packedSize, offset } = record;
  const name = describeValue(record.name);
  if (flags & 1) throw new ValidationError(`${name} is encrypted. Save the file without a password.`);
  if (method !== STORED && method !== DEFLATED) {
    throw new ValidationError(`${name} is packed by zip method ${method}, which is not supported. Use deflate.`);
  }
  const local = signedFields(source, offset, 30, SIGNATURES.local, name);
  const start = offset + 30 + local.getUint16(26, true) + local.getUint16(28, true);
  if (start + packedSize > source.size) throw truncated(name);
  if (method === STORED ? size !== packedSize : size > MAX_INFLATION * packedSize) {
    throw damaged(`${name} claims a size that its packed bytes can't have`);
  }
  const packed = piecesOf(source, start, packedSize);
  return new Cursor(verified(method === STORED ? packed : inflate(packed, 'raw', size), record), size);
}

/** The files of an archive. Nothing is unpacked yet. */
export function listZip(source: ByteSource): ZipEntry[] {
  const { start, length } = findDirectory(source);
  if (start + length > source.size) throw truncated(DIRECTORY);
  const cursor = new Cursor(piecesOf(source, start, length), length);
  const entries: ZipEntry[] = [];
  while (cursor.position < length) {
    const record = readRecord(cursor);
    entries.push({ name: record.name, size: record.size, open: () => openEntry(source, record) });
  }
  return entries;
}

/** Whether the files of an archive make up an .xlsx workbook. */
export function isWorkbook(entries: readonly ZipEntry[]): boolean {
  return entries.some(({ name }) => name === 'xl/workbook.xml');
}
