// Every row's scores. They are computed once, and shared by the printed table and the files.
import { datasetOf, passThrough } from '../../estimators/workflow/chain.js';
import type { Plan } from '../backend/plan.js';
import { runAsync } from '../backend/run-async.js';
import type { Matrix } from '../core/matrix.js';
import type { Frame } from '../data/input.js';
import type { AsyncOptions, PipelineStep } from '../index.js';
import { labelled } from '../io/labelled.js';
import type { Model } from './estimators.js';
import type { Data } from './input/source.js';

/** Rows, and the set that they are to be taken for: 0 is the target, and 1 the first background. */
export interface Rows {
  table: Data;
  side: number;
}

/** The table after the fitted steps, with its labels. Sparse data stays sparse. */
export function* planSteps(steps: readonly PipelineStep[], { table, side }: Rows, isSet: boolean = false): Plan<Data> {
  if (steps.length === 0) return table;
  const flow = yield* passThrough(steps, { value: table }, side, undefined, isSet);
  const { dataset, names } = (flow as { frame: Frame }).frame;
  return labelled(dataset, { ...table, columns: names && [...names] });
}

function* planScores(steps: readonly PipelineStep[], models: readonly Model[], { table, side }: Rows): Plan<Matrix[]> {
  const prepared = yield* passThrough(steps, { value: table }, side);
  const scores: Matrix[] = [];
  for (const model of models) scores.push(yield* datasetOf(yield* passThrough([model], prepared, side), 'the model'));
  return scores;
}

/** Each model's scores of the rows, which pass through the fitted `steps` once for all of them. */
export function scoreRows(
  steps: readonly PipelineStep[],
  models: readonly Model[],
  rows: Rows,
  running: AsyncOptions,
): Promise<Matrix[]> {
  return runAsync(planScores(steps, models, rows), running);
}
