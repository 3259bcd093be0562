import { matrix, view } from '../core/matrix.js';
import { copyBlock, type Dataset, isSparse, toSparse } from '../data/dataset.js';
import type { Stream } from './stream.js';

/** Gathers chunks into one data set, which is sparse if the first chunk is. */
export class RowBuffer {
  rows = 0;
  /** The cells that it stores. */
  stored = 0;
  private isSparse = false;
  private data = new Float64Array();
  private indices = new Int32Array();
  private indptr = new Int32Array(1);

  /**
   * `expected` says what room to take at once. Room that stays empty is never touched, and so costs no memory. If it
   * `isShared`, workers read the rows where they are.
   */
  constructor(
    private readonly cols: number,
    private readonly expected: { rows: number; sparse: number } = { rows: 0, sparse: 0 },
    private readonly isShared: boolean = false,
  ) {}

  /** A buffer with room for all of a stream, or for about so many of its rows. */
  static for({ rows, cols, source, mostStored }: Stream, some: number = rows, isShared?: boolean): RowBuffer {
    const share = Math.min(1, (1.25 * some) / rows) || 0;
    const sparse = source.pointers ? Math.ceil(share * mostStored) : 0;
    return new RowBuffer(cols, { rows: Math.ceil(share * rows), sparse }, isShared);
  }

  /** `array`, or a copy of it with room for `length` entries and as many again. */
  private withRoom<T extends Float64Array | Int32Array>(array: T, length: number, expected: number): T {
    if (array.length >= length) return array;
    const bytes = array.BYTES_PER_ELEMENT * (expected >= length ? expected : 2 * length);
    const Memory = this.isShared && typeof SharedArrayBuffer !== 'undefined' ? SharedArrayBuffer : ArrayBuffer;
    const larger = new (array.constructor as Float64ArrayConstructor)(new Memory(bytes));
    larger.set(array);
    return larger as T;
  }

  add(chunk: Dataset): void {
    const { cols, expected, rows, stored } = this;
    if (rows === 0) this.isSparse = isSparse(chunk);
    this.rows += chunk.rows;
    if (!this.isSparse) {
      this.data = this.withRoom(this.data, (this.stored = this.rows * cols), expected.rows * cols);
      copyBlock(chunk, 0, 0, view(matrix(chunk.rows, cols, this.data.subarray(stored, this.stored))));
      return;
    }
    const { data, indices, indptr } = toSparse(chunk);
    this.stored += data.length;
    (this.data = this.withRoom(this.data, this.stored, expected.sparse)).set(data, stored);
    (this.indices = this.withRoom(this.indices, this.stored, expected.sparse)).set(indices, stored);
    this.indptr = this.withRoom(this.indptr, this.rows + 1, expected.rows + 1);
    for (let i = 1; i <= chunk.rows; i++) this.indptr[rows + i] = stored + indptr[i];
  }

  /** Hands over the rows, which the next `add` overwrites. */
  take(): Dataset {
    const { rows, cols, stored } = this;
    [this.rows, this.stored] = [0, 0];
    const values = matrix(rows, cols, this.data.subarray(0, stored));
    if (!this.isSparse) return values;
    return { ...values, indices: this.indices.subarray(0, stored), indptr: this.indptr.subarray(0, rows + 1) };
  }
}
