import type { Table } from '../../data/table.js';
import { ValidationError } from '../../core/errors.js';
import { refuseOtherText } from '../signature.js';
import { BodyReader } from './body-reader.js';
import { findLayout } from './declared/find-layout.js';
import type { Line } from './rows.js';
import { type ReadOptions, skipsLine } from './table-options.js';
import type { Transposing } from './transposed.js';

/** The layout comes from the first lines alone, so that it is the same however the file arrives. */
const SAMPLE = { mostLines: 1000, leastLines: 20, mostCharacters: 2 ** 21 };
/** A format's own account of its layout may be longer than the sample, up to this. */
const MOST_DECLARING_LINES = 100_000;

/** Turns the lines of a delimited file into chunks of a table. */
export class TableReader {
  private readonly isSkipped: (line: number) => boolean;
  private sample: Line[] = [];
  private sampledCharacters = 0;
  /** The length at which the sample is tried again, after it has ended inside a declaration. */
  private retryAt = 0;
  private body?: BodyReader;
  private count = 0;

  constructor(readonly options: ReadOptions) {
    this.isSkipped = skipsLine(options);
  }

  /** What is needed to transpose the table, if the options ask for that. */
  get transposing(): Transposing | undefined {
    return this.body?.transposing;
  }

  /** Takes the next lines, and returns the chunks that they complete. */
  push(lines: readonly string[]): Table[] {
    for (const text of lines) {
      const line = { text, number: ++this.count };
      if (this.isSkipped(line.number)) continue;
      if (this.body) this.body.add(line);
      else this.addToSample(line);
    }
    return this.body?.takeFull() ?? [];
  }

  /** Returns the remaining chunks. */
  end(): Table[] {
    if (!this.body) this.startBody(true);
    return this.body?.takeRest() ?? [];
  }

  private addToSample(line: Line): void {
    // Comments beyond the last one would crowd the table out of the sample.
    if (this.sample.length === 1 && line.text.startsWith('# ') && this.sample[0].text.startsWith('# ')) {
      this.sample = [];
    }
    if (this.sample.length === 0 && line.text.trim() === '') return;
    const lines = this.sample.push(line);
    this.sampledCharacters += line.text.length;
    if (
      lines >= (this.sampledCharacters < SAMPLE.mostCharacters ? SAMPLE.mostLines : SAMPLE.leastLines) &&
      lines >= this.retryAt
    ) {
      this.startBody(false);
    }
  }

  private startBody(isWholeFile: boolean): void {
    const { sample, options } = this;
    const [first, second] = sample.filter(({ text }) => text.trim() !== '');
    if (first) refuseOtherText(first.text, second?.text);
    const layout = findLayout(sample, options);
    if (layout === 'unfinished' && (isWholeFile || sample.length > MOST_DECLARING_LINES)) {
      throw new ValidationError(
        `The file describes a table from line ${first.number}, but has no row of it by line ${this.count}. It is cut short or damaged.`,
      );
    }
    // The rows under a declaration must be enough to show their decimal mark.
    if (
      layout === 'unfinished' ||
      (layout && !isWholeFile && layout.body.length < SAMPLE.leastLines / 2 && sample.length <= MOST_DECLARING_LINES)
    ) {
      this.retryAt = sample.length + Math.max(SAMPLE.leastLines, sample.length >> 1);
      return;
    }
    this.body = new BodyReader(sample, isWholeFile, layout, options);
    this.sample = [];
  }
}
