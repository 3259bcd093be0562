// The last resorts of a join: row numbers, and the order of the lines.
import { describeValue, ValidationError } from '../../core/errors.js';
import { formatCount, plural } from '../../core/format.js';
import { range } from '../../core/matrix.js';
import { isCounting } from '../names.js';
import { type Candidate, candidateOf, isBroad, isLikelyIds, type Pairings } from './candidates.js';
import { Key } from './ids.js';
import {
  areCounters,
  describeKey,
  firstClash,
  isOffByOne,
  type Lines,
  linesOf,
  type Match,
  optionFor,
} from './match.js';
import type { Sheet } from './parse-sheet.js';

/** Positions are trusted only while the columns that both sides have bear them out. */
function requireBorneOut(lines: Lines, shared: readonly Candidate[], how: string): void {
  for (const column of shared) {
    const row = firstClash(lines, column);
    if (row < 0) continue;
    throw new ValidationError(
      `The sheet can be matched only by ${how}, and that fails: row ${formatCount(row + 1)} of the data has ` +
        `${describeValue(column.own.cells[row])} in ${describeKey(column.own)}, and the sheet has ` +
        `${describeValue(column.theirs.cells[lines[row][0]])}. Give both a column of ids.`,
    );
  }
}

/** The column in which the sheet names its samples. Further right than the first, numbers are measurements. */
function idsOf({ theirKeys }: Pairings, sheet: Sheet): Key | undefined {
  const named = theirKeys.filter((key) => !key.isRowNumbers);
  return named.find((key) => key.isVaried && isLikelyIds(key, sheet)) ?? named.find((key) => key.areNames);
}

function refuseStrangers(own: Key, theirs: Key): never {
  throw new ValidationError(
    `The sheet names none of the data's rows: it starts with ${describeValue(theirs.cells[0])}, and they with ` +
      `${describeValue(own.cells[0])}. Give both the same ids. If its lines are in the order of the rows, remove its ` +
      `column ${describeKey(theirs)} instead.`,
  );
}

const namesRows = (key: Key): boolean => key.names.length === 0 || key.areNames || (key.isCalledId && key.isVaried);

/** Matches line i with row i, unless names or shared columns speak against it. */
export function matchByOrder(rows: number, sheet: Sheet, pairings: Pairings): Match {
  const { ownKeys, theirKeys, shared, numeric } = pairings;
  const explained = new Set(numeric.filter(areCounters).map(({ theirs }) => theirs));
  // Row numbers that are out of order show that the sheet was sorted or filtered.
  const ids =
    idsOf(pairings, sheet) ?? theirKeys.find((key) => key.isRowNumbers && key.isDistinct && !isCounting(key.cells));
  const unchecked = ids && !explained.has(ids) ? ids : undefined;
  // Names that fail to match show that the order can't be trusted either.
  const names = ownKeys.find(namesRows);
  if (names && unchecked) refuseStrangers(names, unchecked);
  const count = Object.values(sheet)[0].length;
  if (count !== rows) {
    throw new ValidationError(
      `The sheet can't be matched by name, so it needs a line for each of the data's ${plural(rows, 'row')}; it has ${formatCount(count)}.`,
    );
  }
  const lines = range(rows).map((row) => [row]);
  requireBorneOut(lines, shared, 'its order');
  return { lines, unchecked };
}

/** Matches on the sheet's row numbers, unless names or shared columns speak against them. */
export function matchByRowNumbers(by: Candidate, sheet: Sheet, pairings: Pairings): Match {
  const unchecked = idsOf(pairings, sheet);
  const names = pairings.ownKeys.find((key) => namesRows(key) && !key.areNumbers);
  if (names && unchecked) refuseStrangers(names, unchecked);
  const lines = linesOf(by);
  // The data's 1, 2, 3 may be short for the sheet's S1, S2, S3.
  const digits =
    unchecked &&
    new Key(
      unchecked.names,
      unchecked.cells.map((id) => id.replace(/^\D+/, '')),
    );
  const short = digits && candidateOf(by.own, digits);
  if (unchecked && short && isBroad(short) && !isOffByOne(short) && firstClash(lines, short) >= 0) {
    throw new ValidationError(
      `The data's rows are numbered. The numbers could be those of the sheet's lines, or those in its column ` +
        `${describeKey(unchecked)}. Give both the same ids, or pass ${optionFor(by)} for the numbers of the lines.`,
    );
  }
  requireBorneOut(lines, pairings.shared, 'its row numbers');
  // Numbers that are out of order have moved with their lines.
  return { lines, by, unchecked: isCounting(by.theirs.cells) ? unchecked : undefined };
}
