// The options that the methods have in common, all resolved.
import type { Solver } from '../route/route.js';
import type { Standardization } from '../space/prepare.js';
import type { Workload } from '../route/workloads.js';
import type { Search } from '../space/search.js';

/** Whose spread a column is divided by: each set's own, or the same for all sets. */
export type ColumnScaling = 'own' | 'pooled';

/** What every method with loadings is told. */
export interface LinearSettings {
  scaling: ColumnScaling;
  solver: Solver | 'auto';
  preprocessWithPcaDim: number | null;
}

/** What every method that is CPCA at some contrast is told. */
export interface ContrastSettings extends LinearSettings {
  nComponents: number;
  standardize: boolean;
}

/** Centring, and with `isScaled` unit variances. A set's own variance has the divisor n − `ddof`, as its peer has it. */
export function centring(isScaled: boolean, scaling: ColumnScaling, ddof: 0 | 1): Standardization {
  const isPooled = scaling === 'pooled';
  return { center: true, divisor: isScaled ? (n) => n - (isPooled ? 1 : ddof) : null, isPooled };
}

/** What such a method asks of its subspace, for this job. */
export function searchFor(settings: ContrastSettings, ddof: 0 | 1, job: Workload & Pick<Search, 'goal'>): Search {
  const { standardize, scaling, solver, preprocessWithPcaDim } = settings;
  return { ...job, how: centring(standardize, scaling, ddof), solver, limit: preprocessWithPcaDim ?? Infinity };
}
