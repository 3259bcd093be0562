// The columns that say which group a row belongs to.
import { describeValue, ValidationError } from '../../core/errors.js';
import { listNames } from '../../io/choose.js';
import { findName } from '../../io/names.js';
import type { Data } from './source.js';

/** The most groups of a column that is taken for the labels without being named. */
const MOST_GROUPS = 20;

/** The annotation that a flag names, as the table spells it. */
export function annotationName({ annotations }: Data, name: string | undefined): string | undefined {
  return name === undefined ? undefined : findName(Object.keys(annotations), name);
}

/** An annotation's cells. `flag` is the one that names it. */
export function columnOf(table: Data, name: string, flag: string): string[] {
  const { annotations, rowNames } = table;
  const found = annotationName(table, name);
  if (found !== undefined) return annotations[found];
  const names = Object.keys(annotations);
  const advice =
    names.length > 0
      ? `The text columns are ${listNames(names)}.`
      : `The data has no text column. --metadata adds those of a table with a line for each row${rowNames ? `, such as ${describeValue(rowNames[0])}` : ''}.`;
  throw new ValidationError(`${flag}: there is no column ${describeValue(name)}. ${advice}`);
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
