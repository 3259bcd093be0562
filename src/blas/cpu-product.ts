import { PACKED_SIZE, type ProductKernels, TILE } from './blocked-product.js';
import type { View } from './view.js';

/** A product never pauses, so all on a thread share one buffer. One for each Blas would set off full garbage collections. */
let buffer: Float64Array | undefined;

/** Packing and a 4 × 4 register-blocked micro-kernel in plain TypeScript. */
export class CpuProduct implements ProductKernels {
  private readonly packed = (buffer ??= new Float64Array(PACKED_SIZE));
  private readonly tile = new Float64Array(TILE * TILE);

  hasHelp(): boolean {
    return false;
  }

  share(_isShared: boolean, work: () => void): void {
    work();
  }

  pack({ data, offset, rows, cols, stride, step }: View, place: number): void {
    const { packed } = this;
    for (let i = 0, to = place; i < rows; i += TILE) {
      const left = rows - i;
      for (let k = 0, at = offset + i * stride; k < cols; k++, at += step, to += TILE) {
        packed[to] = data[at];
        packed[to + 1] = left > 1 ? data[at + stride] : 0;
        packed[to + 2] = left > 2 ? data[at + 2 * stride] : 0;
        packed[to + 3] = left > 3 ? data[at + 3 * stride] : 0;
      }
    }
  }

  multiplyPacked(alpha: number, a: number, b: number, depth: number, beta: number, c: View, diagonal: number): void {
    const { data, offset, rows, cols, stride } = c;
    const { tile } = this;
    for (let i = 0; i < rows; i += TILE) {
      for (let j = 0; j < cols; j += TILE) {
        if (j + TILE - 1 - i < diagonal) continue;
        this.multiplyTile(a + i * depth, b + j * depth, depth);
        const width = Math.min(TILE, cols - j);
        for (let r = 0; r < Math.min(TILE, rows - i); r++) {
          const at = offset + (i + r) * stride + j;
          for (let s = Math.max(0, diagonal + i + r - j); s < width; s++) {
            data[at + s] = alpha * tile[r * TILE + s] + (beta === 0 ? 0 : beta * data[at + s]);
          }
        }
      }
    }
  }

  /** Two rows at a time: eight sums and their operands are all that x86's sixteen registers hold. */
  private multiplyTile(aStart: number, bStart: number, depth: number): void {
    const { packed, tile } = this;
    const bEnd = bStart + TILE * depth;
    for (let half = 0; half < TILE; half += 2) {
      // prettier-ignore
      let c00 = 0, c01 = 0, c02 = 0, c03 = 0, c10 = 0, c11 = 0, c12 = 0, c13 = 0;
      for (let p = aStart + half, q = bStart; q < bEnd; p = (p + 4) | 0, q = (q + 4) | 0) {
        const a0 = packed[p];
        const a1 = packed[(p + 1) | 0];
        const b0 = packed[q];
        const b1 = packed[(q + 1) | 0];
        const b2 = packed[(q + 2) | 0];
        const b3 = packed[(q + 3) | 0];
        c00 += a0 * b0;
        c01 += a0 * b1;
        c02 += a0 * b2;
        c03 += a0 * b3;
        c10 += a1 * b0;
        c11 += a1 * b1;
        c12 += a1 * b2;
        c13 += a1 * b3;
      }
      const at = half * TILE;
      tile[at] = c00;
      tile[at + 1] = c01;
      tile[at + 2] = c02;
      tile[at + 3] = c03;
      tile[at + 4] = c10;
      tile[at + 5] = c11;
      tile[at + 6] = c12;
      tile[at + 7] = c13;
    }
  }
}
