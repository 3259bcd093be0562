// The eigenproblem of generalized contrastive PCA (de Oliveira, Garg, Hjerling-Leffler, Batista-Brito and Sjulson 2025).
import type { Spectrum } from '../../backend/kernels/eigen.js';
import { kernel, type Plan } from '../../backend/plan.js';
import { type Both, eachSet, mapBoth } from '../../data/sets.js';
import { NoVariationError, ValidationError } from '../../core/errors.js';
import { formatNumber } from '../../core/format.js';
import { addToDiagonal, EPSILON } from '../../linalg/dense/basics.js';
import { combine, diagonalOf, identity, type Matrix, sum, view } from '../../core/matrix.js';
import { type Form, turnsFor } from '../../solvers/goals.js';
import type { Ends } from '../../linalg/eigen/symmetric-eigen.js';
import { canFindAxes } from '../../route/route.js';
import { pencilWorkload } from '../../route/workloads.js';
import { quadraticForms } from '../../space/products.js';
import { type Repeats, type Search, type SearchResult, searchSpace } from '../../space/search.js';
import type { FitWarning } from '../../core/warnings.js';
import { type PreparedSets, shapeOf, type Source, type Standardization } from '../../space/prepare.js';
import type { SubspaceRequest } from '../../space/subspace.js';
import type { RowSubjects } from '../../data/subjects.js';
import { centring, type LinearSettings } from '../settings.js';

/** The versions of gcPCA. Those that end in `.1` give orthogonal loadings. */
export type GcPCAMethod = 'v1' | 'v2' | 'v2.1' | 'v3' | 'v3.1' | 'v4' | 'v4.1';

/** The options that both gcPCA estimators have, all resolved. */
export interface PencilSettings extends LinearSettings {
  method: GcPCAMethod;
  nCalc: number | null;
  nShuffle: number;
  nPermutations: number;
  shrinkage: number | 'auto';
  normalize: boolean;
  alpha: number;
  alphaNull: number;
  condNumber: number;
  rPcaKeep: number;
  subjects: RowSubjects | null;
  randomState: number;
}

/** A pair of weights, on the target and on the background. */
type Weights = readonly [number, number];

/** What each ratio method maximizes. v1 has no denominator. */
const RATIOS: Record<string, { numerator: Weights; denominator: Weights; formula: string }> = {
  v2: { numerator: [1, 0], denominator: [0, 1], formula: 'Ra / Rb' },
  v3: { numerator: [1, -1], denominator: [0, 1], formula: '(Ra-Rb) / Rb' },
  v4: { numerator: [1, -1], denominator: [1, 1], formula: '(Ra-Rb) / (Ra+Rb)' },
};

const ratioOf = (method: GcPCAMethod): (typeof RATIOS)[string] | undefined => RATIOS[method.slice(0, 2)];

/** Whether the method's loadings are made orthogonal by deflation. */
export const isOrthogonal = (method: GcPCAMethod): boolean => method.endsWith('.1');

/** The method's objective, in the peers' words. */
export const objectiveFormula = (method: GcPCAMethod): string => ratioOf(method)?.formula ?? 'Ra - alpha * Rb';

/** Whether the method's objective is a ratio, as all but v1's are. */
export const isRatio = (method: GcPCAMethod): boolean => ratioOf(method) !== undefined;

/** Whether the fit shrinks its matrices. */
export const isShrunk = ({ method, shrinkage }: PencilSettings): boolean => shrinkage !== 0 && isRatio(method);

/** The objective is N over D, each a weighted sum of the two sets' sums of squares plus a ridge. v1's D is 1. */
export interface Objective {
  forms: Both<Form>;
  /** The shrinkage s: each set's matrix P has become (1 − s)·P + s·c·I, where c is the mean diagonal entry of both. */
  share: number;
}

/** The method's objective on these sets. */
export function objectiveOf({ sets, features }: PreparedSets, settings: PencilSettings): Objective {
  const { method, alpha, shrinkage, normalize } = settings;
  const ratio = ratioOf(method);
  if (!ratio) {
    const difference = { weights: [1 / (sets[0].count - 1), -alpha / (sets[1].count - 1)], ridge: 0 };
    return { forms: [difference, { weights: [0, 0], ridge: 1 }], share: 0 };
  }
  const fewest = Math.min(sets[0].count, sets[1].count);
  const share = shrinkage === 'auto' ? Math.min(0.5, features / (features + fewest)) : shrinkage;
  const units = sets.map(({ count }) => (normalize || share === 0 ? 1 : count - 1));
  const ridge =
    (share * sum(sets.map(({ count, trace }, side) => ((count - 1) / units[side]) * trace))) / (2 * features);
  const shrunk = (weights: Weights): Form => ({
    weights: weights.map((weight, side) => (weight * (1 - share)) / units[side]),
    ridge: sum(weights) * ridge,
  });
  return { forms: [shrunk(ratio.numerator), shrunk(ratio.denominator)], share };
}

/** N and D as sums of the sets' Aᵀ·A/(n − 1). */
function pencilForms(prepared: PreparedSets, settings: PencilSettings): Both<Form> {
  const { forms } = objectiveOf(prepared, settings);
  // Without shrinkage the peers compare the covariances, though they report the sums of squares.
  if (isRatio(settings.method) && !isShrunk(settings)) return forms;
  const rescaled = (weight: number, side: number): number => weight * (prepared.sets[side].count - 1);
  return mapBoth(forms, ({ weights, ridge }) => ({ weights: weights.map(rescaled), ridge }));
}

/** N·y = μ·D·y in the coordinates of a subspace. */
export interface Pencil extends SearchResult {
  numerator: Matrix;
  denominator: Matrix | null;
  objective: Objective;
  /** A warning, if the denominator had to be repaired. */
  repairs: FitWarning[];
}

/** Lifts the denominator's small eigenvalues until its condition number is at most `limit`. */
function* repair(
  d: Matrix,
  { method, condNumber: limit }: PencilSettings,
  ridge: number,
): Plan<Pick<Pencil, 'denominator' | 'repairs'>> {
  const trace = sum(diagonalOf(d));
  if (!(trace > 0)) {
    throw new NoVariationError(
      `Method ${method} divides by the background's variance, and the background doesn't vary. Use v4 or v1.`,
    );
  }
  const margins = new Float64Array(d.rows).fill(trace * Math.max(1 / limit, 4 * EPSILON));
  if (d.rows === 1 || ridge > 2 * margins[0] || (yield* kernel('definiteness', { a: d, margins })).isDefinite) {
    return { denominator: d, repairs: [] };
  }
  const [largest, smallest] = (yield* kernel('eigen', { a: d, ends: { top: 1, bottom: 1 } })).values;
  if (smallest * limit >= largest) return { denominator: d, repairs: [] };
  const lift = largest / limit - smallest;
  const message =
    `The denominator's condition number is above ${formatNumber(limit)}, so ${formatNumber(lift)} was added to its diagonal. ` +
    'Objective values along its weakest directions mean little; shrinkage, method v4 or fewer columns avoid this.';
  return { denominator: combine(1, d, lift, identity(d.rows)), repairs: [{ code: 'ill-conditioned', message }] };
}

/** How gcPCA standardizes the sets. */
export function normalization({ normalize, scaling }: PencilSettings): Standardization {
  return normalize ? { ...centring(true, scaling, 1), byNorm: true } : { center: false, divisor: null };
}

/** The most dimensions that the search space can have, and what bounds them in words. */
export function searchLimit(sources: Both<Source>, settings: PencilSettings): { limit: number; why: string } {
  const { method, nCalc, normalize, preprocessWithPcaDim } = settings;
  const [[nA, features], [nB]] = mapBoth(sources, shapeOf);
  // The rows of the smaller set keep a ratio's denominator definite. v1 has none, and keeps that bound only as its peers
  // do, so where no route can find so many axes it searches them all.
  const isWhole = isRatio(method) ? isShrunk(settings) : !canFindAxes(Math.min(nA, nB), Math.min(nA + nB, features));
  const bounds: [string, number][] = isWhole
    ? [[`both sets' rows${normalize ? ' (less 2)' : ''}`, nA + nB - (normalize ? 2 : 0)]]
    : [
        ["the target's rows", nA],
        ["the background's rows", nB],
      ];
  bounds.push(['the columns', features]);
  if (isOrthogonal(method)) bounds.push(['nCalc', nCalc ?? Infinity]);
  if (preprocessWithPcaDim !== null) bounds.push(['preprocessWithPcaDim', preprocessWithPcaDim]);
  const limit = Math.min(...bounds.map(([, bound]) => bound));
  const names = bounds.map(([name]) => name);
  return { limit, why: `the smallest of ${names.slice(0, -1).join(', ')} and ${names.at(-1)} is ${limit}` };
}

/** What gcPCA asks of its subspace. Where only some `ends` are wanted and D is well-conditioned, their span will do. */
export function gcpcaSearch(settings: PencilSettings, request: SubspaceRequest, ends: Ends | null): Search {
  const { method, rPcaKeep, shrinkage } = settings;
  const orthogonal = isOrthogonal(method);
  const count = ends ? turnsFor(ends, orthogonal) : Infinity;
  const share = !isRatio(method) || shrinkage === 'auto' ? 0.5 : shrinkage;
  return {
    ...request,
    how: normalization(settings),
    solver: settings.solver,
    keep: rPcaKeep,
    ...pencilWorkload(count, share, orthogonal, Boolean(request.principal)),
    goal: (prepared) => ({ kind: 'pencil', forms: pencilForms(prepared, settings), ends: ends as Ends, orthogonal }),
  };
}

/** Normalizes the data, and builds the method's pencil in the subspace that the search finds. */
export function* buildPencil(
  sources: Both<Source>,
  settings: PencilSettings,
  search: Search,
  repeats?: Repeats,
): Plan<Pencil> {
  const space = yield* searchSpace(sources, search, repeats);
  const [a, b] = space.subspace.covariances;
  const form = ({ weights, ridge }: Form): Matrix => {
    const mixed = combine(weights[0], a, weights[1], b);
    addToDiagonal(view(mixed), () => ridge);
    return mixed;
  };
  const [numerator, denominator] = pencilForms(space.prepared, settings);
  const repaired = isRatio(settings.method)
    ? yield* repair(form(denominator), settings, denominator.ridge)
    : { denominator: null, repairs: [] };
  return { ...space, objective: objectiveOf(space.prepared, settings), numerator: form(numerator), ...repaired };
}

/**
 * D + t·N has the pencil's eigenvectors, in the same order, with μ/(1 + t·μ) for eigenvalues. Where D is all but
 * singular, that caps the largest, whose rounding would otherwise swamp all the others. 3e-7 is about 1/√1e13.
 */
function metricOf({ numerator, denominator, subspace, repairs }: Pencil): Matrix | null {
  if (!denominator || repairs.length === 0) return denominator;
  const t = Math.min(0.5, (3e-7 * sum(diagonalOf(denominator))) / sum(diagonalOf(subspace.covariances[0])));
  return combine(1, denominator, t, numerator);
}

/** The solutions at the wanted ends, in the subspace's coordinates. Their values need not be the objective's. */
export function* solvePencil(pencil: Pencil, method: GcPCAMethod, ends: Ends): Plan<Spectrum> {
  const args = { numerator: pencil.numerator, denominator: metricOf(pencil), ends, orthogonal: isOrthogonal(method) };
  const solved = yield* kernel('generalizedEigen', args);
  if (solved.values) return solved;
  throw new ValidationError(
    `The denominator of method ${method} is singular in float64. Lower condNumber; its default is 1e13.`,
  );
}

/**
 * The objective along each component, from both sets' sums of squares there. A denominator of 0 counts as rounding
 * noise, which keeps the ratio finite.
 */
export function objectiveValues({ forms }: Objective, [a, b]: Both<Float64Array>): Float64Array {
  return a.map((_, j) => {
    const [above, below] = forms.map(({ weights, ridge }) => weights[0] * a[j] + weights[1] * b[j] + ridge);
    const floor = forms[1].ridge > 0 ? 0 : Math.max(EPSILON ** 2 * above, Number.MIN_VALUE);
    return a[j] + b[j] === 0 ? 0 : above / Math.max(below, floor);
  });
}

/** A refit that needs no loadings: the objective values at the given ends, and both sets' sums of squares there. */
export function* valuesAtEnds(
  pencil: Pencil,
  method: GcPCAMethod,
  ends: Ends,
): Plan<{ values: Float64Array; squares: Both<Float64Array> }> {
  const { vectors } = yield* solvePencil(pencil, method, ends);
  const variances = yield* eachSet(pencil.subspace.covariances, (form) => quadraticForms(form, vectors));
  const squares = mapBoth(pencil.prepared.sets, ({ count }, side) =>
    variances[side].map((value) => value * (count - 1)),
  );
  return { values: objectiveValues(pencil.objective, squares), squares };
}
