// The workers that all asynchronous fits share. They stay warm for a while, but never hold the process open.
import { WorkerHandle } from './worker-handle.js';

const IDLE_MS = 10_000;

const idle: WorkerHandle[] = [];
/** Those who wait for a worker to come back. */
let waiting: (() => void)[] = [];
let leased = 0;
let idleTimer: ReturnType<typeof setTimeout> | undefined;

function wakeAll(): void {
  const woken = waiting;
  waiting = [];
  for (const wake of woken) wake();
}

/**
 * Leases a worker as soon as fewer than `limit` are out. Null if none can start, or if `isWanted` turns false while
 * waiting.
 */
export async function acquire(limit: number, isWanted: () => boolean): Promise<WorkerHandle | null> {
  while (leased >= limit && isWanted()) await new Promise<void>((resolve) => waiting.push(resolve));
  if (!isWanted()) return null;
  leased++;
  let worker = idle.pop();
  while (worker && !worker.isAlive) worker = idle.pop();
  const ready = worker ?? (await WorkerHandle.start());
  if (!ready) {
    leased--;
    wakeAll();
  }
  return ready;
}

/** Takes a leased worker back, alive or not. */
export function giveBack(worker: WorkerHandle): void {
  leased--;
  worker.release('batch');
  if (worker.isAlive) idle.push(worker);
  wakeAll();
}

/** Called when a fit ends: idle workers drop large heaps now, and end if no more work comes soon. */
export function rest(): void {
  for (const worker of idle) worker.release('memory');
  clearTimeout(idleTimer);
  idleTimer = setTimeout(() => idle.splice(0).forEach((worker) => worker.stop('it was idle')), IDLE_MS);
  (idleTimer as { unref?(): void }).unref?.();
}
