import Papa from 'papaparse';
import { ValidationError } from '../../core/errors.js';
import { MAX_LINE_LENGTH } from '../encoding/lines.js';
import { adviceToAdd, type ReadOptions } from './table-options.js';

/** A line of a file, with its number from 1. */
export interface Line {
  text: string;
  number: number;
}

/** The trimmed cells of one row, and the line on which it starts. */
export interface Row {
  cells: string[];
  line: number;
}

/** Beyond this, an open quote is a mistake and not a long cell. */
const MAX_LINES_IN_ROW = 1000;

/** Splits lines into cells. A space as delimiter stands for any run of spaces and tabs. */
export class RowSplitter {
  private readonly parser: Papa.Parser;
  private open: Line | null = null;

  /** @param hasLooseQuotes Whether the format never escapes a quote, so that one out of place is only text. */
  constructor(
    private readonly delimiter: string,
    private readonly options: ReadOptions = {},
    private readonly hasLooseQuotes: boolean = false,
  ) {
    this.parser = new Papa.Parser({ delimiter, newline: '\n' });
  }

  /** Whether a quoted cell runs on into the next line. */
  get isOpen(): boolean {
    return this.open !== null;
  }

  /** The cells of `text` taken alone, and what is wrong with its quotes. */
  split(text: string): { cells: string[]; fault?: string } {
    const { data, errors } = this.parser.parse(this.withoutPadding(text), 0, false) as Papa.ParseResult<string[]>;
    if (this.hasLooseQuotes && errors.length > 0) {
      return { cells: text.split(this.delimiter).map((cell) => cell.trim().replace(/^"(.*)"$/, '$1')) };
    }
    return { cells: (data[0] ?? []).map((cell) => cell.trim()), fault: errors[0]?.code };
  }

  /** The row that `line` completes, or null for a blank row and inside a quoted cell. */
  push(line: Line): Row | null {
    const { open } = this;
    const { text, number } = open ? { text: `${open.text}\n${line.text}`, number: open.number } : line;
    if (line.number - number > MAX_LINES_IN_ROW || text.length > MAX_LINE_LENGTH) this.end();
    const { cells, fault } = this.split(text);
    this.open = fault === 'MissingQuotes' ? { text, number } : null;
    if (this.open) return null;
    if (fault) {
      throw new ValidationError(
        `Line ${number} has a quote that is not closed, or text after a closing quote. Write a quote inside a cell ` +
          `as "", or pass ${adviceToAdd(this.options, 'skipLines', number)}.`,
      );
    }
    // A lone "" is how pandas writes a missing value in a table of one column.
    const isBlank = cells.every((cell) => cell === '') && text.trim() !== '""';
    return isBlank ? null : { cells, line: number };
  }

  /** Throws if a quoted cell is still open. */
  end(): void {
    if (this.open) throw new ValidationError(`Line ${this.open.number} opens a quote that is never closed.`);
  }

  /** Papa Parse takes a quote as one only where it touches the delimiter. */
  private withoutPadding(text: string): string {
    if (this.delimiter === ' ') return text.trim().replace(/("[^"]*")|[ \t]+/g, (_, quoted?: string) => quoted ?? ' ');
    if (!text.includes('" ') && !text.includes(' "')) return text;
    return text.replace(/"[^"]*"| +/g, (match, at: number) => {
      const [before, after] = [text[at - 1], text[at + match.length]];
      const isPadding = before === undefined || before === this.delimiter || after === undefined;
      return match[0] === ' ' && isPadding ? '' : match;
    });
  }
}
