import { describeValue, ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';
import { matrix } from '../core/matrix.js';
import { type Dataset, selectColumns } from './dataset.js';
import type { Frame } from './input.js';

/** The columns that an input must have, and how messages call their source. */
export interface Columns {
  label: string;
  cols: number;
  names: readonly string[] | null;
}

function listNames(names: string[]): string {
  const shown = names.slice(0, 5).map(describeValue).join(', ');
  return names.length > 5 ? `${shown} and ${names.length - 5} more` : shown;
}

/**
 * The names that stand for more than one column. Readers number repeats in the order met (a, a.1), as R and pandas do,
 * so the numbers of two files need not agree. A name that follows its numbered form was not repeated in that way.
 */
function repeatsOf(names: readonly string[]): { plain: Set<string>; numbered: Set<string> } {
  // Wavelengths in steps of 0.1 are no repeats.
  const isAxis = names.filter((name) => /^\d+\.\d+$/.test(name)).length > 0.8 * names.length;
  const all = new Set(names);
  const [seen, plain, numbered] = [new Set<string>(), new Set<string>(), new Set<string>()];
  for (const name of names) {
    const stem = isAxis ? undefined : /^(.*)\.[1-9]\d*$/s.exec(name)?.[1];
    if (seen.has(name)) plain.add(name);
    if (stem !== undefined && seen.has(stem) && all.has(`${stem}.1`)) numbered.add(stem);
    seen.add(name);
  }
  return { plain, numbered };
}

function ambiguousNames(names: readonly string[], wantedNames: readonly string[]): string[] {
  const [given, wanted] = [repeatsOf(names), repeatsOf(wantedNames)];
  const numbered = [...wanted.numbered].filter((name) => given.numbered.has(name));
  return [...new Set([...wanted.plain, ...given.plain, ...numbered])];
}

function orderByName(
  given: Columns,
  names: readonly string[],
  wanted: Columns,
  wantedNames: readonly string[],
): number[] {
  const places = new Map(names.map((name, j) => [name, j]));
  const known = new Set(wantedNames);
  const missing = wantedNames.filter((name) => !places.has(name));
  const extra = names.filter((name) => !known.has(name));
  const problems = [
    ...(missing.length > 0 ? [`lacks ${listNames(missing)}`] : []),
    ...(extra.length > 0 ? [`also has ${listNames(extra)}`] : []),
  ];
  const repeated = problems.length === 0 ? ambiguousNames(names, wantedNames) : [];
  if (repeated.length > 0) {
    problems.push(
      `differs in their order or number, and repeated names make the match ambiguous: ${listNames(repeated)}. ` +
        'Give both the same order, or names that are unique without a suffix such as ".1"',
    );
  }
  if (problems.length > 0) {
    throw new ValidationError(
      `${given.label} must have the same columns as ${wanted.label}, but it ${problems.join(', and ')}.`,
    );
  }
  return wantedNames.map((name) => places.get(name) as number);
}

/** Where each wanted column stands among the given ones, or null if they are in order. Throws if they differ. */
export function matchColumns(given: Columns, wanted: Columns, rows?: number): number[] | null {
  const [names, wantedNames] = [given.names, wanted.names];
  if (names && wantedNames) {
    const same = names.length === wantedNames.length && names.every((name, j) => name === wantedNames[j]);
    return same ? null : orderByName(given, names, wanted, wantedNames);
  }
  if (given.cols === wanted.cols) return null;
  const hint = rows === wanted.cols ? ' One of them looks transposed: samples go in rows, features in columns.' : '';
  throw new ValidationError(
    `${given.label} has ${plural(given.cols, 'column')}, but ${wanted.label} has ${wanted.cols}.${hint}`,
  );
}

/** The frame's data with the wanted columns in the wanted order. */
export function alignColumns({ dataset, names }: Frame, label: string, wanted: Columns): Dataset {
  if (dataset.rows === 0 && dataset.cols === 0) return matrix(0, wanted.cols);
  const order = matchColumns({ label, cols: dataset.cols, names }, wanted, dataset.rows);
  return order ? selectColumns(dataset, order) : dataset;
}
