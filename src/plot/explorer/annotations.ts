// The text that the page holds about each row.
import { isList } from '../../core/options.js';
import { isMissing } from '../groups.js';
import { annotationsOf, backgroundLabelsOf, type GivenSet, labelsOf } from '../labels.js';
import type { Label } from '../options.js';
import type { Annotation } from './data.js';
import type { ExplorerOptions } from './explorer.js';

/** A label as text. */
export const textOf = (label: Label): string => (isMissing(label) ? '' : String(label));

function annotation(name: string, labels: Label[]): Annotation {
  const places = new Map<string, number>();
  const ofPoint = labels.map(textOf).map((cell) => places.get(cell) ?? places.set(cell, places.size).size - 1);
  return { name, cells: [...places.keys()], ofPoint };
}

/** What the list of colourings calls the groups of `labels` and `backgroundLabels`, or null if there are neither. */
export function labelsName({ labels, backgroundLabels, legendTitle }: ExplorerOptions): string | null {
  const given = labels ?? backgroundLabels ?? null;
  return given === null || typeof given === 'string' ? given : legendTitle || 'labels';
}

/** The annotations that the options ask for, and the labels. A set that lacks one gets empty cells. */
export function readAnnotations(options: ExplorerOptions, sets: GivenSet[]): Annotation[] {
  const [target, ...backgrounds] = sets;
  const { annotations: wanted = Object.keys(annotationsOf(target)), labels } = options;
  const blank = ({ count }: GivenSet): Label[] => new Array<Label>(count).fill('');
  const inBackgrounds = (name: string): Label[] =>
    backgrounds.flatMap((set) =>
      Object.hasOwn(annotationsOf(set), name)
        ? labelsOf('explorer: annotations', name, set, 'the background')
        : blank(set),
    );

  const given: [string, string | ArrayLike<Label>][] = isList(wanted)
    ? Array.from(wanted as string[], (name) => [name, name])
    : Object.entries(wanted);
  const columns = new Map(
    given.map(([name, cells]) => [
      name,
      labelsOf('explorer: annotations', cells, target, 'the target').concat(inBackgrounds(name)),
    ]),
  );
  const name = labelsName(options);
  if (name !== null && !columns.has(name)) {
    const own =
      labels === undefined || labels === null
        ? blank(target)
        : labelsOf('explorer: labels', labels, target, 'the target');
    columns.set(name, own.concat(backgroundLabelsOf('explorer', options, backgrounds) ?? backgrounds.flatMap(blank)));
  }
  return Array.from(columns, (column) => annotation(...column));
}
