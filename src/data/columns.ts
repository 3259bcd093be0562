import { describeValue, ValidationError } from '../errors.js';
import { plural } from '../format.js';
import { matrix } from '../linalg/matrix.js';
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
  if (problems.length === 0 && (places.size < names.length || known.size < wantedNames.length)) {
    problems.push('differs in their order or number, and repeated names make the match ambiguous');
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
