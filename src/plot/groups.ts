import { labelOf } from '../data/pair-input.js';
import { describeValue, ValidationError } from '../core/errors.js';
import { formatNumber, plural } from '../core/format.js';
import { sum } from '../core/matrix.js';
import { isList, requireValue } from '../core/options.js';
import { typeset } from './axis.js';
import { colorRule, GREY, pairsOf, PALETTE, toCssColor } from './colors.js';
import { type Marker, OUTLINES, type Shape } from './markers.js';
import { interpolateViridis, ticks } from './observable.js';
import type { Label, ScatterOptions } from './options.js';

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

/** The groups that labels make, before the missing labels and the background get theirs. */
interface Classes {
  names: string[];
  palette: readonly string[];
  placeOf(label: Label): number;
}

/** The cross is kept for the background. */
const SHAPES = (Object.keys(OUTLINES) as Shape[]).filter((shape) => shape !== 'cross');

/** The grey diamond is kept for missing labels. */
const BACKGROUND_SHAPES: Shape[] = ['cross', ...SHAPES.filter((shape) => shape !== 'diamond')];

/** The number of groups that the default colours and shapes tell apart. */
const DISTINCT = PALETTE.length * SHAPES.length;

const isMissing = (label: Label): boolean => (label ?? '') === '' || Number.isNaN(label);

/** About six round ranges that cover the ascending `values`, in viridis without its palest end. */
function ranges(values: number[]): Classes {
  const [low, high] = [values[0], values[values.length - 1]];
  const cuts = ticks(low, high, 6).filter((cut) => cut > low && cut < high);
  const edges = [formatNumber(low), ...cuts.map(String), formatNumber(high)].map(typeset);
  const names = edges.slice(1).map((edge, i) => `${edges[i]} to ${edge}`);
  return {
    names,
    palette: names.map((_, i) => interpolateViridis((0.9 * i) / Math.max(1, cuts.length))),
    placeOf: (label) => cuts.filter((cut) => cut <= (label as number)).length,
  };
}

/** By character code, except that "type 2" comes before "type 10". No locale has a say. */
function sortAsText(labels: Label[]): Label[] {
  const keyed = labels.map((label) => ({ label, key: String(label).replace(/\d+/g, (run) => run.padStart(20, '0')) }));
  return keyed.sort((a, b) => Number(a.key > b.key) - Number(a.key < b.key)).map(({ label }) => label);
}

/** The groups are sorted, so that a list of colours means what it does in Python. */
function classify(labels: Label[], mayBeMeasured: boolean): Classes {
  const present = [...new Set(labels)].filter((label) => !isMissing(label));
  const isNumeric = present.every((label) => typeof label === 'number' || typeof label === 'bigint');
  const distinct = isNumeric ? present.sort((a, b) => Number(a) - Number(b)) : sortAsText(present);
  const mostClasses = distinct.every(Number.isInteger) ? DISTINCT : 2 * PALETTE.length;
  if (mayBeMeasured && distinct.length > mostClasses && distinct.every(Number.isFinite)) {
    return ranges(distinct as number[]);
  }
  const places = new Map([...new Set(distinct.map(String))].map((name, i) => [name, i]));
  return { names: [...places.keys()], palette: PALETTE, placeOf: (label) => places.get(String(label)) as number };
}

function readColor(name: string, given: unknown): string {
  requireValue(name, given, colorRule);
  return toCssColor(given as string) as string;
}

/** Sorts the rows into groups and gives each its marker. Without labels, the target is one group. */
export function groupPoints(owner: string, options: ScatterOptions, counts: readonly number[]): Grouping {
  const { labels, colors } = options;
  requireOneEach(`${owner}: labels`, labels, counts[0]);
  const list = isList(colors) ? Array.from(colors, (given) => readColor(`${owner}: each of colors`, given)) : null;
  const pairs = colors && !list ? pairsOf(colors as Record<string, string>) : null;
  const map = pairs && new Map(pairs.map(([key, given]) => [key, readColor(`${owner}: each of colors`, given)]));

  const rows = labels ? Array.from(labels) : new Array<Label>(counts[0]).fill('target');
  const classes = classify(rows, !map);
  const palette = list ?? classes.palette;
  const groups = classes.names.map((name, i): Group => {
    const color = map ? map.get(name) : palette[i % palette.length];
    if (!color) throw new ValidationError(`${owner}: colors has no colour for the label ${describeValue(name)}.`);
    return { name, marker: { color, shape: SHAPES[map ? 0 : Math.floor(i / palette.length) % SHAPES.length] } };
  });
  const add = (name: string, color: string, shape: Shape): void =>
    void groups.push({ name, marker: { color: map?.get(name) ?? color, shape } });
  if (rows.some(isMissing)) add('(missing)', GREY, 'diamond');

  const ofPoint = new Uint32Array(sum(counts));
  // Several backgrounds differ in colour where that is free, and otherwise in shape.
  for (const [i, count] of counts.slice(1).entries()) {
    if (count === 0) continue;
    const name = labelOf(i + 1, counts.length);
    if (labels) add(name, GREY, BACKGROUND_SHAPES[i % BACKGROUND_SHAPES.length]);
    else add(name, palette[i + 1] ?? GREY, 'triangle');
    ofPoint.fill(groups.length - 1, sum(counts.slice(0, i + 1)));
  }
  rows.forEach((label, i) => (ofPoint[i] = isMissing(label) ? classes.names.length : classes.placeOf(label)));
  return { groups, ofPoint };
}

/** Throws unless the list, if there is one, has an entry for each target row. */
export function requireOneEach(name: string, list: ArrayLike<unknown> | null | undefined, rows: number): void {
  if (list && list.length !== rows) {
    throw new ValidationError(
      `${name} has ${plural(list.length, 'value')}, but the target has ${plural(rows, 'row')}.`,
    );
  }
}

/** The lines of the legend: none for a lone target, and no more than markers can tell apart. */
export function legendOf(groups: Group[], isLabelled: boolean): { name: string; marker?: Marker }[] {
  if (groups.length === 1 && !isLabelled) return [];
  if (groups.length <= DISTINCT + 2) return groups;
  const note = { name: `and ${plural(groups.length - DISTINCT - 1, 'more group')}` };
  return [...groups.slice(0, DISTINCT), note, groups[groups.length - 1]];
}
