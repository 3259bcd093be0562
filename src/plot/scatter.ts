// The points that the score panels and the explorer both draw: the target's rows, and then the background's.
import type { CPCA } from '../../estimators/cpca.js';
import type { UCA } from '../../estimators/uca.js';
import { isMatrixList } from '../data/dense-input.js';
import type { MatrixInput } from '../data/input.js';
import { labelOf } from '../data/sets.js';
import { ValidationError } from '../core/errors.js';
import { formatCount, plural } from '../core/format.js';
import { pickRows, stack } from '../core/matrix.js';
import type { Component } from './components.js';
import type { GivenSet } from './labels.js';
import { type AnyModel, atEntry, type Fit, isPipeline } from './model.js';

/** The target or a background, as it was given and as it reaches the estimator. */
export interface PreparedSet {
  input: MatrixInput;
  prepared: MatrixInput;
}

/** The scores at some entries of a path. */
export interface Scatter {
  sets: GivenSet[];
  /** By entry and then by component, every row's score. */
  scores: Float64Array[][];
}

/** The most points over all entries. More would overrun the longest string. */
const MOST_POINTS = 50_000_000;

/** `work` done for each set. The model calls every input X, so a complaint about a background would seem the target's. */
export function mapNamingSet<Given, Result>(
  owner: string,
  sets: Given[],
  work: (set: Given, side: number) => Result,
): Result[] {
  return sets.map((set, side) => {
    try {
      return work(set, side);
    } catch (error) {
      if (side === 0 || !(error instanceof ValidationError)) throw error;
      throw new ValidationError(`${owner}: in ${labelOf(side, sets.length)}, ${error.message}`, { cause: error });
    }
  });
}

/** Passes the target, and one background or UCA's list, through a pipeline's earlier steps, once. */
export function prepareSets(
  owner: string,
  model: AnyModel,
  { estimator }: Fit,
  target: MatrixInput,
  background?: MatrixInput | null,
): PreparedSet[] {
  const fitted = estimator.fitted.sets.length - 1;
  if (isMatrixList(background) && background.length !== fitted) {
    throw new ValidationError(
      `${owner}: background is a list of ${background.length}, but the model was fitted on ${plural(fitted, 'background')}.`,
    );
  }
  const backgrounds = isMatrixList(background) ? (background as MatrixInput[]) : background ? [background] : [];
  return mapNamingSet(owner, [target, ...backgrounds], (input, side) => ({
    input,
    prepared: isPipeline(model)
      ? model.inputOfLast(input, estimator.definition.display.sharesTargetFrame ? 0 : side)
      : input,
  }));
}

/** An estimator that serves only to transform: its columns are the `components` of the first entry, then of the next. */
function sideBySide(estimator: CPCA, entries: number[], components: Component[]): CPCA {
  const { path } = estimator.fitted;
  const indices = components.map(({ index }) => index);
  const all = stack(entries.map((entry) => pickRows(path[entry].components, indices)));
  return estimator.copyWith({ path: [{ ...path[0], components: all }], selected: 0 });
}

function columnOf(owner: string, rows: number[][], { index, name }: Component): Float64Array {
  const column = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    column[i] = rows[i][index];
    if (!Number.isFinite(column[i])) throw new ValidationError(`${owner}: some scores on ${name} are not finite.`);
  }
  return column;
}

/** Projects the sets on the components at each of `entries`, in one pass over the rows. */
export function project(
  owner: string,
  fit: Fit,
  sets: PreparedSet[],
  entries: number[],
  components: Component[],
): Scatter {
  const isSingle = entries.length === 1;
  const projector = isSingle ? atEntry(fit, entries[0]) : sideBySide(fit.estimator as CPCA, entries, components);
  const parts = mapNamingSet(owner, sets, ({ prepared }, side) =>
    side === 0 || projector.definition.display.sharesTargetFrame
      ? projector.transform(prepared)
      : (projector as UCA).transformBackground(prepared, side - 1),
  );
  if (parts[0].length === 0) throw new ValidationError(`${owner}: the target has no rows.`);
  const rows = parts.flat();
  if (rows.length * entries.length > MOST_POINTS) {
    throw new ValidationError(`${owner} draws up to ${formatCount(MOST_POINTS)} points in all. Pass fewer rows.`);
  }
  return {
    sets: sets.map(({ input }, side) => ({ input, count: parts[side].length })),
    scores: entries.map((_, i) =>
      components.map(({ index, name }, j) =>
        columnOf(owner, rows, { index: isSingle ? index : i * components.length + j, name }),
      ),
    ),
  };
}
