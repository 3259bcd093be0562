// Whether SCPCA's way of scoring a grid suits the data. All of it is checked before any work.
import { MAX_PAIRWISE_ROWS, numberGroups } from '../../cluster/distance.js';
import { type Both, mapBoth } from '../../data/pair-input.js';
import { ValidationError } from '../../core/errors.js';
import { formatCount, plural } from '../../core/format.js';
import { hasRows, shapeOf, type Source } from '../../space/prepare.js';
import type { PointSettings } from './contrast.js';

/** The options that say how a grid is scored. */
export interface TuningSettings extends PointSettings {
  clusters: ArrayLike<number | string> | null;
  cv: number | null;
}

function refuse(problem: string): never {
  throw new ValidationError(`SCPCA: ${problem}`);
}

/** Throws unless there is a label for each row. */
export function requireLabelCount({ length }: ArrayLike<unknown>, rows: number): void {
  if (length !== rows) refuse(`clusters has ${plural(length, 'label')}, but the target has ${plural(rows, 'row')}.`);
}

function knownGroups(clusters: ArrayLike<number | string>, scored: number): Int32Array {
  const labels = numberGroups(clusters);
  const groups = new Set(labels).size;
  if (groups < 2) refuse('clusters must name at least 2 groups.');
  if (groups >= scored) {
    refuse(
      `clusters names ${groups} groups, and a silhouette needs more rows than groups; only ${scored} are scored at a time.`,
    );
  }
  return labels;
}

/** Throws if the grid can't be scored on this data. Returns the known groups, if there are any. */
export function checkTuning(
  sources: Both<Source>,
  { clusters, nCenters, clustMethod, cv }: TuningSettings,
): Int32Array | null {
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
  const [nA, nB] = mapBoth(sources, (source) => shapeOf(source)[0]);
  if (cv !== null && [nA, nB].some((rows) => rows < cv || rows - Math.ceil(rows / cv) < 2)) {
    refuse(
      `cv is ${cv}, but the target has ${plural(nA, 'row')} and the background ${nB}: every fold needs a row of each, and 2 to train on.`,
    );
  }
  const scored = Math.floor(nA / (cv ?? 1));
  if (clusters) return knownGroups(clusters, scored);
  if ((nCenters as number) >= scored) {
    refuse(
      `nCenters is ${nCenters}, and a silhouette needs more rows than groups; ${cv ? 'a fold of ' : ''}the target has ${plural(scored, 'row')}.`,
    );
  }
  if (clustMethod !== 'kmeans' && nA > MAX_PAIRWISE_ROWS) {
    refuse(
      `clustMethod '${clustMethod}' has a limit of ${formatCount(MAX_PAIRWISE_ROWS)} target rows; got ${formatCount(nA)}. Use 'kmeans' or clusters, which have none.`,
    );
  }
  return null;
}
