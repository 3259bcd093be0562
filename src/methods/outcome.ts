import { mapSets, type Sets } from '../data/sets.js';
import type { FitWarning } from '../core/warnings.js';
import type { Solution } from '../space/components.js';
import type { PreparedSets, Scaling } from '../space/prepare.js';
import type { Solver } from '../route/route.js';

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

/** What a fitted model keeps of the prepared data. */
export function scalingsOf({ sets }: PreparedSets): Outcome['sets'] {
  return mapSets(sets, ({ count, shift, scale }) => ({ count, shift, scale }));
}

/** The warning for an option that has no effect with the others as they are. */
export function ignored(option: string, reason: string): FitWarning {
  return { code: 'ignored-option', message: `${option} has no effect ${reason}.` };
}
