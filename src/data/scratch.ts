/**
 * Memory that serves one chunk after another, since fresh memory costs more than most work on it does. What it gives
 * always starts at the same place, so work that reads ahead of where it writes is done in place.
 */
export class Scratch {
  /** `spare` is the share of room that is taken beyond what is asked for. It starts with any memory given. */
  constructor(
    private readonly spare: number = 0,
    private doubles: Float64Array = new Float64Array(),
    private integers: Int32Array = new Int32Array(),
  ) {}

  values(length: number): Float64Array {
    if (this.doubles.length < length) this.doubles = new Float64Array(Math.ceil(length * (1 + this.spare)));
    return this.doubles.subarray(0, length);
  }

  indices(length: number): Int32Array {
    if (this.integers.length < length) this.integers = new Int32Array(Math.ceil(length * (1 + this.spare)));
    return this.integers.subarray(0, length);
  }
}
