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
import { damaged, PIECE_BYTES, truncated } from './bytes.js';

/** Deflate can't shrink anything further than this: 258 bytes to two bits. */
export const MAX_INFLATION = 1032;

/** zlib's codes for a 32 KB window, bare or inside a wrapper whose checksum it verifies. */
const WINDOW_BITS = { raw: -15, zlib: 15, gzip: 15 + 16 };

/** Inflates a deflate stream a piece at a time, in the same memory whatever the ratio. */
export class Inflater {
  /** Whether the stream has ended. Further bytes start a new one. */
  isEnded = false;
  private readonly stream = new ZStream();

  constructor(private readonly wrapper: keyof typeof WINDOW_BITS) {
    zlibInflateInit2(this.stream, WINDOW_BITS[wrapper]);
  }

  /** Yields what `input` inflates to, and returns those of its bytes that follow the end of the stream. */
  *push(input: Uint8Array): Generator<Uint8Array, Uint8Array> {
    const { stream } = this;
    if (this.isEnded) zlibInflateReset(stream);
    Object.assign(stream, { input, next_in: 0, avail_in: input.length });
    // Each turn uses up input or fills a piece; a full piece may have more behind it.
    do {
      Object.assign(stream, { output: new Uint8Array(PIECE_BYTES), next_out: 0, avail_out: PIECE_BYTES });
      const status = zlibInflate(stream, Z_NO_FLUSH);
      if (status !== Z_OK && status !== Z_STREAM_END && status !== Z_BUF_ERROR) {
        const kind = this.wrapper === 'gzip' ? 'gzip' : 'compressed';
        throw damaged(`its ${kind} data can't be unpacked (${stream.msg || 'unknown dictionary'})`);
      }
      this.isEnded = status === Z_STREAM_END;
      yield stream.output.subarray(0, stream.next_out);
    } while (!this.isEnded && (stream.avail_in > 0 || stream.avail_out === 0));
    return input.subarray(input.length - stream.avail_in);
  }
}

/** Inflates one deflate stream, only as far as it is read. It may not give more than `most` bytes. */
export function* inflate(
  pieces: Iterable<Uint8Array>,
  wrapper: 'raw' | 'zlib',
  most: number = Infinity,
): Generator<Uint8Array> {
  const inflater = new Inflater(wrapper);
  let length = 0;
  for (const input of pieces) {
    for (const output of inflater.push(input)) {
      if ((length += output.length) > most) throw damaged('its compressed data is longer than it claims');
      yield output;
    }
    if (inflater.isEnded) return;
  }
  throw truncated('its compressed data');
}
