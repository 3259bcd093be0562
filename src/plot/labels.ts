// The options that say how rows are grouped and coloured, held against the rows.
import type { MatrixInput } from '../data/input.js';
import { labelOf } from '../data/sets.js';
import type { Table } from '../data/table.js';
import { describeValue, ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';
import { sum } from '../core/matrix.js';
import { isList, requireValue } from '../core/options.js';
import { colorRule, pairsOf, toCssColor } from './colors.js';
import { type Colors, type Grouping, groupPoints, readMeasurement } from './groups.js';
import type { Label, ScatterOptions } from './options.js';
import { ranges } from './ranges.js';

/** The target or a background, as the user gave it. */
export interface GivenSet {
  input: MatrixInput;
  count: number;
}

/** The groups that the options make. */
export interface Labelling extends Grouping {
  /** The title of the legend, or the empty string. */
  legendTitle: string;
}

/** The text columns of a table. Other inputs have none. */
export function annotationsOf({ input }: GivenSet): Table['annotations'] {
  return (input as Partial<Table>).annotations ?? {};
}

/** Throws unless the list has an entry for each of the `count` rows of `set`. */
export function requireOneEach(
  name: string,
  list: ArrayLike<unknown>,
  count: number,
  set: string = 'the target',
): void {
  if (list.length === count) return;
  throw new ValidationError(`${name} has ${plural(list.length, 'value')}, but ${set} has ${plural(count, 'row')}.`);
}

/** The labels that an option gives to one set, itself or by the name of an annotation. */
export function labelsOf(option: string, given: string | ArrayLike<Label>, set: GivenSet, setName: string): Label[] {
  const annotations = annotationsOf(set);
  if (typeof given === 'string' && !Object.hasOwn(annotations, given)) {
    const names = Object.keys(annotations).map(describeValue);
    const choice =
      names.length > 0 ? `Its annotations are ${names.join(', ')}` : 'Give a list with a label for each row';
    throw new ValidationError(`${option}: ${setName} has no annotation ${describeValue(given)}. ${choice}.`);
  }
  const labels = typeof given === 'string' ? annotations[given] : given;
  requireOneEach(option, labels, set.count, setName);
  return Array.from(labels);
}

/** The labels of all backgrounds' rows, one background after another. */
export function backgroundLabelsOf(owner: string, options: ScatterOptions, backgrounds: GivenSet[]): Label[] | null {
  const [option, given] = [`${owner}: backgroundLabels`, options.backgroundLabels];
  if (given === undefined || given === null) return null;
  if (backgrounds.length === 0) throw new ValidationError(`${option} needs the rows too. Pass them as background.`);
  if (typeof given !== 'string' && !isList(given[0])) {
    requireOneEach(option, given, sum(backgrounds.map(({ count }) => count)), 'the background');
    return Array.from(given as ArrayLike<Label>);
  }
  const each = typeof given === 'string' ? backgrounds.map(() => given) : (given as ArrayLike<Label>[]);
  if (each.length !== backgrounds.length) {
    throw new ValidationError(
      `${option} has ${plural(each.length, 'list')}, for ${plural(backgrounds.length, 'background')}.`,
    );
  }
  return backgrounds.flatMap((set, i) =>
    labelsOf(option, each[i], set, backgrounds.length > 1 ? labelOf(i + 1, backgrounds.length + 1) : 'the background'),
  );
}

function readColors(owner: string, { colors }: ScatterOptions): Colors | undefined {
  const read = (given: unknown): string => {
    requireValue(`${owner}: each of colors`, given, colorRule);
    return toCssColor(given as string) as string;
  };
  if (!colors) return undefined;
  if (isList(colors)) return Array.from(colors, read);
  const map = new Map(pairsOf(colors as Record<string, string>).map(([key, given]) => [key, read(given)]));
  return (name, fallback) => {
    const color = map.get(name) ?? fallback;
    if (!color) throw new ValidationError(`${owner}: colors has no colour for the label ${describeValue(name)}.`);
    return color;
  };
}

/** Groups the rows of the target and the backgrounds as the options say. */
export function readLabelling(owner: string, options: ScatterOptions, sets: GivenSet[]): Labelling {
  const { labels = null, backgroundLabels } = options;
  const colors = readColors(owner, options);
  const own = labels === null ? null : labelsOf(`${owner}: labels`, labels, sets[0], 'the target');
  const theirs = backgroundLabelsOf(owner, options, sets.slice(1));

  const isNamed = (option: unknown): option is string => typeof option === 'string';
  // A map of colours names each label.
  const cut = typeof colors === 'function' ? undefined : ranges;
  const measure = (cells: Label[] | null): Label[] | null => (cells && cut ? readMeasurement(cells) : null);
  // One annotation of both sets is judged as a whole, since a small set has few distinct values.
  const both = isNamed(labels) && labels === backgroundLabels ? measure([...(own ?? []), ...(theirs ?? [])]) : null;
  const grouping = groupPoints(
    sets.map(({ count }) => count),
    both?.slice(0, sets[0].count) ?? (isNamed(labels) ? measure(own) : null) ?? own,
    both?.slice(sets[0].count) ?? (isNamed(backgroundLabels) ? measure(theirs) : null) ?? theirs,
    colors,
    cut,
  );
  const names = new Set([labels, backgroundLabels].filter(isNamed));
  return { ...grouping, legendTitle: options.legendTitle ?? [...names].join(', ') };
}
