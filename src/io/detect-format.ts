import { ValidationError } from '../core/errors.js';
import type { ByteSource } from '../host/files.js';
import { Cursor, fieldsOf, latin1, piecesOf } from './binary/bytes.js';
import { Gunzip } from './gunzip.js';
import { isGzip } from './signature.js';

/** The containers that the first bytes of a file tell apart. */
export type Format = 'npy' | 'zip' | 'mat' | 'hdf5' | 'market' | 'text';

const START_BYTES = 4104;
const HDF5 = '\x89HDF\r\n\x1a\n';
/** HDF5 may follow a block of the writer's own, as in MATLAB's files. */
const HDF5_OFFSETS = [0, 512, 1024, 2048, 4096];

/** Level 4 has no signature. It opens with a type, two sizes, a flag for complex numbers, and the length of a name. */
function isLevel4(start: Uint8Array): boolean {
  if (start.length < 22) return false;
  return [true, false].some((isLittleEndian) => {
    const [type, isComplex, nameLength] = [0, 12, 16].map((at) => fieldsOf(start).getUint32(at, isLittleEndian));
    return type <= 1052 && isComplex <= 1 && nameLength >= 2 && nameLength <= 64 && start[19 + nameLength] === 0;
  });
}

function formatOf(start: Uint8Array): Format {
  const text = latin1(start);
  if (text.startsWith('\x93NUMPY')) return 'npy';
  if (text.startsWith('PK\x03\x04') || text.startsWith('PK\x05\x06')) return 'zip';
  if (HDF5_OFFSETS.some((at) => text.startsWith(HDF5, at))) return 'hdf5';
  if (/^MATLAB \d\.\d MAT-file/.test(text) || ['\0\x01IM', '\x01\0MI'].includes(text.slice(124, 128))) return 'mat';
  if (isLevel4(start)) {
    throw new ValidationError('This is a level 4 MAT-file, which is not supported. Save it with -v7.');
  }
  if (start[0] === 0x80 && start[1] >= 2 && start[1] <= 5) {
    throw new ValidationError('This is a Python pickle, which is never loaded. Save the array with np.save.');
  }
  if (text.startsWith('\xd0\xcf\x11\xe0')) {
    throw new ValidationError('This is an old .xls workbook, or one with a password. Save it as .xlsx, without one.');
  }
  return /^(\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*%%?matrixmarket/i.test(text.replaceAll('\0', '')) ? 'market' : 'text';
}

/** What a gzipped source unpacks to, a piece at a time. */
export function* gunzipped(source: ByteSource): Generator<Uint8Array> {
  const gunzip = new Gunzip();
  for (const piece of piecesOf(source)) yield* gunzip.push(piece);
  gunzip.end();
}

function startOf(pieces: Iterable<Uint8Array>): Uint8Array {
  const held: Uint8Array[] = [];
  let size = 0;
  for (const piece of pieces) {
    held.push(piece);
    size += piece.length;
    if (size >= START_BYTES) break;
  }
  return new Cursor(held, size).take(Math.min(size, START_BYTES), 'its start');
}

/** The format of a file by its content, also inside gzip. Whatever has no signature is taken for text. */
export function detectFormat(source: ByteSource): { format: Format; isGzipped: boolean } {
  const start = source.read(0, START_BYTES);
  const isGzipped = isGzip(start);
  return { format: formatOf(isGzipped ? startOf(gunzipped(source)) : start), isGzipped };
}
