import type { CsrMatrix, Table } from '../../data/table.js';
import { describeValue, ValidationError } from '../../core/errors.js';
import { formatCount, plural } from '../../core/format.js';
import { checkOptions, either, isList, requireValue, type Rule, text } from '../../core/options.js';
import { announce, type FitWarning } from '../../core/warnings.js';
import { listNames } from '../choose.js';
import { tableRule } from '../labelled.js';
import { bareForm, findName, isCounting, keptText, uniqueNames } from '../names.js';
import { kindOf } from '../text/cells.js';
import { cellsNamed, type Joinable } from './candidates.js';
import { idForm } from './ids.js';
import { describeKey, type Lines, type Match } from './match.js';
import { matchRows } from './match-rows.js';
import type { Sheet } from './parse-sheet.js';

/** How to join a sheet. */
export interface JoinOptions {
  /**
   * A column of both, or the table's and then the sheet's. A name that only the sheet has is compared with the row
   * names, and so is the sheet's column in `['', name]`. The default is to find the columns.
   */
  on?: string | readonly string[];
}

/** The outcome of a join. */
export interface Joined {
  annotations: Table['annotations'];
  /** The columns that were compared. The table's list is empty for its row names, and both are for a match by order. */
  keys: { table: readonly string[]; sheet: readonly string[] };
  /** Whether the rows were matched by their order or their row numbers. */
  isByPosition: boolean;
  warnings: FitWarning[];
}

const ON = either(text, {
  expected: "a list of the table's column and the sheet's",
  accepts: (value) => Array.isArray(value) && [1, 2].includes(value.length) && value.every(text.accepts),
});
/** What pandas and R call it. */
const ADVICE = { by: 'on', key: 'on', left_on: 'on', right_on: 'on' };

const sheetRule: Rule = {
  expected: 'an object with a list of cells for each column, as await readSheet gives',
  accepts(value) {
    const columns = typeof value === 'object' && value !== null && !isList(value) ? Object.values(value) : [];
    return columns.length > 0 && columns.every((cells) => isList(cells) && cells.length === columns[0].length);
  },
};

/** Columns that describe a sample's sequencing runs or files, and may well differ between its lines. */
const OF_A_RUN = /lane|run|file|fastq|read|flowcell|librar|batch|^rep|date|instrument|spot|len|bases|bytes/;

/** The samples whose lines differ in a column, each with two of its values. An empty cell contradicts nothing. */
function conflictsIn(cells: readonly string[], samples: Lines): { line: number; values: string[] }[] {
  return samples.flatMap((lines) => {
    const values = [...new Set(lines.map((line) => cells[line]))].filter(Boolean);
    return values.length > 1 ? { line: lines[0], values: values.slice(0, 2) } : [];
  });
}

/** Sets apart the columns that describe lines and not samples. In any other column, a sample must have one value. */
function perLineColumns(sheet: Sheet, { lines, by }: Match, needed?: readonly string[]): string[] {
  const samples = [...new Set(lines)].filter(({ length }) => length > 0);
  const repeated = samples.filter(({ length }) => length > 1);
  if (!by || repeated.length === 0) return [];
  const names = Object.keys(sheet);
  const neededNames = needed?.map((name) => findName(names, name));
  return names.filter((name) => {
    const conflicts = conflictsIn(sheet[name], repeated);
    if (conflicts.length === 0) return false;
    const isOfLines =
      OF_A_RUN.test(bareForm(name)) ||
      new Set(sheet[name]).size > by.theirs.rows.size ||
      conflicts.length > Math.max(1, samples.length / 2);
    if (neededNames ? !neededNames.includes(name) : isOfLines) return true;
    const [{ line, values }] = conflicts;
    throw new ValidationError(
      `The sheet names the row ${describeValue(by.theirs.cells[line])} twice, with ${values.map(describeValue).join(' and ')} ` +
        `in its column ${describeValue(name)}. Correct it, or give both sides ids that tell these lines apart.`,
    );
  });
}

function areAlike(own: string, theirs: string): boolean {
  if (own === theirs || kindOf(theirs) === 'missing') return true;
  return own !== '' && (kindOf(own) === 'number' ? Number(own) === Number(theirs) : idForm(own) === idForm(theirs));
}

function warningsOf({ lines, by, unchecked }: Match, perLine: readonly string[]): FitWarning[] {
  const warnings: FitWarning[] = [];
  if (unchecked) {
    warnings.push({
      code: 'unchecked-order',
      message:
        `The data has nothing to compare the sheet's column ${describeKey(unchecked)} with, so they are matched by ` +
        `${by ? 'their row numbers' : 'their order'}. Make sure that the sheet was not sorted apart from the data.`,
    });
  }
  if (!by) return warnings;
  const absent = by.own.cells.filter((_, row) => lines[row].length === 0);
  if (absent.length > 0) {
    warnings.push({
      code: 'unmatched-rows',
      message: `The sheet says nothing of ${formatCount(absent.length)} of ${plural(lines.length, 'row')}, such as ${describeValue(absent[0])}.`,
    });
  }
  const respelled = [...by.pairs].filter(([own, theirs]) => own !== theirs);
  if (respelled.length > 0) {
    const [own, theirs] = respelled[0].map(describeValue);
    warnings.push({
      code: 'respelled-ids',
      message: `The sheet spells ${plural(respelled.length, 'id')} in another way than the data: ${theirs} was taken for ${own}.`,
    });
  }
  if (perLine.length > 0) {
    warnings.push({
      code: 'per-line-columns',
      message: `The sheet has several lines for a row. These columns differ between them, and are left out: ${listNames(perLine)}.`,
    });
  }
  return warnings;
}

/** The join behind {@link joinSheet}. With `needed`, just those columns must have one value for each sample. */
export function joinColumns(table: Joinable, sheet: Sheet, on?: readonly string[], needed?: readonly string[]): Joined {
  const match = matchRows(table, sheet, on);
  const { lines, by } = match;
  const perLine = perLineColumns(sheet, match, needed);
  const warnings = warningsOf(match, perLine);
  const ownNames = [...Object.keys(table.annotations ?? {}), ...(table.columns ?? [])];
  const added: [string, string[]][] = [];
  for (const [name, column] of Object.entries(sheet)) {
    const isKey = by?.theirs.names.includes(name);
    if (perLine.includes(name) || (isKey && (name === 'V1' || ownNames.includes(name)))) continue;
    const cells = lines.map((some) => column[some.find((line) => column[line] !== '') ?? -1] ?? '');
    if (!ownNames.includes(name)) {
      added.push([name, cells]);
      continue;
    }
    const own = cellsNamed(table, name);
    const row = own ? own.findIndex((cell, i) => !areAlike(cell, cells[i])) : 0;
    if (row < 0) continue;
    const [other] = uniqueNames([...ownNames, ...Object.keys(sheet).filter((one) => one !== name), name]).slice(-1);
    added.push([other, cells]);
    const difference = own
      ? `: row ${formatCount(row + 1)} has ${describeValue(own[row])}, and the sheet says ${describeValue(cells[row])}`
      : '';
    warnings.push({
      code: 'column-in-both',
      message: `The data has its own column ${describeValue(name)}${difference}. It is kept, and the sheet's is called ${describeValue(other)}.`,
    });
  }
  return {
    annotations: { ...table.annotations, ...Object.fromEntries(added) },
    keys: { table: by?.own.names ?? [], sheet: by?.theirs.names ?? [] },
    isByPosition: !by || (by.theirs.isRowNumbers && isCounting(by.theirs.cells)),
    warnings,
  };
}

/**
 * The table with the columns of a sample sheet among its annotations. Rows are matched on a column that both have, or
 * on one that holds the row names, and by order only where there is nothing else. The table's own columns are never
 * overwritten, and a row that the sheet lacks gets empty cells and a warning.
 * @throws ValidationError where two columns would match the rows differently, or the sheet contradicts itself.
 * @example
 * const samples = joinSheet(await readTable('counts.tsv', { transpose: true }), await readSheet('samples.xlsx'));
 */
export function joinSheet<Given extends Pick<Table | CsrMatrix, 'shape' | 'columns' | 'rowNames' | 'annotations'>>(
  table: Given,
  sheet: Readonly<Record<string, ArrayLike<string | number | null>>>,
  options?: JoinOptions,
): Given & Pick<Table, 'annotations'> {
  if (typeof (table as { chunks?: unknown } | null)?.chunks !== 'function') {
    requireValue('joinSheet: table', table, tableRule);
  }
  requireValue('joinSheet: sheet', sheet, sheetRule);
  const { on } = checkOptions('joinSheet', options, { on: ON }, ADVICE);
  const asText = (cell: string | number | null): string =>
    Number.isNaN(cell) ? '' : keptText(String(cell ?? '').trim());
  const columns = Object.entries(sheet).map(([name, cells]) => [name, Array.from(cells, asText)]);
  const { annotations, warnings } = joinColumns(table, Object.fromEntries(columns), typeof on === 'string' ? [on] : on);
  warnings.forEach(announce);
  return { ...table, annotations };
}
