// Brings several files to the same columns.
import { matchColumns } from '../../data/columns.js';
import { ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import type { Terminal } from '../terminal.js';
import { type Data, setAside, withColumns } from './source.js';

/** A single numeric column that only the target has is its groups, or its ids. */
async function withoutOwnColumn([target, ...others]: Data[], file: string, terminal: Terminal): Promise<Data> {
  const theirs = new Set(others.flatMap(({ columns }) => columns ?? []));
  const own = target.columns?.filter((name) => !theirs.has(name)) ?? [];
  if (own.length !== 1 || others.some(({ columns }) => columns?.length !== target.shape[1] - 1)) return target;
  return setAside(target, own, file, terminal);
}

function sharedNames(tables: Data[]): string[] {
  const sets = tables.map(({ columns }) => new Set(columns));
  return [...sets[0]].filter((name) => sets.every((names) => names.has(name)));
}

function intersect(tables: Data[], terminal: Terminal): Data[] {
  const shared = new Set(sharedNames(tables));
  if (shared.size === 0) throw new ValidationError('--intersect: the files have no column name in common.');
  terminal.say(`Kept the ${plural(shared.size, 'column')} that all files have.`);
  // Each keeps its own order, so that names which were numbered for being repeated are still checked.
  return tables.map((table) =>
    withColumns(
      table,
      (table.columns ?? []).flatMap((name, j) => (shared.has(name) ? j : [])),
    ),
  );
}

function adviceFor(target: Data, other: Data, isTransposed: boolean): string {
  const shared = sharedNames([target, other]).length;
  if (shared === Math.max(target.shape[1], other.shape[1])) return '';
  if (2 * shared > Math.min(target.shape[1], other.shape[1])) return ' --intersect keeps those that all files have.';
  const rows = new Set(target.rowNames);
  const shareRows = other.rowNames
    ? 2 * other.rowNames.filter((name) => rows.has(name)).length > other.shape[0]
    : other.shape[0] === target.shape[0];
  if (!shareRows) return '';
  return ` Their rows agree: if those are the features, ${isTransposed ? 'leave out' : 'pass'} --transpose.`;
}

/** The tables, each with the target's columns in the target's order. */
export async function matchTables(
  given: Data[],
  { files, reading, intersect: mayDiffer }: { files: string[]; reading: { transpose?: boolean }; intersect?: boolean },
  terminal: Terminal,
): Promise<Data[]> {
  const tables = [await withoutOwnColumn(given, files[0], terminal), ...given.slice(1)];
  const [target, ...others] = mayDiffer ? intersect(tables, terminal) : tables;
  const columns = target.columns ?? others.find((other) => other.columns?.length === target.shape[1])?.columns ?? null;
  const wanted = { label: files[0], cols: target.shape[1], names: columns };
  const aligned = others.map((other, i) => {
    try {
      const order = matchColumns(
        { label: files[i + 1], cols: other.shape[1], names: other.columns },
        wanted,
        other.shape[0],
      );
      return { ...(order ? withColumns(other, order) : other), columns };
    } catch (error) {
      if (!(error instanceof ValidationError)) throw error;
      const advice = mayDiffer ? '' : adviceFor(target, other, Boolean(reading.transpose));
      throw new ValidationError(error.message + advice);
    }
  });
  return [{ ...target, columns }, ...aligned];
}
