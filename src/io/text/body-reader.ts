import type { Table } from '../../data/table.js';
import { describeValue, ValidationError } from '../../core/errors.js';
import { keptText, uniqueNames } from '../names.js';
import { CellReader } from './cells.js';
import { ChunkBuilder } from './chunk-builder.js';
import { planColumns } from './columns.js';
import { detectDecimal } from './decimal-mark.js';
import type { Layout } from './declared/layout.js';
import { detectDelimiter, STATED_DELIMITER } from './delimiter.js';
import { findHead } from './header.js';
import { RowAudit } from './row-audit.js';
import { RowSplitter, type Line, type Row } from './rows.js';
import type { ReadOptions } from './table-options.js';
import type { Transposing } from './transposed.js';

const CHUNK_CELLS = 2 ** 19;

/** Reads the rows of a table whose layout is declared, or else found in `sample`. */
export class BodyReader {
  /** Set where the table is to be transposed. */
  readonly transposing?: Transposing;
  private readonly splitter: RowSplitter;
  private readonly builder: ChunkBuilder;
  private readonly audit: RowAudit;
  private readonly chunkRows: number;
  /** What keeps a line from being read in place, or null where no line can be. */
  private readonly obstacles: string[] | null;
  private readonly ready: Table[] = [];
  private rows = 0;

  constructor(
    sample: readonly Line[],
    isWholeFile: boolean,
    private readonly layout: Layout | null,
    options: ReadOptions,
  ) {
    const stated = STATED_DELIMITER.exec(sample[0]?.text ?? '')?.[1];
    const lines = layout?.body.filter((line) => !layout.isMarkup?.(line)) ?? sample.slice(stated === undefined ? 0 : 1);
    const delimiter = layout?.delimiter ?? options.delimiter ?? stated ?? detectDelimiter(lines, options);
    this.splitter = new RowSplitter(delimiter, options, layout !== null && delimiter === '\t');
    const rows = lines.flatMap((line) => this.split(line) ?? []);
    if (isWholeFile || rows.length === 0) this.splitter.end();
    if (rows.length === 0) {
      throw new ValidationError(layout ? `This ${layout.format} has no rows of data.` : 'The table is empty.');
    }
    const head = layout
      ? { header: layout.header, body: rows, width: layout.header.cells.length }
      : findHead(rows, options);
    if (head.body.length === 0) {
      const hint = /^\S+\.[a-z]{2,3}$/i.test(lines[0].text) ? ' To read a file by its path, use readTable.' : '';
      throw new ValidationError(`The table has no rows of data, only ${describeValue(lines[0].text)}.${hint}`);
    }

    const plan = planColumns(head, delimiter, options, layout?.rolesOf(rows));
    const notes = layout?.notes ?? [];
    const noteNames = uniqueNames(notes.map(([name]) => keptText(name)));
    const noted = notes.map(([, cells], i) => [
      noteNames[i],
      plan.numeric.map((position) => keptText(cells[position] ?? '')),
    ]);
    if (options.transpose) {
      const mayChooseNames = options.rowNames === undefined && layout === null;
      this.transposing = { notes: Object.fromEntries(noted), mayChooseNames, dropped: plan.droppedRows };
    }
    const decimal = detectDecimal(head.body, plan.numeric, delimiter, options);
    const cellReader = new CellReader(decimal, options);
    this.builder = new ChunkBuilder(plan, cellReader, delimiter, options);
    this.audit = new RowAudit(plan, this.builder, head.body, options);
    this.chunkRows = options.chunkRows ?? Math.ceil(CHUNK_CELLS / (plan.numeric.length + plan.annotations.length));
    const canScan = decimal !== delimiter && cellReader.sentinels.length === 0;
    this.obstacles = !canScan ? null : delimiter === ' ' ? ['"', '\t'] : ['"'];
    for (const row of head.body) this.addRow(row);
  }

  /** Takes a line that follows the sample. */
  add(line: Line): void {
    if (this.layout?.isMarkup?.(line)) return;
    const isPlain = !this.splitter.isOpen && this.obstacles?.every((obstacle) => !line.text.includes(obstacle));
    if (isPlain && this.builder.addPlainLine(line.text)) return this.afterRow(line.number);
    const row = this.split(line);
    if (row) this.addRow(row);
  }

  /** Hands over the chunks that are complete. */
  takeFull(): Table[] {
    return this.ready.splice(0);
  }

  /** Hands over the rest, at the end of the file. */
  takeRest(): Table[] {
    this.splitter.end();
    this.layout?.requireWhole?.(this.rows);
    return this.builder.rows > 0 ? [...this.takeFull(), this.builder.take()] : this.takeFull();
  }

  private split(line: Line): Row | null {
    const row = this.splitter.push(line);
    return row && this.layout?.tidy ? this.layout.tidy(row) : row;
  }

  private addRow(row: Row): void {
    this.builder.addRow(row);
    this.afterRow(row.line);
  }

  private afterRow(line: number): void {
    this.rows++;
    this.audit.check(line);
    if (this.builder.rows === this.chunkRows) this.ready.push(this.builder.take());
  }
}
