// Labels to groups and markers. The explorer's script runs this too, for the annotations.
import { labelOf } from '../data/sets.js';
import { plural } from '../core/format.js';
import { sum } from '../core/matrix.js';
import { GREY, PALETTE } from './colors.js';
import { type Marker, OUTLINES, type Shape } from './markers.js';
import type { Label } from './options.js';

/** Points that are drawn alike. */
export interface Group {
  name: string;
  marker: Marker;
}

/** The groups of the target's rows and then the background's. */
export interface Grouping {
  groups: Group[];
  /** The place in `groups` of each row. */
  ofPoint: Uint32Array;
}

/** The user's colours: a list in the order of the sorted labels, or the colour of a label, with its default if any. */
export type Colors = readonly string[] | ((name: string, fallback?: string) => string);

/** The groups that labels make, before the missing labels get theirs. */
export interface Classes {
  names: string[];
  /** The colours of a measurement's ranges. */
  ramp?: string[];
  placeOf(label: Label): number;
}

/** Cuts a measurement's ascending values into ranges. Without one, each distinct number is a group. */
type Cut = (values: number[]) => Classes;

/** The cross is kept for the background. */
const SHAPES = (Object.keys(OUTLINES) as Shape[]).filter((shape) => shape !== 'cross');

/** The grey diamond is kept for missing labels. */
const BACKGROUND_SHAPES: Shape[] = ['cross', ...SHAPES.filter((shape) => shape !== 'diamond')];

/** The number of groups that the default colours and shapes tell apart. */
const DISTINCT = PALETTE.length * SHAPES.length;

/** Whether a row has no label. */
export const isMissing = (label: Label): boolean => (label ?? '') === '' || Number.isNaN(label);

/** Whether these distinct labels are numbers, and too many to be the names of groups. */
function isMeasurement(distinct: Label[]): boolean {
  return (
    distinct.length > (distinct.every(Number.isInteger) ? DISTINCT : 2 * PALETTE.length) &&
    distinct.every(Number.isFinite)
  );
}

/** A column of text as numbers, with NaN for gaps, if it is a measurement. Readers give every annotation as text. */
export function readMeasurement(cells: readonly Label[]): number[] | null {
  const isGap = (cell: Label): boolean => isMissing(cell) || /^\s*(NA|NaN)?\s*$/i.test(String(cell));
  if (!cells.every((cell) => isGap(cell) || Number.isFinite(Number(cell)))) return null;
  const values = cells.map((cell) => (isGap(cell) ? NaN : Number(cell)));
  return isMeasurement([...new Set(values)].filter((value) => !isMissing(value))) ? values : null;
}

/** By character code, except that "type 2" comes before "type 10". No locale has a say. */
function sortAsText(labels: Label[]): Label[] {
  const keyed = labels.map((label) => ({ label, key: String(label).replace(/\d+/g, (run) => run.padStart(20, '0')) }));
  return keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ label }) => label);
}

/** The groups are sorted, so that a list of colours means what it does in Python. */
function classify(labels: readonly Label[], cut?: Cut): Classes {
  const present = [...new Set(labels)].filter((label) => !isMissing(label));
  const isNumeric = present.every((label) => typeof label === 'number' || typeof label === 'bigint');
  const distinct = isNumeric ? present.sort((a, b) => Number(a) - Number(b)) : sortAsText(present);
  if (cut && isMeasurement(distinct)) return cut(distinct as number[]);
  const places = new Map([...new Set(distinct.map(String))].map((name, i) => [name, i]));
  return { names: [...places.keys()], placeOf: (label) => places.get(String(label)) as number };
}

/** The classes of the target and of the background. A measurement of both is cut into the same ranges. */
function classifyBoth(own: readonly Label[], theirs: readonly Label[], cut?: Cut): [Classes, Classes] {
  const classes = classify(own, cut);
  const both = classes.ramp && theirs.length > 0 ? classify([...own, ...theirs], cut) : null;
  return both?.ramp ? [both, both] : [classes, classify(theirs, cut)];
}

/**
 * Sorts the rows of sets of `counts` rows into groups, and gives each group its marker. Without labels a set is one
 * group. A label of the background has the hollow form of the marker that it has, or would get next, in the target.
 */
export function groupPoints(
  counts: readonly number[],
  labels: readonly Label[] | null,
  backgroundLabels: readonly Label[] | null,
  colors?: Colors,
  cut?: Cut,
): Grouping {
  const [list, byName] = typeof colors === 'function' ? [null, colors] : [colors, null];
  const own = labels ?? new Array<Label>(counts[0]).fill('target');
  const theirs = backgroundLabels ?? [];
  const [ownClasses, theirClasses] = classifyBoth(own, theirs, cut);
  const places = new Map([...new Set([...ownClasses.names, ...theirClasses.names])].map((name, i) => [name, i]));
  const markerOf = ({ names, ramp }: Classes, i: number): Marker => {
    if (byName) return { color: byName(names[i]), shape: 'circle' };
    const [palette, place] = [list ?? ramp ?? PALETTE, ramp ? i : (places.get(names[i]) as number)];
    return {
      color: palette[place % palette.length],
      shape: SHAPES[Math.floor(place / palette.length) % SHAPES.length],
    };
  };
  const groups = ownClasses.names.map((name, i): Group => ({ name, marker: markerOf(ownClasses, i) }));
  const add = (name: string, color: string, shape: Shape): number =>
    groups.push({ name, marker: { color: byName?.(name, color) ?? color, shape } }) - 1;

  const ofPoint = new Uint32Array(sum(counts));
  const missing = own.some(isMissing) ? add('(missing)', GREY, 'diamond') : 0;
  own.forEach((label, row) => (ofPoint[row] = isMissing(label) ? missing : ownClasses.placeOf(label)));

  const first = groups.length;
  for (const [i, name] of theirClasses.names.entries()) {
    groups.push({ name: `${name} (background)`, marker: { ...markerOf(theirClasses, i), isHollow: true } });
  }
  for (let side = 1, row = 0; side < counts.length; side++) {
    const name = labelOf(side, counts.length);
    // Several backgrounds differ in colour where that is free, and otherwise in shape.
    const [color, shape]: [string, Shape] =
      labels || backgroundLabels
        ? [GREY, BACKGROUND_SHAPES[(side - 1) % BACKGROUND_SHAPES.length]]
        : [(list ?? PALETTE)[side] ?? GREY, 'triangle'];
    let unlabelled: number | undefined;
    for (const end = row + counts[side]; row < end; row++) {
      ofPoint[counts[0] + row] = isMissing(theirs[row])
        ? (unlabelled ??= add(name, color, shape))
        : first + theirClasses.placeOf(theirs[row]);
    }
  }
  return { groups, ofPoint };
}

/** The lines of a legend: no more than `most` groups and the last, which may be the background. */
export function legendOf(groups: Group[], most: number = DISTINCT): (Group | { name: string })[] {
  if (groups.length <= most + 2) return groups;
  const note = { name: `and ${plural(groups.length - most - 1, 'more group')}` };
  return [...groups.slice(0, most), note, groups[groups.length - 1]];
}
