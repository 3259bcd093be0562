// A sparse file of a few bytes may declare any shape, and the command keeps names and results for each row and column.
import { ValidationError } from '../../core/errors.js';
import { formatBytes, formatCount } from '../../core/format.js';
import { host } from '../../host/current.js';

/**
 * The heap that a row or a column takes: about twice what was measured, 35 bytes for one that is only read, and 230 for
 * one that is fitted and written.
 */
const HEAP_BYTES = { read: 80, fitted: 500 };

/** Refuses a shape that would overrun the JavaScript heap, which ends the process instead of throwing. */
export function requireRoom(
  what: string,
  [rows, cols]: readonly number[],
  [rowUse, columnUse]: (keyof typeof HEAP_BYTES)[],
): void {
  const [bytes, available] = [HEAP_BYTES[rowUse] * rows + HEAP_BYTES[columnUse] * cols, host.freeHeapBytes()];
  if (bytes <= available) return;
  const fewer =
    columnUse === 'fitted' && cols > rows ? 'Keep fewer features with --top-variance' : 'Take a part of the data';
  throw new ValidationError(
    `${what}, of ${formatCount(rows)} × ${formatCount(cols)}, is too large: it needs about ${formatBytes(bytes)} of ` +
      `JavaScript heap, and ${formatBytes(available)} is available. ${fewer}, or set ` +
      `NODE_OPTIONS=--max-old-space-size=${Math.ceil((1.5 * bytes) / 2 ** 20)}.`,
  );
}
