import { describeValue, ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';

/**
 * Text from a file, fit to be kept. Accents are composed, since macOS stores them apart. It is also copied: a slice
 * would keep the whole piece of the file that it came from in memory.
 */
export function keptText(cell: string): string {
  return ` ${cell}`.normalize('NFC').slice(1);
}

/** Tells repeated names apart as R's `make.unique` does (a, a.1, a.2), because columns are matched by name. */
export function uniqueNames(names: readonly string[]): string[] {
  const taken = new Set(names);
  const lastSuffix = new Map<string, number>();
  return names.map((name) => {
    let suffix = lastSuffix.get(name);
    if (suffix === undefined) {
      lastSuffix.set(name, 0);
      return name;
    }
    do suffix++;
    while (taken.has(`${name}.${suffix}`));
    lastSuffix.set(name, suffix);
    taken.add(`${name}.${suffix}`);
    return `${name}.${suffix}`;
  });
}

/** The positions that an option picks among the names of columns, by name or by index. */
export function positionsOf(
  option: string,
  picks: readonly (string | number)[],
  names: readonly string[],
): Set<number> {
  const byName = new Map(picks.length > 0 ? names.map((name, position) => [name, position]) : []);
  const positions = new Set<number>();
  for (const pick of picks) {
    const position = typeof pick === 'number' ? pick : byName.get(keptText(pick));
    if (position === undefined || position >= names.length) {
      const similar = names.find((name) => name.toLowerCase() === String(pick).trim().toLowerCase());
      const listed = `${names.slice(0, 8).map(describeValue).join(', ')}${names.length > 8 ? ', …' : '.'}`;
      const advice = similar ? `Did you mean "${similar}"?` : `It has ${plural(names.length, 'column')}: ${listed}`;
      throw new ValidationError(`${option} names the column ${describeValue(pick)}, which the table lacks. ${advice}`);
    }
    if (positions.has(position)) throw new ValidationError(`${option} names the column "${names[position]}" twice.`);
    positions.add(position);
  }
  return positions;
}

/** Text without what differs between spellings of one name: case, width, spaces and punctuation. */
export function bareForm(text: string): string {
  return text
    .normalize('NFKC')
    .toLowerCase()
    .replace(/[^\p{L}\p{M}\p{N}]/gu, '');
}

/** The name that is `wanted`, or else the only one that is another spelling of it. */
export function findName(names: readonly string[], wanted: string): string | undefined {
  if (names.includes(keptText(wanted))) return keptText(wanted);
  const bare = bareForm(wanted);
  const alike = bare === '' ? [] : names.filter((name) => bareForm(name) === bare);
  return alike.length === 1 ? alike[0] : undefined;
}

/** A column's name as the patterns of known names are tried on it: its Latin letters, in lower case, and its digits. */
export function keyOf(name: string): string {
  return name.toLowerCase().replace(/[^a-z\d]/g, '');
}

/** Whether cells run 0, 1, 2 or 1, 2, 3, as the row numbers of pandas and R do. */
export function isCounting(cells: readonly string[]): boolean {
  const start = cells[0] === '0' ? 0 : 1;
  return cells.every((cell, row) => cell === String(start + row));
}
