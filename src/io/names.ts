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
