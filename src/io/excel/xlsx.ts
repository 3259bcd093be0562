import { readSheet } from 'read-excel-file/universal';
import type { Table } from '../../data/table.js';
import { describeValue, messageOf, ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import type { ByteSource } from '../../host/files.js';
import { announce } from '../../core/warnings.js';
import { damaged } from '../binary/bytes.js';
import type { ZipEntry } from '../binary/zip.js';
import { choose } from '../choose.js';
import { inFile } from '../encoding/lines.js';
import { parseTable } from '../text/read-table.js';
import type { TableOptions } from '../text/table-options.js';
import { hasValues, listSheets, surveyCells } from './workbook.js';

/** ISO 8601, to the second. Excel counts days from the end of 1899, so a time of day alone lies there. */
function formatDate(date: Date): string {
  const rounded = new Date(1000 * Math.round(date.getTime() / 1000));
  if (Number.isNaN(rounded.getTime())) throw damaged('a date lies outside the calendar');
  const [day, time] = rounded.toISOString().slice(0, -'.000Z'.length).split('T');
  return day === '1899-12-30' ? time : time === '00:00:00' ? day : `${day} ${time}`;
}

/** A cell of a tab-delimited table. A line break becomes a space, so that lines keep the numbers of their rows. */
function formatCell(cell: unknown, decimal: string): string {
  if (cell === null) return '';
  if (typeof cell === 'number') return String(cell).replace('.', decimal);
  if (typeof cell === 'boolean') return cell ? 'TRUE' : 'FALSE';
  if (typeof cell !== 'string') return formatDate(cell as Date);
  const text = cell.replace(/\r\n?|\n/g, ' ');
  return /["\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function warnOfCells(addresses: readonly string[], what: string, advice: string): void {
  if (addresses.length === 0) return;
  const listed = `${addresses.slice(0, 5).join(', ')}${addresses.length > 5 ? ', …' : ''}`;
  const message = `${plural(addresses.length, 'cell')} with ${what} (${listed}) read as missing.${advice}`;
  announce({ code: 'unreadable-cell', message });
}

/** Reads a worksheet by the rules of text tables, as which it is written out. */
export async function readXlsx(
  source: ByteSource,
  entries: readonly ZipEntry[],
  key: string | undefined,
  options: TableOptions,
): Promise<Table> {
  const sheet = choose(listSheets(entries), key, 'sheet', (each) => !each.isHidden && hasValues(each));
  const { errors, uncalculated } = surveyCells(sheet);
  const grid = await readSheet(new Uint8Array(source.read(0, source.size)).buffer, sheet.number).catch((thrown) => {
    throw new ValidationError(
      `The sheet ${describeValue(sheet.name)} is damaged, or laid out in a way that is not supported (${messageOf(thrown)}). Save it again in a spreadsheet.`,
    );
  });
  warnOfCells(errors, 'an error such as #DIV/0!', '');
  warnOfCells(uncalculated, 'a formula that was never calculated', ' Open the file in a spreadsheet, and save it.');

  const margin = grid.reduce((least, row) => {
    const first = row.findIndex((cell) => cell !== null);
    return first < 0 ? least : Math.min(least, first);
  }, Infinity);
  // The marks speak of numbers that are stored as text, and the others are written to match.
  const decimal = options.decimal ?? (options.thousands === '.' ? ',' : '.');
  const lines = grid.map((row) =>
    row
      .slice(margin)
      .map((cell) => formatCell(cell, decimal))
      .join('\t'),
  );
  try {
    return parseTable(lines.join('\n'), { ...options, decimal, delimiter: '\t' });
  } catch (thrown) {
    throw inFile(`sheet ${describeValue(sheet.name)}`, thrown);
  }
}
