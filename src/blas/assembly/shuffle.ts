/** `Blas.shuffleRows`. `state` is that of `Random`, whose generator this repeats. */
export function shuffleRows(a: usize, rows: usize, cols: usize, stride: usize, state: usize): void {
  // prettier-ignore
  let s0 = load<u32>(state), s1 = load<u32>(state, 4), s2 = load<u32>(state, 8), s3 = load<u32>(state, 12);
  for (let j: usize = 0; j < cols; j++) {
    const width = <f64>(j + 1) * 2.3283064365386963e-10;
    for (let row = a, end = a + rows * stride; row < end; row += stride) {
      // Adding 2⁵² moves the whole part to the lowest bits, faster than a conversion does.
      const drawn = floor((<f64>(<i32>(rotl<u32>(s1 * 5, 7) * 9)) + 2147483648.5) * width) + 4503599627370496;
      const other = row + 8 * <usize>reinterpret<u64>(drawn);
      const value = load<f64>(row + 8 * j);
      store<f64>(row + 8 * j, load<f64>(other));
      store<f64>(other, value);
      const shifted = s1 << 9;
      s2 ^= s0;
      s3 ^= s1;
      s1 ^= s2;
      s0 ^= s3;
      s2 ^= shifted;
      s3 = rotl<u32>(s3, 11);
    }
  }
  v128.store(state, i32x4(s0, s1, s2, s3));
}
