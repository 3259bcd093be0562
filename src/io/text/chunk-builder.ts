import type { Table } from '../../data/table.js';
import { describeValue, ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import { requireMemory } from '../../core/limits.js';
import type { CellReader } from './cells.js';
import type { ColumnPlan } from './columns.js';
import { keptText } from '../names.js';
import type { Row } from './rows.js';
import { adviceToAdd, type ReadOptions } from './table-options.js';

const FIRST_CAPACITY = 2 ** 12;

/** Gathers rows into a table, by a plan of its columns. */
export class ChunkBuilder {
  /** The rows gathered since the last `take`. */
  rows = 0;
  /** The cells of the last row, of which only those outside the numeric columns are sure to be there. */
  cells: string[] = [];
  private data = new Float64Array();
  private texts: string[][];
  private readonly textColumns: number[];
  /** For each column of the file, its place in a row of `data`, or -1. */
  private readonly places: Int32Array;

  constructor(
    private readonly plan: ColumnPlan,
    private readonly reader: CellReader,
    private readonly delimiter: string,
    private readonly options: ReadOptions = {},
  ) {
    this.places = new Int32Array(plan.names.length).fill(-1);
    plan.numeric.forEach((position, place) => (this.places[position] = place));
    this.textColumns = plan.rowNames === null ? plan.annotations : [...plan.annotations, plan.rowNames];
    this.texts = this.textColumns.map(() => []);
  }

  /** The numbers of the last row. */
  get lastValues(): Float64Array {
    const cols = this.plan.numeric.length;
    return this.data.subarray((this.rows - 1) * cols, this.rows * cols);
  }

  /**
   * Adds a line without quotes, reading its numbers in place. Returns false, having added nothing, for a line that is
   * in any way irregular; `addRow` then reads it or says what is wrong.
   */
  addPlainLine(text: string): boolean {
    const { places, delimiter, reader } = this;
    const { scanner } = reader;
    const delimiterCode = delimiter.charCodeAt(0);
    const start = this.reserveRow();
    const { data, cells } = this;
    let at = 0;
    let isFilled = false;
    for (let position = 0; position < places.length; position++) {
      if (delimiter === ' ') while (text[at] === ' ') at++;
      if (at > text.length || (delimiter === ' ' && at === text.length)) return false;
      const place = places[position];
      if (place >= 0) {
        const value = scanner.scan(text, at);
        const { end } = scanner;
        if (!Number.isNaN(value) && (end === text.length || text.charCodeAt(end) === delimiterCode)) {
          data[start + place] = value;
          isFilled = true;
          at = end + 1;
          continue;
        }
      }
      const next = text.indexOf(delimiter, at);
      const end = next < 0 ? text.length : next;
      const cell = text.slice(at, end).trim();
      const value = place < 0 ? NaN : reader.read(cell);
      if (value === undefined) return false;
      if (place < 0) cells[position] = cell;
      else data[start + place] = value;
      isFilled ||= cell !== '';
      at = end + 1;
    }
    if (at <= text.length || !isFilled) return false;
    this.finishRow();
    return true;
  }

  /** Adds a row that is already split into cells. */
  addRow(row: Row): void {
    const { numeric, names, hasHeader } = this.plan;
    this.requireWidth(row);
    const start = this.reserveRow();
    for (let place = 0; place < numeric.length; place++) {
      const position = numeric[place];
      const cell = row.cells[position];
      const value = this.reader.read(cell);
      if (value === undefined) {
        throw new ValidationError(
          `${this.locate(row.line, position)}: ${describeValue(cell)} is not a number. ${this.reader.adviceFor(cell)} ` +
            `If the column is text, pass ${adviceToAdd(this.options, 'annotations', hasHeader ? names[position] : position)}; ` +
            `if the line is not data, ${adviceToAdd(this.options, 'skipLines', row.line)}.`,
        );
      }
      this.data[start + place] = value;
    }
    this.cells = row.cells;
    this.finishRow();
  }

  /** Names a cell, to open a message. */
  locate(line: number, position: number): string {
    const { hasHeader, names } = this.plan;
    return `Line ${line}, column ${position + 1}${hasHeader ? ` (${describeValue(names[position])})` : ''}`;
  }

  /** Hands over the rows gathered, and starts afresh. */
  take(): Table {
    const { plan, rows, texts } = this;
    this.rows = 0;
    this.texts = texts.map(() => []);
    return {
      data: this.data.slice(0, rows * plan.numeric.length),
      shape: [rows, plan.numeric.length],
      columns: plan.hasHeader ? plan.numeric.map((position) => plan.names[position]) : null,
      rowNames: plan.rowNames === null ? null : texts[texts.length - 1],
      annotations: Object.fromEntries(plan.annotations.map((position, i) => [plan.names[position], texts[i]])),
    };
  }

  /** Trailing delimiters may come and go; any other difference would put values in the wrong columns. */
  private requireWidth({ cells, line }: Row): void {
    const { names, presumedEmpty } = this.plan;
    if (cells.length === names.length) return;
    const isPadded = cells.length > names.length && !cells.slice(names.length).some(Boolean);
    const lacking = presumedEmpty.filter((position) => position >= cells.length).length;
    if (isPadded || cells.length + lacking === names.length) return;
    throw new ValidationError(
      `Line ${line} has ${plural(cells.length, 'cell')}, and the table has ${plural(names.length, 'column')}. ` +
        `Correct it, or pass ${adviceToAdd(this.options, 'skipLines', line)}. If ${describeValue(this.delimiter)} is not what separates the ` +
        'cells, name the delimiter.',
    );
  }

  /** Makes room for one more row, and returns where it starts. */
  private reserveRow(): number {
    const cols = this.plan.numeric.length;
    const start = this.rows * cols;
    if (start + cols > this.data.length) {
      const capacity = Math.max(FIRST_CAPACITY, 2 * start, cols);
      requireMemory(16 * capacity, `A chunk of ${plural(this.rows, 'row')}`, 'Pass a smaller chunkRows.');
      const data = new Float64Array(capacity);
      data.set(this.data);
      this.data = data;
    }
    return start;
  }

  private finishRow(): void {
    this.textColumns.forEach((position, i) => this.texts[i].push(keptText(this.cells[position] ?? '')));
    this.rows++;
  }
}
