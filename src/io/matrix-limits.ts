import { ValidationError } from '../core/errors.js';
import { formatCount } from '../core/format.js';
import { MAX_EXTENT } from '../core/limits.js';

/** Every row costs memory even if it is empty. Unfiltered 10x matrices have some millions. */
const MAX_SIDE = 2 ** 27;

/** Refuses a matrix with more rows, columns or stored values than any file may have. `claim` says what the file declares. */
export function requireWithinLimits(claim: string, shape: readonly number[], stored: number, wayOut: string): void {
  if (Math.max(...shape) <= MAX_SIDE && stored <= MAX_EXTENT) return;
  const limits = `${formatCount(MAX_SIDE)} rows or columns and ${formatCount(MAX_EXTENT)} values`;
  throw new ValidationError(`${claim}, which is too large: the limits are ${limits}. ${wayOut}`);
}
