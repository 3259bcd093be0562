import { mapSets, type Sets } from '../data/sets.js';
import type { FitWarning } from '../core/warnings.js';
import type { Solution } from '../space/components.js';
import type { Scaling } from '../space/prepare.js';
import type { Solver } from '../route/route.js';
import type { SearchResult } from '../space/search.js';

/** What every method returns. */
export interface Findings {
  /** Each set's number of rows, and how its rows are standardized before they are projected. */
  sets: Sets<Scaling & { count: number }>;
  warnings: FitWarning[];
}

/** The numbers that each component has, with or without loadings. */
export type ComponentValues = Omit<Solution, 'components'>;

/** What every method with loadings returns. */
export interface Outcome<Entry extends Solution = Solution> extends Findings {
  path: Entry[];
  /** The entry of the path that `transform` uses. */
  selected: number;
  /** The solver that gave the result. Models from before version 3 of the saved format don't say. */
  solver: Solver | null;
}

/** What a fitted model keeps of its space, with the path that was found there. */
export function outcomeOf<Entry extends Solution>(
  { prepared, solver }: SearchResult,
  path: Entry[],
  warnings: FitWarning[],
): Outcome<Entry> {
  const sets = mapSets(prepared.sets, ({ count, shift, scale }) => ({ count, shift, scale }));
  return { sets, path, selected: 0, solver, warnings };
}

/** The warning, if it applies. */
export function warnIf(applies: boolean, code: string, message: string): FitWarning[] {
  return applies ? [{ code, message }] : [];
}

/** The warning for an option that has no effect with the others as they are, if it applies. */
export function ignoredIf(applies: boolean, option: string, reason: string): FitWarning[] {
  return warnIf(applies, 'ignored-option', `${option} has no effect ${reason}.`);
}
