// What a gcPCA fit says about its data and its options.
import { mapBoth } from '../../data/sets.js';
import { formatCount, plural } from '../../core/format.js';
import type { FitWarning } from '../../core/warnings.js';
import { dominantRows } from '../diagnostics.js';
import { isOrthogonal, isRatio, isShrunk, type Pencil, type PencilSettings } from './pencil.js';
import { nullWarnings } from './permutations.js';
import { ignoredIf, warnIf } from '../outcome.js';

/** The warnings that follow from a fit's pencil and its options. */
export function gcpcaWarnings(pencil: Pencil, settings: PencilSettings, wantsAll: boolean): FitWarning[] {
  const { prepared, searched, limit } = pencil;
  const { method, nCalc, shrinkage, normalize, rPcaKeep } = settings;
  const [nA, nB] = mapBoth(prepared.sets, ({ count }) => count);
  const [fewer, more] = [Math.min(nA, nB), Math.max(nA, nB)];
  const isPlainRatio = isRatio(method) && !isShrunk(settings);
  const cause = rPcaKeep < 1 ? 'After rPcaKeep' : 'Some columns or rows are constant or depend on others:';
  const lowRank = `${cause} the data has rank ${searched}, so there are ${searched} components instead of ${limit}.`;
  const overfit =
    `The smaller set has ${plural(fewer, 'row')} for a search in ${plural(searched, 'dimension')}, so the first and last components ` +
    "fit chance, and won't hold on new rows. Set shrinkage: 'auto'.";
  const unequal =
    `Without normalize, the objective values compare sums of squares over ${formatCount(nA)} target and ${formatCount(nB)} background rows, ` +
    "which favours the larger set. Set normalize: true, or shrinkage: 'auto'.";
  return [
    ...dominantRows(prepared),
    // Shrinkage makes a low rank harmless, so it matters only to the number of components.
    ...warnIf(searched < limit && (wantsAll || !isShrunk(settings)), 'rank-deficient', lowRank),
    ...pencil.warnings,
    ...pencil.repairs,
    ...ignoredIf(
      nCalc !== null && !isOrthogonal(method),
      'nCalc',
      `on method ${method}; it serves v2.1, v3.1 and v4.1`,
    ),
    ...ignoredIf(shrinkage !== 0 && !isRatio(method), 'shrinkage', `on method ${method}; it serves v2 to v4`),
    ...warnIf(isPlainRatio && fewer < 2 * searched, 'overfit', overfit),
    ...warnIf(isPlainRatio && !normalize && 10 * more > 11 * fewer, 'unequal-rows', unequal),
    ...nullWarnings(settings),
  ];
}
