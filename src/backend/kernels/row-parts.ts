// A set's rows in the Blas's memory, cut into parts that threads can work on side by side.
import type { Blas } from '../../blas/blas.js';
import { type Dataset, sliceRows } from '../../data/dataset.js';
import { type Span, spans } from '../../data/spans.js';
import { bytesOf } from '../../core/limits.js';
import { type Stepwise, within } from '../../core/stepwise.js';

/** Parts that are worked on together. Each has its own sums, so the threads change no result. */
const WAVE = 8;
/** The stored cells of a part: at least so many, and so many times the columns, to pay for its sums; and at most. */
const [LEAST_CELLS, LEAST_ROWS_WORTH, MOST_CELLS] = [100_000, 16, 2 ** 22];

/** Some rows as a kernel reads them, and where they start in the set. */
export interface Part<Rows> {
  rows: Rows;
  start: number;
  count: number;
}

/** The parts of a data set. The cuts depend on its shape alone. */
export class RowParts<Rows> {
  private readonly spans: Span[];
  private readonly resident: Rows[] = [];

  constructor(
    private readonly blas: Blas,
    private readonly data: Dataset,
    private readonly load: (rows: Dataset) => Rows,
  ) {
    const cells = data.data.length;
    const most = 2 ** Math.floor(Math.log2(Math.max(1, cells / Math.max(LEAST_CELLS, LEAST_ROWS_WORTH * data.cols))));
    const count = most <= WAVE ? most : WAVE * Math.ceil(cells / (WAVE * MOST_CELLS));
    this.spans = spans(data.rows, Math.ceil(data.rows / count));
  }

  /** Loads for good the parts that fit in `room` bytes, and returns the bytes left. Others are loaded at each pass. */
  *settle(room: number): Stepwise<number> {
    for (const span of this.spans) {
      const rows = sliceRows(this.data, ...span);
      if (bytesOf(rows) > room) break;
      room -= bytesOf(rows);
      this.resident.push(this.load(rows));
      yield;
    }
    return room;
  }

  /** Visits the parts, a wave at a time. What `visit` allocates is freed after it. */
  *eachWave(visit: (parts: Part<Rows>[]) => Stepwise<void>): Stepwise<void> {
    const { blas, spans: all } = this;
    for (let first = 0; first < all.length; first += WAVE) {
      const mark = blas.mark();
      const parts: Part<Rows>[] = [];
      for (const [start, end] of all.slice(first, first + WAVE)) {
        const resident = this.resident.at(first + parts.length);
        parts.push({ rows: resident ?? this.load(sliceRows(this.data, start, end)), start, count: end - start });
        if (!resident) yield first / all.length;
      }
      yield* within(first / all.length, (first + parts.length) / all.length, visit(parts));
      blas.release(mark);
    }
  }
}
