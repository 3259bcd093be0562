import type { Table } from '../../data/table.js';
import { describeValue } from '../../core/errors.js';
import type { ZipEntry } from '../binary/zip.js';
import { choose } from '../choose.js';
import { inFile } from '../encoding/lines.js';
import { parseTable } from '../text/read-table.js';
import type { TableOptions } from '../text/table-options.js';
import { hasValues, readGrid } from './cells.js';
import { openWorkbook } from './workbook.js';

/** The worksheet that `key` names, or the only one in use, as a tab-delimited table with a line for each of its rows. */
export function readWorksheet(
  entries: readonly ZipEntry[],
  key: string | undefined,
  decimal: string = '.',
): { name: string; text: string } {
  const workbook = openWorkbook(entries);
  const sheet = choose(workbook.sheets, key, 'sheet', (each) => !each.isHidden && hasValues(each));
  return { name: sheet.name, text: readGrid(workbook, sheet, decimal).toText() };
}

/** Reads a worksheet by the rules of text tables. */
export function readXlsx(entries: readonly ZipEntry[], key: string | undefined, options: TableOptions): Table {
  // The marks speak of numbers that are stored as text, and the others are written to match.
  const decimal = options.decimal ?? (options.thousands === '.' ? ',' : '.');
  const { name, text } = readWorksheet(entries, key, decimal);
  try {
    return parseTable(text, { ...options, decimal, delimiter: '\t' });
  } catch (thrown) {
    throw inFile(`sheet ${describeValue(name)}`, thrown);
  }
}
