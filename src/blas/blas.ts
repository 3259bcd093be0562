import type { Random } from '../core/random.js';
import type { View } from './view.js';

/** Compressed sparse rows in a Blas's memory. `indices` and `pointers` hold 32-bit integers, two to an entry. */
export interface SparseView {
  values: View;
  indices: View;
  pointers: View;
}

/** The columns of a strip of `sparseSyrk`'s result: as many sums as the registers hold. */
export const STRIP = 16;

/** The row at which strip s starts. It has the columns from s·STRIP on, and the rows above (s + 1)·STRIP. */
export function stripStart(s: number): number {
  return (STRIP * s * (s + 1)) / 2;
}

/** What `screen` works on. */
export interface ScreenTable {
  /** Contiguous rows of 16-bit integers, four to an entry and a multiple of 16 to a row. */
  rows: View;
  /** For each row: the reciprocal of its norm, and the path length up to which it needs no look. */
  inverseNorms: View;
  safeUntil: View;
  /** Room for a 32-bit integer for each row. */
  suspects: View;
}

/** A view's contiguous rows as 16-bit integers. Like `data`, they must not be held across an allocation. */
export function shortsOf({ data, offset, rows, cols }: View): Int16Array {
  return new Int16Array(data.buffer, data.byteOffset + 8 * offset, 4 * rows * cols);
}

/**
 * The primitives that exist twice, in TypeScript and in WASM SIMD, and the memory they work on.
 * Outputs and vectors have contiguous rows. Symmetric and triangular matrices use their upper triangle.
 */
export interface Blas {
  /** A zeroed matrix that lives until the enclosing `scope` ends. */
  alloc(rows: number, cols: number): View;
  /** As `alloc`, for a matrix that is written whole before it is read: it may hold anything. */
  reserve(rows: number, cols: number): View;
  /** Runs `work`, then frees what it allocated. */
  scope<T>(work: () => T): T;
  /** A point in the order of allocations, for `release`. */
  mark(): number;
  /** Frees what was allocated since the mark. */
  release(mark: number): void;

  /**
   * Runs `work`, whose calls of `addGram`, `sparsePass` and `sparseSyrk` are independent and take about `flops` in all.
   * They may run on several threads, and have ended when this returns.
   */
  together(flops: number, work: () => void): void;

  /** C ← α·A·B + β·C. A and B may have any strides. An entry's rounding doesn't depend on the shape of C. */
  gemm(alpha: number, a: View, b: View, beta: number, c: View): void;
  /** As `gemm`, on the upper triangle of C alone. With B = Aᵀ this is syrk. */
  gemmUpper(alpha: number, a: View, b: View, beta: number, c: View): void;
  /** y ← y + α·A·x for each row x and y, where A or Aᵀ has contiguous rows. */
  gemv(alpha: number, a: View, x: View, y: View): void;
  /** y ← A·x for symmetric A, and each row x and y. */
  symv(a: View, x: View, y: View): void;
  /** A ← A − x·yᵀ − y·xᵀ for symmetric A. */
  syr2(a: View, x: View, y: View): void;
  /** x ← R⁻¹·x, or with `transposed` x ← R⁻ᵀ·x. */
  trsv(r: View, x: View, transposed: boolean): void;

  /** y ← y + Aᵀ·A·x for both rows of x and of y, which have the same stride. */
  addGram(a: View, x: View, y: View): void;
  /**
   * T ← T + X·V, for the rows of sparse X from `first` on; then Y ← Xᵀ·T, if there is a Y. V, T and Y are contiguous,
   * and have 2, 4 or 8 columns.
   */
  sparsePass(x: SparseView, first: number, v: View, t: View, y: View | null): void;
  /**
   * C ← C + X·Xᵀ for sparse X of `strips`·{@link STRIP} rows, in the strips of C from `first` on, `step` apart. C holds
   * its upper triangle strip after strip: see {@link stripStart}. `room` has STRIP entries for each column of X.
   */
  sparseSyrk(x: SparseView, strips: number, first: number, step: number, room: View, c: View): void;
  /**
   * In place, scales each row of X to the sum `total`, unless it is empty, and takes log(1 + x) if it `isLogged`. With
   * `places`, 32-bit integers, it then keeps the entries whose column has a place of 0 or more, and gives them that
   * index. Without them it needs no indices. Returns the largest sum, or NaN if a value is negative or NaN.
   */
  normalizeRows(x: SparseView, rows: number, places: View | null, total: number, isLogged: boolean): number;
  /**
   * Adds each value to the four `totals` of the column that its 32-bit index names: an origin, the sum and the squares
   * about that, and the count as a 32-bit integer. At each power of two the origin moves to the mean, which keeps the
   * sums as stable as Welford's, without his division for each value.
   */
  addEntries(values: View, indices: View, totals: View): void;

  dot(x: View, y: View): number;
  /** Σ|xᵢ|. */
  asum(x: View): number;
  /** y ← y + α·x. */
  axpy(alpha: number, x: View, y: View): void;
  /** x ← α·x. */
  scal(alpha: number, x: View): void;
  /** (x, y) ← (c·x + s·y, c·y − s·x). */
  rot(x: View, y: View, c: number, s: number): void;
  /** xᵢ ← sign(xᵢ)·max(|xᵢ| − t, 0). */
  softThreshold(x: View, t: number): void;

  /** Permutes each row independently, as `shuffleStrip` would the columns of Aᵀ. */
  shuffleRows(a: View, random: Random): void;

  /** aᵢⱼ ← (aᵢⱼ − shiftⱼ)·factorⱼ. */
  standardize(a: View, shift: View, factor: View): void;
  /** Adds each column's sum to `sums`, and its sum of squares to `squares`. */
  columnSums(a: View, sums: View, squares: View): void;
  /**
   * The Euclidean distances from one point to each column of `points`. Adds each to its entry of `sums`, and returns
   * their total.
   */
  distanceSums(points: View, point: View, sums: View): number;
  /**
   * For each column of `points`, a multiple of four: the least of its cap and its squared distances to the contiguous
   * rows of `centers`, and the first row that is so near, or 0. Returns the total of the squares.
   */
  nearest(points: View, centers: View, caps: View, squares: View, owners: View): number;
  /** Adds each row of A, in order, to the row of `sums` that its owner names. Both are contiguous, and evenly wide. */
  addByOwner(a: View, owners: View, sums: View): void;
  /**
   * Each row j that is not safe beyond `path` becomes safe until base + reach·inverseNormⱼ − unit·|rowⱼ·x|, where x is
   * like a row and the product fits 32 bits. Lists in `suspects` those that are still not safe, and returns their number.
   */
  screen(table: ScreenTable, x: View, path: number, base: number, reach: number, unit: number): number;
}
