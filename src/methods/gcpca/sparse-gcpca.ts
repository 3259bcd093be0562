// Sparse gcPCA: the gcPCA problem restated as PCA of a positive semi-definite G, and solved by variable projection.
import type { Spectrum } from '../../backend/kernels/eigen.js';
import { kernel, kernelBatch, type Plan, stage } from '../../backend/plan.js';
import { type Both, mapBoth } from '../../data/sets.js';
import { formatNumber } from '../../core/format.js';
import { EPSILON } from '../../linalg/dense/basics.js';
import { columnRange, type Matrix, pickRows, range, rowRange, scaleRows, stack } from '../../core/matrix.js';
import type { Status } from '../../linalg/convergence.js';
import type { FitWarning } from '../../core/warnings.js';
import { hasZeroRow, measure, orient, type Spread } from '../../space/components.js';
import { denseFit, type GcpcaOutcome, scoredSolution, type ScoredSolution } from './gcpca.js';
import { isOrthogonal, type Pencil, type PencilSettings } from './pencil.js';
import type { Source } from '../../space/prepare.js';
import { restrict, times, transposedTimes } from '../../space/products.js';
import { above, contrastNoise } from '../../space/rank.js';
import { vectorsOf } from '../../space/subspace.js';
import type { PositivePart, SparsePath } from '../../backend/kernels/sparse.js';
import { warnIf } from '../outcome.js';

/** SparseGcPCA's options, all resolved. */
export interface SparseGcpcaSettings extends PencilSettings {
  nSparse: number | null;
  lassoPenalty: number | readonly number[];
  ridgePenalty: number;
  tol: number;
  maxSteps: number;
}

/** A fitted SparseGcPCA. The nulls belong to the dense fit. */
export interface SparseGcpcaOutcome extends GcpcaOutcome<ScoredSolution & Status & { penalty: number }> {
  dense: { components: Matrix; values: Float64Array };
}

/** v2 to v4: with M = D^½, G = M⁻¹·N·M⁻¹ + 2·I, F = J·M⁻¹ and T = M·Jᵀ. G's eigenvectors are M·y, for the pencil's y if they are `solved`. */
function* ratioProblems(pencil: Pencil, solved: Spectrum | null, axes: Matrix, k: number): Plan<PositivePart[]> {
  const { values, vectors } = yield* kernel('eigen', { a: pencil.denominator as Matrix });
  const roots = values.map((value) => Math.sqrt(Math.max(value, EPSILON * values[0])));
  const withValues = (valueAt: (i: number) => number): Plan<Matrix> =>
    transposedTimes(vectors, scaleRows(vectors, valueAt));
  const [root, inverseRoot] = [yield* withValues((i) => roots[i]), yield* withValues((i) => 1 / roots[i])];
  const g = solved
    ? { values: solved.values, vectors: orient(yield* times(solved.vectors, root), true) }
    : yield* kernel('eigen', { a: yield* restrict(pencil.numerator, inverseRoot) });
  const maps = { to: yield* times(inverseRoot, axes), from: yield* times(root, axes) };
  return [{ values: g.values.map((value) => value + 2), vectors: g.vectors, floor: 0, k, maps }];
}

/** v1: G is the positive part of N, and for the components that it can't give, the positive part of −N. */
function differenceProblems(all: Spectrum, floor: number, axes: Matrix, k: number): PositivePart[] {
  const reversed = {
    values: all.values.map((value) => -value).reverse(),
    vectors: pickRows(all.vectors, range(axes.rows).reverse()),
  };
  const first = Math.min(k, above(all, floor).values.length);
  return [
    { ...all, floor, k: first, maps: { to: axes, from: axes } },
    { ...reversed, floor, k: k - first, maps: { to: axes, from: axes } },
  ].filter((problem) => problem.k > 0);
}

function* problemsOf(
  pencil: Pencil,
  solved: Spectrum,
  { method, alpha }: PencilSettings,
  k: number,
): Plan<PositivePart[]> {
  const { denominator, subspace, repairs } = pencil;
  const axes = yield* vectorsOf(subspace.basis);
  if (!denominator) return differenceProblems(solved, contrastNoise(subspace.covariances, alpha), axes, k);
  // The orthogonal methods' solutions are no eigenvectors, and those of a repaired denominator are too rough.
  const isReusable = !isOrthogonal(method) && repairs.length === 0;
  return yield* ratioProblems(pencil, isReusable ? solved : null, axes, k);
}

function sliceSpread({ squares, variance, scores }: Spread, start: number, end: number): Spread {
  return {
    squares: squares.slice(start, end),
    variance: variance.slice(start, end),
    scores: scores && columnRange(scores, start, end),
  };
}

function pathWarnings(path: SparseGcpcaOutcome['path'], maxSteps: number): FitWarning[] {
  const at = (entries: typeof path): string =>
    `lassoPenalty ${entries.map(({ penalty }) => formatNumber(penalty)).join(', ')}`;
  const capped = path.filter(({ converged }) => !converged);
  const emptied = path.filter(({ components }) => hasZeroRow(components));
  const stopped = `The solver stopped at maxSteps (${maxSteps}) for ${at(capped)}. Raise maxSteps or tol.`;
  const zeros = `A component has only zero loadings at ${at(emptied)}. Lower the penalty or nSparse.`;
  return [
    ...warnIf(capped.length > 0, 'not-converged', stopped),
    ...warnIf(emptied.length > 0, 'zero-loadings', zeros),
  ];
}

/** Fits SparseGcPCA. */
export function* fitSparseGcpca(sources: Both<Source>, settings: SparseGcpcaSettings): Plan<SparseGcpcaOutcome> {
  const penalties = [settings.lassoPenalty].flat();
  const demand = { count: settings.nSparse, copies: penalties.length, ends: null, isSparse: true };
  const { outcome, pencil, solved } = yield* denseFit(sources, settings, demand);
  const { prepared, subspace } = pencil;

  const k = settings.nSparse ?? subspace.size;
  const problems = yield* stage('whitening', problemsOf(pencil, solved, settings, k));
  const options = { ridge: settings.ridgePenalty, tolerance: settings.tol, maxSteps: settings.maxSteps };
  // For each penalty, a run of the solver on each problem.
  const results = penalties.map((): SparsePath['path'] => []);
  const work = {
    stage: 'penalties',
    count: penalties.length,
    item: (i: number) => ({ penalties: [penalties[i]] }),
    collect: ({ path }: SparsePath, i: number) => results[i].push(...path),
  };
  for (const problem of problems) yield* kernelBatch('proximalGradient', { ...problem, ...options }, work);
  const components = orient(stack(results.flat().map((result) => result.components)), true);
  const spreads = yield* measure(prepared, components, true);
  const path = results.map((runs, i) => {
    const own = mapBoth(spreads, (spread) => sliceSpread(spread, i * k, (i + 1) * k));
    return {
      ...scoredSolution(pencil, rowRange(components, i * k, (i + 1) * k), own),
      penalty: penalties[i],
      steps: Math.max(...runs.map(({ steps }) => steps)),
      converged: runs.every(({ converged }) => converged),
    };
  });
  const dense = { components: outcome.path[0].components, values: outcome.path[0].values };
  return { ...outcome, path, dense, warnings: [...outcome.warnings, ...pathWarnings(path, settings.maxSteps)] };
}
