import { CpuBlas } from '../../src/blas/cpu.js';
import { WasmBlas } from '../../src/blas/wasm.js';
import { table } from './naive.js';

/** Detaches every view of its memory on each allocation, as real growth does now and then. */
class RestlessWasmBlas extends WasmBlas {
  private detach() {
    this.heap.memory.grow(0);
    this.heap.store.values = new Float64Array(this.heap.memory.buffer);
  }

  override alloc(rows, cols) {
    this.detach();
    return super.alloc(rows, cols);
  }

  /** Spoils whatever reads such memory before writing it. */
  override reserve(rows, cols) {
    this.detach();
    return super.reserve(rows, cols).fill(NaN);
  }
}

export const BLASES = [
  ['cpu', new CpuBlas()],
  ['wasm', new RestlessWasmBlas()],
] as const;

export function put(blas, rows) {
  const view = blas.alloc(rows.length, rows[0]?.length ?? 0);
  rows.forEach((row, i) => view.data.set(row, view.offset + i * view.stride));
  return view;
}

export const get = (view) => table(view.rows, view.cols, (i, j) => view.get(i, j));
