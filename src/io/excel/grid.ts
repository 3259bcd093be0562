import { formatCount } from '../../core/format.js';
import { host } from '../../host/current.js';
import { damaged } from '../binary/bytes.js';
import { MAX_TEXT_LENGTH, requireHeapBytes, tooLarge } from './xml.js';

const [MAX_ROWS, MAX_COLUMNS] = [2 ** 20, 2 ** 14];
/** The cells, the same again as a text table, and what its reader keeps. */
const HEAP_BYTES = { perCell: 24, perCharacter: 6 };
/** Shared strings and merged ranges repeat text at no cost in the file. Beyond this, it is no table of data. */
const MOST_CHARACTERS = { always: 2 ** 25, perStoredByte: 10 };

/** A cell's row and column, from 0. */
export type Place = [row: number, column: number];

/** The place of an address such as B7. */
export function placeOf(address: string): Place {
  const [, letters = '', digits] = /^\$?([A-Z]{1,3})\$?(\d+)$/i.exec(address) ?? [];
  let column = 0;
  for (let i = 0; i < letters.length; i++) column = 26 * column + (letters.charCodeAt(i) & 31);
  return [Number(digits) - 1, column - 1];
}

/** The address of a place. */
export function addressOf([row, column]: Place): string {
  const letters = (n: number): string =>
    n < 0 ? '' : letters(Math.floor(n / 26) - 1) + String.fromCharCode(65 + (n % 26));
  return `${letters(column)}${row + 1}`;
}

/** The cells of a sheet that have a value. It refuses to grow beyond what could be written out as text. */
export class Grid {
  private readonly rows: (string | undefined)[][] = [];
  /** The empty cells to the right in merged headings, with the text that covers them. */
  private readonly underHeadings: [Place, string][] = [];
  /** The rows with values that a merged cell reaches from above. */
  private readonly joinedRows = new Set<number>();
  private readonly freeHeap = host.freeHeapBytes();
  private readonly mostCharacters: number;
  private firstColumn = Infinity;
  private width = 0;
  private characters = 0;

  /** `name` is how messages call the sheet, and `storedBytes` the size of the XML that its cells come from. */
  constructor(
    private readonly name: string,
    storedBytes: number,
  ) {
    this.mostCharacters = MOST_CHARACTERS.always + MOST_CHARACTERS.perStoredByte * storedBytes;
  }

  /** Gives a cell its text. */
  set([row, column]: Place, text: string): void {
    if (!(row >= 0 && row < MAX_ROWS && column >= 0 && column < MAX_COLUMNS)) {
      throw damaged(`the sheet ${this.name} has a cell outside Excel's grid`);
    }
    this.firstColumn = Math.min(this.firstColumn, column);
    this.width = Math.max(this.width, column + 1);
    this.characters += text.length;
    this.requireRoom(Math.max(this.rows.length, row + 1));
    (this.rows[row] ??= [])[column] = text;
  }

  /**
   * Repeats the value of each merged range, given by its corners, in the cells that it covers. Merging that is only
   * layout fills nothing: in a row that has nothing else, such as a title's, and in a column that merely widens its
   * neighbour. A heading across columns is left to `fillHeader`.
   */
  fill(ranges: readonly (readonly [Place, Place])[]): void {
    const { rows, width } = this;
    const counts = rows.map((cells) => cells.filter(Boolean).length);
    const firstRows = Array<number>(width).fill(Infinity);
    rows.forEach((cells, row) => cells.forEach((_, column) => (firstRows[column] = Math.min(firstRows[column], row))));
    let uncovered = 2 * rows.length * width;
    for (const [[top, left], [bottom, right]] of ranges) {
      const text = rows[top]?.[left];
      if (text === undefined) continue;
      const [lastRow, lastColumn] = [Math.min(bottom, rows.length - 1), Math.min(right, width - 1)];
      uncovered -= Math.abs((lastRow - top + 1) * (lastColumn - left + 1));
      if (!(uncovered >= 0)) throw damaged(`the merged cells of the sheet ${this.name} overlap`);
      for (let row = top; row <= lastRow; row++) {
        if ((counts[row] ?? 0) <= (row === top ? 1 : 0)) continue;
        if (row > top) this.joinedRows.add(row);
        for (let column = row === top ? left + 1 : left; column <= lastColumn; column++) {
          if (column === left || firstRows[column] < top) this.set([row, column], text);
          else if (firstRows[column] < Infinity) this.underHeadings.push([[row, column], text]);
        }
      }
    }
  }

  /** Whether any heading is merged across columns that are in use. */
  get hasHeadings(): boolean {
    return this.underHeadings.length > 0;
  }

  /** Fills the headings in the header's row. Those above it stay single cells: filled, they would pass for the header. */
  fillHeader(row: number): void {
    for (const [place, text] of this.underHeadings) if (place[0] === row) this.set(place, text);
  }

  /** Whether a merged cell joins a row to the one below, which has values of its own. */
  runsOn(row: number): boolean {
    return this.joinedRows.has(row + 1);
  }

  /** The first `count` rows, from the first column in use to the last. */
  head(count: number): string[][] {
    return Array.from(this.rows.slice(0, count), (cells) => this.padded(cells));
  }

  /** A line for each row, with tabs between the cells. */
  toText(): string {
    return Array.from(this.rows, (cells) => this.padded(cells).join('\t')).join('\n');
  }

  private padded(cells: readonly (string | undefined)[] = []): string[] {
    const { firstColumn, width } = this;
    return Array.from({ length: width - firstColumn }, (_, j) => cells[firstColumn + j] ?? '');
  }

  private requireRoom(height: number): void {
    const { width, characters } = this;
    const what = (): string => `The sheet ${this.name}, of ${formatCount(height)} × ${formatCount(width)} cells,`;
    const cells = height * width;
    requireHeapBytes(what, HEAP_BYTES.perCell * cells + HEAP_BYTES.perCharacter * characters, this.freeHeap);
    const most = Math.min(this.mostCharacters, MAX_TEXT_LENGTH - cells);
    if (characters > most) throw tooLarge(what(), `its text comes to more than ${formatCount(most)} characters`);
  }
}
