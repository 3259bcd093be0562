// The sizes that no route can hold, which are refused before any work is done.
import { ValidationError } from '../core/errors.js';
import { formatBytes, formatCount } from '../core/format.js';
import { requireMemory } from '../core/limits.js';

/** The largest order of an eigenproblem: five such matrices fill the 4 GB that WASM can address. */
export const MAX_ORDER = 10_000;

/** What the WASM heap can give to loadings and bases, beside a kernel's other matrices. */
const MAX_VECTOR_BYTES = 3e9;

/** Square matrices that a fit holds at its peak, in and outside the Blas. */
const SQUARES = 14;

/** How to make any fit smaller. */
export const WAY_OUT = 'Keep fewer columns, for example with TopVariance in a Pipeline, or use fewer rows.';

/** The bytes of a fit's square matrices of the given order. */
export function squaresBytes(order: number): number {
  return 8 * SQUARES * order * order;
}

/** Refuses, at once, a job whose square matrices of the given order could not be held. */
export function requireOrder(order: number, what: string, wayOut: string = WAY_OUT): void {
  const bytes = squaresBytes(order);
  if (order > MAX_ORDER) {
    throw new ValidationError(
      `${what} is too large: it needs ${formatCount(order)} × ${formatCount(order)} matrices, ${formatBytes(bytes)} of memory in all, ` +
        `and the limit is ${formatCount(MAX_ORDER)} a side. ${wayOut}`,
    );
  }
  requireMemory(bytes, what, wayOut);
}

/** Refuses, at once, a result that could not be held: `components` loadings and scores for so many features and rows. */
export function requireResult(components: number, features: number, rows: number, option: string): void {
  const what = `A result of ${formatCount(components)} components for ${formatCount(features)} features and ${formatCount(rows)} rows`;
  const bytes = 8 * components * (3 * features + 2 * rows);
  requireMemory(bytes, what, `Lower ${option}, or keep fewer columns with TopVariance.`);
  requireVectors(components, features, `Lower ${option}`);
}

/** Refuses, at once, a job whose kernel would hold more `vectors` over all features than the WASM heap has room for. */
export function requireVectors(vectors: number, features: number, wayOut: string): void {
  const bytes = 8 * vectors * features;
  if (bytes <= MAX_VECTOR_BYTES) return;
  throw new ValidationError(
    `The fit needs ${formatCount(vectors)} vectors of ${formatCount(features)} features at once, ${formatBytes(bytes)}, ` +
      `and the limit is ${formatBytes(MAX_VECTOR_BYTES)}. ${wayOut}, or keep fewer columns with TopVariance.`,
  );
}
