import { ValidationError } from '../../core/errors.js';
import type { ByteSource } from '../../host/files.js';
import { requireMemory } from '../../core/limits.js';

/** Small enough that looking at the start of a long run of bytes costs little. */
export const PIECE_BYTES = 2 ** 16;

/** The error for a file that breaks its format's rules. `cause` is a clause. */
export function damaged(cause: string): ValidationError {
  return new ValidationError(`The file is damaged: ${cause}. Copy or write it again.`);
}

/** The error for a file that ends before `what` does. */
export function truncated(what: string): ValidationError {
  return new ValidationError(`The file is truncated or damaged: it ends before ${what} does. Copy or write it again.`);
}

/** Bytes in memory as a source. */
export function sourceOf(bytes: Uint8Array): ByteSource {
  return { size: bytes.length, read: (start, length) => bytes.subarray(start, start + length) };
}

/** A view for reading the fields of a header. */
export function fieldsOf(bytes: Uint8Array): DataView {
  return new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** The fields of a header at a known place. */
export function fieldsAt(source: ByteSource, start: number, length: number, what: string): DataView {
  if (start + length > source.size) throw truncated(what);
  return fieldsOf(source.read(start, length));
}

/** A little-endian 64-bit address or length. */
export function uint64(fields: DataView, at: number): number {
  return Number(fields.getBigUint64(at, true));
}

/** One character for each byte. */
export function latin1(bytes: Uint8Array): string {
  return Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
}

/** A run of a source's bytes, a piece at a time. */
export function* piecesOf(
  source: ByteSource,
  start: number = 0,
  length: number = source.size - start,
): Generator<Uint8Array> {
  for (let at = 0; at < length; at += PIECE_BYTES) yield source.read(start + at, Math.min(PIECE_BYTES, length - at));
}

/** All of a stream whose length is not known beforehand. It stops as soon as that could not fit in memory. */
export async function gather(pieces: Iterable<Uint8Array> | AsyncIterable<Uint8Array>): Promise<Uint8Array> {
  const held: Uint8Array[] = [];
  let size = 0;
  for await (const piece of pieces) {
    size += piece.length;
    requireMemory(3 * size, 'Holding the file', 'Unpack it into an ordinary file, and pass its path.');
    held.push(piece);
  }
  return new Cursor(held, size).take(size, 'its content');
}

/** Reads a stream of pieces in order. `what` names, for an error, the thing that is being read. */
export class Cursor {
  /** How many bytes have been passed. */
  position = 0;
  private readonly pieces: Iterator<Uint8Array>;
  private piece: Uint8Array = new Uint8Array();

  /** `most` bounds the stream's length, so that a false size is refused before anything is allocated for it. */
  constructor(
    pieces: Iterable<Uint8Array>,
    private readonly most: number,
  ) {
    this.pieces = pieces[Symbol.iterator]();
  }

  /** Throws unless `count` more bytes can follow. */
  require(count: number, what: string): void {
    if (!(this.position + count <= this.most)) throw truncated(what);
  }

  /** A copy of the next bytes. */
  take(count: number, what: string): Uint8Array<ArrayBuffer> {
    this.require(count, what);
    const bytes = new Uint8Array(count);
    this.skip(count, what, bytes);
    return bytes;
  }

  /** Passes the next bytes, and copies them only if there is a `target`. */
  skip(count: number, what: string, target?: Uint8Array): void {
    this.require(count, what);
    for (let passed = 0; passed < count;) {
      if (this.piece.length === 0) {
        const next = this.pieces.next();
        if (next.done) throw truncated(what);
        this.piece = next.value;
      }
      const part = this.piece.subarray(0, count - passed);
      target?.set(part, passed);
      passed += part.length;
      this.piece = this.piece.subarray(part.length);
    }
    this.position += count;
  }

  /** Runs the stream to its end, which is where a checksum is verified. */
  finish(): void {
    while (!this.pieces.next().done);
  }
}
