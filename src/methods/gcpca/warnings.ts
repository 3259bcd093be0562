// What a gcPCA fit says about its data and its options.
import { mapBoth } from '../../data/sets.js';
import { formatCount, plural } from '../../core/format.js';
import type { FitWarning } from '../../core/warnings.js';
import { dominantRows } from '../diagnostics.js';
import { ignored } from '../outcome.js';
import { isOrthogonal, isRatio, isShrunk, type Pencil, type PencilSettings } from './pencil.js';
import { nullWarnings, subjectWarnings } from './permutations.js';

function rankDeficiency({ searched: size, limit }: Pencil, { rPcaKeep }: PencilSettings): FitWarning[] {
  if (size >= limit) return [];
  const cause = rPcaKeep < 1 ? 'After rPcaKeep' : 'Some columns or rows are constant or depend on others:';
  const message = `${cause} the data has rank ${size}, so there are ${size} components instead of ${limit}.`;
  return [{ code: 'rank-deficient', message }];
}

/** What misleads in a ratio without shrinkage. */
function unshrunkRisks({ prepared, searched }: Pencil, settings: PencilSettings): FitWarning[] {
  if (!isRatio(settings.method) || isShrunk(settings)) return [];
  const [nA, nB] = mapBoth(prepared.sets, ({ count }) => count);
  const [fewer, more] = [Math.min(nA, nB), Math.max(nA, nB)];
  const warnings: FitWarning[] = [];
  if (fewer < 2 * searched) {
    const message =
      `The smaller set has ${plural(fewer, 'row')} for a search in ${plural(searched, 'dimension')}, so the first and last components ` +
      "fit chance, and won't hold on new rows. Set shrinkage: 'auto'.";
    warnings.push({ code: 'overfit', message });
  }
  if (!settings.normalize && 10 * more > 11 * fewer) {
    const message =
      `Without normalize, the objective values compare sums of squares over ${formatCount(nA)} target and ${formatCount(nB)} background rows, ` +
      "which favours the larger set. Set normalize: true, or shrinkage: 'auto'.";
    warnings.push({ code: 'unequal-rows', message });
  }
  return warnings;
}

function ignoredOptions({ method, nCalc, shrinkage }: PencilSettings): FitWarning[] {
  const unused = (option: string, served: string): FitWarning =>
    ignored(option, `on method ${method}; it serves ${served}`);
  return [
    ...(nCalc !== null && !isOrthogonal(method) ? [unused('nCalc', 'v2.1, v3.1 and v4.1')] : []),
    ...(shrinkage !== 0 && !isRatio(method) ? [unused('shrinkage', 'v2 to v4')] : []),
  ];
}

/** The warnings that follow from a fit's pencil and its options. */
export function gcpcaWarnings(pencil: Pencil, settings: PencilSettings, wantsAll: boolean): FitWarning[] {
  return [
    ...dominantRows(pencil.prepared),
    // Shrinkage makes a low rank harmless, so it matters only to the number of components.
    ...(wantsAll || !isShrunk(settings) ? rankDeficiency(pencil, settings) : []),
    ...pencil.warnings,
    ...pencil.repairs,
    ...ignoredOptions(settings),
    ...unshrunkRisks(pencil, settings),
    ...nullWarnings(settings),
    ...subjectWarnings(settings),
  ];
}
