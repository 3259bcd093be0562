// The two asynchronous transforms, which steps and pipelines share.
import type { Plan } from '../../src/backend/plan.js';
import { ASYNC_RULES, type AsyncOptions, runAsync } from '../../src/backend/run-async.js';
import { requireHeap } from '../../src/core/limits.js';
import { checkOptions, integer } from '../../src/core/options.js';
import { toRows } from '../../src/data/output.js';
import { eachPiece } from '../../src/stream/pass.js';
import type { Stream } from '../../src/stream/stream.js';

/** Options of `transformBackgroundAsync`. */
export interface BackgroundOptions extends AsyncOptions {
  /** Which of UCA's backgrounds the rows are like, counting from 0. Default 0. */
  index?: number;
}

/** A stream as plain rows. If they could not be held, it says so before it reads any. */
export function* plainRows(stream: Stream, stage: string | null, wayOut?: string): Plan<number[][]> {
  requireHeap(stream.rows, stream.cols, wayOut);
  const rows: number[][] = [];
  yield* eachPiece([stream], stage, ({ data }) => toRows(data).forEach((row) => rows.push(row)));
  return rows;
}

/** Checks the options of `verb`, and reads what `plan` makes, given the index of the background. */
export async function transformLater(
  verb: 'transformAsync' | 'transformBackgroundAsync',
  options: BackgroundOptions | undefined,
  plan: (index: number) => Plan<Stream>,
): Promise<number[][]> {
  const rules = verb === 'transformAsync' ? ASYNC_RULES : { ...ASYNC_RULES, index: integer(0) };
  const { index = 0, ...running } = checkOptions(verb, options, rules) as BackgroundOptions;
  const opening = plan(index);
  function* transform(): Plan<number[][]> {
    return yield* plainRows(yield* opening, 'transform');
  }
  return runAsync(transform(), running);
}
