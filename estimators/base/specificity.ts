import type { Plan } from '../../src/backend/plan.js';
import { ValidationError } from '../../src/core/errors.js';
import { plural } from '../../src/core/format.js';
import type { Dataset } from '../../src/data/dataset.js';
import { labelOf, type Sets } from '../../src/data/sets.js';
import { meanOf, type Scatter } from '../../src/data/scatter.js';
import { summarize } from '../../src/space/row-blocks.js';

/** The count, means and sums of squares of each set's scores. */
export function scoreMoments(scores: Sets<Dataset>): Plan<Scatter[]> {
  return summarize('specificity', scores, false);
}

/**
 * (a − b)/(a + b) for each component, where a and b are the two sets' variances times their weights. Of several
 * backgrounds, the one that varies most counts. Given the moments of the `fitted` rows' scores, mean squares about
 * their means take the place of the variances, so that a new subject's offset counts.
 */
export function specificityFrom(
  moments: readonly Scatter[],
  weightOf: (side: number) => number,
  fitted?: readonly Scatter[],
): number[] {
  const [target, ...backgrounds] = moments.map((own, side) => {
    const { count, squares } = own;
    if (!fitted) return squares.map((square) => (weightOf(side) * square) / (count - 1));
    const centre = meanOf(fitted[side]);
    return meanOf(own).map((mean, j) => weightOf(side) * (squares[j] / count + (mean - centre[j]) ** 2));
  });
  return Array.from(target, (a, j) => {
    const b = Math.max(...backgrounds.map((variances) => variances[j]));
    return a + b > 0 ? (a - b) / (a + b) : 0;
  });
}

/** The specificity of each column of scores. */
export function* specificityOf(scores: Sets<Dataset>, weightOf: (side: number) => number): Plan<number[]> {
  scores.forEach(({ rows }, side) => {
    if (rows >= 2) return;
    const label = labelOf(side, scores.length);
    throw new ValidationError(`${label} has ${plural(rows, 'row')}, and a specificity needs at least 2.`);
  });
  return specificityFrom(yield* scoreMoments(scores), weightOf);
}
