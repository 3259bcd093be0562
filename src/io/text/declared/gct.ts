import { ValidationError } from '../../../core/errors.js';
import { plural } from '../../../core/format.js';
import { delimiterOf, listedLines, positions, rowOf, withoutTrailing, type LayoutReader } from './layout.js';

/**
 * GCT. Line 2 counts the rows and samples; from version 1.3 also the columns that describe the rows, and the lines
 * under the header that describe the samples. Version 1.2 has one such column, and no such line.
 */
export const readGct: LayoutReader = (sample, options) => {
  const top = sample.findIndex(({ text }) => /^"?#1\.[23]"?[\s,;]*$/.test(text));
  const lines = sample.slice(top);
  if (top < 0 || lines.length < 2) return null;
  const sizes = lines[1].text.split(/[\s,;"]+/).filter((cell) => cell !== '');
  if (![2, 4].includes(sizes.length) || !sizes.every((cell) => /^\d+$/.test(cell))) return null;
  if (lines.length < 3) return 'unfinished';
  const [rows, samples, details = 1, noteLines = 0] = sizes.map(Number);
  const declares = `Line ${lines[1].number} of this GCT file declares`;
  const delimiter = delimiterOf(lines[2], options);
  const header = withoutTrailing(rowOf(lines[2], delimiter));
  const width = 1 + details + samples;
  if (header.cells.length !== width) {
    throw new ValidationError(
      `${declares} ${plural(samples, 'sample')} after ${plural(1 + details, 'column')} of names, but the header on ` +
        `line ${header.line} has ${plural(header.cells.length, 'cell')}. Correct the one that is wrong.`,
    );
  }
  const skipped = listedLines(options).filter((line) => line > header.line);
  const skippedRows = skipped.filter((line) => line > header.line + noteLines).length;
  const start = 3 + noteLines - (skipped.length - skippedRows);
  if (lines.length <= start && rows > 0) return 'unfinished';
  const notes = lines.slice(3, start).map((line) => rowOf(line, delimiter).cells);
  return {
    format: 'GCT file',
    delimiter,
    header,
    body: lines.slice(start),
    rolesOf: () => ({ text: positions(0, 1 + details), data: positions(1 + details, width), rowNames: 0 }),
    notes: notes.map((cells) => [cells[0], cells]),
    requireWhole(found) {
      if (found <= rows && rows <= found + skippedRows) return;
      throw new ValidationError(
        `${declares} ${plural(rows, 'row')}, and it has ${plural(found, 'row')}. If it was edited, correct that ` +
          'line; if not, it is cut short or damaged.',
      );
    },
  };
};
