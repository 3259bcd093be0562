import { ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import { keptText, uniqueNames } from '../names.js';
import { refuseOtherText } from '../signature.js';
import { STATED_DELIMITER } from '../text/delimiter.js';
import { type Line, type Row, RowSplitter } from '../text/rows.js';
import { skipsLine, type TableOptions } from '../text/table-options.js';
import { findSheetHeader, isComment, sheetDelimiter } from './sheet-layout.js';

/** The columns of a sample sheet by name, with every cell as text. */
export type Sheet = Record<string, string[]>;

const SECTION = /^"?\[\w+\]"?[\s,;]*$/;

/** An Illumina sample sheet has its samples in the section [Data], or [BCLConvert_Data]. */
function dataSection(lines: Line[]): Line[] {
  const top = lines.findIndex(({ text }) => SECTION.test(text) && /[[_]Data\]/.test(text));
  if (top < 0) return lines;
  const end = lines.findIndex(({ text }, i) => i > top && SECTION.test(text));
  return lines.slice(top + 1, end < 0 ? undefined : end);
}

/** Notes below the table have one cell, and start after a blank line. */
function withoutNotes(body: Row[]): Row[] {
  const last = body.findLastIndex(({ cells }) => cells.slice(1).some(Boolean));
  return last >= 0 && body[last + 1]?.line > body[last].line + 1 ? body.slice(0, last + 1) : body;
}

const usedWidth = ({ cells }: Row): number => cells.findLastIndex(Boolean) + 1;

/** A name for each column. */
function namesOf(header: Row, body: readonly Row[]): string[] {
  const names = header.cells.with(0, header.cells[0].replace(/^#+\s*(?=\S)/, ''));
  // R leaves out the name above the row names.
  const isShort =
    body.every(({ cells }) => cells.length === names.length + 1) &&
    body.some((row) => usedWidth(row) > names.length) &&
    new Set(body.map(({ cells }) => cells[0])).size === body.length;
  return isShort ? ['', ...names] : names;
}

/** A line may end early only where most lines have nothing more to say. Spaces would not show which cell it lacks. */
function requireWidths(body: readonly Row[], width: number, delimiter: string): void {
  const widths = body.map(usedWidth).sort((a, b) => a - b);
  const least = delimiter === ' ' ? width : Math.min(width, widths[(widths.length - 1) >> 1]);
  const odd = body.find((row) => row.cells.length < least || usedWidth(row) > width);
  if (!odd) return;
  throw new ValidationError(
    `Line ${odd.line} has ${plural(odd.cells.length, 'cell')}, and the header has ${width}. Correct it, or remove it.`,
  );
}

/** Reads the lines of a table with a header, and keeps every cell as text. */
export function parseSheet(
  texts: readonly string[],
  options: Pick<TableOptions, 'delimiter' | 'skipLines'> = {},
): Sheet {
  const isSkipped = skipsLine(options);
  const kept = texts.map((text, i) => ({ text, number: i + 1 })).filter(({ number }) => !isSkipped(number));
  const start = Math.max(
    0,
    kept.findIndex(({ text }) => text.trim() !== ''),
  );
  refuseOtherText(kept[start]?.text ?? '', kept[start + 1]?.text);
  const stated = STATED_DELIMITER.exec(kept[start]?.text ?? '')?.[1];
  const lines = dataSection(kept.slice(stated === undefined ? start : start + 1));
  const delimiter = options.delimiter ?? stated ?? sheetDelimiter(lines);
  const splitter = new RowSplitter(delimiter, options);
  const rows = lines.flatMap((line) => splitter.push(line) ?? []);
  splitter.end();

  const top = rows.length > 1 ? findSheetHeader(rows) : 0;
  const body = withoutNotes(rows.slice(top + 1).filter((row) => !isComment(row)));
  if (body.length === 0) throw new ValidationError('It needs a header, and a line for each row of the data.');
  const names = namesOf(rows[top], body);
  requireWidths(body, names.length, delimiter);
  const columns = names
    .map((name, j) => ({
      name: keptText(name) || `V${j + 1}`,
      cells: body.map(({ cells }) => keptText(cells[j] ?? '')),
    }))
    .filter(({ cells }, j) => names[j] !== '' || cells.some(Boolean));
  const unique = uniqueNames(columns.map(({ name }) => name));
  return Object.fromEntries(columns.map(({ cells }, j) => [unique[j], cells]));
}
