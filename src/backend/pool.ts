// The workers that all asynchronous fits share. They stay warm for a while, but never hold the process open.
import { hasRoomForMemory } from '../blas/wasm-module.js';
import { host } from '../host/current.js';
import { WorkerHandle, workerReservation } from './worker-handle.js';

const IDLE_MS = 10_000;
/** A fit that has had no worker for this long gets one beyond the limit, since others' items can take minutes. */
const PATIENCE_MS = 50;

/** One fit, as the pool knows it. */
export interface Tenant {
  /** The most workers that may be out, to all fits together, when it takes one. */
  limit: number;
  /** The bytes that those workers may take together. */
  budget: number;
  /** Whether it has waited too long once. */
  isStarved?: boolean;
}

/** A fit's claim to one worker. */
export interface Claim {
  tenant: Tenant;
  /** What the worker will take. */
  bytes: number;
  /** Once this is false, the claim lapses. */
  isWanted(): boolean;
}

const idle: WorkerHandle[] = [];
const granted = new Set<Claim>();
/** The claims that wait, oldest first, and what tells each whether it was granted. */
const waiting = new Map<Claim, (isGranted: boolean) => void>();
let idleTimer: ReturnType<typeof setTimeout> | undefined;

const held = (tenant: Tenant): number => [...granted].filter((claim) => claim.tenant === tenant).length;

function hasRoom({ tenant, bytes }: Claim): boolean {
  const limit = tenant.isStarved && held(tenant) === 0 ? 2 * tenant.limit : tenant.limit;
  const taken = [...granted].reduce((all, claim) => all + claim.bytes, bytes);
  // The memory guard has counted one worker's matrices.
  return granted.size === 0 || (granted.size < limit && taken <= tenant.budget);
}

/** The workers that there are, and those that the process has the addresses for. */
export function mostWorkers(): number {
  return idle.length + granted.size + host.roomForThreads(workerReservation());
}

/** Grants the waiting claims that there is room for, and drops those that have lapsed. */
export function serveClaims(): void {
  for (const [claim, answer] of waiting) {
    const isWanted = claim.isWanted();
    if (isWanted && !hasRoom(claim)) continue;
    waiting.delete(claim);
    if (isWanted) granted.add(claim);
    answer(isWanted);
  }
}

/** Leases a worker as soon as there is room for it. Null if none can start, or if the claim lapses first. */
export async function acquire(claim: Claim): Promise<WorkerHandle | null> {
  const timer = setTimeout(() => {
    claim.tenant.isStarved ||= held(claim.tenant) === 0;
    serveClaims();
  }, PATIENCE_MS);
  const isGranted = await new Promise<boolean>((answer) => {
    waiting.set(claim, answer);
    serveClaims();
  });
  clearTimeout(timer);
  if (!isGranted) return null;
  let worker = idle.pop();
  while (worker && !worker.isAlive) worker = idle.pop();
  worker ??= WorkerHandle.start();
  if (worker && (await worker.started)) return worker;
  giveBack(claim, null);
  return null;
}

/** Starts a worker if there is none, so that its start overlaps what a fit first does on this thread. */
export function warmUp(): void {
  const worker = idle.length + granted.size === 0 && WorkerHandle.start();
  if (worker) idle.push(worker);
}

/** Whether a fit that has fewer workers than this one waits for another. */
export function isAwaited(tenant: Tenant): boolean {
  return [...waiting.keys()].some((claim) => claim.isWanted() && held(claim.tenant) < held(tenant));
}

/** Takes a leased worker back, alive or not. */
export function giveBack(claim: Claim, worker: WorkerHandle | null): void {
  granted.delete(claim);
  worker?.release('batch');
  if (worker?.isAlive) idle.push(worker);
  serveClaims();
}

/** Ends the idle workers, and tells how many there were. */
export function stopIdleWorkers(): number {
  return idle.splice(0).map((worker) => worker.stop('it was idle')).length;
}

/** Called when a fit ends: idle workers drop large heaps now, and end if no more work comes soon. */
export function rest(): void {
  if (hasRoomForMemory()) for (const worker of idle) worker.release('memory');
  clearTimeout(idleTimer);
  idleTimer = setTimeout(stopIdleWorkers, IDLE_MS);
  (idleTimer as { unref?(): void }).unref?.();
}
