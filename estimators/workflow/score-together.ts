// Several models' scores of the same rows.
import { locally, type Plan } from '../../src/backend/plan.js';
import { columnRange, type Matrix, matrix, range, rowOf, stack, sum } from '../../src/core/matrix.js';
import type { Dataset } from '../../src/data/dataset.js';
import type { Outcome } from '../../src/methods/outcome.js';
import { scoresOf } from '../../src/space/row-blocks.js';
import { Stream } from '../../src/stream/stream.js';
import { LinearEstimator } from '../base/linear-estimator.js';
import type { Side, Step } from '../base/step.js';

/** A fitted model, and the set whose statistics it applies. */
export interface Scorer<Model = Pick<Step<never, never>, 'planTransform'> & { fitted: object }> {
  model: Model;
  side: Side;
}

/** What gives each scorer's scores of a chunk. */
export type Scoring = (chunk: Dataset) => Plan<Matrix[]>;

type LinearScorer = Scorer<LinearEstimator<object, Outcome>>;

/** A model that takes missing cells treats their rows in another way. */
const isLinear = (scorer: Scorer): scorer is LinearScorer =>
  scorer.model instanceof LinearEstimator && !scorer.model.definition.allowMissing;

/**
 * One product serves all: W·(x − shift)/scale is (W/scale)·(x − origin) plus a constant. The origin is the mean of the
 * first scorer's set, if any scorer centres that, so that a large mean costs no digits.
 */
function inOneProduct(scorers: readonly LinearScorer[]): Scoring {
  const shifts = scorers.map(({ model }) => model.fitted.sets[scorers[0].side].shift);
  const origin = shifts.find((shift) => shift.some(Boolean)) ?? shifts[0];
  const parts = scorers.map(({ model, side }) => {
    const [{ shift, scale }, { rows, cols, data }] = [model.fitted.sets[side], model.projector(model.fitted)];
    const weights = matrix(
      rows,
      cols,
      data.map((weight, at) => weight / scale[at % cols]),
    );
    const constants = range(rows).map((i) => sum(rowOf(weights, i).map((w, j) => w * (origin[j] - shift[j]))));
    return { weights, constants };
  });
  const [all, factor] = [stack(parts.map(({ weights }) => weights)), origin.map(() => 1)];
  return function* (data) {
    const scores = yield* locally(scoresOf({ data, shift: origin, factor }, all));
    let left = 0;
    return parts.map(({ constants }) => {
      const own = columnRange(scores, left, (left += constants.length));
      return { ...own, data: own.data.map((score, at) => score + constants[at % own.cols]) };
    });
  };
}

/** How to score the chunks of a stream that has the scorers' columns. */
export function scoringTogether(scorers: readonly Scorer[], { names, cells }: Stream): Scoring {
  if (scorers.length > 1 && scorers.every(isLinear)) return inOneProduct(scorers);
  return function* (chunk) {
    const [rows, all]: [Stream, Matrix[]] = [Stream.of(chunk, names, cells), []];
    for (const { model, side } of scorers) {
      all.push((yield* locally(model.planTransform(rows, side, model.fitted as never))).dataset);
    }
    return all;
  };
}
