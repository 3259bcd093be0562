// The rows that are drawn. More would hide each other, and make pages too large to open or to send.
import { range } from '../core/matrix.js';
import { Random } from '../core/random.js';
import { filterRows } from '../io/index.js';
import type { Sets } from './input/sets.js';
import type { Data } from './input/source.js';

/** The most rows of one set in a figure. */
const MOST_DRAWN = 20_000;

/** The rows to draw of a set of `count`, ascending: all of them, or a seeded sample. */
export function drawnRows(count: number, side: number): number[] {
  if (count <= MOST_DRAWN) return range(count);
  return new Random(0, side)
    .permutation(count)
    .slice(0, MOST_DRAWN)
    .sort((a, b) => a - b);
}

function sampleOf(table: Data, side: number): Data {
  const [count] = table.shape;
  if (count <= MOST_DRAWN) return table;
  const kept = new Set(drawnRows(count, side));
  // A row without a name is still known by its number among all rows.
  return filterRows({ ...table, rowNames: table.rowNames ?? range(count).map(String) }, (_, i) => kept.has(i));
}

/** The sets with only the rows that are drawn. */
export function drawnSets({ target, backgrounds, labels, labelsName }: Sets): Sets {
  return {
    labelsName,
    target: sampleOf(target, 0),
    backgrounds: backgrounds.map((table, i) => sampleOf(table, i + 1)),
    labels: labels && drawnRows(labels.length, 0).map((i) => labels[i]),
  };
}
