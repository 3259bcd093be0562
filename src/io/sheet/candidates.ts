// The ways in which the rows of a table could be matched with the lines of a sheet.
import { cellAt } from '../../data/dataset.js';
import type { CsrMatrix, Table } from '../../data/table.js';
import { range, sum } from '../../core/matrix.js';
import { valuesOf } from '../labelled.js';
import { bareForm } from '../names.js';
import { isIdName, Key } from './ids.js';
import type { Sheet } from './parse-sheet.js';

/** A table in memory, or one on disk, which has no `data`. */
export type Joinable = Pick<CsrMatrix, 'shape' | 'columns' | 'rowNames' | 'annotations'> & { data?: Float64Array };

/** A column of the table paired with one of the sheet. */
export interface Candidate {
  own: Key;
  theirs: Key;
  /** The sheet's spelling of each of the table's values that it has. */
  pairs: Map<string, string>;
  /** How many of the table's rows it matches. */
  hits: number;
}

/** The columns of both sides, and how they pair up. */
export interface Pairings {
  ownKeys: Key[];
  theirKeys: Key[];
  /** Columns with the same name and some value in common, whether or not they tell the rows apart. */
  shared: Candidate[];
  /** Pairs that could be the join, by their name or by words in common. */
  firm: Candidate[];
  /** Pairs that have only whole numbers in common. */
  numeric: Candidate[];
}

/** Pairs two columns. */
export function candidateOf(own: Key, theirs: Key): Candidate {
  const pairs = own.pairWith(theirs);
  return { own, theirs, pairs, hits: sum(Array.from(pairs.keys(), (value) => own.rows.get(value)?.length ?? 0)) };
}

/** A numeric column as text, with an empty cell for a missing value. */
export function cellsOfColumn(table: Table | CsrMatrix, column: number): string[] {
  const values = valuesOf(table);
  return range(values.rows).map((i) =>
    Number.isNaN(cellAt(values, i, column)) ? '' : String(cellAt(values, i, column)),
  );
}

/** The table's column of this name as text, whether it is an annotation or numeric. */
export function cellsNamed(table: Joinable, name: string): string[] | undefined {
  if (Object.hasOwn(table.annotations ?? {}, name)) return table.annotations?.[name];
  const column = table.data ? (table.columns?.indexOf(name) ?? -1) : -1;
  return column < 0 ? undefined : cellsOfColumn(table as Table, column);
}

/** Measurements name nothing, and a large table has many. Ids such as 1.1 and 1.2 show by their column's name. */
function keysOf(columns: [string, string[]][]): Key[] {
  const isMeasured = (cells: string[]): boolean =>
    2 * cells.slice(0, 100).filter((cell) => /^-?\d*[.,]\d*[1-9]/.test(cell) && !/[^\d.,e+-]/i.test(cell)).length >
    Math.min(100, cells.length);
  return columns
    .filter(([name, cells]) => isIdName(name) || /^V1$/.test(name) || !isMeasured(cells))
    .map(([name, cells]) => new Key([name], cells));
}

/** The row names, the annotations, and the numeric columns that come first, are called ids, or are in the sheet too. */
function ownKeysOf(table: Joinable, sheet: Sheet): Key[] {
  const { rowNames, annotations = {} } = table;
  const columns = table.data ? (table.columns ?? []) : [];
  const theirNames = new Set(Object.keys(sheet).map(bareForm));
  const isShared = (name: string): boolean => theirNames.has(bareForm(name));
  // A sheet that has most of the features is a copy of the data.
  const isCopy = 2 * columns.filter(isShared).length > columns.length;
  const numeric = columns
    .filter((name, j) => isIdName(name) || (isShared(name) && !isCopy) || j === 0)
    .map((name): [string, string[]] => [name, cellsNamed(table, name) ?? []])
    .filter(([, cells]) => cells.every((cell) => /^\d*$/.test(cell)));
  const keys = keysOf([...Object.entries(annotations), ...numeric]);
  const isRepeated = keys.some(
    ({ names, cells }) => Object.hasOwn(annotations, names[0]) && cells.every((cell, i) => cell === rowNames?.[i]),
  );
  return rowNames && !isRepeated ? [new Key([], rowNames), ...keys] : keys;
}

/** Whether most values of one side are found on the other. */
export function isBroad({ own, theirs, pairs }: Candidate): boolean {
  return 2 * pairs.size > Math.min(own.rows.size, theirs.rows.size);
}

/** Whether a column of the sheet is where ids would be expected. */
export function isLikelyIds(key: Key, sheet: Sheet): boolean {
  return key.isCalledId || key.names[0] === Object.keys(sheet)[0];
}

/** Subject and visit, or plate and well, name a row only together. */
function combined(shared: readonly Candidate[]): Candidate {
  const [own, theirs] = (['own', 'theirs'] as const).map((side) => {
    const keys = shared.map((candidate) => candidate[side]);
    const cells = keys[0].cells.map((_, i) => keys.map((key) => key.cells[i]).join('\t'));
    return new Key(
      keys.flatMap(({ names }) => names),
      cells,
    );
  });
  return candidateOf(own, theirs);
}

/** Whether columns of different names have more in common than chance would give them. */
function isTelling(candidate: Candidate, sheet: Sheet): boolean {
  const { own, theirs, pairs } = candidate;
  const coversOwn = 2 * pairs.size > own.rows.size;
  // A column of groups 0, 1, 2 meets the row names 0, 1, 2.
  if (pairs.size === 0 || !(theirs.isVaried || theirs.isCalledId || coversOwn)) return false;
  if (!own.areNumbers) return isBroad(candidate) || (own.isDistinct && theirs.isVaried);
  const isWhole = pairs.size === own.rows.size || (pairs.size === theirs.rows.size && coversOwn);
  if (own.names.length > 0 && !own.isCalledId && !own.isRowNumbers) return own.isDistinct && isWhole;
  return isLikelyIds(theirs, sheet) || theirs.isRowNumbers ? isBroad(candidate) : isWhole;
}

/** Finds the pairs of columns on which a table and a sheet could be joined. */
export function pairColumns(table: Joinable, sheet: Sheet): Pairings {
  const [ownKeys, theirKeys] = [ownKeysOf(table, sheet), keysOf(Object.entries(sheet))];
  const pairUp = (fits: (own: Key, theirs: Key) => boolean): Candidate[] =>
    ownKeys.flatMap((own) => theirKeys.filter((theirs) => fits(own, theirs)).map((theirs) => candidateOf(own, theirs)));
  const haveOneName = (own: Key, theirs: Key): boolean =>
    own.names.length > 0 && !theirs.isRowNumbers && bareForm(own.names[0]) === bareForm(theirs.names[0]);
  const tellApart = (own: Key, theirs: Key): boolean =>
    own.isDistinct || theirs.isDistinct || own.names.length === 0 || (own.isCalledId && theirs.isCalledId);

  const shared = pairUp(haveOneName).filter(({ hits }) => hits > 0);
  const taken = new Set(shared.filter(isBroad).flatMap(({ own, theirs }) => [own, theirs]));
  const others = pairUp(
    (own, theirs) => !taken.has(own) && !taken.has(theirs) && !haveOneName(own, theirs) && tellApart(own, theirs),
  ).filter((candidate) => isTelling(candidate, sheet));
  const words = others.filter(({ own }) => !own.areNumbers);
  const isSettled = [...shared, ...words].some((candidate) => candidate.theirs.isDistinct && isBroad(candidate));
  const named = [...shared, ...(shared.length > 1 && !isSettled ? [combined(shared)] : [])];
  return {
    ownKeys,
    theirKeys,
    shared,
    firm: [...named.filter(({ own, theirs, hits }) => hits > 0 && tellApart(own, theirs)), ...words],
    numeric: others.filter(({ own }) => own.areNumbers),
  };
}
