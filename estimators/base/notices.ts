import { isOnFallback } from '../../src/backend/backend.js';
import { fallbackAdvice } from '../../src/backend/engines.js';
import { announce } from '../../src/core/warnings.js';
import type { Findings } from '../../src/methods/outcome.js';
import { sum } from '../../src/core/matrix.js';

/** Multiplications in a covariance that take the cpu backend a second or two. */
const LARGE_JOB = 5e9;

let hasAdvised = false;

/** Shows a finished fit's warnings. The first large job that fell back to the cpu backend also says how to go faster. */
export function announceFit(fit: Partial<Findings> & { features: number }, ranOnThisThread: boolean): void {
  const { features, sets = [], warnings = [] } = fit;
  warnings.forEach(announce);
  const rows = sum(sets.map(({ count }) => count));
  if (hasAdvised || !ranOnThisThread || rows * features * Math.min(rows, features) < LARGE_JOB || !isOnFallback()) {
    return;
  }
  hasAdvised = true;
  const message =
    "That fit ran on the cpu backend, which is several times slower, because WebAssembly with SIMD can't run here. " +
    `${fallbackAdvice()} setBackend('wasm') rejects with the cause.`;
  announce({ code: 'slow-backend', message });
}
