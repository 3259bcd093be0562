import { ValidationError } from '../../../core/errors.js';
import type { Line } from '../rows.js';
import {
  delimiterOf,
  isFilled,
  listedLines,
  positions,
  rowOf,
  withoutTrailing,
  type Layout,
  type LayoutReader,
} from './layout.js';

const OPENING = /^"?!(Series|Sample)_/i;
const BEGIN = /^"?!series_matrix_table_begin/i;
const END = /^"?!series_matrix_table_end/i;
const HEADER = /^"?ID_REF\b/;

/**
 * The characteristics by their own names: "tissue: liver" gives a note called tissue. They are taken a cell at a time,
 * since GEO shifts them between lines when some samples lack one.
 */
function characteristicsOf(notes: Layout['notes']): Layout['notes'] {
  const byName = new Map<string, string[]>();
  for (const [field, cells] of notes) {
    const channel = /^characteristics_(ch\d+)$/.exec(field)?.[1];
    if (channel === undefined) continue;
    cells.forEach((cell, position) => {
      const [, key, value] = /^([^:]+?)\s*:(?:\s+(.*))?$/.exec(cell) ?? [];
      if (key === undefined) return;
      const name = channel === 'ch1' ? key : `${key}:${channel}`;
      const values = byName.get(name) ?? [];
      values[position] = values[position] ? `${values[position]}; ${value ?? ''}` : (value ?? '');
      byName.set(name, values);
    });
  }
  return [...byName];
}

/** The "!Sample_" lines, in the order of the header's samples, which may have been picked or moved. */
function notesOf(lines: readonly Line[], header: readonly string[], delimiter: string): Layout['notes'] {
  const rows = lines.filter(({ text }) => /^"?!Sample_/.test(text)).map((line) => rowOf(line, delimiter));
  const accessions = rows.find(({ cells }) => cells[0] === '!Sample_geo_accession');
  const places = new Map(accessions?.cells.map((accession, place) => [accession, place]));
  const isByName = header.slice(1).every((name) => places.has(name));
  if (!isByName && accessions && withoutTrailing(accessions).cells.length !== header.length) {
    throw new ValidationError(
      `The samples on line ${accessions.line} of this GEO series matrix are not those of its table. Correct one of them.`,
    );
  }
  const notes = rows.map(({ cells }): Layout['notes'][number] => [
    cells[0].slice('!Sample_'.length),
    header.map((name, position) =>
      position === 0 ? '' : (cells[isByName ? (places.get(name) as number) : position] ?? ''),
    ),
  ]);
  return [...notes, ...characteristicsOf(notes)];
}

/** A GEO series matrix: lines that start with "!", then a table between two marks. */
export const readGeo: LayoutReader = (lines, options) => {
  const isOpened = OPENING.test(lines[0].text) || lines.some(({ text }) => BEGIN.test(text));
  if (!isOpened && !(HEADER.test(lines[0].text) && lines[0].text.includes('\t'))) return null;
  const top = lines.findIndex(({ text }, i) => HEADER.test(text) || (i > 0 && BEGIN.test(lines[i - 1].text)));
  if (top < 0 || top === lines.length - 1) return isOpened ? 'unfinished' : null;
  if (END.test(lines[top].text) || END.test(lines[top + 1].text)) {
    throw new ValidationError(
      'This GEO series matrix describes its samples, but has no values. Sequencing series keep them in their supplementary files.',
    );
  }
  const delimiter = delimiterOf(lines[top], options);
  const header = withoutTrailing(rowOf(lines[top], delimiter));
  const notes = notesOf(lines.slice(0, top), header.cells, delimiter);
  const declaredRows = Number(notes.find(([name]) => name === 'data_row_count')?.[1][1]);
  const needsEnd =
    top > 0 && BEGIN.test(lines[top - 1].text) && !listedLines(options).some((line) => line > header.line);
  let end: number | undefined;
  return {
    format: 'GEO series matrix',
    delimiter,
    header,
    body: lines.slice(top + 1),
    // A bare table under ID_REF may have gained columns of text.
    rolesOf: () =>
      isOpened ? { text: new Set([0]), data: positions(1, header.cells.length), rowNames: 0 } : undefined,
    notes,
    isMarkup(line) {
      if (end !== undefined && isFilled(line)) {
        throw new ValidationError(
          `Line ${line.number} follows the end of the table, on line ${end}. Keep one series in a file.`,
        );
      }
      if (END.test(line.text)) end = line.number;
      return end !== undefined;
    },
    requireWhole(rows) {
      if (!needsEnd || end !== undefined || rows === declaredRows) return;
      throw new ValidationError(
        'This GEO series matrix is cut short: its last line should be "!series_matrix_table_end". Download it again.',
      );
    },
  };
};
