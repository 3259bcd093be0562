// The delimiter and the header of a table that may have no numbers, by which those of a data table are found.
import { formOf } from '../text/cells.js';
import { type Line, type Row, RowSplitter } from '../text/rows.js';
import { isIdName } from './ids.js';

/** The layout comes from this many lines. */
const SAMPLE_LINES = 200;
const QUOTED_CELL = /(?<=^|[\t;,| ])"(?:[^"]|"")*"/gm;

const countOf = <T>(values: readonly T[], holds: (value: T) => boolean): number => values.filter(holds).length;
const filledCount = ({ cells }: Row): number => countOf(cells, Boolean);

/** Whether a line is a comment, or QIIME's line of types. "#SampleID" and "#1" are cells. */
export function isComment({ cells }: Row): boolean {
  return /^(#+ |##|#q2:)/.test(cells[0]) || (cells[0] === '#' && cells.length === 1);
}

/** Spaces also stand inside the cells of a single column, so they count only around quotes, or beside ids. */
function isSpaced(lines: readonly string[]): boolean {
  const splitter = new RowSplitter(' ', {}, true);
  const rows = lines.slice(lines.length >> 1).map((line) => splitter.split(line).cells);
  const width = rows[0].length;
  if (width < 2 || rows.some(({ length }) => length !== width)) return false;
  const widths = lines.slice(0, -rows.length).map((line) => splitter.split(line).cells.length);
  const isDistinct = (j: number): boolean => new Set(rows.map((cells) => cells[j])).size === rows.length;
  if (lines.some((line) => /" +"/.test(line))) return true;
  // R's header of one name stands above ids and a group.
  if (width === 2 && widths[0] === 1) return isDistinct(0) && !isDistinct(1);
  return widths.some((other) => other === width || other === width - 1) && rows[0].some((_, j) => isDistinct(j));
}

/** The mark that most lines have. A single column gets a tab, which none of its cells holds. */
export function sheetDelimiter(all: readonly Line[]): string {
  const sample = all.slice(0, SAMPLE_LINES).map(({ text }) => text);
  const filled = (lines: string[]): string[] => lines.filter((line) => line.trim() !== '' && !/^#+ /.test(line));
  const lines = filled(sample.join('\n').replace(QUOTED_CELL, '"q"').split('\n'));
  const linesWith = (pattern: RegExp): number => countOf(lines, (line) => pattern.test(line));
  const isCommon = (pattern: RegExp): boolean => 2 * linesWith(pattern) >= lines.length;
  // A tab after another mark only pads a cell, and commas that are all between digits are decimal marks.
  if (isCommon(/(?<![,;])\t/)) return '\t';
  const hasCommas = isCommon(/,/) && linesWith(/(?<!\d),|,(?!\d)/) > 0;
  // Where both marks are in every row, the header has only the delimiter.
  if (isCommon(/;/) && (!hasCommas || linesWith(/;/) >= linesWith(/,/))) return ';';
  if (hasCommas) return ',';
  if (isCommon(/\|/)) return '|';
  return lines.length > 1 && isSpaced(filled(sample)) ? ' ' : '\t';
}

/** Whether half the cells of a row are like others in their columns, as "S2" is like "S10". */
function isLikeOthers(row: Row, others: readonly Row[]): boolean {
  const line = row.cells.join('\t');
  const different = others.filter(({ cells }) => cells.join('\t') !== line);
  const recurs = (cell: string, j: number): boolean =>
    cell !== '' && different.some(({ cells }) => formOf(cells[j]) === formOf(cell));
  return 2 * row.cells.filter(recurs).length >= filledCount(row);
}

/** The place of the header, below any titles and notes. */
export function findSheetHeader(all: readonly Row[]): number {
  const rows = all.slice(0, SAMPLE_LINES);
  const counts = rows.slice(rows.length >> 1).map(filledCount);
  const usual = counts.sort((a, b) => a - b)[(counts.length - 1) >> 1];
  // R and pandas leave the column of row names unnamed.
  const lacksFirst = ({ cells }: Row): boolean =>
    cells[0] === '' ? cells[1] !== '' : cells.length > 1 && cells.length === rows[rows.length - 1].cells.length - 1;
  const nameCount = (row: Row): number => filledCount(row) + Number(lacksFirst(row));
  const isWide = (row: Row): boolean => 2 * nameCount(row) > usual || (row.cells.length === 1 && usual === 2);
  const isData = (row: Row, i: number): boolean =>
    filledCount(row) >= usual && !isComment(row) && isLikeOthers(row, rows.slice(i + 1));
  const found = rows.findIndex(isData);
  const above = found < 0 ? rows.slice(0, -1) : rows.slice(0, found);
  const rank = (row: Row, i: number): number[] => [
    Number(!isComment(row)),
    Math.min(usual, nameCount(row)),
    Number(row.cells.some(isIdName)),
    // A blank line parts a table from the details above it.
    Number(i > 0 && row.line > rows[i - 1].line + 1),
    // Of rows that are too short to be data, the last is nearest to it.
    filledCount(row) < usual ? i : 0,
  ];
  const ranked = above
    .map((row, i) => ({ i, row, rank: rank(row, i) }))
    .filter(({ row, i }) => isWide(row) && (i === 0 || !isLikeOthers(row, rows.slice(i + 1))))
    .sort((a, b) => b.rank.map((value, k) => value - a.rank[k]).find(Boolean) ?? 0);
  return ranked[0]?.i ?? Math.max(0, found);
}
