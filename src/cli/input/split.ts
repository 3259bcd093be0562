// The target and the background of one file, by the values of a column.
import { describeValue, ValidationError } from '../../core/errors.js';
import { formatCount, plural } from '../../core/format.js';
import { range, sum } from '../../core/matrix.js';
import { listNames } from '../../io/choose.js';
import { filterRows } from '../../io/index.js';
import { bareForm } from '../../io/names.js';
import type { Request } from '../request.js';
import type { Terminal } from '../terminal.js';
import { shellWord } from '../wording.js';
import { columnOf } from './groups.js';
import type { Data } from './source.js';

/** The most values that are named when the rows of neither set are counted. */
const MOST_NAMED = 6;

const numberIn = (value: string): number => (value.trim() === '' ? NaN : Number(value));
/** Punctuation is kept here, since CD4+ must not be taken for CD4-. */
const caseless = (value: string): string => value.normalize('NFKC').toLowerCase().trim();

/** The values that a flag names, as the column spells them. A value may itself hold a comma. */
function valuesOf(flag: string, words: string[] | undefined, column: string, present: string[]): string[] {
  const choices = `The column ${describeValue(column)} has ${listNames(present)}.`;
  if (!words?.some((word) => /[^,]/.test(word))) throw new ValidationError(`--split needs ${flag}. ${choices}`);
  const find = (word: string): string | undefined => {
    const alike = present.filter((value) => caseless(value) === caseless(word));
    return (
      [word, word.trim()].map((one) => one.normalize()).find((one) => present.includes(one)) ??
      present.find((value) => numberIn(value) === numberIn(word)) ??
      (alike.length === 1 ? alike[0] : undefined)
    );
  };
  const values = words
    .flatMap((word) => (find(word) === undefined ? word.split(',').filter(Boolean) : word))
    .map((word) => {
      const value = find(word);
      if (value !== undefined) return value;
      throw new ValidationError(`${flag}: no row has ${describeValue(word)}. ${choices}`);
    });
  return [...new Set(values)];
}

/** Whether two values differ only in case, spaces, width or punctuation. Numbers go by their value: 1.5 is not 15. */
function isNearMiss(one: string, other: string): boolean {
  const [a, b] = [one, other].map((value) => numberIn(caseless(value).replace(',', '.')));
  if (!Number.isNaN(a) && !Number.isNaN(b)) return a === b;
  return bareForm(one) === '' ? caseless(one) === caseless(other) : bareForm(one) === bareForm(other);
}

/** Warns of values that no flag names, and that look like slips for one that a flag does name. */
function warnOfNearMisses(counts: Map<string, number>, chosen: Record<string, string[]>, terminal: Terminal): void {
  const named = new Set(Object.values(chosen).flat());
  for (const [value, count] of counts) {
    for (const [flag, values] of named.has(value) ? [] : Object.entries(chosen)) {
      const meant = values.find((one) => isNearMiss(value, one));
      if (meant === undefined) continue;
      terminal.warn(
        `${describeValue(value)}, in ${plural(count, 'row')}, is not in the ${flag}, although ${describeValue(meant)} is. ` +
          `Add --${flag} ${shellWord(value)} if they mean the same.`,
      );
    }
  }
}

function describeUnused(unused: [value: string, count: number][], rows: number): string {
  const parts = unused
    .toSorted((a, b) => b[1] - a[1])
    .slice(0, MOST_NAMED)
    .map(([value, count]) => `${formatCount(count)} with ${value === '' ? 'no value' : describeValue(value)}`);
  const which = parts.length === 0 ? '' : `: ${parts.join(', ')}${unused.length > MOST_NAMED ? ', and more' : ''}`;
  const total = sum(unused.map(([, count]) => count));
  return `${formatCount(total)} of ${plural(rows, 'row')} ${total === 1 ? 'is' : 'are'} in neither set${which}.`;
}

/**
 * The target's rows, and then the background's; for an estimator that takes a list, those of each background value.
 * Rows without names get their numbers in the file.
 */
export function splitRows(table: Data, column: string, request: Request, terminal: Terminal): Data[] {
  const { kinds } = request;
  const cells = columnOf(table, column, '--split');
  const counts = new Map<string, number>();
  for (const cell of cells) counts.set(cell, (counts.get(cell) ?? 0) + 1);
  const present = [...counts.keys()];
  const target = valuesOf('--target', request.target, column, present);
  const takesRest = !request.background && kinds.every((kind) => kind.takesRest);
  const background = takesRest
    ? present.filter((value) => !target.includes(value))
    : valuesOf('--background', request.background, column, present);
  const shared = target.find((value) => background.includes(value));
  if (shared !== undefined) {
    throw new ValidationError(`${describeValue(shared)} is in both --target and --background.`);
  }
  const used = new Set([...target, ...background]);
  terminal.say(
    describeUnused(
      [...counts].filter(([value]) => !used.has(value)),
      cells.length,
    ),
  );
  warnOfNearMisses(counts, takesRest ? { target } : { target, background }, terminal);

  const backgrounds = kinds.some(({ takesList }) => takesList) ? background.map((value) => [value]) : [background];
  const named = { ...table, rowNames: table.rowNames ?? range(cells.length).map(String) };
  return [target, ...backgrounds]
    .map((values) => new Set(values))
    .map((values) => filterRows(named, (_, i) => values.has(cells[i])));
}
