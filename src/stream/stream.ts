// Rows that are read a chunk at a time, from memory or from disk, with the work that each chunk still has to undergo.
import type { Normalization } from '../backend/kernels/normalize.js';
import type { Plan } from '../backend/plan.js';
import { LARGEST_CELL, type Reading } from '../data/cells.js';
import { type Dataset, isSparse, selectColumns } from '../data/dataset.js';
import { requireCells } from '../data/input.js';
import type { Scatter } from '../data/scatter.js';
import type { Scratch } from '../data/scratch.js';

/** One reading, from the first row to the last. What `next` gives is valid until it is called again; null is the end. */
export interface Cursor<T> {
  next(): Plan<T | null>;
  close(): void;
}

/** Where rows come from. Streams that have one source share each reading of it. */
export interface RowSource {
  rows: number;
  cols: number;
  /** All its rows, if they are in memory. */
  whole?: Dataset;
  /** If it is known to be sparse: where each row's entries start, and where the last one's end. */
  pointers?: ArrayLike<number>;
  /** The names that its chunks have been found to carry. */
  chunkNames?: readonly string[] | null;
  /** A cursor that gives exactly `rows` rows, or throws. Their cells are not yet checked. */
  open(): Cursor<Dataset>;
}

/** Where a chunk stands in its stream, and the memory that its result may take, even if the chunk lies there itself. */
export interface Place {
  firstRow: number;
  scratch: Scratch;
}

/** Work on a chunk that treats each row by itself. It writes to no memory but the scratch. */
export interface RowMap {
  (chunk: Dataset, place: Place): Plan<Dataset>;
  /** What it does, if the kernel `normalize` can do that along with a normalization. */
  effect?: Partial<Normalization>;
}

/** Some rows of a source, as some maps make them. It is never changed, and holds no rows of its own. */
export class Stream {
  readonly rows: number;
  readonly cols: number;
  /** The source's rows that it has, ascending, or null for all. */
  readonly picked: Int32Array | null = null;
  readonly maps: readonly RowMap[] = [];
  /** What earlier passes have found, for other fits of the same rows. Its moments are kept here once they are known. */
  readonly memo: { moments?: Scatter; rowSums?: Float64Array } | null = null;

  constructor(
    readonly source: RowSource,
    readonly names: readonly string[] | null,
    /** What its cells are known to be: ordinary numbers, those or NaN, or anything. */
    readonly cells: 'finite' | 'missing' | 'unchecked' = 'unchecked',
  ) {
    [this.rows, this.cols] = [source.rows, source.cols];
  }

  /** Rows in memory as a stream. */
  static of(whole: Dataset, names: readonly string[] | null = null, cells?: Stream['cells']): Stream {
    const open = (): Cursor<Dataset> => {
      const left = [whole];
      return {
        *next() {
          yield;
          return left.pop() ?? null;
        },
        close: () => undefined,
      };
    };
    const pointers = isSparse(whole) ? whole.indptr : undefined;
    return new Stream({ rows: whole.rows, cols: whole.cols, whole, pointers, open }, names, cells);
  }

  /** A copy with some fields replaced. */
  with(changes: Partial<Stream>): Stream {
    return Object.assign(new Stream(this.source, null), this, changes);
  }

  /** Its rows, if they are in memory just as they are. */
  get whole(): Dataset | undefined {
    return this.picked || this.maps.length > 0 ? undefined : this.source.whole;
  }

  /** The most cells that it can store. */
  get mostStored(): number {
    const { pointers, rows } = this.source;
    if (!pointers) return this.rows * this.cols;
    const stored = this.picked?.reduce((all, i) => all + pointers[i + 1] - pointers[i], 0) ?? pointers[rows];
    return Math.min(stored, this.rows * this.cols);
  }

  /** The stream after one more map, with the fields that this changes. */
  mapped(map: RowMap, changes: Partial<Stream> = {}): Stream {
    return this.with({ maps: [...this.maps, map], memo: null, ...changes });
  }

  /** The stream after a look at each chunk, which may throw. */
  watched(look: (chunk: Dataset, firstRow: number) => void, effect?: RowMap['effect']): Stream {
    function* map(chunk: Dataset, { firstRow }: Place): Plan<Dataset> {
      look(chunk, firstRow);
      yield;
      return chunk;
    }
    return this.mapped(Object.assign(map, { effect }), { memo: this.memo });
  }

  /** The stream that refuses a cell when it meets one that `reading` doesn't allow. */
  checked(reading: Reading): Stream {
    const cells = reading.allowMissing ? 'missing' : 'finite';
    if (this.cells === 'finite' || this.cells === cells) return this;
    const check = (chunk: Dataset, firstRow: number): void => requireCells(chunk, firstRow, reading);
    return this.watched(check, { largest: LARGEST_CELL }).with({ cells });
  }

  /** Some of its rows, which ascend. */
  pickRows(rows: ArrayLike<number>): Stream {
    if (rows.length === this.rows) return this;
    const { picked } = this;
    return this.with({ rows: rows.length, picked: Int32Array.from(rows, (i) => picked?.[i] ?? i), memo: null });
  }

  /** Some of its columns, in the given order. */
  pickColumns(columns: readonly number[]): Stream {
    function* map(chunk: Dataset, { scratch }: Place): Plan<Dataset> {
      yield;
      return selectColumns(chunk, columns, scratch);
    }
    const { names } = this;
    return this.mapped(map, { cols: columns.length, names: names && columns.map((j) => names[j]) });
  }
}
