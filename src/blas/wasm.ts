import type { Random } from '../core/random.js';
import type { Blas, ScreenTable, SparseView } from './blas.js';
import { blockedProduct, PACKED_SIZE, type ProductKernels } from './blocked-product.js';
import { type Recruiter, Team } from './team.js';
import { integersOf, type View } from './view.js';
import { instantiate, type Routine } from './board.js';
import { WasmHeap } from './wasm-heap.js';
import { loadProgram } from './wasm-module.js';

type Exports = Record<
  | 'pack'
  | 'multiplyPacked'
  | 'peak'
  | 'setThread'
  | 'clear'
  | 'move'
  | 'gemv'
  | 'symv'
  | 'syr2'
  | 'trsv'
  | 'addGram'
  | 'sparsePass'
  | 'sparseSyrk'
  | 'normalizeRows'
  | 'addEntries'
  | 'dot'
  | 'asum'
  | 'axpy'
  | 'scal'
  | 'rot'
  | 'softThreshold'
  | 'shuffleRows'
  | 'standardize'
  | 'columnSums'
  | 'distanceSums'
  | 'nearest'
  | 'addByOwner'
  | 'screen',
  Routine
>;

/** A matrix-vector product is cut into this many calls for a team. */
const GEMV_PARTS = 8;
/** From each of these orders on, a symmetric product is the sum of twice as many parts, with or without a team. */
const SYMV_ORDERS = [320, 720, 1400, 2800];

/** A view's address, in bytes. */
const at = (view: View): number => 8 * view.offset;

/**
 * The SIMD Blas: one instance of the module in assembly/, with a memory of its own. With a recruiter, that memory is
 * shared with a team of threads. Throws where WASM, or such memory, is forbidden.
 */
export class WasmBlas implements Blas, ProductKernels {
  readonly heap: WasmHeap;
  readonly wasm: Exports;
  readonly team: Team | undefined;
  private readonly packed: View;
  /** The team, while calls are posted to it instead of being made. */
  private posting: Team | undefined;

  constructor(recruit?: Recruiter, mostBytes?: number) {
    const program = loadProgram(recruit !== undefined, mostBytes);
    this.wasm = instantiate(program) as Exports;
    this.heap = new WasmHeap(program.memory, this.wasm);
    this.team = recruit && new Team(program, this.wasm, recruit);
    this.packed = this.heap.reserve(1, PACKED_SIZE);
  }

  private call(routine: Routine, ...args: number[]): void {
    if (this.posting) this.posting.post(routine, args);
    else routine(...args);
  }

  hasHelp(flops: number): boolean {
    return this.team?.wants(flops) ?? false;
  }

  share(isShared: boolean, work: () => void): void {
    if (!isShared) return work();
    this.posting = this.team;
    try {
      work();
    } finally {
      this.posting = undefined;
      this.team?.run();
    }
  }

  together(flops: number, work: () => void): void {
    this.share(this.hasHelp(flops), work);
  }

  alloc(rows: number, cols: number): View {
    return this.heap.alloc(rows, cols);
  }

  reserve(rows: number, cols: number): View {
    return this.heap.reserve(rows, cols);
  }

  scope<T>(work: () => T): T {
    return this.heap.scope(work);
  }

  mark(): number {
    return this.heap.used;
  }

  release(mark: number): void {
    this.heap.release(mark);
  }

  pack(source: View, to: number): void {
    this.call(
      this.wasm.pack,
      at(source),
      source.rows,
      source.cols,
      8 * source.stride,
      8 * source.step,
      at(this.packed) + 8 * to,
    );
  }

  multiplyPacked(alpha: number, a: number, b: number, depth: number, beta: number, c: View, diagonal: number): void {
    const buffer = at(this.packed);
    this.call(
      this.wasm.multiplyPacked,
      alpha,
      buffer + 8 * a,
      buffer + 8 * b,
      depth,
      beta,
      at(c),
      c.rows,
      c.cols,
      8 * c.stride,
      diagonal,
    );
  }

  gemm(alpha: number, a: View, b: View, beta: number, c: View): void {
    blockedProduct(this, alpha, a, b, beta, c, false);
  }

  gemmUpper(alpha: number, a: View, b: View, beta: number, c: View): void {
    blockedProduct(this, alpha, a, b, beta, c, true);
  }

  gemv(alpha: number, a: View, x: View, y: View): void {
    if (!this.hasHelp(2 * a.rows * a.cols * x.rows)) return this.gemvPart(alpha, a, x, y);
    // Cut at multiples of four, each entry of y is summed as it is in one call.
    const rows = 4 * Math.ceil(a.rows / (4 * GEMV_PARTS));
    this.share(true, () => {
      for (let i = 0; i < a.rows; i += rows) {
        this.gemvPart(alpha, a.block(i, 0, Math.min(rows, a.rows - i)), x, y.block(0, i));
      }
    });
  }

  private gemvPart(alpha: number, a: View, x: View, y: View): void {
    const lines = a.step === 1 ? a : a.t;
    const { gemv } = this.wasm;
    this.call(
      gemv,
      a.step === 1 ? 0 : 1,
      alpha,
      at(a),
      lines.rows,
      8 * lines.cols,
      8 * lines.stride,
      x.rows,
      at(x),
      8 * x.stride,
      at(y),
      8 * y.stride,
    );
  }

  symv(a: View, x: View, y: View): void {
    const n = a.rows;
    if (n < SYMV_ORDERS[0]) {
      return void this.wasm.symv(at(a), n, 0, 8 * a.stride, x.rows, at(x), 8 * x.stride, at(y), 8 * y.stride);
    }
    for (let v = 0; v < x.rows; v += 2) this.symvInParts(a, x.block(v, 0, Math.min(2, x.rows - v)), y.block(v, 0));
  }

  /** A part is the rows between two trailing triangles, whose areas fall evenly. The packing buffer takes their sums. */
  private symvInParts(a: View, x: View, y: View): void {
    const [n, { symv, axpy }] = [a.rows, this.wasm];
    const parts = 2 ** SYMV_ORDERS.filter((order) => n >= order).length;
    const orderOf = (part: number): number => (part === 0 ? n : 4 * Math.round((n / 4) * Math.sqrt(1 - part / parts)));
    const apart = 8 * (n + 8);
    const sumOf = (part: number): number => at(this.packed) + 2 * (part - 1) * apart;
    this.together(2 * n * n * x.rows, () => {
      for (let part = 0; part < parts; part++) {
        const first = n - orderOf(part);
        const [to, toStride] = part === 0 ? [at(y), 8 * y.stride] : [sumOf(part), apart];
        this.call(
          symv,
          at(a) + 8 * first * (a.stride + 1),
          n - first,
          orderOf(part + 1),
          8 * a.stride,
          x.rows,
          at(x) + 8 * first,
          8 * x.stride,
          to,
          toStride,
        );
      }
    });
    for (let part = 1; part < parts; part++) {
      for (let v = 0; v < x.rows; v++) {
        axpy(1, sumOf(part) + v * apart, at(y.row(v, n - orderOf(part))), 8 * orderOf(part));
      }
    }
  }

  addGram(a: View, x: View, y: View): void {
    this.call(this.wasm.addGram, at(a), a.rows, 8 * a.cols, 8 * a.stride, at(x), at(y), 8 * x.stride);
  }

  sparsePass({ values, indices, pointers }: SparseView, first: number, v: View, t: View, y: View | null): void {
    const [to, bytes] = y ? [at(y), 8 * y.rows * y.cols] : [0, 0];
    this.call(
      this.wasm.sparsePass,
      v.cols,
      at(values),
      at(indices),
      at(pointers) + 4 * first,
      t.rows,
      at(v),
      at(t),
      to,
      bytes,
    );
  }

  sparseSyrk(x: SparseView, strips: number, first: number, step: number, room: View, c: View): void {
    const [values, indices, pointers] = [at(x.values), at(x.indices), at(x.pointers)];
    const bytes = 8 * room.rows * room.cols;
    this.call(this.wasm.sparseSyrk, values, indices, pointers, strips, first, step, at(room), bytes, at(c));
  }

  normalizeRows(x: SparseView, rows: number, places: View | null, total: number, isLogged: boolean): number {
    const [values, indices, pointers, room] = [at(x.values), at(x.indices), at(x.pointers), at(this.packed)];
    const kept = places ? at(places) : 0;
    return this.wasm.normalizeRows(values, indices, pointers, rows, kept, total, Number(isLogged), room);
  }

  addEntries(values: View, indices: View, totals: View): void {
    this.wasm.addEntries(at(values), at(indices), values.cols, at(totals));
  }

  syr2(a: View, x: View, y: View): void {
    this.wasm.syr2(at(a), a.rows, 8 * a.stride, at(x), at(y));
  }

  trsv(r: View, x: View, transposed: boolean): void {
    this.wasm.trsv(at(r), r.rows, 8 * r.stride, at(x), transposed ? 1 : 0);
  }

  dot(x: View, y: View): number {
    return this.wasm.dot(at(x), at(y), 8 * x.cols);
  }

  asum(x: View): number {
    return this.wasm.asum(at(x), 8 * x.cols);
  }

  axpy(alpha: number, x: View, y: View): void {
    this.wasm.axpy(alpha, at(x), at(y), 8 * x.cols);
  }

  scal(alpha: number, x: View): void {
    this.wasm.scal(alpha, at(x), 8 * x.cols);
  }

  rot(x: View, y: View, c: number, s: number): void {
    this.wasm.rot(at(x), at(y), 8 * x.cols, c, s);
  }

  softThreshold(x: View, t: number): void {
    this.wasm.softThreshold(at(x), 8 * x.cols, t);
  }

  shuffleRows(a: View, { state }: Random): void {
    const own = integersOf(this.packed.row(0, 0, 2));
    own.set(state);
    this.wasm.shuffleRows(at(a), a.rows, a.cols, 8 * a.stride, at(this.packed));
    state.set(own);
  }

  standardize(a: View, shift: View, factor: View): void {
    this.wasm.standardize(at(a), a.rows, 8 * a.cols, 8 * a.stride, at(shift), at(factor));
  }

  columnSums(a: View, sums: View, squares: View): void {
    this.wasm.columnSums(at(a), a.rows, 8 * a.cols, 8 * a.stride, at(sums), at(squares));
  }

  distanceSums(points: View, point: View, sums: View): number {
    return this.wasm.distanceSums(at(points), points.rows, 8 * points.cols, 8 * points.stride, at(point), at(sums));
  }

  nearest(points: View, centers: View, caps: View, squares: View, owners: View): number {
    return this.wasm.nearest(
      at(points),
      points.rows,
      8 * points.cols,
      8 * points.stride,
      at(centers),
      centers.rows,
      at(caps),
      at(squares),
      at(owners),
    );
  }

  addByOwner(a: View, owners: View, sums: View): void {
    this.wasm.addByOwner(at(a), a.rows, 8 * a.cols, at(owners), at(sums));
  }

  screen(
    { rows, inverseNorms, safeUntil, suspects }: ScreenTable,
    x: View,
    path: number,
    base: number,
    reach: number,
    unit: number,
  ): number {
    return this.wasm.screen(
      at(rows),
      rows.rows,
      8 * rows.cols,
      at(x),
      at(inverseNorms),
      at(safeUntil),
      at(suspects),
      path,
      base,
      reach,
      unit,
    );
  }
}
