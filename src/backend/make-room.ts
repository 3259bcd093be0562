// Under `ulimit -v`, finds the addresses for the WASM memory of a module that has no `cpu` to fall back on.
import { hasRoomForMemory, loadProgram, noRoomAdvice } from '../blas/wasm-module.js';
import { ValidationError } from '../core/errors.js';
import { host } from '../host/current.js';
import { dropMemory } from './engines.js';
import { stopIdleWorkers } from './pool.js';

/** A memory outlives its owner until its helpers have left, which takes three seconds. */
const [MOST_LOOKS, MS_APART] = [20, 250];

async function comesTrue(test: () => boolean): Promise<boolean> {
  for (let look = 0; look < MOST_LOOKS; look++) {
    await new Promise((resolve) => setTimeout(resolve, MS_APART));
    if (test()) return true;
  }
  return false;
}

/** V8 collects unused memories when it has no room for a new one: ours now, and later the one that is made here. */
function canMakeMemory(): boolean {
  try {
    return Boolean(loadProgram(false));
  } catch {
    return false;
  }
}

/**
 * Resolves once there is room for a WASM memory that may grow to `bytes`, or refuses `what`. It ends idle workers if it
 * must, and then gives up this thread's own memory, after which fits run on `cpu`.
 */
export async function requireRoomForMemory(bytes: number, what: string): Promise<void> {
  const hasRoom = (): boolean => hasRoomForMemory(bytes);
  if (hasRoom() || (stopIdleWorkers() > 0 && (await comesTrue(hasRoom)))) return;
  const areAllOneSize = host.wasmReservation(0) >= bytes;
  if (areAllOneSize && dropMemory() && (await comesTrue(canMakeMemory))) return;
  throw new ValidationError(`${what} needs WebAssembly. ${noRoomAdvice()}`);
}
