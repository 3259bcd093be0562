// Every row's scores, and the rows that are drawn. One pass gives them for all sets and all models.
import { outputOf, passThrough } from '../../estimators/workflow/chain.js';
import { scoringTogether } from '../../estimators/workflow/score-together.js';
import type { Plan } from '../backend/plan.js';
import { runAsync } from '../backend/run-async.js';
import { type Matrix, matrix } from '../core/matrix.js';
import { type Dataset, isSparse, selectRows } from '../data/dataset.js';
import { markChecked } from '../data/sparse-input.js';
import { labelled, type SparseTable, type Table } from '../data/table.js';
import type { AsyncOptions, PipelineStep } from '../index.js';
import { startPass, visitAll } from '../stream/pass.js';
import { RowBuffer } from '../stream/row-buffer.js';
import type { Stream } from '../stream/stream.js';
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
  { names, cells: known }: Stream,
  { rowNames, annotations, shape }: Data,
  rows: number[],
): Scored['drawn'] {
  // Each figure reads these rows again.
  if (known === 'finite' && isSparse(values)) markChecked(values);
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
  // The models were fitted on the same columns.
  for (const rows of all) streams.push(yield* models[0].open(yield* streamOf(rows), 'X', models[0].fitted as never));
  const chosen = all.map(({ table, side, isDrawn }) => (isDrawn ? drawnRows(table.shape[0], side) : []));
  const samples = streams.map((stream, set) => RowBuffer.for(stream.pickRows(chosen[set])));
  const scorers = all.map(({ side, isAlsoTarget }) =>
    (isAlsoTarget ? [side, 0] : [side]).flatMap((side) => models.map((model) => ({ model, side }))),
  );
  const scores = scorers.map((own, set) =>
    own.map(({ model }) => matrix(streams[set].rows, model.getFeatureNamesOut().length)),
  );
  const score = scorers.map((own, set) => scoringTogether(own, streams[set]));
  yield* visitAll(startPass(streams, 'scores'), function* ({ set, data, firstRow }) {
    (yield* score[set](data)).forEach((part, i) => scores[set][i].data.set(part.data, firstRow * part.cols));
    const next = chosen[set].slice(samples[set].rows, samples[set].rows + data.rows).map((i) => i - firstRow);
    const inPiece = next.filter((i) => i < data.rows);
    if (inPiece.length > 0) samples[set].add(selectRows(data, inPiece));
  });
  return all.map(({ table }, set) => {
    const [own, asTarget] = [scores[set].slice(0, models.length), scores[set].slice(models.length)];
    const drawn = drawnTable(samples[set].take(), streams[set], table, chosen[set]);
    return { scores: own, asTarget: asTarget.length > 0 ? asTarget : undefined, drawn };
  });
}

/** Each model's scores of all the rows. */
export function scoreRows(models: readonly Model[], all: readonly Rows[], running: AsyncOptions): Promise<Scored[]> {
  return runAsync(planScores(models, all), running);
}
