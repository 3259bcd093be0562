// The ways to colour the points: by the labels, by an annotation, or by a feature.
import { shortNumber, typeset } from '../../axis.js';
import { type Grouping, groupPoints, readMeasurement } from '../../groups.js';
import type { Marker } from '../../markers.js';
import { type Annotation, decode, type ExplorerData, type Feature } from '../data.js';
import { levelsOf, MISSING_LEVEL, type Scale, TOP_LEVEL } from '../levels.js';

/** How the points are coloured. */
export interface Colouring {
  /** The title of the legend. */
  title: string;
  /** The groups, which can be hidden. For a measurement they are the sets, and give only the shapes. */
  grouping: Grouping;
  measurement?: { scale: Scale; levels: Uint8Array };
  /** What the tooltip says about a point. */
  describe(point: number): string;
}

/** An entry of the list "Colour by". */
export interface Choice {
  name: string;
  /** The place in the page's features, if it is one. */
  feature?: number;
  /** Makes the colouring, when it is first needed. */
  get(): Colouring;
}

/** The value to the nearest power of ten that is at least `step`, so that it shows no more digits than are known. */
export function roundTo(value: number, step: number): number {
  const unit = 10 ** Math.ceil(Math.log10(step));
  return step > 0 ? Number((Math.round(value / unit) * unit).toPrecision(15)) : value;
}

/** What stands at each end of a colour bar. */
export function endLabels({ ends, isClipped }: Scale): string[] {
  const digits = (end: number): string => typeset(String(roundTo(end, (ends[1] - ends[0]) / TOP_LEVEL)));
  return ends.map(
    (end, i) => (isClipped[i] ? ['≤ ', '≥ '][i] : '') + (ends[0] < ends[1] ? digits(end) : shortNumber(end)),
  );
}

function byGroups(title: string, grouping: Grouping): Colouring {
  return { title, grouping, describe: (point) => grouping.groups[grouping.ofPoint[point]].name };
}

function byAnnotation({ name, cells, ofPoint }: Annotation, counts: number[], sets: Grouping): Colouring {
  const describe = (point: number): string => `${name}: ${cells[ofPoint[point]] || '(missing)'}`;
  const values = readMeasurement(cells);
  if (values) return { title: name, grouping: sets, measurement: levelsOf(ofPoint.map((at) => values[at])), describe };
  const labels = ofPoint.map((at) => cells[at]);
  return { title: name, grouping: groupPoints(counts, labels.slice(0, counts[0]), labels.slice(counts[0])), describe };
}

function byFeature(name: string, values: NonNullable<Feature['values']>, sets: Grouping): Colouring {
  const { scale } = values;
  const levels = new Uint8Array(decode(values.levels, sets.ofPoint.length));
  const [low, high] = scale.ends;
  const step = (high - low) / TOP_LEVEL;
  const [least, most] = endLabels(scale);
  const special: Record<number, string> = { 0: least, [TOP_LEVEL]: most, [MISSING_LEVEL]: '(missing)' };
  const textOf = (level: number): string => special[level] ?? typeset(String(roundTo(low + level * step, step)));
  return {
    title: name,
    grouping: sets,
    measurement: { scale, levels },
    describe: (point) => `${name}: ${textOf(levels[point])}`,
  };
}

function choice(name: string, make: () => Colouring, feature?: number): Choice {
  let made: Colouring | undefined;
  return { name, feature, get: () => (made ??= make()) };
}

/** Every colouring, with that of the page's options first and the features last, by name. */
export function choicesOf({ sets, labels, annotations, features }: ExplorerData): Choice[] {
  const counts = sets.map(({ count }) => count);
  const plain = groupPoints(counts, null, null);
  const markerOf = (side: number): Marker => ({ color: '#555555', shape: 'circle', isHollow: side > 0 });
  const outlined = { ...plain, groups: plain.groups.map(({ name }, side) => ({ name, marker: markerOf(side) })) };
  const plainName = sets.length > 1 ? 'target and background' : 'nothing';
  const given = { groups: labels.groups, ofPoint: Uint32Array.from(labels.ofPoint) };
  return [
    choice(labels.name ?? plainName, () => byGroups(labels.title, given)),
    ...annotations
      .filter(({ name }) => name !== labels.name)
      .map((annotation) => choice(annotation.name, () => byAnnotation(annotation, counts, outlined))),
    ...(labels.name === null ? [] : [choice(plainName, () => byGroups('', plain))]),
    ...features
      .flatMap(({ name, values }, i) => (values ? [choice(name, () => byFeature(name, values, outlined), i)] : []))
      .sort((a, b) => a.name.localeCompare(b.name, 'en', { numeric: true })),
  ];
}
