import { WASM_BASE64 } from '../generated/wasm.js';
import { host } from '../host/current.js';

/** The bytes of a page of WASM memory. */
export const PAGE = 2 ** 16;
/** A memory has at most 4 GB, and with less than 64 MB it is of no use. */
const [LEAST_BYTES, MOST_BYTES] = [2 ** 26, 2 ** 32];
/** Where a memory reserves only its maximum, this share of the spare addresses leaves the rest to data and workers. */
const SHARE = 1 / 4;
/**
 * The module's import of its memory: shared, of 1 to 65,536 pages. In as many bytes: unshared, of at least 1 page. A
 * module is bound to one kind, and this spares carrying it twice.
 */
const [SHARED, UNSHARED] = ['memory\x02\x03\x01\x80\x80\x04', 'memory\x02\x00\x81\x80\x80\x00'];

const modules = new Map<boolean, WebAssembly.Module>();

/** What the user can do where there is no room for a WASM memory. */
export function noRoomAdvice(): string {
  const cause = 'The limit of ulimit -v leaves no room for a WebAssembly memory';
  return host.wasmReservation(0) === 0
    ? `${cause}. Raise the limit.`
    : `${cause}, for which Node reserves 10 GB. Set NODE_OPTIONS=--disable-wasm-trap-handler (Node 20.15 or later), or raise the limit.`;
}

/** Whether the process has the addresses for another WASM memory, of any module, that may grow to this size. */
export function hasRoomForMemory(bytes: number = MOST_BYTES): boolean {
  return host.wasmReservation(bytes) <= host.spareAddresses();
}

/** The size that a new memory of ours may grow to, or 0 if there is no room for one. */
export function roomForMemory(): number {
  const share = Math.max(SHARE * host.spareAddresses(), host.wasmReservation(0));
  const bytes = PAGE * Math.floor(Math.min(MOST_BYTES, share) / PAGE);
  return bytes >= LEAST_BYTES && hasRoomForMemory(bytes) ? bytes : 0;
}

/** The module in assembly/, and a new memory for it. */
export interface Program {
  module: WebAssembly.Module;
  memory: WebAssembly.Memory;
}

/** Throws where WASM is forbidden, or where a memory of that kind can't be had. */
export function loadProgram(shared: boolean, mostBytes: number = MOST_BYTES): Program {
  const bytes = (): string => (shared ? atob(WASM_BASE64) : atob(WASM_BASE64).replace(SHARED, UNSHARED));
  const module = modules.get(shared) ?? new WebAssembly.Module(Uint8Array.from(bytes(), (byte) => byte.charCodeAt(0)));
  modules.set(shared, module);
  return {
    module,
    memory: new WebAssembly.Memory({ initial: 1, maximum: mostBytes / PAGE, shared }),
  };
}
