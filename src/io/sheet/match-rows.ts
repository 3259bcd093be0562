// Decides which lines of a sheet belong to each row of a table, or refuses to.
import { describeValue, ValidationError } from '../../core/errors.js';
import { range, sum } from '../../core/matrix.js';
import { listNames } from '../choose.js';
import { findName, isCounting } from '../names.js';
import {
  type Candidate,
  candidateOf,
  cellsNamed,
  isLikelyIds,
  type Joinable,
  pairColumns,
  type Pairings,
} from './candidates.js';
import { Key } from './ids.js';
import { areCounters, describeKey, firstClash, isOffByOne, linesOf, type Match, optionFor } from './match.js';
import { matchByOrder, matchByRowNumbers } from './match-by-position.js';
import type { Sheet } from './parse-sheet.js';

/** A pair that matches fewer values than this share of the best pair's has met them by chance. */
const RIVAL_SHARE = 0.75;

const matchBy = (by: Candidate): Match => ({ lines: linesOf(by), by });

function describeRow({ own }: Candidate, row: number): string {
  return `the row with ${describeValue(own.cells[row])} in ${describeKey(own)}`;
}

function requireAgreement(best: Candidate, rivals: readonly Candidate[]): void {
  for (const rival of rivals) {
    const row = firstClash(linesOf(best), rival);
    if (row < 0) continue;
    throw new ValidationError(
      `The sheet's columns ${describeKey(best.theirs)} and ${describeKey(rival.theirs)} both match the data, but ` +
        `give different lines for ${describeRow(best, row)}. Pass ${optionFor(best)} or ${optionFor(rival)}.`,
    );
  }
}

function refuseOffByOne(candidate: Candidate): never {
  const [own, theirs] = candidate.own.rows.has('0') ? [0, 1] : [1, 0];
  throw new ValidationError(
    `The data counts its rows from ${own}, and the sheet's column ${describeKey(candidate.theirs)} from ${theirs}. ` +
      `Renumber one of them, or pass ${optionFor(candidate)} if equal numbers do mean the same row.`,
  );
}

const ranked = (candidates: readonly Candidate[]): Candidate[] =>
  candidates.toSorted((a, b) => b.pairs.size - a.pairs.size);

/** Whether equal numbers could be no ids: an order of injection, or of the lines, has the same 1, 2, 3. */
function mayBeChance({ own, theirs }: Candidate, sheet: Sheet): boolean {
  if (!own.areSmall || own.cells.every((cell, row) => cell === theirs.cells[row])) return false;
  if (theirs.isRowNumbers) {
    return !own.isRowNumbers && isCounting(theirs.cells) && own.cells.length === theirs.cells.length;
  }
  return !isLikelyIds(theirs, sheet) || !(own.isRowNumbers || own.isCalledId);
}

/** The pairs that have the strongest claim, best first. */
function contendersOf({ firm, numeric }: Pairings): Candidate[] {
  if (firm.length > 0) return ranked(firm);
  const named = numeric.filter(({ theirs }) => !theirs.isRowNumbers);
  const onBothSides = named.filter(({ own }) => own.isCalledId || !isCounting(own.cells));
  const [best, ...rest] = ranked(onBothSides.length > 0 ? onBothSides : named);
  if (!best) return ranked(numeric);
  // Row numbers meet in every row, which says nothing against ids that are all found.
  const isWhole = (best.theirs.isDistinct || !best.own.areSmall) && best.pairs.size === best.theirs.rows.size;
  const counted = numeric.filter(({ theirs, hits }) => theirs.isRowNumbers && hits > best.hits && !isWhole);
  return ranked([best, ...rest, ...counted]);
}

/** Where a sample has several lines, another column or the order may say which of them belongs to each of its rows. */
function narrowed(best: Candidate, { firm, numeric, shared }: Pairings): Match {
  const widest = matchBy(best);
  const size = ({ lines }: Match): number => sum(lines.map(({ length }) => length));
  if (size(widest) === best.hits) return widest;
  const rows = best.own.cells.length;
  const finer = [...firm, ...numeric.filter((candidate) => !isOffByOne(candidate))]
    .filter(({ hits }) => hits >= best.hits)
    .map(matchBy);
  const inOrder = { lines: range(rows).map((row) => [row]) };
  const isInOrder =
    rows === best.theirs.cells.length && shared.every((column) => firstClash(inOrder.lines, column) < 0);
  return [...finer, ...(isInOrder ? [inOrder] : [])]
    .filter(({ lines }) => firstClash(lines, best) < 0)
    .reduce((one, other) => (size(other) < size(one) ? other : one), widest);
}

function matchOn(table: Joinable, sheet: Sheet, on: readonly string[]): Match {
  const [ownWanted, theirsWanted = ownWanted] = on;
  const lacks = (side: string, wanted: string, names: string[]): ValidationError =>
    new ValidationError(
      `on names the column ${describeValue(wanted)}, which ${side} lacks. ` +
        (names.length > 0 ? `It has ${listNames(names)}.` : 'It has no names for its rows or its columns.'),
    );
  const theirName = findName(Object.keys(sheet), theirsWanted);
  if (theirName === undefined) throw lacks('the sheet', theirsWanted, Object.keys(sheet));
  const ownNames = [...Object.keys(table.annotations ?? {}), ...(table.data ? (table.columns ?? []) : [])];
  const ownName = findName(ownNames, ownWanted);
  const meansRowNames = ownName === undefined && (on.length === 1 || ownWanted === '');
  const cells = meansRowNames ? table.rowNames : ownName !== undefined && cellsNamed(table, ownName);
  if (!cells) throw lacks('the data', ownWanted, ownNames);
  const by = candidateOf(
    new Key(ownName === undefined ? [] : [ownName], cells),
    new Key([theirName], sheet[theirName]),
  );
  if (by.hits > 0) return matchBy(by);
  throw new ValidationError(
    `The sheet's column ${describeKey(by.theirs)} has no value of ${describeKey(by.own)}: it starts with ` +
      `${describeValue(by.theirs.cells[0])}, and the data with ${describeValue(cells[0])}.`,
  );
}

/**
 * Matches on the columns that `on` names. Without it, the evidence counts in this order: a column's name or words in
 * common, numbers under a name, row numbers, and the order of the lines.
 */
export function matchRows(table: Joinable, sheet: Sheet, on?: readonly string[]): Match {
  if (on) return matchOn(table, sheet, on);
  const pairings = pairColumns(table, sheet);
  const [best, ...others] = contendersOf(pairings);
  if (best && isOffByOne(best) && !areCounters(best)) refuseOffByOne(best);
  if (!best || isOffByOne(best)) return matchByOrder(table.shape[0], sheet, pairings);
  const isRival = (other: Candidate): boolean =>
    pairings.shared.includes(other) ||
    (best.theirs.isRowNumbers && other.theirs.isCalledId) ||
    other.pairs.size >= RIVAL_SHARE * best.pairs.size;
  requireAgreement(best, others.filter(isRival));
  if (pairings.firm.length > 0) return narrowed(best, pairings);
  // A time that runs 1, 2, 3 is a feature, whatever the sheet counts.
  const isFeature = !best.own.isCalledId && !best.own.isRowNumbers;
  if (isFeature && areCounters(best)) return matchByOrder(table.shape[0], sheet, pairings);
  if (!mayBeChance(best, sheet)) {
    return best.theirs.isRowNumbers ? matchByRowNumbers(best, sheet, pairings) : narrowed(best, pairings);
  }
  const counter = pairings.numeric.find((other) => other.theirs.isRowNumbers && other !== best);
  throw new ValidationError(
    `The sheet's column ${describeKey(best.theirs)} has the same numbers as ${describeKey(best.own)} in the data, perhaps by chance. If it ` +
      `names the rows, pass ${optionFor(best)}; if not, ${counter ? `pass ${optionFor(counter)}` : 'remove it'}.`,
  );
}
