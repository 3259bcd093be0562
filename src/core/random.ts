const BLOCK = 64;

/** Chris Wellons's "lowbias32" integer hash. */
function mix(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return x ^ (x >>> 16);
}

/** Seeded random numbers (xoshiro128**, Blackman and Vigna). Each `stream` of one seed is independent. */
export class Random {
  readonly state: Int32Array;
  private readonly block = new Float64Array(BLOCK);
  private used = BLOCK;

  constructor(seed: number, stream: number = 0) {
    const key = mix(seed ^ mix(Math.floor(seed / 2 ** 32)));
    this.state = Int32Array.from([1, 2, 3, 4], (i) => mix(mix(key + Math.imul(i, 0x9e3779b9)) + mix(4 * stream + i)));
  }

  /** Fills `out` with uniform draws from (0, 1). A block at a time keeps the state in registers. */
  fill(out: Float64Array): void {
    const { state } = this;
    // prettier-ignore
    let s0 = state[0], s1 = state[1], s2 = state[2], s3 = state[3];
    for (let i = 0; i < out.length; i++) {
      const scaled = Math.imul(s1, 5);
      out[i] = (Math.imul((scaled << 7) | (scaled >>> 25), 9) + 2147483648.5) * 2.3283064365386963e-10;
      const shifted = s1 << 9;
      s2 ^= s0;
      s3 ^= s1;
      s1 ^= s2;
      s0 ^= s3;
      s2 ^= shifted;
      s3 = (s3 << 11) | (s3 >>> 21);
    }
    state[0] = s0;
    state[1] = s1;
    state[2] = s2;
    state[3] = s3;
  }

  /** Uniform in (0, 1). */
  uniform(): number {
    if (this.used === BLOCK) {
      this.fill(this.block);
      this.used = 0;
    }
    return this.block[this.used++];
  }

  /** Uniform on 0 … `count` − 1. */
  below(count: number): number {
    return (this.uniform() * count) | 0;
  }

  /** Standard normal, by Box and Muller. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** 0 … `count` − 1 in a random order, by Fisher and Yates. */
  permutation(count: number): number[] {
    const values = Array.from({ length: count }, (_, i) => i);
    for (let i = values.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      const held = values[i];
      values[i] = values[j];
      values[j] = held;
    }
    return values;
  }
}
