import { runNow } from '../../src/backend/backend.js';
import { kernel } from '../../src/backend/plan.js';
import { numberGroups } from '../../src/cluster/distance.js';
import { ValidationError } from '../../src/core/errors.js';
import { plural } from '../../src/core/format.js';
import { matrix, view } from '../../src/core/matrix.js';
import { either, flag, listOf, real, requireValue, text } from '../../src/core/options.js';
import { copyBlock } from '../../src/data/dataset.js';
import { type MatrixInput, readInput } from '../../src/data/input.js';

const LABELS = listOf(
  either(
    real('that is finite', () => true),
    text,
    flag,
  ),
);

/**
 * How well the scores keep known groups apart: the mean silhouette width under Euclidean distance, as in scikit-learn.
 * It is near 1 for tight groups that lie far apart, and near 0 for groups that overlap. Its time grows with the square
 * of the rows, and its memory doesn't.
 *
 * @example
 * ```ts
 * const { target, background, labels } = exampleData();
 * console.log(silhouetteScore(new CPCA().fitTransform(target, background), labels));
 * ```
 */
export function silhouetteScore(scores: MatrixInput, labels: ArrayLike<string | number | boolean>): number {
  const { dataset } = runNow(readInput(scores, 'scores'));
  requireValue('silhouetteScore: labels', labels, LABELS);
  const [{ rows, cols }, groups] = [dataset, new Set(Array.from(labels)).size];
  if (labels.length !== rows) {
    throw new ValidationError(
      `silhouetteScore: there are ${plural(labels.length, 'label')} for ${plural(rows, 'row')}.`,
    );
  }
  if (groups < 2 || groups === rows) {
    throw new ValidationError(
      `silhouetteScore needs at least 2 groups, and more rows than groups; got ${plural(groups, 'group')} in ${plural(rows, 'row')}.`,
    );
  }
  const points = matrix(rows, cols);
  copyBlock(dataset, 0, 0, view(points));
  return runNow(kernel('silhouette', { points, labels: numberGroups(labels) })).width;
}
