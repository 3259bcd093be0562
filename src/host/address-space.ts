// The limits that `ulimit -v` and `ulimit -d` put on a Linux process. V8 reserves far more addresses than it uses, and
// ends the process where it can't have a thread's or its heap's. So whatever reserves many is checked here first.
import { readFileSync } from 'node:fs';

/** Each limit's line in /proc/self/limits, and the line in /proc/self/status of what counts against it. */
const LINES = {
  addresses: [/^Max address space +(\d+)/m, /^VmSize:\s+(\d+)/m],
  data: [/^Max data size +(\d+)/m, /^VmData:\s+(\d+)/m],
};
/** The bytes that threads and WASM memories leave for the JavaScript heap and the C library. */
const LEAST_LEFT = 2 ** 28;
/** To catch a stray access without a check, V8 gives each WASM memory 10 GiB of addresses; from Node 24 on, 8 GiB. */
const GUARDED_BYTES = 10 * 2 ** 30;
/** The bit of SIGSEGV in a mask of signals. */
const SEGMENTATION_FAULT = 1 << 10;

/** What is limited: all reserved addresses, or those that can be written. */
export type Resource = keyof typeof LINES;

const limits: Partial<Record<Resource, number>> = {};

function procField(file: string, pattern: RegExp): string | undefined {
  try {
    return pattern.exec(readFileSync(`/proc/self/${file}`, 'latin1'))?.[1];
  } catch {
    // Not Linux, or not permitted.
    return undefined;
  }
}

/** The limit in bytes, or Infinity. */
export function limitOf(resource: Resource): number {
  return (limits[resource] ??= Number(procField('limits', LINES[resource][0]) ?? Infinity));
}

/** The bytes that nothing has taken yet. */
export function freeOf(resource: Resource): number {
  if (limitOf(resource) === Infinity) return Infinity;
  return limitOf(resource) - 1024 * Number(procField('status', LINES[resource][1]) ?? 0);
}

/** The free bytes, less room for the heap to grow and for one more copy of the typed arrays. */
export function spareOf(resource: Resource): number {
  if (limitOf(resource) === Infinity) return Infinity;
  return freeOf(resource) - LEAST_LEFT - process.memoryUsage().arrayBuffers;
}

/**
 * The addresses that a WASM memory of at most this size reserves. Node catches SIGSEGV just when it guards memories,
 * which --disable-wasm-trap-handler turns off, as recent versions do by themselves under a low limit.
 */
export function wasmReservation(bytes: number): number {
  if (limitOf('addresses') === Infinity) return bytes;
  const caught = parseInt(procField('status', /^SigCgt:\s+\w*(\w{4})$/m) ?? '0', 16);
  return caught & SEGMENTATION_FAULT ? GUARDED_BYTES : bytes;
}
