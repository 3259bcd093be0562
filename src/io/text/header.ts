import { describeValue, ValidationError } from '../../core/errors.js';
import { formOf, kindOf, type CellKind } from './cells.js';
import { censusOf } from './census.js';
import { areIds, namesOthers, profileOf, type Profile } from './numeric-names.js';
import type { Row } from './rows.js';
import { adviceToAdd, type ReadOptions } from './table-options.js';
import { isSeriesOfNames, stepOf } from './whole-series.js';

/** The first rows of a file, told apart. */
export interface Head {
  /** The header, or null where there is none. */
  header: Row | null;
  /** The rows of data. */
  body: Row[];
  /** The number of cells in a row of data. */
  width: number;
}

const countOf = ({ cells }: Row, kind: CellKind): number => cells.filter((cell) => kindOf(cell) === kind).length;
const filledCount = ({ cells }: Row): number => cells.filter((cell) => cell !== '').length;
const hasNumber = ({ cells }: Row): boolean => cells.some((cell) => kindOf(cell) === 'number');

/** A row of data may also start with #, as in "#1,2.5" or "#DIV/0!,2.5". */
function isComment({ cells }: Row): boolean {
  if (!cells[0].startsWith('#') || kindOf(cells[0]) !== 'word') return false;
  return /^#+(\s|$)/.test(cells[0]) || cells.slice(1).every((cell) => cell === '' || kindOf(cell) === 'word');
}

/** The commonest width of the rows with numbers. The others, which may be titles, only break ties. */
function commonWidth(rows: readonly Row[]): number {
  const weights = new Map<number, number>();
  for (const row of rows) {
    weights.set(row.cells.length, (weights.get(row.cells.length) ?? 0) + (hasNumber(row) ? 1 : 1 / rows.length));
  }
  return [...weights].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

/** How many rows of titles and export details stand above the table. */
function countTitles(rows: readonly Row[], width: number, options: ReadOptions): number {
  const firstData = rows.findIndex(
    (row) => row.cells.length === width && 2 * filledCount(row) > width && hasNumber(row),
  );
  if (firstData <= 0) return 0;
  const above = rows.slice(0, firstData);
  // The header is the first row with the most names. It may leave the column of row names unnamed.
  const nameCounts = above.map((row) =>
    Math.abs(row.cells.length - width) <= 1 ? countOf(row, 'word') + (row.cells[0] === '' ? 0.5 : 0) : 0,
  );
  const most = Math.max(...nameCounts);
  const best = nameCounts.indexOf(most);
  // Wavelengths are the header of a table that has no other.
  if (2 * most <= width && firstData + 1 < rows.length && isHeader(rows.slice(firstData), width, options)) {
    return firstData;
  }
  if (most > 0 && (best === 0 || isHeader(rows.slice(best), width, options))) return best;
  // With no header in sight, a row that might be data is never passed over.
  const firstOther = above.findIndex((row) => row.cells.length > 1 || countOf(row, 'word') === 0);
  return firstOther < 0 ? firstData : firstOther;
}

/** 0, 1, 2 or 400, 410, 420: how pandas and instruments name columns. */
function isSeries(cells: readonly string[]): boolean {
  return cells.length >= 3 && cells.every((cell) => /^\d+$/.test(cell ?? '')) && stepOf(cells.map(Number)) > 0;
}

/** The columns of the first row, by what the rows below hold in them. */
function sortColumns(
  [first, ...below]: readonly Row[],
  { missing }: ReadOptions,
): { numeric: number[]; labelled: number[]; isLabelLikeOthers: boolean } {
  const columns = Array.from(first.cells.keys());
  const isText = columns.map((column) => censusOf(below, column, missing).isText);
  const labelled = columns.filter((column) => isText[column] && kindOf(first.cells[column], missing) === 'word');
  const recurs = (column: number): boolean =>
    below.some(({ cells }) => formOf(cells[column]) === formOf(first.cells[column]));
  return { numeric: columns.filter((column) => !isText[column]), labelled, isLabelLikeOthers: labelled.some(recurs) };
}

function profileOfFirst(rows: readonly Row[], columns: readonly number[], options: ReadOptions): Profile {
  return profileOf(rows.length, columns.length, (row, place) => rows[row].cells[columns[place]], options);
}

/** Whether the first row is a header, by how it differs from those below; undefined where it could be either. */
function isHeader(rows: readonly Row[], width: number, options: ReadOptions): boolean | undefined {
  const [first, ...below] = rows;
  const { missing } = options;
  if (below.length === 0) return countOf(first, 'word') > countOf(first, 'number');
  if (first.cells.length === width - 1) {
    if (countOf(first, 'word') > 0) return true;
    // R's header, with numbers for names.
    const aligned = [{ ...first, cells: ['', ...first.cells] }, ...below];
    if (isHeader(aligned, width, options)) return true;
  }
  // One word and then only delimiters is as likely a spreadsheet's title.
  if (filledCount(first) === 1 && kindOf(first.cells[0]) === 'word' && filledCount(below[0]) > 2) return undefined;
  const { numeric, labelled, isLabelLikeOthers } = sortColumns(rows, options);
  const kinds = first.cells.map((cell) => kindOf(cell, missing));
  const [words, numbers] = ['word', 'number'].map((kind) => numeric.filter((column) => kinds[column] === kind));
  if (words.length > numbers.length || numeric.length === 0) return true;
  const hasUnit = (row: Row, column: number): boolean => /\d\s?[\p{L}°%][\p{L}/²³]*$/u.test(row.cells[column] ?? '');
  const measures = numbers.filter((column) => hasUnit(first, column) && !hasUnit(below[0], column));
  if (2 * measures.length > numbers.length && !isLabelLikeOthers) return true;

  const profile = profileOfFirst(rows, numbers, options);
  const areNames = isLabelLikeOthers ? false : namesOthers(profile);
  if (areNames) return true;
  const [own, ...others] = rows.map(({ cells }) => numbers.map((column) => Number(cells[column] || NaN)));
  const areCounted = isLabelLikeOthers ? false : isSeriesOfNames(own, others);
  if (areCounted && !profile.isRanking) return true;
  if (words.length > 0) return undefined;

  if (first.cells[0] === '' && first.cells.length === width) {
    const index = below.map(({ cells }) => cells[0]);
    if (!numeric.includes(0) || index.every((cell, i) => cell === String(i))) return true;
    if (isSeries(first.cells.slice(1)) || (profile.size >= 4 && profile.isSorted && areIds(index))) {
      return (profile.size >= 4 && areIds(index) && !profile.isShapeCommon) || undefined;
    }
  }
  if (labelled.length > 0) return isLabelLikeOthers || (areNames === false && profile.isMeasured) ? false : undefined;
  if (areNames === undefined || areCounted !== false) return undefined;
  if (!isSeries(first.cells) || below.some(({ cells }) => isSeries(cells))) return false;
  const hasWholeRow = below.some(({ cells }) => cells.every((cell) => /^-?\d*$/.test(cell)));
  return first.cells[0] !== '0' && hasWholeRow ? false : undefined;
}

/** Whether the first row is beyond doubt an axis, such as wavelengths, for the rows below. */
function startsWithAxis(rows: readonly Row[], options: ReadOptions): boolean {
  if (rows.length < 4) return false;
  const { numeric, isLabelLikeOthers } = sortColumns(rows, options);
  if (isLabelLikeOthers) return false;
  const profile = profileOfFirst(rows, numeric, options);
  return profile.isSorted && profile.isFar && profile.size >= (profile.isEven ? 4 : 8) && namesOthers(profile) === true;
}

/** NumPy and QIIME write the header as the last of the opening comments. */
function headerInComment(comment: Row | undefined, width: number): Row | null {
  if (comment === undefined) return null;
  const cells = [comment.cells[0].replace(/^#+\s*/, ''), ...comment.cells.slice(1)];
  if (cells[0] === '' && cells.length > width) cells.shift();
  return cells.length === width ? { cells, line: comment.line } : null;
}

/** Finds the header and the start of the data among the first rows of a file. */
export function findHead(sample: readonly Row[], options: ReadOptions): Head {
  const comments = Math.max(
    0,
    sample.findIndex((row) => !isComment(row)),
  );
  const plain = sample.slice(comments);
  const width = commonWidth(plain);
  if (options.header === false) return { header: null, body: plain, width };

  const rows = plain.slice(countTitles(plain, width, options));
  const verdict = isHeader(rows, width, options);
  const commented = verdict === true ? null : headerInComment(sample[comments - 1], width);
  if (commented) return { header: commented, body: plain, width };
  if (options.header === undefined && verdict && startsWithAxis(rows.slice(1), options)) {
    throw new ValidationError(
      `Line ${rows[1].line} is unlike the rows below it, and looks like a second header. Pass ` +
        `${adviceToAdd(options, 'skipLines', rows[1].line)}, or header: true if it is a row of data.`,
    );
  }
  if (options.header ?? verdict) return { header: rows[0], body: rows.slice(1), width };
  if (verdict === false) return { header: null, body: rows, width };
  const { cells, line } = rows[0];
  const column = Math.max(
    0,
    cells.findIndex((cell) => kindOf(cell) === 'word'),
  );
  throw new ValidationError(
    `Line ${line}, with ${describeValue(cells[column])} in column ${column + 1}, could be a header or a row of data. ` +
      `Pass header: true or header: false, or ${adviceToAdd(options, 'skipLines', line)} if it is neither.`,
  );
}
