/** Chris Wellons's "lowbias32" integer hash. */
function mix(x: number): number {
  x = Math.imul(x ^ (x >>> 16), 0x7feb352d);
  x = Math.imul(x ^ (x >>> 15), 0x846ca68b);
  return x ^ (x >>> 16);
}

/** Seeded random numbers (xoshiro128**, Blackman and Vigna). Each `stream` of one seed is independent. */
export class Random {
  private readonly state: Int32Array;

  constructor(seed: number, stream: number = 0) {
    const key = mix(seed ^ mix(Math.floor(seed / 2 ** 32)));
    this.state = Int32Array.from([1, 2, 3, 4], (i) => mix(mix(key + Math.imul(i, 0x9e3779b9)) + mix(4 * stream + i)));
  }

  private bits(): number {
    const s = this.state;
    const scaled = Math.imul(s[1], 5);
    const s2 = s[2] ^ s[0];
    const s3 = s[3] ^ s[1];
    s[2] = s2 ^ (s[1] << 9);
    s[1] ^= s2;
    s[0] ^= s3;
    s[3] = (s3 << 11) | (s3 >>> 21);
    return Math.imul((scaled << 7) | (scaled >>> 25), 9);
  }

  /** Uniform in (0, 1). */
  uniform(): number {
    return (this.bits() + 2147483648.5) * 2.3283064365386963e-10;
  }

  /** Uniform on 0 … `count` − 1. */
  below(count: number): number {
    return (this.uniform() * count) | 0;
  }

  /** Standard normal, by Box and Muller. */
  normal(): number {
    return Math.sqrt(-2 * Math.log(this.uniform())) * Math.cos(2 * Math.PI * this.uniform());
  }

  /** Permutes `values` in place, by Fisher and Yates. */
  shuffle(values: Float64Array): Float64Array {
    for (let i = values.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      const held = values[i];
      values[i] = values[j];
      values[j] = held;
    }
    return values;
  }
}
