/** `Blas.screen`. A row of 16-bit integers takes `bytes`, a multiple of 32. */
export function screen(
  rows: usize,
  count: usize,
  bytes: usize,
  x: usize,
  inverseNorms: usize,
  safeUntil: usize,
  suspects: usize,
  path: f64,
  base: f64,
  reach: f64,
  unit: f64,
): i32 {
  // Both lists grow without a branch, which no predictor could follow.
  let end = suspects;
  for (let j: usize = 0; j < count; j++) {
    store<u32>(end, j);
    end += 4 * <usize>(load<f64>(safeUntil + 8 * j) <= path);
  }
  let kept = suspects;
  for (let next = suspects; next < end; next += 4) {
    const j = <usize>load<u32>(next);
    const row = rows + j * bytes;
    let s0 = i32x4.splat(0);
    let s1 = s0;
    let at: usize = 0;
    do {
      s0 = i32x4.add(s0, i32x4.dot_i16x8_s(v128.load(row + at), v128.load(x + at)));
      s1 = i32x4.add(s1, i32x4.dot_i16x8_s(v128.load(row + at, 16), v128.load(x + at, 16)));
      at += 32;
    } while (at < bytes);
    s0 = i32x4.add(s0, s1);
    s0 = i32x4.add(s0, i32x4.shuffle(s0, s0, 2, 3, 0, 1));
    const product = <f64>(i32x4.extract_lane(s0, 0) + i32x4.extract_lane(s0, 1));
    const bound = base + reach * load<f64>(inverseNorms + 8 * j) - unit * abs(product);
    store<f64>(safeUntil + 8 * j, bound);
    store<u32>(kept, j);
    kept += 4 * <usize>(bound <= path);
  }
  return <i32>((kept - suspects) >> 2);
}
