// What a pass over a file of counts does to each entry. JavaScript's loops take three times as long.
import { lanes } from './vector';

/** JavaScript's own, so that both Blas bodies give the same bits. It is imported under this file's name. */
declare function log1p(x: f64): f64;

/** The counts below this, which are nearly all, are worked out once for each row. */
const SMALL = 32;

/** Scales the values from `at` up to `end`. `known` has room for the results of the small counts. */
function scaleRow(at: usize, end: usize, sum: f64, total: f64, isLogged: bool, known: usize): void {
  memory.fill(known, 0xff, 8 * SMALL);
  // The inner loop makes no call, and so keeps its values in registers.
  for (; at < end; at += 8) {
    let value: f64;
    let count: i32;
    // unroll 4
    do {
      value = load<f64>(at);
      // Adding 2⁵² moves a whole number to the lowest bits, faster than a conversion does.
      count = (<i32>reinterpret<i64>(value + 4503599627370496)) & (SMALL - 1);
      const found = load<f64>(known + 8 * count);
      if (<f64>count !== value || isNaN(found)) break;
      store<f64>(at, found);
    } while ((at += 8) < end);
    if (at === end) return;
    const scaled = (value / sum) * total + 0;
    const result = isLogged ? log1p(scaled) : scaled;
    if (<f64>count === value) store<f64>(known + 8 * count, result);
    store<f64>(at, result);
  }
}

/** The sum of the values from `at` up to `end`, or NaN if one is negative. Four partial sums take the values in turn. */
function sumOfCounts(at: usize, end: usize): f64 {
  const zero = f64x2.splat(0);
  // prettier-ignore
  let first = zero, second = zero, least = zero;
  for (; at + 32 <= end; at += 32) {
    first = f64x2.add(first, v128.load(at));
    second = f64x2.add(second, v128.load(at, 16));
    least = f64x2.pmin(least, f64x2.pmin(v128.load(at), v128.load(at, 16)));
  }
  let sum = lanes(f64x2.add(first, second));
  for (; at < end; at += 8) sum += load<f64>(at) < 0 ? NaN : load<f64>(at);
  return lanes(least) < 0 ? NaN : sum;
}

/** Moves the entries from `k` up to `end` whose column has a place to `kept`, and returns where they end. */
function keepEntries(values: usize, indices: usize, k: usize, end: usize, places: usize, kept: usize): usize {
  if (k === end) return kept;
  // Each entry is written, and only a kept one moves on: a branch would be mispredicted all the time.
  // unroll 4
  do {
    const place = load<i32>(places + 4 * <usize>load<u32>(indices + 4 * k));
    store<i64>(values + 8 * kept, load<i64>(values + 8 * k));
    store<i32>(indices + 4 * kept, place);
    kept += (place >> 31) + 1;
  } while (++k < end);
  return kept;
}

/** `Blas.normalizeRows`. `places` is 0 where all columns are kept. */
export function normalizeRows(
  values: usize,
  indices: usize,
  pointers: usize,
  rows: i32,
  places: usize,
  total: f64,
  isLogged: bool,
  known: usize,
): f64 {
  let largest: f64 = 0;
  for (let start: usize = 0; rows > 0; rows--, pointers += 4) {
    const first = <usize>load<u32>(pointers);
    const end = <usize>load<u32>(pointers, 4);
    const sum = sumOfCounts(values + 8 * start, values + 8 * end);
    const last = places === 0 ? end : keepEntries(values, indices, start, end, places, first);
    scaleRow(values + 8 * first, values + 8 * last, sum === 0 ? 1 : sum, total, isLogged, known);
    store<u32>(pointers, last, 4);
    largest = max(largest, sum);
    start = end;
  }
  return largest;
}

/** `Blas.addEntries`. */
export function addEntries(values: usize, indices: usize, count: usize, totals: usize): void {
  if (count === 0) return;
  const end = indices + 4 * count;
  // unroll 2
  do {
    const at = totals + 32 * <usize>load<u32>(indices);
    const x = load<f64>(values) - load<f64>(at);
    const sum = load<f64>(at, 8) + x;
    const n = load<i32>(at, 24) + 1;
    store<f64>(at, sum, 8);
    store<f64>(at, load<f64>(at, 16) + x * x, 16);
    store<i32>(at, n, 24);
    if ((n & (n - 1)) === 0) {
      const origin = load<f64>(at) + sum / n;
      const step = origin - load<f64>(at);
      store<f64>(at, origin);
      store<f64>(at, sum - n * step, 8);
      store<f64>(at, load<f64>(at, 16) - step * (2 * sum - n * step), 16);
    }
    values += 8;
  } while ((indices += 4) < end);
}
