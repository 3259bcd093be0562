// Warnings that several methods give about their data or their components.
import { cellAt } from '../data/dataset.js';
import { labelOf } from '../data/sets.js';
import { formatCount, formatNumber, plural } from '../core/format.js';
import { range, rowOf } from '../core/matrix.js';
import { Random } from '../core/random.js';
import { columnSquares, isNegligible, type Solution, uncorrelatedVariance } from '../space/components.js';
import type { PreparedSet, PreparedSets } from '../space/prepare.js';
import type { FitWarning } from '../core/warnings.js';
import { warnIf } from './outcome.js';

/** Columns that are searched for suspects. A row that dominates most columns misses them all once in 2^24. */
const PROBES = 24;
/** A variance that is taken from a covariance matrix is rounding below this share. */
const FLAT = 1e-13;
/** Rounding is 2e-16 of the largest column's variance, so a component this much smaller has four digits at best. */
const SWAMPED = 1e-12;

/** The row, if any, without which most columns would have next to no variance, and how many of how many those are. */
function findDominantRow({ count, scaled, mean, variance }: PreparedSet): [number, number, number] | null {
  if (!scaled || count < 4) return null;
  const { data, shift, factor } = scaled;
  // Among a handful of rows, one holds nine tenths by chance.
  const share = ((count < 10 ? 0.999 : 0.9) * (count - 1) ** 2) / count;
  const squareAt = (i: number, j: number): number => {
    const gap = (cellAt(data, i, j) - shift[j]) * factor[j] - mean[j];
    return gap * gap;
  };
  const varying: number[] = [];
  for (let j = 0; j < data.cols; j++) if (variance[j] > 0) varying.push(j);
  const random = new Random(0);
  const probes = varying.length <= PROBES ? varying : range(PROBES).map(() => varying[random.below(varying.length)]);
  const suspects = new Set<number>();
  for (const j of probes) {
    // Once the rows so far have more than a dominant one would leave them, there is none.
    for (let i = 0, left = (count - 1 - share) * variance[j]; i < count && left >= 0; i++) {
      const square = squareAt(i, j);
      if (square >= share * variance[j]) suspects.add(i);
      left -= square;
    }
  }
  for (const i of suspects) {
    const held = varying.filter((j) => squareAt(i, j) >= share * variance[j]).length;
    if (2 * held > varying.length) return [i, held, varying.length];
  }
  return null;
}

/**
 * A warning for each set in which one row holds nearly all the variance of most columns. `placeOf` gives the set and
 * the row as the user knows them.
 */
export function dominantRows(
  { sets }: PreparedSets,
  placeOf: (side: number, row: number) => [side: number, row: number] = (side, row) => [side, row],
): FitWarning[] {
  const warnings = new Map<string, FitWarning>();
  for (const [at, set] of sets.entries()) {
    const found = findDominantRow(set);
    if (!found) continue;
    const [[side, row], held, varying] = [placeOf(at, found[0]), found[1], found[2]];
    const place = `${labelOf(side, sets.length)} row ${row}`;
    const message =
      `${place}, counting from 0, holds nearly all the variance of ${formatCount(held)} of the ${plural(varying, 'column')} that vary. ` +
      'Check that it is a sample, and not a header, a total or a row in other units; if not, drop it.';
    warnings.set(place, { code: 'dominant-row', message });
  }
  return [...warnings.values()];
}

/** The warning that the target doesn't vary along component `first`, nor perhaps along later ones. */
export function flatWarning({ sets }: PreparedSets, first: number, strength: string, where: string = ''): FitWarning {
  let advice = first > 0 ? `Set nComponents to at most ${first}.` : `Lower ${strength}.`;
  if (sets[0].trace === 0) advice = 'All its rows are the same: check the data.';
  const message = `The target doesn't vary along component ${first}${where}, counting from 0, so its scores there are rounding noise. ${advice}`;
  return { code: 'flat-component', message };
}

/**
 * A warning if some columns are lost in the rounding of a larger one, and `matters` says that a component depends on
 * them. It is given the columns' mean squares, and a test for a variance that is lost. Columns count to this `power`.
 */
export function swampedColumns(
  prepared: PreparedSets,
  matters: (squares: Float64Array, isSwamped: (variance: number) => boolean) => boolean,
  power: number = 1,
): FitWarning[] {
  const squares = columnSquares(prepared);
  const largest = squares.reduce((best, square, j) => (square > squares[best] ? j : best), 0);
  const isSwamped = (variance: number): boolean => variance > 0 && (variance / squares[largest]) ** power < SWAMPED;
  const message =
    `Beside column ${largest}, counting from 0, whose variance is ${formatNumber(squares[largest])}, the columns of a component are lost in rounding, ` +
    'so it may be wrong. Standardize the columns, or rescale that one.';
  return warnIf(squares.some(isSwamped) && matters(squares, isSwamped), 'ill-conditioned', message);
}

/** A warning if a component of the path lies among columns that are lost in the rounding of a larger one. */
export function swampedComponents(prepared: PreparedSets, path: readonly Solution[]): FitWarning[] {
  const loadings = path.flatMap(({ components }) => range(components.rows).map((i) => rowOf(components, i)));
  return swampedColumns(prepared, (squares, isSwamped) =>
    loadings.some((row) => isSwamped(uncorrelatedVariance(row, squares))),
  );
}

/** Warnings if a component is lost in rounding, or flat. `strength` is the option that weighs the background. */
export function contrastWarnings(prepared: PreparedSets, path: readonly Solution[], strength: string): FitWarning[] {
  const swamped = swampedComponents(prepared, path);
  const isFlat = ({ components, targetVariance, backgroundVariance }: Solution, j: number): boolean =>
    rowOf(components, j).some(Boolean) &&
    isNegligible(prepared, 0, rowOf(components, j), [targetVariance[j], backgroundVariance[j]], FLAT);
  const first = range(path[0].components.rows).find((j) => path.some((entry) => isFlat(entry, j)));
  if (first === undefined) return swamped;
  const where = path.length > 1 ? ` in entry ${path.findIndex((entry) => isFlat(entry, first))} of the path` : '';
  return [...swamped, flatWarning(prepared, first, strength, where)];
}
