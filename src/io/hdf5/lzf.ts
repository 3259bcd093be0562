// h5py's LZF filter, one of anndata's two, which h5wasm lacks.

/** LZF can't shrink anything further than this: 264 bytes to three. */
const MAX_EXPANSION = 88;

/** LZF is runs of literal bytes, and copies of what came before. Undefined unless `packed` makes exactly `length` bytes. */
export function expand(packed: Uint8Array, length: number): Uint8Array | undefined {
  if (length > MAX_EXPANSION * packed.length) return undefined;
  const plain = new Uint8Array(length);
  let [from, to] = [0, 0];
  while (from < packed.length && to < length) {
    const control = packed[from++];
    if (control < 32) {
      for (let left = control; left >= 0; left--) plain[to++] = packed[from++];
      continue;
    }
    const count = 2 + (control >> 5 === 7 ? 7 + packed[from++] : control >> 5);
    const back = 1 + ((control & 31) << 8) + packed[from++];
    if (back > to) return undefined;
    for (const end = to + count; to < end; to++) plain[to] = plain[to - back];
  }
  return from === packed.length && to === length ? plain : undefined;
}
