import { ValidationError } from '../../core/errors.js';
import { checkOptions, either, flag, integer, listOf, oneOf, text, type Rule, type Rules } from '../../core/options.js';
import { encodingRule } from '../encoding/lines.js';

/** How to read a table. What is left out is found from the file. A column is given by name, or by index from 0. */
export interface TableOptions {
  /** The character between cells. A space stands for any run of spaces and tabs. */
  delimiter?: string;
  /** The decimal mark. */
  decimal?: '.' | ',';
  /** The character that groups thousands. It is never guessed. */
  thousands?: ',' | '.' | ' ' | "'";
  /** The code page of bytes without a byte-order mark, such as 'windows-1252'. The default is to detect it. */
  encoding?: string;
  /** Whether the first row names the columns. */
  header?: boolean;
  /** How many lines to pass over at the top, or a list of line numbers, counted from 1 as in error messages. */
  skipLines?: number | readonly number[];
  /** Further spellings of a missing value, such as '?' or '-999'. */
  missing?: readonly string[];
  /** The numeric columns to read, in this order. The default is all. */
  columns?: readonly (string | number)[];
  /** Columns to leave out. */
  drop?: readonly (string | number)[];
  /** Columns to keep as text, even if they hold numbers. */
  annotations?: readonly (string | number)[];
  /** The column that names the rows, or false for none. */
  rowNames?: string | number | false;
  /** Whether the file has features in its rows. The other options still speak of the file as it is written. */
  transpose?: boolean;
}

/** How to read a table in chunks. */
export interface TableChunkOptions extends Omit<TableOptions, 'transpose'> {
  /** The rows in each chunk but the last. The default is as many as make about half a million cells. */
  chunkRows?: number;
}

/** The options of all the table readers. */
export type ReadOptions = TableOptions & TableChunkOptions;

const column = either(text, integer(0));

const delimiter: Rule = {
  expected: 'one character that is not a letter, digit, sign, point, quote or line end',
  accepts: (value) => typeof value === 'string' && /^[^a-z\d+\-."\r\n\uFEFF]$/i.test(value),
};

/** What the options of every reader of tables may hold. */
export const SHARED_RULES: Rules<Omit<TableOptions, 'transpose'>> = {
  delimiter,
  decimal: oneOf('.', ','),
  thousands: oneOf(',', '.', ' ', "'"),
  encoding: encodingRule,
  header: flag,
  skipLines: either(integer(0), listOf(integer(1), 0)),
  missing: listOf(text, 0),
  columns: listOf(column),
  drop: listOf(column, 0),
  annotations: listOf(column, 0),
  rowNames: either(text, integer(0), oneOf(false)),
};

/** What pandas and R call the options. */
const ADVICE = {
  sep: 'delimiter',
  separator: 'delimiter',
  dec: 'decimal',
  skip: 'skipLines',
  skiprows: 'skipLines',
  na_values: 'missing',
  'na.strings': 'missing',
  usecols: 'columns',
  index_col: 'rowNames',
};

function requireDistinctMarks<Options extends TableOptions>(owner: string, options: Options): Options {
  if (options.decimal !== undefined && options.decimal === options.thousands) {
    throw new ValidationError(`${owner}: decimal and thousands must differ; both are "${options.decimal}".`);
  }
  return options;
}

/** Tells whether `skipLines` passes over the line of a number. */
export function skipsLine({ skipLines = 0 }: TableOptions): (line: number) => boolean {
  const listed = new Set(typeof skipLines === 'number' ? [] : skipLines);
  return (line) => (typeof skipLines === 'number' ? line <= skipLines : listed.has(line));
}

/** An option with more entries, as text for a message. It keeps those given, or the advice would go in a circle. */
export function adviceToAdd(
  options: ReadOptions,
  option: 'skipLines' | 'annotations' | 'drop' | 'missing',
  ...added: (string | number)[]
): string {
  const given = options[option] ?? [];
  if (typeof given === 'number') {
    const [entry] = added;
    if (entry === given + 1 && given > 0) return `${option}: ${entry}`;
    if (given > 20) return `${option}: [...Array.from({ length: ${given} }, (_, i) => i + 1), ${entry}]`;
  }
  const entries = typeof given === 'number' ? Array.from({ length: given }, (_, i) => i + 1) : given;
  return `${option}: [${[...entries, ...added].map((one) => JSON.stringify(one)).join(', ')}]`;
}

/** Checks the options of a reader of whole tables. */
export function checkTableOptions(owner: string, options?: TableOptions): TableOptions {
  return requireDistinctMarks(owner, checkOptions(owner, options, { ...SHARED_RULES, transpose: flag }, ADVICE));
}

/** Checks the options of the reader of chunks. */
export function checkChunkOptions(owner: string, options?: TableChunkOptions): TableChunkOptions {
  const advice = { ...ADVICE, chunksize: 'chunkRows', transpose: 'Transposing needs the whole file: use readTable.' };
  return requireDistinctMarks(owner, checkOptions(owner, options, { ...SHARED_RULES, chunkRows: integer(1) }, advice));
}
