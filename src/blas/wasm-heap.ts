import { ValidationError } from '../core/errors.js';
import { formatBytes, formatCount } from '../core/format.js';
import { type Bulk, Store, View } from './view.js';
import { PAGE } from './wasm-module.js';

/** WASM addresses are 32-bit; the last pages stay unused so that no loop's end address wraps around. */
const MAX_BYTES = 2 ** 32 - 16 * PAGE;
/** Doubles in a cache line. */
const LINE = 8;

/** The refusal of a matrix that WASM's memory has no room for. */
export class HeapLimitError extends ValidationError {}

/** A stack allocator over a WebAssembly memory. */
export class WasmHeap {
  readonly store: Store;
  /** The first free double. The first page is the threads' scratch space. */
  private top = PAGE / 8;

  constructor(
    readonly memory: WebAssembly.Memory,
    private readonly bulk: Bulk,
  ) {
    this.store = new Store(new Float64Array(memory.buffer), bulk);
  }

  /** Doubles that are allocated now. */
  get used(): number {
    return this.top;
  }

  /** Takes memory without clearing it. At least one spare cache line always follows. */
  reserve(rows: number, cols: number): View {
    const end = this.top + Math.ceil((rows * cols) / LINE) * LINE;
    if (end + LINE > this.store.values.length) this.grow(8 * (end + LINE), rows, cols);
    const view = new View(this.store, this.top, rows, cols);
    this.top = end;
    return view;
  }

  alloc(rows: number, cols: number): View {
    const untouched = this.store.values.length;
    const view = this.reserve(rows, cols);
    // New pages are zero already, and leaving them alone keeps those never written out of physical memory.
    this.bulk.clear(8 * view.offset, 8 * Math.max(0, Math.min(this.top, untouched) - view.offset));
    return view;
  }

  /** Frees what was allocated since `used` was this much. */
  release(used: number): void {
    this.top = used;
  }

  scope<T>(work: () => T): T {
    const { top } = this;
    try {
      return work();
    } finally {
      this.top = top;
    }
  }

  private grow(bytes: number, rows: number, cols: number): void {
    const refusal = (reason: string): string =>
      `A ${formatCount(rows)} × ${formatCount(cols)} matrix would take the WASM heap to ${formatBytes(bytes)}, ${reason}. ` +
      "Use fewer columns (TopVariance) or components, or call fit after setBackend('cpu').";
    if (bytes > MAX_BYTES) throw new HeapLimitError(refusal(`past its limit of ${formatBytes(MAX_BYTES)}`));
    try {
      this.memory.grow(Math.ceil((bytes - this.store.values.byteLength) / PAGE));
    } catch (cause) {
      throw new HeapLimitError(refusal('which the system refused'), { cause });
    }
    this.store.values = new Float64Array(this.memory.buffer);
  }
}
