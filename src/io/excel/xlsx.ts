import type { Table } from '../../data/table.js';
import { describeValue, ValidationError } from '../../core/errors.js';
import type { ZipEntry } from '../binary/zip.js';
import { choose } from '../choose.js';
import { inFile } from '../encoding/lines.js';
import { findHead } from '../text/header.js';
import { parseTable } from '../text/read-table.js';
import { adviceToAdd, skipsLine, type TableOptions } from '../text/table-options.js';
import { hasValues, readGrid } from './cells.js';
import type { Grid } from './grid.js';
import { openWorkbook } from './workbook.js';

const ROWS_TO_FIND_HEADER = 100;

function openSheet(
  entries: readonly ZipEntry[],
  key: string | undefined,
  decimal: string,
): { name: string; grid: Grid } {
  const workbook = openWorkbook(entries);
  const sheet = choose(workbook.sheets, key, 'sheet', (each) => !each.isHidden && hasValues(each));
  return { name: sheet.name, grid: readGrid(workbook, sheet, decimal) };
}

/** The row, from 0, that the reader of text tables takes for the header. Where it is in doubt, it will say so itself. */
function headerOf(grid: Grid, options: TableOptions): number | undefined {
  const isSkipped = skipsLine(options);
  const rows = grid
    .head(ROWS_TO_FIND_HEADER)
    .map((cells, i) => ({ cells: cells.map((cell) => cell.trim()), line: i + 1 }))
    .filter(({ cells, line }) => !isSkipped(line) && cells.some(Boolean));
  try {
    const header = rows.length > 0 ? findHead(rows, options).header : null;
    return header ? header.line - 1 : undefined;
  } catch (thrown) {
    if (thrown instanceof ValidationError) return undefined;
    throw thrown;
  }
}

/** Names the columns under a merged heading. A second row of the header, such as 1, 2, 3, must not pass for data. */
function completeHeader(grid: Grid, options: TableOptions): void {
  const row = grid.hasHeadings ? headerOf(grid, options) : undefined;
  if (row === undefined) return;
  const nextLine = row + 2;
  if (grid.runsOn(row) && !skipsLine(options)(nextLine)) {
    throw new ValidationError(
      `Merged cells make line ${nextLine} a second row of the header. Pass ${adviceToAdd(options, 'skipLines', nextLine)}.`,
    );
  }
  grid.fillHeader(row);
}

/** The worksheet that `key` names, or the only one in use, as a tab-delimited table with a line for each of its rows. */
export function readWorksheet(entries: readonly ZipEntry[], key: string | undefined): { name: string; text: string } {
  const { name, grid } = openSheet(entries, key, '.');
  return { name, text: grid.toText() };
}

/** Reads a worksheet by the rules of text tables. */
export function readXlsx(entries: readonly ZipEntry[], key: string | undefined, options: TableOptions): Table {
  // The marks speak of numbers that are stored as text, and the others are written to match.
  const decimal = options.decimal ?? (options.thousands === '.' ? ',' : '.');
  const { name, grid } = openSheet(entries, key, decimal);
  try {
    completeHeader(grid, { ...options, decimal });
    return parseTable(grid.toText(), { ...options, decimal, delimiter: '\t' });
  } catch (thrown) {
    throw inFile(`sheet ${describeValue(name)}`, thrown);
  }
}
