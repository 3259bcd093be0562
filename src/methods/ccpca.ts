// What marks one cluster: CPCA of all rows against the others, at the α that sets the cluster furthest apart (Fujiwara,
// Kwon and Ma 2020).
import type { Plan } from '../backend/plan.js';
import { stackRows } from '../data/dataset.js';
import type { Both } from '../data/sets.js';
import { ValidationError } from '../core/errors.js';
import { columnRange, range, rowOf, sum } from '../core/matrix.js';
import { orient, type Solution } from '../space/components.js';
import { hasRows, scaledSetsOf, type Source } from '../space/prepare.js';
import { projectRows } from '../space/row-blocks.js';
import { gridWorkload } from '../route/workloads.js';
import { spaceFor } from '../space/search.js';
import { requireResult } from '../route/size.js';
import { lift } from '../space/subspace.js';
import { sweep, sweepSolutions } from './cpca/alpha-path.js';
import { contrastWarnings, dominantRows } from './diagnostics.js';
import { contrastGrid } from './grids.js';
import { type Outcome, outcomeOf } from './outcome.js';
import { type ContrastSettings, searchFor } from './settings.js';

/** CCPCA's options, all resolved. */
export interface CcpcaSettings extends ContrastSettings {
  nAlphas: number;
  maxLogAlpha: number;
  varianceRatio: number;
}

/** A fitted CCPCA. Its target is the cluster and the rest together. */
export interface CcpcaOutcome extends Outcome<Solution & { alpha: number }> {
  contributions: Float64Array;
}

function sumOfSquares(values: Float64Array): number {
  const mean = sum(values) / values.length;
  return sum(values.map((value) => (value - mean) ** 2));
}

/** How many rows the histograms of the first `size` scores and of the others share, and the variance of the former. */
function separationOf(scores: Float64Array, size: number): { overlap: number; spread: number } {
  const n = scores.length;
  const [least, most] = [scores.reduce((a, b) => Math.min(a, b)), scores.reduce((a, b) => Math.max(a, b))];
  if (least === most) return { overlap: Math.min(size, n - size), spread: 0 };
  const u = scores.map((score) => (score - least) / (most - least));
  // Scott's rule.
  const width = (3.5 * Math.sqrt(sumOfSquares(u) / (n - 1))) / Math.cbrt(n);
  const [inside, outside] = range(2).map(() => new Int32Array(Math.floor(1 / width) + 1));
  u.forEach((value, i) => (i < size ? inside : outside)[Math.floor(value / width)]++);
  return {
    overlap: sum(inside.map((count, bin) => Math.min(count, outside[bin]))),
    spread: sumOfSquares(u.subarray(0, size)) / size,
  };
}

/** The first of the least overlaps, among the first entry and those that keep enough of its spread. */
function bestSeparated(tried: ReturnType<typeof separationOf>[], varianceRatio: number): number {
  const allowed = range(tried.length).filter((i) => i === 0 || tried[i].spread >= varianceRatio * tried[0].spread);
  return allowed.reduce((best, i) => (tried[i].overlap < tried[best].overlap ? i : best));
}

/** Fits CCPCA. */
export function* fitCcpca([cluster, rest]: Both<Source>, settings: CcpcaSettings): Plan<CcpcaOutcome> {
  if (!hasRows(cluster) || !hasRows(rest)) {
    throw new ValidationError("CCPCA chooses α from the histograms of the rows' scores, which moments lack. Call fit.");
  }
  const { nComponents: k } = settings;
  const [grid, size] = [contrastGrid(settings.nAlphas, settings.maxLogAlpha), cluster.rows];
  requireResult(Math.min(k, rest.cols) + grid.length, rest.cols, size + rest.rows, 'nComponents or nAlphas');
  const search = searchFor(settings, 0, gridWorkload(grid, 1));
  const space = yield* spaceFor([stackRows([cluster, rest]), rest], search, k, { times: 1 });
  const [{ prepared, subspace }, [all]] = [space, scaledSetsOf(space.prepared)];

  // The bins start at the least score, so the sign rule comes first.
  const firsts = orient(yield* lift(subspace.basis, yield* sweep(subspace, grid, 1)), true);
  const [{ scores }] = yield* projectRows([all], firsts);
  const tried = grid.map((_, i) => separationOf(columnRange(scores, i, i + 1).data, size));
  const alpha = grid[bestSeparated(tried, settings.varianceRatio)];

  const [solution] = yield* sweepSolutions(subspace, [alpha], yield* sweep(subspace, [alpha], k));
  const [own] = yield* projectRows([{ ...all, data: cluster }], solution.components);
  const weight = (sum(columnRange(own.scores, 0, 1).data) < 0 ? -1 : 1) * Math.sqrt(Math.abs(solution.values[0]));
  const contributions = rowOf(solution.components, 0).map((loading) => weight * loading + 0);
  const warnings = [
    ...dominantRows(prepared, (side, row) => (side === 0 && row >= size ? [1, row - size] : [side, row])),
    ...space.warnings,
    ...contrastWarnings(prepared, [solution], 'maxLogAlpha'),
  ];
  return { ...outcomeOf(space, [{ ...solution, alpha }], warnings), contributions };
}
