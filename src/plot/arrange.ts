import { Random } from '../core/random.js';
import type { Grouping } from './groups.js';

/** What is random about a scatter plot, with a fixed seed. */
export interface Arrangement {
  /** The rows in the order of drawing. It is shuffled, so that no group hides another. */
  order: number[];
  /** For a plot of one component, each row's height in its group's strip, from 0 at the bottom to 1. */
  heights: Float64Array;
}

/** Shuffles the rows, and spreads them over strips that run down in the legend's order. */
export function arrange({ groups, ofPoint }: Grouping): Arrangement {
  const random = new Random(0);
  const order = random.permutation(ofPoint.length);
  const heights = new Float64Array(ofPoint).map(
    (group) => 1 - (group + 0.3 + 0.6 * random.uniform()) / (groups.length + 0.2),
  );
  return { order, heights };
}
