// The options that the methods have in common, all resolved.
import type { Solver } from '../route/route.js';
import type { Standardization } from '../space/prepare.js';

/** Whose spread a column is divided by: each set's own, or the same for all sets. */
export type ColumnScaling = 'own' | 'pooled';

/** What every method with loadings is told. */
export interface LinearSettings {
  scaling: ColumnScaling;
  solver: Solver | 'auto';
  preprocessWithPcaDim: number | null;
}

/** Centring, and with `isScaled` unit variances. A set's own variance has the divisor n − `ddof`, as its peer has it. */
export function centring(isScaled: boolean, scaling: ColumnScaling, ddof: 0 | 1): Standardization {
  const isPooled = scaling === 'pooled';
  return { center: true, divisor: isScaled ? (n) => n - (isPooled ? 1 : ddof) : null, isPooled };
}
