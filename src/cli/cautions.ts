// Warnings about a fit that only the command can give, since it sees the flags, the rows and the result together.
import { runNow } from '../backend/backend.js';
import { describeValue } from '../core/errors.js';
import type { Dataset } from '../data/dataset.js';
import { mapSets } from '../data/sets.js';
import { quantile } from '../data/quantile.js';
import { valuesOf } from '../io/labelled.js';
import { summarize } from '../space/row-blocks.js';
import { type Kind, ownName, scalingOf } from './estimators.js';
import type { Result } from './fit.js';
import { flagOf } from './flags.js';
import { inWords } from './output/describe.js';
import type { Findings } from './output/findings.js';
import { optionsFor, type Request } from './request.js';
import type { DrawnSets } from './sample.js';

/** A column whose spread is this many times the median column's has a hundred times its weight. */
const UNEQUAL_SPREAD = 10;
/** From this specificity on, the target seems to vary at least half as much again as the background. */
const SPECIFIC = 0.2;
/** A background with this share of the target's variance varies as much, to the eye. */
const AS_MUCH = 0.9;

/** The variances of the columns of the target's values and of a background's. */
function variancesOf(sets: readonly [Dataset, Dataset, ...Dataset[]]): Float64Array[] {
  return runNow(summarize('specificity', sets, false)).map(({ squares, count }) =>
    squares.map((square) => square / (count - 1)),
  );
}

/** The sets that are drawn stand for all rows here. */
function drawnValues(
  { prepared: { drawn } }: Result,
  valuesIn: (table: DrawnSets['target']) => Dataset,
): Float64Array[] {
  const [first, ...others] = drawn.backgrounds;
  return variancesOf(mapSets([drawn.target, first, ...others], valuesIn));
}

function unequalUnits(result: Result, { counts }: Request): string | null {
  const { option, isOn } = scalingOf(result.model);
  // gcPCA divides by the variances in any case, and log counts all have one unit.
  if (isOn || option === 'normalize' || counts) return null;
  const spreads = drawnValues(result, valuesOf)[0].map(Math.sqrt);
  const widest = spreads.reduce((best, spread, j) => (spread > spreads[best] ? j : best), 0);
  const others = spreads.filter((spread, j) => spread > 0 && j !== widest);
  const ratio = others.length > 0 ? spreads[widest] / quantile(others, 0.5) : 1;
  if (!(ratio >= UNEQUAL_SPREAD)) return null;
  const name = result.prepared.sets.target.columns?.[widest] ?? `x${widest}`;
  return (
    `The columns are not scaled, and seem to be in very different units: ${describeValue(name)} spreads ${Math.round(ratio)} times as widely as the median column. ` +
    `The widest columns will decide the result. Pass ${flagOf(option)} to give all the same weight.`
  );
}

function specificByScaling(result: Result, { components }: Findings): string | null {
  const { model } = result;
  // Through a kernel, a shift between the sets changes the variance too, and no scaling mends that.
  if (!('loadings_' in model) || !scalingOf(model).isOn || model.getParams().scaling === 'pooled') return null;
  const [target, ...backgrounds] = drawnValues(
    result,
    (table) => runNow(model.planTransform(table, 0, model.fitted as never)).dataset,
  );
  const ratios = components.map((_, j) => Math.max(...backgrounds.map((variances) => variances[j])) / target[j]);
  const doubtful = components.flatMap(({ name, specificity }, j) =>
    specificity >= SPECIFIC && ratios[j] >= AS_MUCH ? { name, times: Number(ratios[j].toPrecision(2)) } : [],
  );
  if (doubtful.length === 0) return null;
  const [names, times] = [doubtful.map(({ name }) => name), doubtful.map(({ times }) => String(times))].map(inWords);
  return (
    `${names} ${doubtful.length > 1 ? 'look' : 'looks'} specific to the target because each set is scaled by its own spread. ` +
    `Measured in the target's units, the background varies as much or more there (${times} times the target's variance). ` +
    'Pass --scaling pooled to compare the sets in the same units.'
  );
}

/** The warnings about one result. */
export function cautionsOn(result: Result, findings: Findings, request: Request): string[] {
  return [unequalUnits(result, request), specificByScaling(result, findings)].flatMap((text) =>
    text === null ? [] : `${result.kind.Class.name}: ${text}`,
  );
}

/** The chosen estimators that have a γ. It means something else to each. */
export function withGamma(request: Request): Kind[] {
  return request.kinds.filter((kind) => ownName(kind, 'gamma', optionsFor(kind, request)) !== null);
}

/** A warning if one `--gamma` would reach several estimators. */
export function sharedGamma(request: Request): string[] {
  const kinds = withGamma(request).filter(({ name }) => request.byKind[name]?.gamma === undefined);
  if (request.options.gamma === undefined || kinds.length < 2) return [];
  const [names, flags] = [kinds.map(({ name }) => name), kinds.map(({ name }) => flagOf('gamma', name))].map(inWords);
  return [`--gamma goes to both ${names}, where it means different things. ${flags} give each its own.`];
}
