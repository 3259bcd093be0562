// Of the fits of one model, the last to be called wins: it stops the one before it, which then changes nothing.
import type { Plan } from '../../src/backend/plan.js';
import { runAsync } from '../../src/backend/run-async.js';
import { checkOptions } from '../../src/core/options.js';
import { FIT_ASYNC_RULES, type FitAsyncOptions } from './fit-options.js';

/** What stops the unfinished fit that a step is part of. */
const unfinished = new WeakMap<object, () => void>();

/** Stops the unfinished fits of these steps. */
export function supersede(steps: readonly object[]): void {
  for (const step of steps) unfinished.get(step)?.();
}

/** Runs the plan that fits `steps` in workers, and commits its result unless a later fit of one of them has begun. */
export function fitLatest<Result, Model>(
  steps: readonly object[],
  plan: (subjects: unknown) => Plan<Result>,
  options: FitAsyncOptions | undefined,
  commit: (result: Result) => Model,
): Promise<Model> {
  const controller = new AbortController();
  const stop = (): void => {
    // Nobody need be waiting for a fit that has been replaced.
    queueMicrotask(() => void outcome.catch(() => undefined));
    controller.abort(new DOMException('A later fit of the same model replaced this one.', 'AbortError'));
  };
  const run = async (): Promise<Model> => {
    const { signal, subjects, ...others } = checkOptions('fitAsync', options, FIT_ASYNC_RULES);
    if (signal?.aborted) throw signal.reason;
    const relay = (): void => controller.abort(signal?.reason);
    supersede(steps);
    for (const step of steps) unfinished.set(step, stop);
    signal?.addEventListener('abort', relay);
    try {
      const result = await runAsync(plan(subjects), { ...others, signal: controller.signal });
      controller.signal.throwIfAborted();
      return commit(result);
    } finally {
      signal?.removeEventListener('abort', relay);
      for (const step of steps) if (unfinished.get(step) === stop) unfinished.delete(step);
    }
  };
  const outcome = run();
  return outcome;
}
