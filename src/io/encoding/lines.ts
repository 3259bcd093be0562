import { host } from '../../host/current.js';
import { ValidationError } from '../../core/errors.js';
import type { Rule } from '../../core/options.js';
import { Gunzip } from '../gunzip.js';
import { isGzip, Lookahead } from '../signature.js';
import { LineSplitter, TextLines } from './text-lines.js';

export { MAX_LINE_LENGTH } from './text-lines.js';

/** Text of this size dies young, which keeps collection cheap and memory flat. */
const PIECE_LENGTH = 2 ** 16;

/** What names a file. */
export const pathRule: Rule = {
  expected: 'a path or a file URL',
  accepts: (value) =>
    typeof value === 'string' ? value !== '' : (value as Partial<URL> | null | undefined)?.protocol === 'file:',
};

/** What names a code page. */
export const encodingRule: Rule = {
  expected: 'an encoding that TextDecoder knows, such as "windows-1252" or "shift_jis"',
  accepts(value) {
    try {
      return typeof value === 'string' && new TextDecoder(value).encoding !== '';
    } catch {
      return false;
    }
  },
};

/** Turns the bytes of a file, gzipped or not, into batches of lines. */
class LineDecoder {
  private readonly start = new Lookahead();
  private gunzip: Gunzip | null = null;
  private text?: TextLines;

  constructor(private readonly encoding: string | undefined) {}

  *push(input: Uint8Array, isLast: boolean): Generator<string[]> {
    const bytes = this.start.pass(input, isLast);
    if (bytes === null) return;
    if (this.text === undefined) {
      if (isGzip(bytes)) this.gunzip = new Gunzip();
      this.text = new TextLines(this.encoding, this.gunzip !== null);
    }
    for (const plain of this.gunzip?.push(bytes) ?? [bytes]) {
      for (let at = 0; at < plain.length; at += PIECE_LENGTH) {
        yield this.text.push(plain.subarray(at, at + PIECE_LENGTH), false);
      }
    }
    if (!isLast) return;
    this.gunzip?.end();
    yield this.text.push(new Uint8Array(), true);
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

/** Batches of lines as one list. */
export async function allLines(batches: AsyncIterable<string[]> | Iterable<string[]>): Promise<string[]> {
  const all: string[][] = [];
  for await (const lines of batches) all.push(lines);
  return all.flat();
}

/** Puts the file's name before a complaint about its content. Errors of the system pass unchanged, with their code. */
export function inFile(path: string | URL, thrown: unknown): unknown {
  return thrown instanceof ValidationError ? new ValidationError(`${String(path)}: ${thrown.message}`) : thrown;
}
