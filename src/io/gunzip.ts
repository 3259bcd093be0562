import {
  Z_BUF_ERROR,
  Z_NO_FLUSH,
  Z_OK,
  Z_STREAM_END,
  zlibInflate,
  zlibInflateInit2,
  zlibInflateReset,
  ZStream,
} from 'pako';
import { ValidationError } from '../core/errors.js';

/** zlib's code for a 32 KB window inside a gzip wrapper, whose checksum and length it then verifies. */
const GZIP_WINDOW_BITS = 15 + 16;
const PIECE_BYTES = 2 ** 16;

/** Inflates gzip a piece at a time, in the same memory whatever the ratio. Takes many members, as bgzip writes. */
export class Gunzip {
  private readonly stream = new ZStream();
  private isBetweenMembers = false;

  constructor() {
    zlibInflateInit2(this.stream, GZIP_WINDOW_BITS);
  }

  /** What `bytes` inflate to. */
  *push(bytes: Uint8Array): Generator<Uint8Array> {
    const { stream } = this;
    Object.assign(stream, { input: bytes, next_in: 0, avail_in: bytes.length });
    // Each turn uses up input or fills a piece; a full piece may have more behind it.
    for (let isFull = false; stream.avail_in > 0 || isFull;) {
      if (this.isBetweenMembers && !this.startMember()) return;
      Object.assign(stream, { output: new Uint8Array(PIECE_BYTES), next_out: 0, avail_out: PIECE_BYTES });
      const status = zlibInflate(stream, Z_NO_FLUSH);
      if (status !== Z_OK && status !== Z_STREAM_END && status !== Z_BUF_ERROR) {
        throw new ValidationError(`The gzip data is damaged (${stream.msg}). Copy or download the file again.`);
      }
      this.isBetweenMembers = status === Z_STREAM_END;
      isFull = stream.avail_out === 0;
      yield stream.output.subarray(0, stream.next_out);
    }
  }

  /** Throws unless the input stopped where a member does. */
  end(): void {
    if (!this.isBetweenMembers) {
      throw new ValidationError('The gzip data is truncated or damaged. Copy or download the file again.');
    }
  }

  private startMember(): boolean {
    const { stream } = this;
    // Block devices and some archivers pad with zeros.
    for (; stream.avail_in > 0 && stream.input[stream.next_in] === 0; stream.avail_in--) stream.next_in++;
    if (stream.avail_in === 0) return false;
    zlibInflateReset(stream);
    return true;
  }
}
