// What shows that a column names the samples.
import { bareForm } from '../names.js';
import { kindOf } from '../text/cells.js';

const SAMPLE =
  /^(sample|subject|patient|participant|donor|individual|mouse|animal|specimen|cell|run)s?(ids?|names?|no|number|code)?$/;
const LAST_WORD = /(^|[\W_])(ids?|no|nr|number|name|barcodes?|accession)\W*$/i;
const CAMEL_ID = /[a-z](ID|Id|Name|Barcode)$/;
/** What R, readr, pandas and people call a column that only counts the lines. */
const COUNTER = /^(|v1|x|1|unnamed0|index|level0|row|rownames?|n|no|nr)$/;

const MANY_VALUES = 10_000;

/** Whether a column is called like one of ids. */
export function isIdName(name: string): boolean {
  return SAMPLE.test(bareForm(name)) || LAST_WORD.test(name) || CAMEL_ID.test(name);
}

/**
 * An id without what programs change in it: case and width; R's points for dashes and spaces, and its X before a
 * digit; a spreadsheet's 7 for 007, and pandas' 7.0. Separators keep their places, since 1-11 is not 11-1.
 */
export function idForm(id: string): string {
  return id
    .normalize('NFKC')
    .toLowerCase()
    .replace(/^x(?=\d)/, '')
    .replace(/^0*(\d+)(\.0+)?$/, '$1')
    .replace(/[ ._-]+/g, '.');
}

/** A column on which two tables might be joined. */
export class Key {
  /** The rows that hold each value. An empty cell is no value. */
  readonly rows = new Map<string, number[]>();
  /** Whether most rows have a value, and none has another's. */
  readonly isDistinct: boolean;
  /** Whether most values are whole numbers, which can meet by chance. */
  readonly areNumbers: boolean;
  private byForm?: Map<string, string | null>;

  /** @param names One name; none for the row names; or several, for columns that identify a row together. */
  constructor(
    readonly names: readonly string[],
    readonly cells: readonly string[],
  ) {
    let [filled, numbers] = [0, 0];
    cells.forEach((cell, row) => {
      if (cell === '') return;
      filled++;
      const others = this.rows.get(cell);
      if (others) return void others.push(row);
      this.rows.set(cell, [row]);
      if (/^\d+(\.0+)?$/.test(cell)) numbers++;
    });
    this.isDistinct = this.rows.size === filled && 2 * filled > cells.length;
    this.areNumbers = 2 * numbers > this.rows.size;
  }

  /** Whether its name says that it holds ids. */
  get isCalledId(): boolean {
    return this.names.length === 1 && isIdName(this.names[0]) && !this.isRowNumbers;
  }

  /** Whether it holds numbers, and has no name that would make them more than those of the lines. */
  get isRowNumbers(): boolean {
    return this.areNumbers && COUNTER.test(bareForm(this.names.join()));
  }

  /** The largest of its numbers. */
  get largest(): number {
    return this.cells.reduce((most, cell) => Math.max(most, Number(cell) || 0), 0);
  }

  /** Whether its numbers are small and plain enough to come from counting. */
  get areSmall(): boolean {
    return this.largest <= 2 * this.cells.length && !this.cells.some((cell) => /^0\d/.test(cell));
  }

  /** Whether more than half its cells differ. */
  get isVaried(): boolean {
    return 2 * this.rows.size > this.cells.length;
  }

  /** Whether every cell is a word that no other row has. */
  get areNames(): boolean {
    return this.isDistinct && this.cells.every((cell) => kindOf(cell) === 'word');
  }

  /** The value of each {@link idForm}, or null where several have it. */
  private get forms(): Map<string, string | null> {
    if (this.byForm) return this.byForm;
    this.byForm = new Map();
    for (const value of this.rows.keys()) {
      const form = idForm(value);
      this.byForm.set(form, this.byForm.has(form) ? null : value);
    }
    return this.byForm;
  }

  /** The values that another key has too, each with its spelling there. Another spelling counts if it is unambiguous. */
  pairWith(other: Key): Map<string, string> {
    if (other.rows.size < this.rows.size) {
      return new Map(Array.from(other.pairWith(this), ([theirs, own]) => [own, theirs]));
    }
    const pairs = new Map<string, string>();
    for (const value of this.rows.keys()) if (other.rows.has(value)) pairs.set(value, value);
    // Respelling a million barcodes, to compare them with a few groups, would take most of a join's time.
    if (pairs.size === this.rows.size || other.rows.size > Math.max(MANY_VALUES, 10 * this.rows.size)) return pairs;
    for (const [form, value] of this.forms) {
      const theirs = other.forms.get(form);
      if (value && theirs) pairs.set(value, theirs);
    }
    return pairs;
  }
}
