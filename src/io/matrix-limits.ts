import { ValidationError } from '../core/errors.js';
import { formatBytes, formatCount, plural } from '../core/format.js';
import { MAX_EXTENT } from '../core/limits.js';
import { host } from '../host/current.js';

/** Every row costs memory even if it is empty. Unfiltered 10x matrices have some millions. */
const MAX_SIDE = 2 ** 27;

/** Refuses a matrix with more rows, columns or stored values than any file may have. `claim` says what the file declares. */
export function requireWithinLimits(claim: string, shape: readonly number[], stored: number, wayOut: string): void {
  if (Math.max(...shape) <= MAX_SIDE && stored <= MAX_EXTENT) return;
  const limits = `${formatCount(MAX_SIDE)} rows or columns and ${formatCount(MAX_EXTENT)} values`;
  throw new ValidationError(`${claim}, which is too large: the limits are ${limits}. ${wayOut}`);
}

/** Refuses labels that would overrun the JavaScript heap, which ends the process instead of throwing. */
export function requireTextRoom(claim: string, bytes: number): void {
  if (bytes <= host.freeHeapBytes() / 2) return;
  throw new ValidationError(
    `${claim}, whose ${formatBytes(bytes)} of text would fill the JavaScript heap. If that is right, raise ` +
      '--max-old-space-size; if not, the file is damaged.',
  );
}

/** A file that stores a text once may put it in any number of cells, and what is written from it holds each in full. */
const MOST_CHARACTERS = { always: 2 ** 25, perCell: 2 ** 13 };

/** Refuses a column whose `count` cells are so long, with `characters` in all, that they can't be labels. */
export function requireLabelLengths(name: string, count: number, characters: number): void {
  if (characters <= Math.max(MOST_CHARACTERS.always, MOST_CHARACTERS.perCell * count)) return;
  throw new ValidationError(
    `${name} is too large: ${plural(count, 'cell')} of it hold ${formatCount(characters)} characters. ` +
      'Save the file without that column.',
  );
}
