// A sample sheet, for the files that say nothing about their rows: 10x folders, arrays, and tables with genes in rows.
import { statSync } from 'node:fs';
import { messageOf, ValidationError } from '../../core/errors.js';
import { listNames } from '../../io/choose.js';
import { inFile, linesOfFile } from '../../io/encoding/lines.js';
import { type DataOptions, readSheet } from '../../io/index.js';
import { findName } from '../../io/names.js';
import { isIdName } from '../../io/sheet/ids.js';
import { joinColumns } from '../../io/sheet/join-sheet.js';
import type { Sheet } from '../../io/sheet/parse-sheet.js';
import type { Request } from '../request.js';
import type { Terminal } from '../terminal.js';
import { inFlags } from '../wording.js';
import { type Data, locate } from './source.js';

/** The sheet that `--metadata` names. */
export interface Metadata {
  file: string;
  sheet: Sheet;
  on?: string[];
  /** Whether `--encoding` was for the sheet, so that the data may not need it. */
  usesEncoding: boolean;
}

/** Whether a file is text that is not UTF-8. A folder may hold such a file, and a pipe can't be read twice to see. */
async function mayNeedEncoding(path: string): Promise<boolean> {
  if (!statSync(path).isFile()) return true;
  try {
    for await (const lines of linesOfFile(path, 'utf-8')) void lines;
    return false;
  } catch (error) {
    return /is not valid UTF-8/.test(messageOf(error));
  }
}

/** Reads the sheet. Of the flags for reading, only `--encoding` reaches it, so its errors must advise no other. */
export async function readMetadata({ metadata: file, joinOn, reading }: Request): Promise<Metadata | undefined> {
  if (file === undefined) return undefined;
  const { path, key } = locate(file);
  const usesEncoding = reading.encoding !== undefined && (await mayNeedEncoding(path));
  try {
    const sheet = await readSheet(path, { key, encoding: usesEncoding ? reading.encoding : undefined });
    return { file, sheet, on: joinOn, usesEncoding };
  } catch (error) {
    if (!(error instanceof ValidationError)) throw error;
    throw new ValidationError(
      error.message.replace(/, or pass skipLines: .*/, '.').replace(/ as key:/, ' as --metadata FILE:SHEET:'),
    );
  }
}

/** The options for a file of data that a sheet is to be joined to. */
export async function readingBeside(metadata: Metadata, file: string, reading: DataOptions): Promise<DataOptions> {
  const options = { ...reading };
  if (metadata.usesEncoding && !reading.features && !(await mayNeedEncoding(locate(file).path))) {
    delete options.encoding;
  }
  if (!reading.drop || reading.transpose) return options;
  // Ids that are dropped from the fit are still needed for the join.
  const keys = metadata.on ?? Object.keys(metadata.sheet).filter(isIdName);
  const ids = reading.drop.filter((name) => typeof name === 'string' && findName(keys, name) !== undefined);
  if (ids.length === 0) return options;
  const drop = reading.drop.filter((name) => !ids.includes(name));
  return {
    ...options,
    drop: drop.length > 0 ? drop : undefined,
    annotations: [...(reading.annotations ?? []), ...ids],
  };
}

/**
 * The table with the sheet's columns among its annotations, and the table's columns that the rows were matched on, or
 * null for a match by position. `needed` are the columns that flags name.
 */
export function withSheet(
  table: Data,
  { file, sheet, on }: Metadata,
  needed: readonly string[],
  terminal: Terminal,
): { table: Data; keys: readonly string[] | null } {
  try {
    const { annotations, keys, isByPosition, warnings } = joinColumns(table, sheet, on, needed);
    const how =
      keys.sheet.length === 0
        ? 'their order'
        : `its column${keys.sheet.length > 1 ? 's' : ''} ${listNames(keys.sheet)}`;
    terminal.say(`${file} is matched to the rows by ${how}.`);
    for (const { message } of warnings) terminal.warn(`${file}: ${inFlags(message)}`);
    // The results have the data's own ids already.
    const isRepeat = (name: string): boolean =>
      keys.sheet.includes(name) && !Object.hasOwn(table.annotations, name) && findName(needed, name) === undefined;
    const kept = Object.entries(annotations).filter(([name]) => !isRepeat(name));
    return { table: { ...table, annotations: Object.fromEntries(kept) }, keys: isByPosition ? null : keys.table };
  } catch (thrown) {
    throw inFile(file, thrown);
  }
}
