// The rows of a matrix in a file, a chunk at a time.
import { matrix, range } from '../../core/matrix.js';
import type { Dataset } from '../../data/dataset.js';
import { Scratch } from '../../data/scratch.js';
import type { FileSource } from '../../host/files.js';
import { SIZES } from '../../stream/sizes.js';
import { truncated } from '../binary/bytes.js';
import { decodeIndices, isTidy, readValues, requireCounts, requirePointers, tidyLines } from '../binary/matrices.js';
import { countOf, decodeNumbers, type StoredArray } from '../binary/numbers.js';
import type { Lines } from '../unread.js';

/** A matrix whose rows can be read again and again. */
export interface RowReader {
  rows: number;
  cols: number;
  /** If it is sparse: where each row's entries start, and where the last one's end. */
  pointers?: Float64Array;
  /** Its rows, from a new opening of its file. Each chunk is valid until the next is asked for. */
  chunks(source: FileSource): AsyncIterable<Dataset>;
}

/** Reads an array's numbers in order. */
class NumberReader {
  private readonly pieces: AsyncIterator<Uint8Array>;
  private piece: Uint8Array = new Uint8Array();

  constructor(
    private readonly array: Required<StoredArray>,
    source: FileSource,
  ) {
    this.pieces = array.again(source)[Symbol.asyncIterator]();
  }

  /** Fills `target` with the next numbers. */
  async fill<Target extends Float64Array | Int32Array>(target: Target): Promise<Target> {
    const { array } = this;
    for (let at = 0; at < target.length;) {
      if (this.piece.length === 0) {
        const next = await this.pieces.next();
        if (next.done) throw truncated(array.name);
        this.piece = next.value;
      }
      const bytes = this.piece.subarray(0, (target.length - at) * array.type.bytes);
      if (target instanceof Int32Array) decodeIndices(bytes, array, target.subarray(at));
      else decodeNumbers(bytes, array.type, target.subarray(at));
      this.piece = this.piece.subarray(bytes.length);
      at += bytes.length / array.type.bytes;
    }
    return target;
  }
}

const canReadAgain = (array: StoredArray): array is Required<StoredArray> => array.again !== undefined;

/**
 * A reader of the lines as rows, with `chunkRows` or about `SIZES.chunk` cells to a chunk; or null if they can only be
 * read whole. The file must still be open.
 */
export function rowReaderOf({ name, shape, isByColumns, arrays }: Lines, chunkRows?: number): RowReader | null {
  const [rows, cols] = isByColumns ? shape.toReversed() : shape;
  const startsOf = (cells: number): [number, number][] => {
    const step = chunkRows ?? Math.max(1, Math.floor((SIZES.chunk * rows) / Math.max(1, cells)));
    return range(Math.ceil(rows / step)).map((i) => [i * step, Math.min(rows, (i + 1) * step)]);
  };
  if (!('indptr' in arrays)) {
    if (!canReadAgain(arrays)) return null;
    async function* chunks(source: FileSource): AsyncGenerator<Dataset> {
      const [values, room] = [new NumberReader(arrays as Required<StoredArray>, source), new Scratch()];
      for (const [start, end] of startsOf(rows * cols)) {
        yield matrix(end - start, cols, await values.fill(room.values((end - start) * cols)));
      }
    }
    return { rows, cols, chunks };
  }
  const { data, indices } = arrays;
  if (!canReadAgain(data) || !canReadAgain(indices)) return null;
  requireCounts(name, arrays, rows);
  // As doubles, since a file may have more than 2³¹ values.
  const pointers = readValues(arrays.indptr);
  requirePointers(name, pointers, rows, countOf(data));
  // The file can't change between passes, so chunks that were found in order once need no second look.
  const inOrder = new Set<number>();
  return {
    rows,
    cols,
    pointers,
    async *chunks(source) {
      const [values, places] = [new NumberReader(data, source), new NumberReader(indices, source)];
      const room = new Scratch(0.5);
      for (const [start, end] of startsOf(pointers[rows])) {
        const count = pointers[end] - pointers[start];
        const chunk = {
          rows: end - start,
          cols,
          data: await values.fill(room.values(count)),
          indices: await places.fill(room.indices(count)),
          indptr: Int32Array.from(pointers.subarray(start, end + 1), (at) => at - pointers[start]),
        };
        if (inOrder.has(start) || isTidy(chunk)) inOrder.add(start);
        yield inOrder.has(start) ? chunk : tidyLines(name, shape, chunk);
      }
    },
  };
}
