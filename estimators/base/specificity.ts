import type { Plan } from '../../src/backend/plan.js';
import type { Dataset } from '../../src/data/dataset.js';
import { labelOf, type Sets } from '../../src/data/pair-input.js';
import { ValidationError } from '../../src/core/errors.js';
import { plural } from '../../src/core/format.js';
import { summarize } from '../../src/space/row-blocks.js';

/**
 * (a − b)/(a + b) for each column of scores, where a and b are the two sets' variances times their weights. Of several
 * backgrounds, the one that varies most counts.
 */
export function* specificityOf(scores: Sets<Dataset>, weightOf: (side: number) => number): Plan<number[]> {
  scores.forEach(({ rows }, side) => {
    if (rows >= 2) return;
    const label = labelOf(side, scores.length);
    throw new ValidationError(`${label} has ${plural(rows, 'row')}, and a specificity needs at least 2.`);
  });
  const [target, ...backgrounds] = (yield* summarize('specificity', scores, false)).map(({ squares, count }, side) =>
    squares.map((square) => (weightOf(side) * square) / (count - 1)),
  );
  return Array.from(target, (a, j) => {
    const b = Math.max(...backgrounds.map((variances) => variances[j]));
    return a + b > 0 ? (a - b) / (a + b) : 0;
  });
}
