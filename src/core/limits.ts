import { host } from '../host/current.js';
import { ValidationError } from './errors.js';
import { formatBytes, formatCount } from './format.js';

/** The most rows, or columns, that a matrix may have: sparse indices are 32-bit. */
export const MAX_EXTENT = 2 ** 31 - 1;

/** Below this, asking the host costs more than the allocation does. */
const ALWAYS_FITS = 2 ** 24;
const MAX_ARRAY_LENGTH = 2 ** 32 - 1;

const FEWER_RESULTS = 'Ask for fewer components, transform fewer rows at a time, or raise --max-old-space-size.';

function refuse(what: string, bytes: number, available: number, wayOut: string): never {
  throw new ValidationError(
    `${what} needs about ${formatBytes(bytes)}, and ${formatBytes(available)} is available. ${wayOut}`,
  );
}

const memoryLimit = (): number => Math.min(host.memoryBytes(), 8 * MAX_ARRAY_LENGTH);

/** Whether typed arrays of this size could fit in the machine's memory. */
export function fitsMemory(bytes: number): boolean {
  return bytes <= ALWAYS_FITS || bytes <= memoryLimit();
}

/** Refuses, before anything is allocated, work whose typed arrays could not fit in the machine's memory. */
export function requireMemory(bytes: number, what: string, wayOut: string): void {
  if (!fitsMemory(bytes)) refuse(what, bytes, memoryLimit(), wayOut);
}

/** Refuses plain arrays that would overrun the JavaScript heap, which ends the process instead of throwing. */
export function requireHeap(rows: number, cols: number, wayOut: string = FEWER_RESULTS): void {
  const bytes = rows * (8 * cols + 56);
  if (bytes <= ALWAYS_FITS) return;
  const available = host.freeHeapBytes();
  if (bytes > available) refuse(`A ${formatCount(rows)} × ${formatCount(cols)} number[][]`, bytes, available, wayOut);
}

/** The threads that a fit uses unless it is told otherwise: one a core, up to 8. */
export function defaultThreads(): number {
  return Math.min(8, host.cores());
}

/** The bytes of the typed arrays in plain data. */
export function bytesOf(value: unknown): number {
  if (ArrayBuffer.isView(value)) return value.byteLength;
  if (typeof value !== 'object' || value === null) return 0;
  return Object.values(value).reduce((all: number, field) => all + bytesOf(field), 0);
}
