import { describeValue, ValidationError } from '../../core/errors.js';
import { isCounting, keyOf } from '../names.js';
import { isPlainNumber } from '../text/cells.js';
import type { Row } from '../text/rows.js';

/** Where the rows of a features file hold what. A file with one kind of name has it as both. */
export interface FeatureColumns {
  hasHeader: boolean;
  id: number;
  symbol: number;
  /** The column with "Gene Expression" and the like, or -1. */
  type: number;
}

/** These are tried on a name in lower case, with everything but its letters and digits taken out. */
const IDS = [
  /^(ensembl(gene)?|gene|feature)ids?$|^(ensembl|ensg)$/,
  /^(ids?|(entrez(gene)?|peak|transcript|probe)id|accession)$/,
];
const SYMBOLS = [/^(gene|feature|hgnc|mgi)?symbols?$|^(gene(short)?|externalgene|feature)names?$/, /^names?$/];
const EITHER = /^(genes?|features?|peaks?|varnames)$/;
const TYPE = /^(feature)?types?$/;
const OTHER =
  /^(genome|(gene)?biotype|genetype|chr|chrom|chromosome|start|end|strand|description|highlyvariable|ncells)$/;
/** What R and pandas call columns that were given no name. */
const DEFAULT_HEADER = /^(,?(x|V1(,V2(,V3)?)?|0(,1(,2)?)?)|index)$/;

const STABLE_ID = /^(ENS[A-Z]*\d{6}|FBgn\d|WBGene\d|AT[1-5CM]G\d{5})/;
const FEATURE_TYPE = /^(Gene Expression|Peaks|Custom|.* Capture)$/;

/** Whether a cell is a name that the header of a features file may have. */
export function isColumnName(cell: string): boolean {
  return [...IDS, ...SYMBOLS, EITHER, TYPE, OTHER].some((pattern) => pattern.test(keyOf(cell)));
}

/** Whether a cell is an Ensembl id, or one of a model organism's database. */
export function isStableId(cell: string): boolean {
  return STABLE_ID.test(cell);
}

function unknownLayout({ cells, line }: Row): ValidationError {
  return new ValidationError(
    `Line ${line} reads as ${describeValue(cells.slice(0, 6))}, which fits no known layout of a features file. Give ` +
      'one name on each line; or id, symbol and type in this order; or a header with gene_id or gene_name.',
  );
}

const mostly = (rows: readonly Row[], column: number, holds: (cell: string) => boolean): boolean =>
  2 * rows.filter(({ cells }) => holds(cells[column] ?? '')).length > rows.length;

/** Whether the first column only numbers the rows, as R and pandas do. */
function isCounted(rows: readonly Row[]): boolean {
  return isCounting(rows.map(({ cells }) => cells[0]));
}

function byPosition(rows: readonly Row[], width: number, hasIndex: boolean): Omit<FeatureColumns, 'hasHeader'> {
  const [first, second, third] = [0, 1, 2].map((column) => column + Number(hasIndex));
  const isType = (column: number): boolean => mostly(rows, column, (cell) => FEATURE_TYPE.test(cell));
  if (width <= second) return { id: first, symbol: first, type: -1 };
  if (isType(second)) return { id: first, symbol: first, type: second };
  const isSame = rows.every(({ cells }) => cells[first] === cells[second]);
  // Counts, coordinates, a strand or a genome stand where the symbols should.
  const symbols = rows.map(({ cells }) => cells[second] ?? '').filter((cell) => cell !== '' && cell !== 'NA');
  const areNames =
    !mostly(rows, second, isPlainNumber) && (symbols.length < 6 || 3 * new Set(symbols).size > symbols.length);
  if (!areNames && !isSame) throw unknownLayout(rows[0]);
  const isSwapped =
    mostly(rows, second, isStableId) &&
    !rows.some(({ cells }) => isStableId(cells[first]) && cells[first] !== cells[second]) &&
    !isSame;
  return { id: isSwapped ? second : first, symbol: isSwapped ? first : second, type: isType(third) ? third : -1 };
}

function byName(header: Row, rows: readonly Row[]): Omit<FeatureColumns, 'hasHeader'> {
  const keys = header.cells.map(keyOf);
  const find = (...patterns: RegExp[]): number[] =>
    patterns.flatMap((pattern) => [...keys.keys()].filter((column) => pattern.test(keys[column])));
  // scanpy keeps the symbols or the ids in the index, which has no name.
  const hasNamesInIndex = /^(|index|unnamed0)$/.test(keys[0]) && !mostly(rows, 0, isPlainNumber);
  const either = [...find(EITHER), ...(hasNamesInIndex ? [0] : [])];
  const id = [...find(...IDS), ...either.filter((column) => mostly(rows, column, isStableId))].at(0);
  const symbol = [...find(...SYMBOLS), ...either].find((column) => column !== id) ?? id;
  if (symbol === undefined) throw unknownLayout(header);
  return { id: id ?? either.find((column) => column !== symbol) ?? symbol, symbol, type: find(TYPE)[0] ?? -1 };
}

/** Finds the columns of a features file, whose rows all have `width` cells or fewer. Throws if it can't tell them. */
export function findFeatureColumns(rows: readonly Row[], width: number): FeatureColumns {
  const [first, ...below] = rows;
  // Features may be called x, y, z, or V1, V2, or 0, 1.
  const goesOn = width === 1 && /^([a-z]|V?\d+)$/.test(below[0]?.cells[0] ?? '');
  if (below.length > 0 && DEFAULT_HEADER.test(first.cells.join()) && !goesOn) {
    const hasIndex = first.cells[0] === '' && (isCounted(below) || mostly(below, 0, isPlainNumber));
    return { hasHeader: true, ...byPosition(below, width, hasIndex) };
  }
  const isName = (cell: string, column: number): boolean =>
    isColumnName(cell) && !below.some(({ cells }) => cells[column] === cell);
  if (below.length > 0 && first.cells.some(isName)) return { hasHeader: true, ...byName(first, below) };
  const hasIndex =
    width >= 3 && isCounted(rows) && mostly(rows, 1, isStableId) && !mostly(rows, 2, (cell) => FEATURE_TYPE.test(cell));
  return { hasHeader: false, ...byPosition(rows, width, hasIndex) };
}
