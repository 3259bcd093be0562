import { addProduct, lanes } from './vector';

/** aᵢⱼ ← (aᵢⱼ − shiftⱼ)·factorⱼ. */
export function standardize(a: usize, rows: i32, bytes: usize, stride: usize, shift: usize, factor: usize): void {
  for (; rows > 0; rows--, a += stride) {
    let j: usize = 0;
    for (; j + 16 <= bytes; j += 16) {
      v128.store(a + j, f64x2.mul(f64x2.sub(v128.load(a + j), v128.load(shift + j)), v128.load(factor + j)));
    }
    if (j < bytes) store<f64>(a + j, (load<f64>(a + j) - load<f64>(shift + j)) * load<f64>(factor + j));
  }
}

/** Adds each column's sum to `sums`, and its sum of squares to `squares`. */
export function columnSums(a: usize, rows: i32, bytes: usize, stride: usize, sums: usize, squares: usize): void {
  for (; rows > 0; rows--, a += stride) {
    let j: usize = 0;
    for (; j + 16 <= bytes; j += 16) {
      const v = v128.load(a + j);
      v128.store(sums + j, f64x2.add(v128.load(sums + j), v));
      v128.store(squares + j, addProduct(v128.load(squares + j), v, v));
    }
    if (j < bytes) {
      const v = load<f64>(a + j);
      store<f64>(sums + j, load<f64>(sums + j) + v);
      store<f64>(squares + j, load<f64>(squares + j) + v * v);
    }
  }
}

/** Adds the distance from `point` to each column of `points` to its entry of `sums`, and returns their total. */
export function distanceSums(points: usize, dims: usize, bytes: usize, stride: usize, point: usize, sums: usize): f64 {
  let total = f64x2.splat(0);
  const pointEnd = point + 8 * dims;
  for (let j: usize = 0; j < bytes; j += 16) {
    let square = f64x2.splat(0);
    // For an odd last column the second lane reads past the end, into the heap's padding, and is dropped.
    for (let from = point, at = points + j; from < pointEnd; from += 8, at += stride) {
      const gap = f64x2.sub(v128.load(at), v128.load64_splat(from));
      square = addProduct(square, gap, gap);
    }
    const distance = f64x2.sqrt(square);
    if (j + 16 > bytes) {
      const last = f64x2.extract_lane(distance, 0);
      store<f64>(sums + j, load<f64>(sums + j) + last);
      return lanes(total) + last;
    }
    v128.store(sums + j, f64x2.add(v128.load(sums + j), distance));
    total = f64x2.add(total, distance);
  }
  return lanes(total);
}
