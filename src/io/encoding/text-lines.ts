import { ValidationError } from '../../core/errors.js';
import { formatCount } from '../../core/format.js';
import { decodeAs, detectCodePage, WESTERN, WesternAudit } from './code-page.js';
import { Lookahead, markedEncoding } from '../signature.js';

/** Room for two million columns at full precision, and far below the longest string that an engine can hold. */
export const MAX_LINE_LENGTH = 2 ** 26;

/** How much text, from its first byte beyond ASCII, decides the encoding. */
const EVIDENCE_BYTES = 2 ** 16;

const LENIENT_UTF8 = new TextDecoder();

function concatenated(pieces: readonly Uint8Array[]): Uint8Array {
  const whole = new Uint8Array(pieces.reduce((length, piece) => length + piece.length, 0));
  let at = 0;
  for (const piece of pieces) {
    whole.set(piece, at);
    at += piece.length;
  }
  return whole;
}

function isUtf8(bytes: Uint8Array, isWhole: boolean): boolean {
  try {
    new TextDecoder('utf-8', { fatal: true }).decode(bytes, { stream: !isWhole });
    return true;
  } catch {
    return false;
  }
}

/** Cuts text into lines at LF, CRLF or CR, in any mixture. */
export class LineSplitter {
  count = 0;
  /** The start of the line that is not yet complete. */
  partial = '';
  private isAfterReturn = false;

  push(text: string, isLast: boolean): string[] {
    const fresh = this.isAfterReturn && text.startsWith('\n') ? text.slice(1) : text;
    if (text !== '') this.isAfterReturn = text.endsWith('\r');
    const lines = fresh.includes('\r') ? fresh.split(/\r\n?|\n/) : fresh.split('\n');
    // Joining gives one flat string, which is scanned faster than the pair that + would leave.
    lines[0] = lines.length > 1 ? [this.partial, lines[0]].join('') : this.partial + lines[0];
    if (lines[0].length > MAX_LINE_LENGTH) {
      throw new ValidationError(`Line ${this.count + 1} has more than ${formatCount(MAX_LINE_LENGTH)} characters.`);
    }
    this.partial = lines.pop() ?? '';
    if (isLast && this.partial !== '') lines.push(this.partial);
    this.count += lines.length;
    return lines;
  }
}

/** Turns the bytes of text into batches of lines. Without a mark or a name, the bytes beyond ASCII show the encoding. */
export class TextLines {
  private readonly start = new Lookahead();
  private readonly splitter = new LineSplitter();
  private decoder?: TextDecoder;
  private isSettled = false;
  /** The bytes from the first piece that is not ASCII, and how many more are wanted to judge them. */
  private evidence?: { pieces: Uint8Array[]; lacking: number };
  private audit?: WesternAudit;

  constructor(
    private readonly encoding: string | undefined,
    private readonly isGzipped: boolean,
  ) {}

  push(input: Uint8Array, isLast: boolean): string[] {
    const bytes = this.start.pass(input, isLast);
    if (bytes === null) return [];
    if (this.decoder === undefined) {
      const stated = markedEncoding(bytes) ?? this.encoding;
      this.decoder = new TextDecoder(stated, { fatal: true });
      this.isSettled = stated !== undefined;
    }
    if (this.isSettled) return this.decode(this.decoder, bytes, isLast);
    if (this.evidence === undefined) {
      const text = LENIENT_UTF8.decode(bytes);
      if (text.length === bytes.length && !text.includes('\uFFFD')) return this.splitter.push(text, isLast);
      this.evidence = { pieces: [], lacking: bytes.findIndex((byte) => byte > 0x7f) + EVIDENCE_BYTES };
    }
    const { evidence } = this;
    evidence.pieces.push(Uint8Array.from(bytes));
    evidence.lacking -= bytes.length;
    if (evidence.lacking > 0 && !isLast) return [];
    const held = concatenated(evidence.pieces);
    const judged = held.subarray(0, held.length + evidence.lacking);
    this.decoder = this.decoderFor(judged, isLast && evidence.lacking > 0);
    this.isSettled = true;
    this.evidence = undefined;
    const lines = this.decode(this.decoder, judged, false);
    if (this.decoder.encoding === WESTERN) {
      this.audit = new WesternAudit();
      this.audit.add(`${lines.join('\n')}\n${this.splitter.partial}`);
    }
    return lines.concat(this.decode(this.decoder, held.subarray(judged.length), isLast));
  }

  private decoderFor(bytes: Uint8Array, isWhole: boolean): TextDecoder {
    if (isUtf8(bytes, isWhole)) return new TextDecoder('utf-8', { fatal: true });
    // The detector sees whole lines, from the first that is not ASCII, wherever the pieces were cut.
    const first = bytes.findIndex((byte) => byte > 0x7f);
    const start = bytes.subarray(0, first).findLastIndex((byte) => byte === 0x0a || byte === 0x0d) + 1;
    const lead = new TextEncoder().encode(start === 0 ? this.splitter.partial : '');
    const { encoding, isCertain } = detectCodePage(concatenated([lead, bytes.subarray(start)]));
    if (!isCertain) throw this.undecodable(this.badLine(bytes, 'utf-8'), 'utf-8', encoding);
    return new TextDecoder(encoding, { fatal: true });
  }

  private decode(decoder: TextDecoder, bytes: Uint8Array, isLast: boolean): string[] {
    let text: string;
    try {
      // Always as a stream: see decodeAs.
      text = decoder.decode(bytes, { stream: true }) + (isLast ? decoder.decode() : '');
    } catch {
      throw this.undecodable(this.badLine(bytes, decoder.encoding), decoder.encoding, WESTERN);
    }
    const lines = this.splitter.push(text, isLast);
    if (this.audit) this.requireWestern(this.audit, lines);
    return lines;
  }

  /** A Russian file may have only "°C" in its first lines. */
  private requireWestern(audit: WesternAudit, lines: readonly string[]): void {
    const before = this.splitter.count - lines.length;
    lines.forEach((line, i) => {
      audit.add(line);
      if (!audit.isSound) throw this.undecodable(before + i + 1, 'utf-8', WESTERN);
    });
  }

  private badLine(bytes: Uint8Array, encoding: string): number {
    // A lenient decoder marks the bad byte. Marks at the very start are the end of a character from the piece before.
    const marked = decodeAs(encoding, bytes);
    const end = this.isSettled ? marked.search(/[^\uFFFD]\uFFFD/) + 1 : marked.indexOf('\uFFFD');
    this.splitter.push(marked.slice(0, end), false);
    return this.splitter.count + 1;
  }

  private undecodable(line: number, encoding: string, likeliest: string): ValidationError {
    return new ValidationError(
      `Line ${line} is not valid ${encoding.toUpperCase()}. Save the file as UTF-8, or name its code page, as in ` +
        `encoding: '${likeliest}'.${this.isGzipped ? ' The gzip data may also be damaged.' : ''}`,
    );
  }
}
