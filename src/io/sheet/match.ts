// A match between rows and lines, and the tests that every way of finding one shares.
import { describeValue } from '../../core/errors.js';
import { isCounting } from '../names.js';
import type { Candidate } from './candidates.js';
import type { Key } from './ids.js';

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

const NO_LINES: readonly number[] = [];

/** A key, as messages call it. */
export function describeKey({ names }: Key): string {
  return names.length === 0 ? 'the row names' : names.map(describeValue).join(' and ');
}

/** The lines that a pair of columns gives each row. */
export function linesOf({ own, theirs, pairs }: Candidate): Lines {
  return own.cells.map((cell) => theirs.rows.get(pairs.get(cell) ?? '') ?? NO_LINES);
}

/** The first row whose lines `other` contradicts, or -1. */
export function firstClash(lines: Lines, { own, theirs, pairs }: Candidate): number {
  return lines.findIndex((some, row) => {
    const wanted = pairs.get(own.cells[row]);
    if (wanted === undefined || some.length === 0) return false;
    return !some.some((line) => theirs.cells[line] === wanted || theirs.cells[line] === '');
  });
}

/** The option that chooses a pair, as text for a message. */
export function optionFor({ own, theirs }: Candidate): string {
  const names = [...new Set([own.names[0] ?? '', theirs.names[0]])];
  return `on: ${names.length === 1 ? JSON.stringify(names[0]) : `[${names.map((name) => JSON.stringify(name)).join(', ')}]`}`;
}

/** Whether one side counts from 0 and the other from 1, so that equal numbers would pair each row with its neighbour. */
export function isOffByOne({ own, theirs }: Candidate): boolean {
  if (!own.areNumbers || !theirs.areNumbers || own.rows.has('0') === theirs.rows.has('0')) return false;
  const [fromZero, other] = own.rows.has('0') ? [own, theirs] : [theirs, own];
  const upper = other.largest;
  return upper === fromZero.largest + 1 || (upper === other.rows.size && (own.isRowNumbers || theirs.isRowNumbers));
}

/** Two counters in order say no more than the order does. */
export function areCounters({ own, theirs }: Candidate): boolean {
  return isCounting(own.cells) && isCounting(theirs.cells) && own.cells.length === theirs.cells.length;
}
