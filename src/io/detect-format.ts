import type { ByteSource } from '../host/files.js';
import { Cursor, piecesOf } from './binary/bytes.js';
import { Gunzip } from './gunzip.js';
import { type Container, containerOf, isGzip, isMarket } from './signature.js';

/** The formats that the first bytes of a file tell apart. */
export type Format = Container | 'market' | 'text';

/** As far as the last place where HDF5's signature is looked for. */
const START_BYTES = 4104;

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
  const stored = source.read(0, START_BYTES);
  const isGzipped = isGzip(stored);
  const start = isGzipped ? startOf(gunzipped(source)) : stored;
  return { format: containerOf(start) ?? (isMarket(start) ? 'market' : 'text'), isGzipped };
}
