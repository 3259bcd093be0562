// How a plan waits for a file or for an application's iterator. The readers use this without the kernels.
import type { Plan } from '../backend/plan.js';

/** Waits for a promise, and throws what that rejects with. Only an asynchronous run can serve this. */
export function* wait<T>(promise: PromiseLike<T> | T): Plan<T> {
  let outcome: { value: T } | { error: unknown } = { error: new Error('A synchronous run cannot wait.') };
  yield {
    until: Promise.resolve(promise).then(
      (value) => void (outcome = { value }),
      (error) => void (outcome = { error }),
    ),
  };
  if ('error' in outcome) throw outcome.error;
  return (outcome as { value: T }).value;
}

/** Runs a plan that asks for no kernel. */
export async function runWaiting<T>(plan: Plan<T>): Promise<T> {
  let next = plan.next();
  for (; !next.done; next = plan.next()) {
    if (typeof next.value === 'object' && 'until' in next.value) await next.value.until;
  }
  return next.value;
}

/** Whether this run is asynchronous. */
export function* canWait(): Plan<boolean> {
  let hasWaited = false;
  yield { until: Promise.resolve().then(() => void (hasWaited = true)) };
  return hasWaited;
}
