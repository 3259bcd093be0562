import type { View } from './view.js';

/** Rows and columns of C that a micro-kernel holds in registers. */
export const TILE = 4;
/** A packed panel of this depth stays in the level 1 cache. */
const DEPTH = 256;
/** A packed block of B this wide stays in the level 2 cache. */
const WIDTH = 192;
const HEIGHT = 2048;

/** Doubles in the buffers for packed A and packed B. */
export const PACKED_SIZES = { a: HEIGHT * DEPTH, b: WIDTH * DEPTH };

/** The two parts of a matrix product that each Blas supplies. */
export interface ProductKernels {
  /** Copies `source` into a buffer as panels of TILE interleaved rows, padded with zeros. */
  pack(source: View, buffer: 'a' | 'b'): void;
  /** C ← α·A·B + β·C from the two buffers, for the entries (i, j) with j − i ≥ `diagonal`. */
  multiplyPacked(alpha: number, depth: number, beta: number, c: View, diagonal: number): void;
}

/** The cache blocking of Goto and van de Geijn, for gemm and, with `upper`, for its upper triangle. */
export function blockedProduct(
  kernels: ProductKernels,
  alpha: number,
  a: View,
  b: View,
  beta: number,
  c: View,
  upper: boolean,
): void {
  if (a.rows !== c.rows || b.cols !== c.cols || a.cols !== b.rows) {
    throw new RangeError(`Can't multiply ${a.rows} × ${a.cols} by ${b.rows} × ${b.cols} into ${c.rows} × ${c.cols}.`);
  }
  const slices = Math.max(1, Math.ceil(a.cols / DEPTH));
  const sliceDepth = Math.ceil(a.cols / slices);
  for (let i = 0; i < c.rows; i += HEIGHT) {
    const height = Math.min(HEIGHT, c.rows - i);
    for (let slice = 0; slice < slices; slice++) {
      const k = slice * sliceDepth;
      const depth = Math.min(sliceDepth, a.cols - k);
      kernels.pack(a.block(i, k, height, depth), 'a');
      for (let j = upper ? i : 0; j < c.cols; j += WIDTH) {
        const width = Math.min(WIDTH, c.cols - j);
        kernels.pack(b.block(k, j, depth, width).t, 'b');
        kernels.multiplyPacked(
          alpha,
          depth,
          slice === 0 ? beta : 1,
          c.block(i, j, height, width),
          upper ? i - j : -HEIGHT,
        );
      }
    }
  }
}
