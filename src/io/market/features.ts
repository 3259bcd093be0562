import { ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import { allLines, inFile, linesOfFile } from '../encoding/lines.js';
import { keptText, uniqueNames } from '../names.js';
import { refuseOtherText } from '../signature.js';
import { STATED_DELIMITER } from '../text/delimiter.js';
import { RowSplitter, type Line, type Row } from '../text/rows.js';
import { findFeatureColumns, isColumnName, isStableId } from './feature-columns.js';

/** What a features file says of each feature. */
export interface Features {
  /** The ids or the symbols, with repeats as they are. */
  names: string[];
  /** "Gene Expression" and the like, or null where the file has no such column. */
  types: string[] | null;
}

/** A list of names is not cut, though some, such as "1,3-propanediol" or "CD4 antibody", hold a comma or a space. */
function delimiterOf(lines: readonly Line[]): string {
  const bare = lines.map(({ text }) => text.trim().replace(/"[^"]*"/g, '""'));
  const countOf = (holds: (text: string) => boolean): number => bare.filter(holds).length;
  const mark = ['\t', ';', ','].find((one) => 2 * countOf((text) => text.includes(one)) > bare.length);
  if (mark !== undefined) return mark;
  if (bare.some((text) => text.includes('\t'))) return '\t';
  const opening = bare[0].split(/ +/);
  const isHeader = opening.length > 1 && opening.every(isColumnName);
  const isSpaced = (text: string): boolean => text.includes('"" ') || (text.includes(' ') && isStableId(text));
  return isHeader || 2 * countOf(isSpaced) > bare.length ? ' ' : '\t';
}

function rowsOf(all: readonly Line[]): { rows: Row[]; width: number } {
  const stated = STATED_DELIMITER.exec(all[0].text)?.[1];
  const lines = stated === undefined || all.length === 1 ? all : all.slice(1);
  const delimiter = stated ?? delimiterOf(lines);
  const splitter = new RowSplitter(delimiter, {}, true);
  const rows = lines.flatMap((line) => splitter.push(line) ?? []);
  if (rows.length === 0) throw new ValidationError('The features file is empty.');
  const width = rows.reduce((most, { cells }) => Math.max(most, cells.findLastIndex(Boolean) + 1), 1);
  // R leaves out the name above the row names.
  const [first] = rows;
  const isShortHeader =
    first.cells.length === width - 1 && first.cells.some((cell) => isColumnName(cell) || /^(x|V1)$/.test(cell));
  if (isShortHeader && rows.slice(1).every(({ cells }) => cells.length >= width)) first.cells.unshift('');
  // Only a tab is sure not to be part of a name.
  const odd = delimiter === '\t' ? undefined : rows.find(({ cells }) => cells.length !== first.cells.length);
  if (odd) {
    throw new ValidationError(
      `Line ${odd.line} has ${plural(odd.cells.length, 'cell')}, and line ${first.line} has ${first.cells.length}. ` +
        `A features file has the same columns in every line; put quotes around a name that holds "${delimiter}".`,
    );
  }
  return { rows: rows.map(({ cells, line }) => ({ cells: cells.slice(0, width), line })), width };
}

/** Reads the lines of a 10x features.tsv or genes.tsv, of a table of features with a header, or of a list of names. */
export function parseFeatures(texts: readonly string[], column: 'id' | 'symbol'): Features {
  const lines = texts
    .map((text, i) => ({ text, number: i + 1 }))
    .filter(({ text }) => !/^(\s*$|#+(\s|$)|##)/.test(text));
  if (lines.length === 0) throw new ValidationError('The features file is empty.');
  refuseOtherText(lines[0].text, lines[1]?.text);
  const { rows, width } = rowsOf(lines);
  // A BED file of peaks, which 10x names by their place elsewhere.
  if (
    rows.every(({ cells: [, start, end] }) => /^\d+$/.test(start) && /^\d+$/.test(end) && +start < +end) &&
    // Chromosomes repeat, and the names of features do not.
    (/^chr/i.test(rows[0].cells[0]) || 2 * new Set(rows.map(({ cells }) => cells[0])).size <= rows.length)
  ) {
    return { names: rows.map(({ cells }) => `${cells[0]}:${cells[1]}-${cells[2]}`), types: null };
  }
  const { hasHeader, id, symbol, type } = findFeatureColumns(rows, width);
  const body = rows.slice(Number(hasHeader));
  const names = body.map(({ cells, line }) => {
    // R writes NA for a gene without a symbol.
    const name = (column === 'symbol' && cells[symbol] !== 'NA' && cells[symbol]) || cells[id];
    if (!name) throw new ValidationError(`Line ${line} has no ${column}.`);
    return keptText(name);
  });
  return { names, types: type < 0 ? null : body.map(({ cells }) => keptText(cells[type] ?? '')) };
}

/** The names in a features file, gzipped or not, with repeats numbered. */
export async function readFeatureNames(
  path: string | URL,
  column: 'id' | 'symbol',
  encoding?: string,
): Promise<string[]> {
  try {
    return uniqueNames(parseFeatures(await allLines(linesOfFile(path, encoding)), column).names);
  } catch (thrown) {
    throw inFile(path, thrown);
  }
}
