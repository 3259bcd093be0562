import type { Table } from '../../data/table.js';
import { describeValue, ValidationError } from '../../core/errors.js';
import { requireValue } from '../../core/options.js';
import { inFile, linesOf, linesOfFile, pathRule } from '../encoding/lines.js';
import { checkChunkOptions, checkTableOptions, type TableChunkOptions, type TableOptions } from './table-options.js';
import { TableReader } from './table-reader.js';
import { WholeTable } from './whole-table.js';

function textOrBytes(input: unknown): string | Uint8Array {
  if (typeof input === 'string') return input;
  // The tag, unlike instanceof, also holds for bytes from another realm.
  const tag = Object.prototype.toString.call(input);
  if (tag === '[object Uint8Array]') return input as Uint8Array;
  if (tag === '[object ArrayBuffer]') return new Uint8Array(input as ArrayBuffer);
  throw new ValidationError(
    `parseTable takes a string, a Uint8Array or an ArrayBuffer; got ${describeValue(input)}. ` +
      'For a File or a Response, pass await file.arrayBuffer().',
  );
}

async function* chunksOfFile(path: string | URL, reader: TableReader): AsyncGenerator<Table, void> {
  try {
    for await (const lines of linesOfFile(path, reader.options.encoding)) yield* reader.push(lines);
    yield* reader.end();
  } catch (thrown) {
    throw inFile(path, thrown);
  }
}

/**
 * Reads a delimited table from text, or from the bytes of a file, gzipped or not.
 * @throws ValidationError where the content is damaged or ambiguous. It names the line, and the option that settles it.
 */
export function parseTable(input: string | Uint8Array | ArrayBuffer, options?: TableOptions): Table {
  const checked = checkTableOptions('parseTable', options);
  const reader = new TableReader(checked);
  const table = new WholeTable();
  for (const lines of linesOf(textOrBytes(input), checked.encoding)) {
    for (const chunk of reader.push(lines)) table.add(chunk);
  }
  for (const chunk of reader.end()) table.add(chunk);
  return table.join(reader.transposing);
}

/** Reads a delimited file, gzipped or not, as {@link parseTable} reads its bytes. Needs Node. */
export async function readTable(path: string | URL, options?: TableOptions): Promise<Table> {
  requireValue('readTable: path', path, pathRule);
  const checked = checkTableOptions('readTable', options);
  const table = new WholeTable();
  const reader = new TableReader(checked);
  for await (const chunk of chunksOfFile(path, reader)) table.add(chunk);
  try {
    return table.join(reader.transposing);
  } catch (thrown) {
    throw inFile(path, thrown);
  }
}

/**
 * Streams a delimited file of any length, in flat memory, as tables with the same columns. Needs Node.
 * A fault is thrown when it is reached, so trust the chunks only once the loop has ended.
 */
export function readTableChunks(path: string | URL, options?: TableChunkOptions): AsyncIterableIterator<Table> {
  requireValue('readTableChunks: path', path, pathRule);
  return chunksOfFile(path, new TableReader(checkChunkOptions('readTableChunks', options)));
}
