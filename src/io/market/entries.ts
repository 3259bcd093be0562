import { describeValue, ValidationError } from '../../core/errors.js';
import { formatCount, plural } from '../../core/format.js';
import { DecimalScanner } from '../decimal-scanner.js';
import type { MarketHeader } from './header.js';
import { Triplets, type CsrArrays } from './triplets.js';

const isSpace = (code: number): boolean => code === 32 || code === 9;

/** Reads the entries of a Matrix Market file, and holds them to its header. */
export class MarketEntries {
  /** Rows, then columns, of the result. */
  readonly shape: [number, number];
  private readonly scanner = new DecimalScanner();
  private readonly triplets: Triplets;
  /** The row, column and value of the current entry, as the file counts them. A pattern's values stay at 1. */
  private readonly entry = Float64Array.of(0, 1, 1);
  /** The part of `entry` that a line gives. */
  private readonly given: Float64Array;
  private readonly isInteger: boolean;
  private count = 0;
  /** Which side of the diagonal a symmetric file lists: 1 below, -1 above, 0 not yet known. */
  private side = 0;

  constructor(
    private readonly header: MarketHeader,
    private readonly transpose: boolean,
  ) {
    const { rows, cols, format, field, symmetry } = header;
    this.shape = transpose ? [cols, rows] : [rows, cols];
    this.triplets = new Triplets(header.stored);
    this.given = this.entry.subarray(format === 'array' ? 2 : 0, field === 'pattern' ? 2 : 3);
    this.isInteger = field.endsWith('integer');
    if (symmetry === 'skew-symmetric') this.entry[0] = 1;
  }

  /** Reads one entry. */
  add(text: string, line: number): void {
    const { header, entry } = this;
    if (++this.count > header.entries) {
      throw new ValidationError(
        `Line ${line} goes beyond the ${plural(header.entries, 'value')} that the header claims.`,
      );
    }
    if (!this.scan(text)) {
      const form = header.format === 'array' ? 'value' : `row column${header.field === 'pattern' ? '' : ' value'}`;
      throw new ValidationError(`Line ${line} should be "${form}" in finite numbers, and is ${describeValue(text)}.`);
    }
    if (header.format === 'array') this.advance();
    const row = entry[0];
    const col = entry[1];
    const value = entry[2];
    requireIndex('row', row, header.rows, line);
    requireIndex('column', col, header.cols, line);
    if (this.isInteger && !Number.isInteger(value)) {
      throw new ValidationError(
        `Line ${line} has the value ${value}, but the header says "${header.field}". Change it to "real".`,
      );
    }
    this.store(row, col, value);
    if (header.symmetry !== 'general') this.mirror(row, col, value, line);
  }

  /** The matrix, once the file has ended after `line`. */
  end(line: number): CsrArrays {
    if (this.count < this.header.entries) {
      throw new ValidationError(
        `The file ends at line ${line}, after ${formatCount(this.count)} of the ${plural(this.header.entries, 'value')} ` +
          'that its header claims. It is truncated, or the header is wrong.',
      );
    }
    return this.triplets.compress(this.shape[0]);
  }

  private scan(text: string): boolean {
    const { scanner, given } = this;
    let at = 0;
    for (let i = 0; i < given.length; i++) {
      while (at < text.length && isSpace(text.charCodeAt(at))) at++;
      given[i] = scanner.scan(text, at);
      at = scanner.end;
      if (!Number.isFinite(given[i]) || (at < text.length && !isSpace(text.charCodeAt(at)))) return false;
    }
    return at === text.length || text.slice(at).trim() === '';
  }

  /** An array runs down each column: all of it, or from the diagonal if symmetric, or from below it if skew. */
  private advance(): void {
    const { entry, header } = this;
    if (++entry[0] <= header.rows) return;
    const col = ++entry[1];
    entry[0] = header.symmetry === 'general' ? 1 : header.symmetry === 'symmetric' ? col : col + 1;
  }

  private store(row: number, col: number, value: number): void {
    if (this.transpose) this.triplets.add(col - 1, row - 1, value);
    else this.triplets.add(row - 1, col - 1, value);
  }

  private mirror(row: number, col: number, value: number, line: number): void {
    const { symmetry } = this.header;
    const side = Math.sign(row - col);
    if (side === 0) {
      if (symmetry === 'symmetric' || value === 0) return;
      throw new ValidationError(`Line ${line} is on the diagonal, which is zero in a skew-symmetric matrix.`);
    }
    this.side ||= side;
    if (side !== this.side) {
      throw new ValidationError(
        `Line ${line} is across the diagonal from the entries before it, and a ${symmetry} file lists one triangle. ` +
          'If both are listed, change the header to "general".',
      );
    }
    this.store(col, row, symmetry === 'symmetric' ? value : -value);
  }
}

function requireIndex(what: string, index: number, most: number, line: number): void {
  if (!(index >= 1 && index <= most && Number.isInteger(index))) {
    throw new ValidationError(`Line ${line} has the ${what} ${index}, and the ${what}s run from 1 to ${most}.`);
  }
}
