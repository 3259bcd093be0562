// Every row's scores, and the rows that are drawn. One pass gives them for all sets and all models.
import { outputOf, passThrough } from '../../estimators/workflow/chain.js';
import { locally, type Plan } from '../backend/plan.js';
import { runAsync } from '../backend/run-async.js';
import type { Matrix } from '../core/matrix.js';
import { type Dataset, selectRows } from '../data/dataset.js';
import { labelled, type SparseTable, type Table } from '../data/table.js';
import type { AsyncOptions, PipelineStep } from '../index.js';
import { startPass, visitAll } from '../stream/pass.js';
import { RowBuffer } from '../stream/row-buffer.js';
import { Stream } from '../stream/stream.js';
import type { Model } from './estimators.js';
import type { Data } from './input/source.js';
import { drawnRows } from './sample.js';

/** Rows to be scored. */
export interface Rows {
  table: Data;
  /** The set that they are taken for: 0 is the target, and 1 the first background. */
  side: number;
  /** The fitted steps that they have yet to pass. */
  steps?: readonly PipelineStep[];
  isDrawn?: boolean;
  /** Whether they are also scored as if they were the target's. */
  isAlsoTarget?: boolean;
}

/** What the pass made of some rows. */
export interface Scored {
  /** By model. */
  scores: Matrix[];
  /** By model, with `isAlsoTarget`. */
  asTarget?: Matrix[];
  /** The rows that are drawn, after the steps. */
  drawn: Table | SparseTable;
}

/** The rows after the steps, which are applied as they are read. With `isSet`, messages name the set. */
export function streamOf({ table, side, steps = [] }: Rows, isSet: boolean = false): Plan<Stream> {
  return outputOf(passThrough(steps, { value: table }, side, undefined, isSet), 'the steps');
}

function drawnTable(
  values: Dataset,
  { names }: Stream,
  { rowNames, annotations, shape }: Data,
  rows: number[],
): Scored['drawn'] {
  const pick = (cells: string[]): string[] => rows.map((i) => cells[i]);
  return labelled(values, {
    columns: names && [...names],
    // In a sample, a row without a name is still known by its number among all rows.
    rowNames: rowNames ? pick(rowNames) : rows.length < shape[0] ? rows.map(String) : null,
    annotations: Object.fromEntries(Object.entries(annotations).map(([name, cells]) => [name, pick(cells)])),
  });
}

function* planScores(models: readonly Model[], all: readonly Rows[]): Plan<Scored[]> {
  const streams: Stream[] = [];
  for (const rows of all) streams.push(yield* streamOf(rows));
  const chosen = all.map(({ table, side, isDrawn }) => (isDrawn ? drawnRows(table.shape[0], side) : []));
  const samples = streams.map((stream, set) => RowBuffer.for(stream.pickRows(chosen[set])));
  const sides = all.map(({ side, isAlsoTarget }) => (isAlsoTarget ? [side, 0] : [side]));
  const scores = streams.map(({ rows }, set) =>
    sides[set].map(() => models.map((model) => new RowBuffer(model.getFeatureNamesOut().length, { rows, sparse: 0 }))),
  );
  yield* visitAll(startPass(streams, 'scores'), function* ({ set, data, firstRow }) {
    const piece = Stream.of(data, streams[set].names, streams[set].cells);
    for (const [s, side] of sides[set].entries()) {
      for (const [m, model] of models.entries()) {
        scores[set][s][m].add((yield* locally(model.planTransform(piece, side, model.fitted as never))).dataset);
      }
    }
    const next = chosen[set].slice(samples[set].rows, samples[set].rows + data.rows).map((i) => i - firstRow);
    const inPiece = next.filter((i) => i < data.rows);
    if (inPiece.length > 0) samples[set].add(selectRows(data, inPiece));
  });
  return all.map(({ table }, set) => {
    const [own, asTarget] = scores[set].map((buffers) => buffers.map((buffer) => buffer.take()));
    return { scores: own, asTarget, drawn: drawnTable(samples[set].take(), streams[set], table, chosen[set]) };
  });
}

/** Each model's scores of all the rows. */
export function scoreRows(models: readonly Model[], all: readonly Rows[], running: AsyncOptions): Promise<Scored[]> {
  return runAsync(planScores(models, all), running);
}
