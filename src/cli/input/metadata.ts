// A sample sheet, for the files that say nothing about their rows: 10x folders, arrays, and tables with genes in rows.
import { describeValue, ValidationError } from '../../core/errors.js';
import { formatCount, plural } from '../../core/format.js';
import { inFile, linesOfFile } from '../../io/encoding/lines.js';
import { keptText, uniqueNames } from '../../io/names.js';
import { kindOf } from '../../io/text/cells.js';
import { STATED_DELIMITER } from '../../io/text/delimiter.js';
import { type Row, RowSplitter } from '../../io/text/rows.js';
import type { Terminal } from '../terminal.js';
import type { Data } from './source.js';

/** The columns of a sheet, with their names. */
export type Sheet = [name: string, cells: string[]][];

/** The table readers won't do: a sheet may have no numbers, and those that it has are names. */
async function readRows(path: string): Promise<Row[]> {
  const rows: Row[] = [];
  let splitter: RowSplitter | undefined;
  let number = 0;
  for await (const lines of linesOfFile(path)) {
    for (const text of lines) {
      number++;
      if (!splitter && text.trim() === '') continue;
      const stated = splitter ? undefined : STATED_DELIMITER.exec(text)?.[1];
      const bare = splitter ? '' : text.replace(/"[^"]*"/g, '');
      splitter ??= new RowSplitter(stated ?? ['\t', ';', ','].find((mark) => bare.includes(mark)) ?? '\t');
      const row = stated === undefined && splitter.push({ text, number });
      if (row) rows.push(row);
    }
  }
  splitter?.end();
  return rows;
}

/** Reads a text table with a header, and keeps every cell as text. */
export async function readSheet(path: string): Promise<Sheet> {
  try {
    const [header, ...body] = await readRows(path);
    if (body.length === 0) throw new ValidationError('It needs a header, and a line for each row of the data.');
    // R leaves out the name above the row names.
    const names = body.every(({ cells }) => cells.length === header.cells.length + 1)
      ? ['', ...header.cells]
      : header.cells;
    const odd = body.find(({ cells }) => cells.length !== names.length);
    if (odd) {
      throw new ValidationError(
        `Line ${odd.line} has ${plural(odd.cells.length, 'cell')}, and the header has ${names.length}.`,
      );
    }
    return uniqueNames(names.map((name, j) => keptText(name) || `V${j + 1}`)).map((name, j) => [
      name,
      body.map(({ cells }) => keptText(cells[j])),
    ]);
  } catch (thrown) {
    throw inFile(path, thrown);
  }
}

/** The sheet's line for each of the table's rows, and the column of names that says so. */
function match(table: Data, sheet: Sheet, path: string): { lines: (number | undefined)[]; key?: string } {
  const [rowNames, [, first]] = [table.rowNames, sheet[0]];
  const known = new Set(rowNames);
  const hits = sheet.map(([, cells]) => new Set(cells.filter((cell) => known.has(cell))).size);
  const [key, cells] = sheet[hits.indexOf(Math.max(...hits))];
  // A column of groups 0, 1, 2 meets row names 0, 1, 2 by chance.
  const isNaming = (column: string[]): boolean => 2 * new Set(column).size > column.length;
  if (rowNames && hits.some(Boolean) && isNaming(cells)) {
    const places = new Map(cells.map((cell, line) => [cell, line]));
    const twice = cells.find((cell, line) => known.has(cell) && places.get(cell) !== line);
    if (twice !== undefined) throw new ValidationError(`${path} names the row ${describeValue(twice)} twice.`);
    return { lines: rowNames.map((name) => places.get(name)), key };
  }
  // Names that fail to match show that the order can't be trusted either. Further right, numbers are measurements.
  const areNames = (column: string[]): boolean =>
    new Set(column).size === column.length && column.every((cell) => kindOf(cell) === 'word');
  const names = isNaming(first) ? first : sheet.map(([, column]) => column).find(areNames);
  if (rowNames && names) {
    throw new ValidationError(
      `${path} names none of the data's rows: it starts with ${describeValue(names[0])}, and they with ${describeValue(rowNames[0])}.`,
    );
  }
  if (first.length === table.shape[0]) return { lines: [...first.keys()] };
  throw new ValidationError(
    `${path} can't be matched by name, so it needs a line for each of the data's ${plural(table.shape[0], 'row')}; it has ${formatCount(first.length)}.`,
  );
}

/** The table with the sheet's columns among its annotations. Rows are matched by name, or else by order. */
export function withSheet(table: Data, sheet: Sheet, path: string, terminal: Terminal): Data {
  const { lines, key } = match(table, sheet, path);
  terminal.say(`${path} is matched to the rows ${key === undefined ? 'by their order' : `by its column "${key}"`}.`);
  const absent = lines.filter((line) => line === undefined).length;
  if (absent > 0) terminal.warn(`${path} says nothing of ${formatCount(absent)} of ${plural(lines.length, 'row')}.`);
  const added = sheet
    .filter(([name]) => name !== key)
    .map(([name, cells]) => [name, lines.map((line) => (line === undefined ? '' : cells[line]))]);
  return { ...table, annotations: { ...table.annotations, ...Object.fromEntries(added) } };
}
