// Decides which lines of a sheet belong to each row of a table, or refuses to.
import { describeValue, ValidationError } from '../../core/errors.js';
import { formatCount, plural } from '../../core/format.js';
import { range, sum } from '../../core/matrix.js';
import { listNames } from '../choose.js';
import { findName, isCounting } from '../names.js';
import {
  type Candidate,
  candidateOf,
  cellsNamed,
  isBroad,
  isLikelyIds,
  type Joinable,
  pairColumns,
  type Pairings,
} from './candidates.js';
import { Key } from './ids.js';
import type { Sheet } from './parse-sheet.js';

/** The sheet's lines for each row of the table. */
export type Lines = readonly (readonly number[])[];

/** How a sheet is matched. */
export interface Match {
  lines: Lines;
  /** The columns that are compared. There are none in a match by order. */
  by?: Candidate;
  /** A column of ids in the sheet that the table has nothing to compare with. */
  unchecked?: Key;
}

/** A pair that matches fewer values than this share of the best pair's has met them by chance. */
const RIVAL_SHARE = 0.75;
const NO_LINES: readonly number[] = [];

/** A key, as messages call it. */
export function describeKey({ names }: Key): string {
  return names.length === 0 ? 'the row names' : names.map(describeValue).join(' and ');
}

function linesOf({ own, theirs, pairs }: Candidate): Lines {
  return own.cells.map((cell) => theirs.rows.get(pairs.get(cell) ?? '') ?? NO_LINES);
}

const matchBy = (by: Candidate): Match => ({ lines: linesOf(by), by });

/** The first row whose lines `other` contradicts, or -1. */
function firstClash(lines: Lines, { own, theirs, pairs }: Candidate): number {
  return lines.findIndex((some, row) => {
    const wanted = pairs.get(own.cells[row]);
    if (wanted === undefined || some.length === 0) return false;
    return !some.some((line) => theirs.cells[line] === wanted || theirs.cells[line] === '');
  });
}

/** The option that chooses a pair, as text for a message. */
function optionFor({ own, theirs }: Candidate): string {
  const names = [...new Set([own.names[0] ?? '', theirs.names[0]])];
  return `on: ${names.length === 1 ? JSON.stringify(names[0]) : `[${names.map((name) => JSON.stringify(name)).join(', ')}]`}`;
}

function describeRow({ own }: Candidate, row: number): string {
  return `the row with ${describeValue(own.cells[row])} in ${describeKey(own)}`;
}

function requireAgreement(best: Candidate, rivals: readonly Candidate[]): void {
  const lines = linesOf(best);
  for (const rival of rivals) {
    const row = firstClash(lines, rival);
    if (row < 0) continue;
    throw new ValidationError(
      `The sheet's columns ${describeKey(best.theirs)} and ${describeKey(rival.theirs)} both match the data, but ` +
        `give different lines for ${describeRow(best, row)}. Pass ${optionFor(best)} or ${optionFor(rival)}.`,
    );
  }
}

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

/** Whether one side counts from 0 and the other from 1, so that equal numbers would pair each row with its neighbour. */
function isOffByOne({ own, theirs }: Candidate): boolean {
  if (!own.areNumbers || !theirs.areNumbers || own.rows.has('0') === theirs.rows.has('0')) return false;
  const [fromZero, other] = own.rows.has('0') ? [own, theirs] : [theirs, own];
  const [lower, upper] = [fromZero, other].map(({ cells }) =>
    cells.reduce((most, cell) => Math.max(most, +cell || 0), 0),
  );
  return upper === lower + 1 || (upper === other.rows.size && (own.isRowNumbers || theirs.isRowNumbers));
}

/** Two counters in order say no more than the order does. */
function areCounters({ own, theirs }: Candidate): boolean {
  return isCounting(own.cells) && isCounting(theirs.cells) && own.cells.length === theirs.cells.length;
}

function refuseOffByOne(candidate: Candidate): never {
  const [own, theirs] = candidate.own.rows.has('0') ? [0, 1] : [1, 0];
  throw new ValidationError(
    `The data counts its rows from ${own}, and the sheet's column ${describeKey(candidate.theirs)} from ${theirs}. ` +
      `Renumber one of them, or pass ${optionFor(candidate)} if equal numbers do mean the same row.`,
  );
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

function matchByOrder(rows: number, sheet: Sheet, pairings: Pairings): Match {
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

function matchByRowNumbers(by: Candidate, sheet: Sheet, pairings: Pairings): Match {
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

const ranked = (candidates: readonly Candidate[]): Candidate[] =>
  candidates.toSorted((a, b) => b.pairs.size - a.pairs.size);

/** The pairs that have the strongest claim, best first. */
function contendersOf({ firm, numeric }: Pairings): Candidate[] {
  if (firm.length > 0) return ranked(firm);
  const named = ranked(numeric.filter(({ theirs }) => !theirs.isRowNumbers));
  const counted = numeric.filter(({ theirs, hits }) => theirs.isRowNumbers && hits > (named[0]?.hits ?? 0));
  return ranked([...named, ...counted]);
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
    pairings.shared.includes(other) || other.pairs.size >= RIVAL_SHARE * best.pairs.size;
  requireAgreement(best, others.filter(isRival));
  if (pairings.firm.length > 0) return narrowed(best, pairings);
  if (best.theirs.isRowNumbers) return matchByRowNumbers(best, sheet, pairings);
  if (isLikelyIds(best.theirs, sheet) || areCounters(best)) return narrowed(best, pairings);
  const counter = pairings.numeric.find(({ theirs }) => theirs.isRowNumbers);
  throw new ValidationError(
    `The sheet's column ${describeKey(best.theirs)} has the numbers of the data's rows, perhaps by chance. If it ` +
      `names them, pass ${optionFor(best)}; if not, ${counter ? `pass ${optionFor(counter)}` : 'remove it'}.`,
  );
}
