// Passes over a data set's rows that multiply by it and by its transpose while each row is in cache.
import { addProduct, lanes } from './vector';

/**
 * y ← y + Aᵀ·A·x for two vectors x and y, whose second ones lie `apart` from the first. One loop takes the products of
 * two rows and adds the two before them, so that the stream of rows from memory never stops.
 */
export function addGram(a: usize, rows: i32, bytes: usize, stride: usize, x: usize, y: usize, apart: usize): void {
  const even = bytes & ~15;
  const x1 = x + apart;
  const y1 = y + apart;
  // Rows that are not there stand in for themselves with a weight of 0.
  let p = a;
  let q = a;
  // prettier-ignore
  let p0: f64 = 0, p1: f64 = 0, q0: f64 = 0, q1: f64 = 0;
  for (; rows > -2; rows -= 2) {
    const c = rows > 0 ? a : p;
    const d = rows > 1 ? a + stride : c;
    // prettier-ignore
    let c0 = f64x2.splat(0), c1 = c0, d0 = c0, d1 = c0;
    // prettier-ignore
    const wp0 = f64x2.splat(p0), wp1 = f64x2.splat(p1), wq0 = f64x2.splat(q0), wq1 = f64x2.splat(q1);
    let j: usize = 0;
    if (j < even) {
      do {
        let first = v128.load(c + j);
        let second = v128.load(d + j);
        let v = v128.load(x + j);
        c0 = addProduct(c0, first, v);
        d0 = addProduct(d0, second, v);
        v = v128.load(x1 + j);
        c1 = addProduct(c1, first, v);
        d1 = addProduct(d1, second, v);
        first = v128.load(p + j);
        second = v128.load(q + j);
        v128.store(y + j, addProduct(addProduct(v128.load(y + j), first, wp0), second, wq0));
        v128.store(y1 + j, addProduct(addProduct(v128.load(y1 + j), first, wp1), second, wq1));
        j += 16;
      } while (j < even);
    }
    if (j < bytes) {
      store<f64>(y + j, load<f64>(y + j) + load<f64>(p + j) * p0 + load<f64>(q + j) * q0);
      store<f64>(y1 + j, load<f64>(y1 + j) + load<f64>(p + j) * p1 + load<f64>(q + j) * q1);
      c0 = addProduct(c0, v128.load64_zero(c + j), v128.load64_zero(x + j));
      c1 = addProduct(c1, v128.load64_zero(c + j), v128.load64_zero(x1 + j));
      d0 = addProduct(d0, v128.load64_zero(d + j), v128.load64_zero(x + j));
      d1 = addProduct(d1, v128.load64_zero(d + j), v128.load64_zero(x1 + j));
    }
    p = c;
    q = d;
    p0 = lanes(c0);
    p1 = lanes(c1);
    q0 = rows > 1 ? lanes(d0) : 0;
    q1 = rows > 1 ? lanes(d1) : 0;
    a += 2 * stride;
  }
}

/** Adds a stored value times a row of T to its column's row of Y. */
function scatter(shift: usize, index: usize, entry: usize, y: usize, t0: v128, t1: v128, t2: v128, t3: v128): void {
  const value = v128.load64_splat(entry);
  const at = y + ((<usize>load<u32>(index)) << shift);
  v128.store(at, addProduct(v128.load(at), value, t0));
  if (shift > 4) v128.store(at, addProduct(v128.load(at, 16), value, t1), 16);
  if (shift > 5) v128.store(at, addProduct(v128.load(at, 32), value, t2), 32);
  if (shift > 5) v128.store(at, addProduct(v128.load(at, 48), value, t3), 48);
}

/**
 * `sparsePass` for vectors that take 2^`shift` bytes a column: a constant, so that the tests on it compile away. One
 * loop gathers a row and scatters the one before it, so that the stream of rows from memory never stops.
 */
function passOfWidth(
  shift: usize,
  values: usize,
  indices: usize,
  pointers: usize,
  rows: i32,
  v: usize,
  t: usize,
  y: usize,
): void {
  let index = indices + 4 * <usize>load<u32>(pointers);
  let entry = values + 8 * <usize>load<u32>(pointers);
  // prettier-ignore
  let t0 = f64x2.splat(0), t1 = t0, t2 = t0, t3 = t0;
  // The entries of the row before, which end where this one's begin.
  for (let behind: usize = 0; rows >= 0; rows--, pointers += 4, t += 1 << shift) {
    const start = index;
    const end = rows > 0 ? indices + 4 * <usize>load<u32>(pointers, 4) : start;
    const first = entry;
    let s0 = v128.load(t);
    let s1 = shift > 4 ? v128.load(t, 16) : s0;
    let s2 = shift > 5 ? v128.load(t, 32) : s0;
    let s3 = shift > 5 ? v128.load(t, 48) : s0;
    const both = start + min(behind, end - start);
    for (; index < end; index += 4, entry += 8) {
      const value = v128.load64_splat(entry);
      const at = v + ((<usize>load<u32>(index)) << shift);
      s0 = addProduct(s0, value, v128.load(at));
      if (shift > 4) s1 = addProduct(s1, value, v128.load(at, 16));
      if (shift > 5) s2 = addProduct(s2, value, v128.load(at, 32));
      if (shift > 5) s3 = addProduct(s3, value, v128.load(at, 48));
      if (index < both) inline.always(scatter(shift, index - behind, entry - 2 * behind, y, t0, t1, t2, t3));
    }
    for (let left = behind - (both - start); left > 0; left -= 4) {
      inline.always(scatter(shift, start - left, first - 2 * left, y, t0, t1, t2, t3));
    }
    if (rows === 0) break;
    v128.store(t, (t0 = s0));
    if (shift > 4) v128.store(t, (t1 = s1), 16);
    if (shift > 5) v128.store(t, (t2 = s2), 32);
    if (shift > 5) v128.store(t, (t3 = s3), 48);
    behind = y === 0 ? 0 : end - start;
  }
}

/** T ← T + X·V for sparse X and V of 2, 4 or 8 columns. Then Y ← Xᵀ·T, for a Y of `bytes` other than 0. */
export function sparsePass(
  width: i32,
  values: usize,
  indices: usize,
  pointers: usize,
  rows: i32,
  v: usize,
  t: usize,
  y: usize,
  bytes: usize,
): void {
  memory.fill(y, 0, bytes);
  if (width === 2) inline.always(passOfWidth(4, values, indices, pointers, rows, v, t, y));
  else if (width === 4) inline.always(passOfWidth(5, values, indices, pointers, rows, v, t, y));
  else inline.always(passOfWidth(6, values, indices, pointers, rows, v, t, y));
}

function addTo(c: usize, left: v128, right: v128): void {
  v128.store(c, f64x2.add(v128.load(c), left));
  v128.store(c, f64x2.add(v128.load(c, 16), right), 16);
}

/** Adds X·S to C, for the first `rows` rows of sparse X. S and C have 16 columns, and S stays in the level 1 cache. */
function addStrip(values: usize, indices: usize, pointers: usize, rows: usize, strip: usize, c: usize): void {
  let index = indices;
  for (const last = pointers + 4 * rows; pointers < last; pointers += 4, c += 128) {
    const end = indices + 4 * <usize>load<u32>(pointers, 4);
    if (index === end) continue;
    // prettier-ignore
    let s0 = f64x2.splat(0), s1 = s0, s2 = s0, s3 = s0, s4 = s0, s5 = s0, s6 = s0, s7 = s0;
    // unroll 4
    do {
      const value = v128.load64_splat(values);
      const at = strip + ((<usize>load<u32>(index)) << 7);
      s0 = addProduct(s0, value, v128.load(at));
      s1 = addProduct(s1, value, v128.load(at, 16));
      s2 = addProduct(s2, value, v128.load(at, 32));
      s3 = addProduct(s3, value, v128.load(at, 48));
      // Never taken. Without an exit here, V8 loads all eight vectors first, and runs out of registers.
      if (at === 0) break;
      s4 = addProduct(s4, value, v128.load(at, 64));
      s5 = addProduct(s5, value, v128.load(at, 80));
      s6 = addProduct(s6, value, v128.load(at, 96));
      s7 = addProduct(s7, value, v128.load(at, 112));
      values += 8;
      index += 4;
    } while (index < end);
    inline.always(addTo(c, s0, s1));
    inline.always(addTo(c + 32, s2, s3));
    inline.always(addTo(c + 64, s4, s5));
    inline.always(addTo(c + 96, s6, s7));
  }
}

/** Adds X·Xᵀ to the strips of C from `first` on, `step` apart. Each strip's rows of X are made dense in `room`. */
export function sparseSyrk(
  values: usize,
  indices: usize,
  pointers: usize,
  strips: usize,
  first: usize,
  step: usize,
  room: usize,
  roomBytes: usize,
  c: usize,
): void {
  for (let s = first; s < strips; s += step) {
    memory.fill(room, 0, roomBytes);
    for (let lane: usize = 0; lane < 16; lane++) {
      const pointer = pointers + 4 * (16 * s + lane);
      for (let k = <usize>load<u32>(pointer), end = <usize>load<u32>(pointer, 4); k < end; k++) {
        store<f64>(room + ((<usize>load<u32>(indices + 4 * k)) << 7) + 8 * lane, load<f64>(values + 8 * k));
      }
    }
    addStrip(values, indices, pointers, 16 * (s + 1), room, c + 1024 * s * (s + 1));
  }
}
