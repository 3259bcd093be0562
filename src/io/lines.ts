import { host } from '../host/current.js';
import { ValidationError } from '../errors.js';
import { formatCount } from '../format.js';
import type { Rule } from '../options.js';
import { Gunzip } from './gunzip.js';
import { isGzip, Lookahead, markedEncoding } from './signature.js';

/** Room for two million columns at full precision, and far below the longest string that an engine can hold. */
export const MAX_LINE_LENGTH = 2 ** 26;

/** Text of this size dies young, which keeps collection cheap and memory flat. */
const PIECE_LENGTH = 2 ** 16;

/** What names a file. */
export const pathRule: Rule = {
  expected: 'a path or a file URL',
  accepts: (value) =>
    typeof value === 'string' ? value !== '' : (value as Partial<URL> | null | undefined)?.protocol === 'file:',
};

/** Cuts text into lines at LF, CRLF or CR, in any mixture. */
class LineSplitter {
  count = 0;
  private partial = '';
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

/** Turns the bytes of a file, gzipped or not, into batches of lines. */
class LineDecoder {
  private readonly fileStart = new Lookahead();
  private readonly textStart = new Lookahead();
  private readonly splitter = new LineSplitter();
  private gunzip?: Gunzip | null;
  private decoder?: TextDecoder;

  constructor(private readonly encoding: string = 'utf-8') {}

  *push(input: Uint8Array, isLast: boolean): Generator<string[]> {
    const bytes = this.fileStart.pass(input, isLast);
    if (bytes === null) return;
    if (this.gunzip === undefined) this.gunzip = isGzip(bytes) ? new Gunzip() : null;
    for (const plain of this.gunzip?.push(bytes) ?? [bytes]) {
      for (let at = 0; at < plain.length; at += PIECE_LENGTH) {
        yield this.decode(plain.subarray(at, at + PIECE_LENGTH), false);
      }
    }
    if (!isLast) return;
    this.gunzip?.end();
    yield this.decode(new Uint8Array(), true);
  }

  private decode(input: Uint8Array, isLast: boolean): string[] {
    const bytes = this.textStart.pass(input, isLast);
    if (bytes === null) return [];
    this.decoder ??= new TextDecoder(markedEncoding(bytes) ?? this.encoding, { fatal: true });
    let text: string;
    try {
      text = this.decoder.decode(bytes, { stream: !isLast });
    } catch {
      throw this.undecodable(bytes, this.decoder.encoding);
    }
    return this.splitter.push(text, isLast);
  }

  private undecodable(bytes: Uint8Array, encoding: string): ValidationError {
    // A lenient decoder marks the bad byte. Marks at the very start are the end of a character from the piece before.
    const marked = new TextDecoder(encoding).decode(bytes, { stream: true });
    this.splitter.push(marked.slice(0, marked.search(/[^\uFFFD]\uFFFD/) + 1), false);
    return new ValidationError(
      `Line ${this.splitter.count + 1} is not valid ${encoding.toUpperCase()}. Save the file as UTF-8, or name its ` +
        `code page, as in encoding: 'windows-1252'.${this.gunzip ? ' The gzip data may also be damaged.' : ''}`,
    );
  }
}

/** The lines of text or bytes in memory, in batches. */
export function* linesOf(input: string | Uint8Array, encoding?: string): Generator<string[]> {
  if (typeof input !== 'string') return yield* new LineDecoder(encoding).push(input, true);
  const splitter = new LineSplitter();
  for (let at = input.startsWith('\uFEFF') ? 1 : 0; at < input.length; at += PIECE_LENGTH) {
    yield splitter.push(input.slice(at, at + PIECE_LENGTH), at + PIECE_LENGTH >= input.length);
  }
}

/** The lines of a file, in batches. */
export async function* linesOfFile(path: string | URL, encoding?: string): AsyncGenerator<string[]> {
  const decoder = new LineDecoder(encoding);
  for await (const bytes of host.readFile(path)) yield* decoder.push(bytes, false);
  yield* decoder.push(new Uint8Array(), true);
}

/** Puts the file's name before a complaint about its content. Errors of the system pass unchanged, with their code. */
export function inFile(path: string | URL, thrown: unknown): unknown {
  return thrown instanceof ValidationError ? new ValidationError(`${String(path)}: ${thrown.message}`) : thrown;
}
