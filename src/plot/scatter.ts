// The points that the score panels and the explorer both draw.
import type { UCA } from '../../estimators/uca.js';
import { isMatrixList } from '../data/dense-input.js';
import type { MatrixInput } from '../data/input.js';
import { labelOf } from '../data/pair-input.js';
import { ValidationError } from '../core/errors.js';
import { formatCount, plural } from '../core/format.js';
import { Random } from '../core/random.js';
import { sideBySide } from './along-path.js';
import { type Axis, bareAxis, linearAxis, paddedRange } from './axis.js';
import { type Component, pickComponents } from './components.js';
import { type GivenSet, type Labelling, readLabelling } from './labels.js';
import { atEntry, type Fit, type AnyModel } from './model.js';
import type { ScatterOptions } from './options.js';

/** The target's rows, and then the background's, at some entries of a path. */
export interface Scatter extends Labelling {
  components: Component[];
  sets: GivenSet[];
  /** By entry and then by component, every row's score. */
  scores: Float64Array[][];
  /** The rows in the order of drawing. It is shuffled, so that no group hides another. */
  order: number[];
  /** With one component, each row's height in its group's strip. */
  strips: Float64Array | null;
}

/** Where the points of one entry lie, and the axes that hold them. */
export interface Placement {
  x: Float64Array;
  y: Float64Array;
  axes: [Axis, Axis];
}

/** The most points over all entries. More would overrun the longest string. */
const MOST_POINTS = 50_000_000;

function columnOf(owner: string, rows: number[][], { index, name }: Component): Float64Array {
  const column = new Float64Array(rows.length);
  for (let i = 0; i < rows.length; i++) {
    column[i] = rows[i][index];
    if (!Number.isFinite(column[i])) throw new ValidationError(`${owner}: some scores on ${name} are not finite.`);
  }
  return column;
}

/**
 * The scores of background `index`, whose rows are called `label`: the model calls every input X, so its complaint
 * would seem to be about the target. CCPCA's rest is drawn in the cluster's own frame, which shows how far apart they are.
 */
function projectBackground(
  label: string,
  model: AnyModel,
  { kind }: Fit,
  rows: MatrixInput,
  index: number,
): number[][] {
  try {
    return kind === 'CCPCA' ? model.transform(rows) : (model as UCA).transformBackground(rows, index);
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    throw new ValidationError(`${label}, ${error.message}`, { cause: error });
  }
}

/** The backgrounds to draw: none, one, or UCA's list. */
function backgroundsOf(owner: string, fit: Fit, { background }: ScatterOptions): MatrixInput[] {
  if (!isMatrixList(background)) return background ? [background] : [];
  const fitted = fit.kind === 'UCA' ? fit.estimator.alphas_.length : 1;
  if (background.length === fitted) return background as MatrixInput[];
  throw new ValidationError(
    `${owner}: background is a list of ${background.length}, but the model was fitted on ${plural(fitted, 'background')}.`,
  );
}

/** Projects both sets at each of `entries`, and groups their rows. */
export function readScatter(
  owner: string,
  { model, fit, entries }: { model: AnyModel; fit: Fit; entries: number[] },
  target: MatrixInput,
  options: ScatterOptions,
): Scatter {
  const components = pickComponents(owner, fit, options.which);
  const given = backgroundsOf(owner, fit, options);
  const indices = components.map(({ index }) => index);
  const isSingle = entries.length === 1;
  const projector = isSingle ? atEntry(model, entries[0]) : sideBySide(model, entries, indices);
  const own = projector.transform(target);
  const others = given.map((input, i) =>
    projectBackground(`${owner}: in ${labelOf(i + 1, given.length + 1)}`, projector, fit, input, i),
  );
  const rows = own.concat(...others);
  if (own.length === 0) throw new ValidationError(`${owner}: the target has no rows.`);
  if (rows.length * entries.length > MOST_POINTS) {
    throw new ValidationError(`${owner} draws up to ${formatCount(MOST_POINTS)} points in all. Pass fewer rows.`);
  }
  const scores = entries.map((_, i) =>
    components.map(({ index, name }, j) =>
      columnOf(owner, rows, { index: isSingle ? index : i * components.length + j, name }),
    ),
  );

  const sets = [target, ...given].map((input, side) => ({ input, count: [own, ...others][side].length }));
  const labelling = readLabelling(owner, options, sets);
  const { ofPoint } = labelling;
  const random = new Random(0);
  const order = random.permutation(ofPoint.length);
  const strips =
    components.length === 1 ? Float64Array.from(ofPoint, (group) => group + 0.6 * (random.uniform() - 0.5)) : null;
  return { ...labelling, components, sets, scores, order, strips };
}

/** Scales one entry's `scores` on their own, for axes of about `pixels`. Strips run down in the legend's order. */
export function place({ components, strips, groups }: Scatter, scores: Float64Array[], pixels: number): Placement {
  const [across, up] = scores.map((values, j) => linearAxis(paddedRange(values), components[j].name, pixels));
  return { x: scores[0], y: strips ?? scores[1], axes: [across, up ?? bareAxis([groups.length - 0.4, -0.6])] };
}

/** How far along its axis a value lies, from 0 to 1. */
export function shareOf(value: number, { domain }: Axis): number {
  return (value - domain[0]) / (domain[1] - domain[0]);
}
