import { range } from '../core/matrix.js';
import { Random } from '../core/random.js';

/** The rows that one fold holds out, and the others, both ascending. */
export interface Fold {
  test: number[];
  train: number[];
}

/**
 * Deals a set's rows into folds whose sizes differ by at most one. Each `side` has its own draws, and known groups are
 * spread evenly.
 */
export function dealFolds(
  rows: number,
  folds: number,
  seed: number,
  side: number,
  labels: Int32Array | null = null,
): (fold: number) => Fold {
  const order = new Random(seed, side + 1).permutation(rows);
  if (labels) order.sort((a, b) => labels[a] - labels[b]);
  const assigned = new Int32Array(rows);
  order.forEach((row, turn) => (assigned[row] = turn % folds));
  return (fold) => ({
    test: range(rows).filter((i) => assigned[i] === fold),
    train: range(rows).filter((i) => assigned[i] !== fold),
  });
}
