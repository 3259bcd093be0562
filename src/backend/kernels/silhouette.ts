import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { copyOf } from '../../linalg/dense/basics.js';
import { bestTrial, type KMeansSettings } from '../../cluster/kmeans-trials.js';
import type { Matrix } from '../../core/matrix.js';
import type { Stepwise } from '../../core/stepwise.js';

/** Coordinates of pairs of points between two pauses. */
const WORK_PER_PAUSE = 2 ** 23;
/** With more groups than this, their bounds alone call for pauses. */
const MANY_GROUPS = 64;

/** A run of sorted points. */
interface Group {
  start: number;
  end: number;
  center: number[];
  /** The mean squared distance from the centre. */
  spread: number;
}

/** The points ordered by group, and each group that has any. */
function sortByGroup(blas: Blas, { rows: n, cols, data }: Matrix, labels: Int32Array): { rows: View; groups: Group[] } {
  const members: number[][] = [];
  for (let i = 0; i < n; i++) (members[labels[i]] ??= []).push(i);
  const rows = blas.alloc(n, cols);
  let end = 0;
  const groups = members.filter(Boolean).map((own) => {
    const group = { start: end, end: (end += own.length), center: [] as number[], spread: 0 };
    for (let d = 0; d < cols; d++) {
      let total = 0;
      for (let at = 0; at < own.length; at++) {
        rows.set(group.start + at, d, data[own[at] * cols + d]);
        total += data[own[at] * cols + d];
      }
      group.center.push(total / own.length);
    }
    for (let i = group.start; i < end; i++) group.spread += squareTo(group, rows, i) / own.length;
    return group;
  });
  return { rows, groups };
}

/** The squared distance from point i to a group's centre. */
function squareTo({ center }: Group, { data, offset, cols }: View, i: number): number {
  let square = 0;
  for (let d = 0; d < cols; d++) {
    const gap = data[offset + i * cols + d] - center[d];
    square += gap * gap;
  }
  return square;
}

/**
 * The points of `own` for which `other` may be the nearest other group. By Jensen's inequality, the mean distance to a
 * group is at least that to its centre, and at most the root of the mean square, whose least is a point's ceiling.
 * With ten groups, skipping the other points takes a third off the time of SCPCA's grid.
 */
function mayBeNearest(own: Group, other: Group, rows: View, ceilings: View): number[] {
  const found = [];
  for (let i = own.start; i < own.end; i++) if (squareTo(other, rows, i) <= ceilings.get(0, i)) found.push(i);
  return found;
}

/**
 * The mean silhouette width (Rousseeuw) under Euclidean distance, for given groups or for those that k-means finds. A
 * point alone in its group counts 0, and so does every point if there is one group. No distance is stored.
 */
export function* silhouette(
  blas: Blas,
  { points, labels }: { points: Matrix; labels: Int32Array | KMeansSettings },
): Stepwise<{ width: number }> {
  const { rows: n, cols: dims } = points;
  const given = 'seed' in labels ? (yield* bestTrial(blas, points, labels)).labels : labels;
  const { rows, groups } = sortByGroup(blas, points, given);
  if (groups.length < 2) return { width: 0 };
  const columns = copyOf(blas, rows.t);
  const sums = blas.alloc(1, n);
  const nearest = blas.alloc(1, n).fill(Infinity);
  const ceilings = blas.alloc(1, n).fill(Infinity);
  const lower = (bounds: View, i: number, value: number): void => bounds.set(0, i, Math.min(bounds.get(0, i), value));
  /** Point i's total distance to a run of points. Adds each distance to the other point's sum. */
  const measure = (i: number, from: number, to: number): number =>
    blas.distanceSums(columns.block(0, from, dims, to - from), rows.row(i), sums.row(0, from, to));
  const perPause = Math.ceil(WORK_PER_PAUSE / (n * dims));
  let [total, passes] = [0, 0];

  for (const group of groups) {
    for (let i = 0; i < n; i++) {
      if (i < group.start || i >= group.end) lower(ceilings, i, squareTo(group, rows, i) + group.spread);
    }
    if (++passes % perPause === 0) yield 0;
  }
  for (const [g, own] of groups.entries()) {
    const { start, end } = own;
    const size = end - start;
    for (const other of groups.slice(g + 1)) {
      const count = other.end - other.start;
      const [ours, theirs] = [mayBeNearest(own, other, rows, ceilings), mayBeNearest(other, own, rows, ceilings)];
      // All the distances between two groups serve both, so they are taken unless few points need them.
      const isWhole = ours.length * count + theirs.length * size >= size * count;
      if (isWhole) sums.row(0, other.start, other.end).fill(0);
      for (let at = 0; at < (isWhole ? size : ours.length); at++) {
        const i = isWhole ? start + at : ours[at];
        lower(nearest, i, measure(i, other.start, other.end) / count);
        if (++passes % perPause === 0) yield start / n;
      }
      for (const j of theirs) {
        lower(nearest, j, (isWhole ? sums.get(0, j) : measure(j, start, end)) / size);
        if (++passes % perPause === 0) yield start / n;
      }
    }
    sums.row(0, start, end).fill(0);
    for (let i = start; i < end && size > 1; i++) {
      const within = (measure(i, i + 1, end) + sums.get(0, i)) / (size - 1);
      const between = nearest.get(0, i);
      if (within !== between) total += (between - within) / Math.max(within, between);
      if (++passes % perPause === 0) yield i / n;
    }
    if (groups.length > MANY_GROUPS) yield end / n;
  }
  return { width: total / n };
}
