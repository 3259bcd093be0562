// One file of the command line, as a table.
import { existsSync, statSync } from 'node:fs';
import { isChunked } from '../../data/input.js';
import { labelled, type SparseTable, type Table } from '../../data/table.js';
import { valuesOf } from '../../io/labelled.js';
import { streamOfChunks } from '../../stream/chunked.js';
import { load } from '../../stream/pass.js';
import { Stream } from '../../stream/stream.js';
import { runWaiting } from '../../stream/wait.js';
import { ValidationError } from '../../core/errors.js';
import { type ChunkedTable, type DataOptions, openData, readData, selectColumns } from '../../io/index.js';
import { findName } from '../../io/names.js';
import { cellsOfColumn } from '../../io/sheet/candidates.js';
import { columnNames } from '../../io/table-columns.js';
import { range } from '../../core/matrix.js';
import type { Terminal } from '../terminal.js';
import { requireRoom } from './size.js';
import { isStreamed } from './streaming.js';

/** A dense or a sparse table, in memory or on disk. */
export type Data = Table | SparseTable | ChunkedTable;

/** A table's rows. Their cells are not checked. */
export function streamOfTable(table: Data): Stream {
  return isChunked(table) ? streamOfChunks(table, 'The table') : Stream.of(valuesOf(table as Table), table.columns);
}

/** The path of FILE or FILE:KEY, and the key. A file whose own name has a colon comes first. */
export function locate(file: string): { path: string; key?: string } {
  const colon = file.lastIndexOf(':');
  if (existsSync(file) || colon < 1 || !existsSync(file.slice(0, colon))) return { path: file };
  return { path: file.slice(0, colon), key: file.slice(colon + 1) };
}

/** Some of the numeric columns. Those without a name keep the number that they have in the file. */
export function withColumns(table: Data, kept: readonly number[]): Data {
  return selectColumns({ ...table, columns: columnNames(table) }, kept);
}

/** The table with the numeric columns of these names turned into annotations, which keeps them out of the fit. */
export async function setAside(table: Data, names: readonly string[], file: string, terminal: Terminal): Promise<Data> {
  const columns = table.columns ?? [];
  const moved = [...new Set(names)].filter((name) => columns.includes(name));
  if (moved.length === 0) return table;
  terminal.say(`${file}: ${moved.join(', ')} kept out of the fit.`);
  const picked = streamOfTable(table).pickColumns(moved.map((name) => columns.indexOf(name)));
  const values = labelled((await runWaiting(load([picked], null)))[0], {});
  const annotations = Object.fromEntries(moved.map((name, j) => [name, cellsOfColumn(values, j)]));
  const kept = range(columns.length).filter((j) => !moved.includes(columns[j]));
  return withColumns({ ...table, annotations: { ...table.annotations, ...annotations } }, kept);
}

const COLUMN_AT_FAULT = /, column \d+ \(("(?:[^"\\]|\\.)*")\): /;

/** A column of groups may mix numbers and words, which the reader refuses in any column that it takes for data. */
async function readGrouped(path: string, options: DataOptions, named: readonly string[]): Promise<Data> {
  try {
    return await (isStreamed(path) ? openData : readData)(path, options);
  } catch (error) {
    const quoted = error instanceof ValidationError ? COLUMN_AT_FAULT.exec(error.message)?.[1] : undefined;
    const column: string = JSON.parse(quoted ?? '""');
    const culprit = findName(named, column);
    if (culprit === undefined || options.transpose || !statSync(path).isFile()) throw error;
    const annotations = [...(options.annotations ?? []), column];
    const others = named.filter((name) => name !== culprit);
    return readGrouped(path, { ...options, annotations }, others);
  }
}

/** Reads a file. The `named` columns may hold anything. */
export async function readSource(
  file: string,
  options: DataOptions,
  named: readonly string[],
  terminal: Terminal,
): Promise<Data> {
  const { path, key } = locate(file);
  const table = await terminal.showing(`Reading ${file}`, () =>
    readGrouped(path, key === undefined ? options : { ...options, key }, named),
  );
  requireRoom(file, table.shape, ['read', 'read']);
  return table;
}
