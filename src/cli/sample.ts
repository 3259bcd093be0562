// The rows that are drawn. More would hide each other, and make pages too large to open or to send.
import { range } from '../core/matrix.js';
import { Random } from '../core/random.js';
import type { SparseTable, Table } from '../data/table.js';
import type { Sets } from './input/sets.js';

/** Sets whose rows are in memory. */
export interface DrawnSets extends Sets {
  target: Table | SparseTable;
  backgrounds: (Table | SparseTable)[];
}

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

/** The sets with only the rows that are drawn, which are `tables`. */
export function drawnSets({ labels, labelsName }: Sets, [target, ...backgrounds]: (Table | SparseTable)[]): DrawnSets {
  return { labelsName, target, backgrounds, labels: labels && drawnRows(labels.length, 0).map((i) => labels[i]) };
}
