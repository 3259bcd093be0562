// The limit that `ulimit -v` puts on a Linux process's addresses. V8 reserves far more of them than it uses, and ends
// the process where it can't have a thread's or its heap's. So whatever reserves many is checked here first.
import { readFileSync } from 'node:fs';

/** Addresses that threads and WASM memories leave for the JavaScript heap and the C library. */
const LEAST_LEFT = 2 ** 28;
/** To catch a stray access without a check, V8 gives each WASM memory 10 GiB of addresses; from Node 24 on, 8 GiB. */
const GUARDED = { least: 8 * 2 ** 30, most: 10 * 2 ** 30 };

/** The option of Node, from 20.15 on, under which a WASM memory reserves only its own maximum. */
export const UNGUARDED_FLAG = '--disable-wasm-trap-handler';

let limit: number | undefined;
let isGuarded: boolean | undefined;

function procNumber(file: string, pattern: RegExp): number | undefined {
  try {
    const match = pattern.exec(readFileSync(`/proc/self/${file}`, 'latin1'));
    return match ? Number(match[1]) : undefined;
  } catch {
    // Not Linux, or not permitted.
    return undefined;
  }
}

/** The limit in bytes, or Infinity. */
export function addressLimit(): number {
  return (limit ??= procNumber('limits', /^Max address space +(\d+)/m) ?? Infinity);
}

/** The addresses that nothing has reserved yet. */
export function freeAddresses(): number {
  if (addressLimit() === Infinity) return Infinity;
  return addressLimit() - 1024 * (procNumber('status', /^VmSize:\s+(\d+)/m) ?? 0);
}

/** The addresses that are free, less room for the heap to grow and for one more copy of the typed arrays. */
export function spareAddresses(): number {
  if (addressLimit() === Infinity) return Infinity;
  return freeAddresses() - LEAST_LEFT - process.memoryUsage().arrayBuffers;
}

/** Whether Node was started with that option. */
export function hasUnguardedFlag(): boolean {
  return `${process.execArgv} ${process.env.NODE_OPTIONS}`.includes(UNGUARDED_FLAG);
}

function canMakeMemory(): boolean {
  try {
    return new WebAssembly.Memory({ initial: 1, maximum: 1 }).buffer.byteLength > 0;
  } catch {
    return false;
  }
}

/** The addresses that a WASM memory of at most this size reserves. */
export function wasmReservation(bytes: number): number {
  if (isGuarded === undefined && addressLimit() < Infinity) {
    if (hasUnguardedFlag()) isGuarded = false;
    // Node 26 can drop the guard by itself. A trial tells, and is harmless where a guarded memory can't fit.
    else if (freeAddresses() < GUARDED.least) isGuarded = !canMakeMemory();
  }
  return isGuarded === false ? bytes : GUARDED.most;
}
