// SCPCA's settings, and whether their way of scoring a grid suits the data. All of it is checked before any work.
import { MAX_PAIRWISE_ROWS, numberGroups } from '../../cluster/distance.js';
import { type Both, mapBoth } from '../../data/sets.js';
import { ValidationError } from '../../core/errors.js';
import { formatCount, plural } from '../../core/format.js';
import { hasRows, shapeOf, type Source } from '../../space/prepare.js';
import { range } from '../../core/matrix.js';
import { dealFolds, type Fold, requireSubjectsFor } from '../../data/folds.js';
import type { RowSubjects } from '../../data/subjects.js';
import type { LinearSettings } from '../settings.js';
import type { Linkage } from '../../cluster/hierarchical.js';

/** SCPCA's options, all resolved. */
export interface ScpcaSettings extends LinearSettings {
  nComponents: number;
  center: boolean;
  scale: boolean;
  contrasts: number | readonly number[];
  penalties: number | readonly number[];
  alg: 'iterative' | 'var_proj' | 'rand_var_proj';
  clustMethod: 'kmeans' | 'pam' | 'hclust';
  nCenters: number | null;
  maxIter: number;
  linkageMethod: Linkage;
  nMedoids: number;
  clusters: ArrayLike<number | string> | null;
  cv: number | null;
  eigdecompTol: number;
  eigdecompIter: number;
  subjects: RowSubjects | null;
  randomState: number;
}

/** The settings, with the contrasts and the penalties as lists. */
export type Grid = ScpcaSettings & Record<'contrasts' | 'penalties', number[]>;

/** How a grid is scored: by any known groups, and on any folds. */
export interface Tuning {
  labels: Int32Array | null;
  folds: Fold[] | null;
}

function refuse(problem: string): never {
  throw new ValidationError(`SCPCA: ${problem}`);
}

/** Throws unless there is a label for each row. */
export function requireLabelCount({ length }: ArrayLike<unknown>, rows: number): void {
  if (length !== rows) refuse(`clusters has ${plural(length, 'label')}, but the target has ${plural(rows, 'row')}.`);
}

function requireGroups(labels: Int32Array, scored: number): void {
  const groups = new Set(labels).size;
  if (groups < 2) refuse('clusters must name at least 2 groups.');
  if (groups >= scored) {
    refuse(
      `clusters names ${groups} groups, and a silhouette needs more rows than groups; only ${scored} are scored at a time.`,
    );
  }
}

/** The folds of `cv`, checked to leave rows to train on and, with known groups, two of those to score. */
function foldsOf(sources: Both<Source>, settings: ScpcaSettings, labels: Int32Array | null): Fold[] | null {
  const { cv, subjects, randomState } = settings;
  if (cv === null) return null;
  const sets = mapBoth(sources, (source) => ({ rows: shapeOf(source)[0] }));
  if (subjects) requireSubjectsFor('SCPCA', subjects, cv, 'cv');
  else if (sets.some(({ rows }) => rows < cv || rows - Math.ceil(rows / cv) < 2)) {
    refuse(
      `cv is ${cv}, but the target has ${plural(sets[0].rows, 'row')} and the background ${sets[1].rows}: every fold needs a row of each, and 2 to train on.`,
    );
  }
  const folds = range(cv).map(dealFolds(sets, { folds: cv, seed: randomState, subjects, labels }));
  for (const [at, { train, test }] of subjects ? folds.entries() : []) {
    const place = `the subjects of fold ${at + 1} of ${cv}`;
    if (train.some(({ length }) => length < 2)) refuse(`${place} leave a set 1 row to train on. Leave out cv.`);
    if (labels && test[0].every((row) => labels[row] === labels[test[0][0]])) {
      refuse(`${place} are all of one group of clusters, and a silhouette needs 2. Lower cv, or leave it out.`);
    }
  }
  return folds;
}

/** Throws if the grid can't be scored on this data. */
export function checkTuning(sources: Both<Source>, settings: ScpcaSettings): Tuning {
  const { clusters, nCenters, clustMethod, cv } = settings;
  if (!clusters && nCenters === null) {
    refuse(
      'a grid of contrasts and penalties needs nCenters or clusters to choose from it. Set one of them, or give one contrast and one penalty.',
    );
  }
  if (!hasRows(sources[0])) {
    refuse(
      'scoring a grid by nCenters or clusters needs the rows, which moments lack. Call fit, give one contrast and one penalty, or set nCenters to 1.',
    );
  }
  const [[nA], labels] = [shapeOf(sources[0]), clusters && numberGroups(clusters)];
  const folds = foldsOf(sources, settings, labels);
  const scored = (folds ?? []).reduce((least, { test }) => Math.min(least, test[0].length), nA);
  if (labels) requireGroups(labels, scored);
  else if ((nCenters as number) >= scored) {
    refuse(
      `nCenters is ${nCenters}, and a silhouette needs more rows than groups; ${cv ? 'a fold of ' : ''}the target has ${plural(scored, 'row')}.`,
    );
  } else if (clustMethod !== 'kmeans' && nA > MAX_PAIRWISE_ROWS) {
    refuse(
      `clustMethod '${clustMethod}' has a limit of ${formatCount(MAX_PAIRWISE_ROWS)} target rows; got ${formatCount(nA)}. Use 'kmeans' or clusters, which have none.`,
    );
  }
  return { labels, folds };
}
