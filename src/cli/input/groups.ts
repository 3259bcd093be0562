// The columns that say which set, and which group, a row belongs to.
import { describeValue, ValidationError } from '../../core/errors.js';
import { listNames } from '../../io/choose.js';
import { filterRows } from '../../io/index.js';
import { range } from '../../core/matrix.js';
import type { Request } from '../request.js';
import type { Data } from './source.js';

/** The most groups of a column that is taken for the labels without being named. */
const MOST_GROUPS = 20;

/** An annotation's cells. `flag` is the one that names it. */
export function columnOf({ annotations, rowNames }: Data, name: string, flag: string): string[] {
  if (Object.hasOwn(annotations, name)) return annotations[name];
  const names = Object.keys(annotations);
  const advice =
    names.length > 0
      ? `The text columns are ${listNames(names)}.`
      : `The data has no text column. --metadata adds those of a table with a line for each row${rowNames ? `, such as ${describeValue(rowNames[0])}` : ''}.`;
  throw new ValidationError(`${flag}: there is no column ${describeValue(name)}. ${advice}`);
}

/** The values that a flag names, as the column spells them. A value may itself hold a comma. */
function valuesOf(flag: string, words: string[] | undefined, column: string, present: string[]): string[] {
  const choices = `The column ${describeValue(column)} has ${listNames(present)}.`;
  if (!words?.some((word) => /[^,]/.test(word))) throw new ValidationError(`--split needs ${flag}. ${choices}`);
  const find = (word: string): string | undefined =>
    present.find((value) => value === word.trim().normalize()) ??
    present.find((value) => value !== '' && word.trim() !== '' && Number(value) === Number(word));
  const values = words
    .flatMap((word) => (find(word) === undefined ? word.split(',').filter(Boolean) : word))
    .map((word) => {
      const value = find(word);
      if (value !== undefined) return value;
      throw new ValidationError(`${flag}: no row has ${describeValue(word)}. ${choices}`);
    });
  return [...new Set(values)];
}

/**
 * The target's rows, and then the background's; for an estimator that takes a list, those of each background value.
 * Rows without names get their numbers in the file.
 */
export function splitRows(table: Data, column: string, request: Request): Data[] {
  const { kinds } = request;
  const cells = columnOf(table, column, '--split');
  const present = [...new Set(cells)];
  const target = valuesOf('--target', request.target, column, present);
  const background =
    !request.background && kinds.every(({ takesRest }) => takesRest)
      ? present.filter((value) => !target.includes(value))
      : valuesOf('--background', request.background, column, present);
  const shared = target.find((value) => background.includes(value));
  if (shared !== undefined) {
    throw new ValidationError(`${describeValue(shared)} is in both --target and --background.`);
  }
  const backgrounds = kinds.some(({ takesList }) => takesList) ? background.map((value) => [value]) : [background];
  const named = { ...table, rowNames: table.rowNames ?? range(cells.length).map(String) };
  return [target, ...backgrounds]
    .map((values) => new Set(values))
    .map((values) => filterRows(named, (_, i) => values.has(cells[i])));
}

/** The first text column that looks like groups, trying `preferred` before the others. */
export function likelyGroups({ annotations, shape }: Data, preferred?: string): string | undefined {
  return [...(preferred === undefined ? [] : [preferred]), ...Object.keys(annotations)].find((name) => {
    const groups = new Set(annotations[name]).size;
    return groups >= 2 && groups <= Math.min(MOST_GROUPS, shape[0] / 2);
  });
}

/** The cells as numbers if all are, so that they sort by value and a measurement is coloured by range. */
export function asLabels(cells: string[]): (string | number)[] {
  const areNumbers = cells.every((cell) => cell === '' || (Number.isFinite(Number(cell)) && !/^0\d/.test(cell)));
  return areNumbers ? cells.map((cell) => (cell === '' ? NaN : Number(cell))) : cells;
}

/** The number of groups that labels make, unless they are too many to be groups. */
export function countGroups(labels: readonly (string | number)[] | undefined): number | undefined {
  const count = new Set(labels?.filter((label) => label !== '' && !Number.isNaN(label))).size;
  const isMeasured = labels?.some((label) => typeof label === 'number' && label % 1 > 0) && count > MOST_GROUPS;
  return labels && count >= 2 && count <= labels.length / 2 && !isMeasured ? count : undefined;
}
