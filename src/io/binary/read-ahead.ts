// Other threads fetch the next pieces of a file while this one works.
import type { FileSource } from '../../host/files.js';
import { truncated } from './bytes.js';

/** The bytes that are fetched ahead of their use, and the most pieces. */
const AHEAD = { bytes: 2 ** 22, pieces: 64 };
/** A long run is read so many bytes at a time. */
const RUN_BYTES = 2 ** 20;

/**
 * What `fetch` gives for each index, in order. The pieces take up to `bytes`, and each may use the memory that `room`
 * gives, which is its own until the next piece is asked for.
 */
export async function* readAhead<Piece>(
  count: number,
  bytes: number,
  fetch: (index: number, room: (length: number) => Uint8Array) => Promise<Piece>,
): AsyncGenerator<Piece> {
  const ahead = Math.min(AHEAD.pieces, Math.ceil(AHEAD.bytes / bytes));
  const [queue, rooms]: [Promise<Piece>[], Uint8Array[]] = [[], []];
  for (let index = 0, started = 0; index < count; index++) {
    for (; started < Math.min(count, index + 1 + ahead); started++) {
      const slot = started % (ahead + 1);
      const room = (length: number): Uint8Array =>
        (rooms[slot] = rooms[slot]?.length >= length ? rooms[slot] : new Uint8Array(length)).subarray(0, length);
      const piece = fetch(started, room);
      // A failure is thrown when its turn comes, and not at all if the reading ends before.
      piece.catch(() => undefined);
      queue.push(piece);
    }
    yield await (queue.shift() as Promise<Piece>);
  }
}

/** The bytes of an array that lie in one run of a file. */
export function runAt(source: FileSource, start: number, length: number): AsyncGenerator<Uint8Array> {
  return readAhead(Math.ceil(length / RUN_BYTES), RUN_BYTES, async (index, room) => {
    const wanted = room(Math.min(RUN_BYTES, length - index * RUN_BYTES));
    const bytes = start + length <= source.size ? await source.readLater(start + index * RUN_BYTES, wanted) : null;
    if (bytes?.length !== wanted.length) throw truncated('an array');
    return bytes;
  });
}
