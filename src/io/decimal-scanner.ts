const PLUS = 0x2b;
const MINUS = 0x2d;
const ZERO = 0x30;
const NINE = 0x39;
const UPPER_E = 0x45;
const LOWER_E = 0x65;

/** Every power of ten that a double holds exactly. */
const POWERS_OF_TEN = Float64Array.from({ length: 23 }, (_, power) => Number(`1e${power}`));

/** Reads decimal numbers in place, with no string for each. The result is the same double as `Number` gives. */
export class DecimalScanner {
  /** Where the last scan stopped. */
  end = 0;
  private readonly markCode: number;

  constructor(private readonly mark: string = '.') {
    this.markCode = mark.charCodeAt(0);
  }

  /** The number that begins at `start`, or NaN if none does. */
  scan(text: string, start: number): number {
    const { length } = text;
    const sign = start < length ? text.charCodeAt(start) : 0;
    const first = sign === MINUS || sign === PLUS ? start + 1 : start;
    let at = first;
    let digits = 0;
    let markAt = -1;
    let code = 0;
    for (; at < length; at++) {
      code = text.charCodeAt(at);
      if (code >= ZERO && code <= NINE) digits = digits * 10 + (code - ZERO);
      else if (code === this.markCode && markAt < 0) markAt = at;
      else break;
    }
    this.end = at;
    if (at - first === (markAt < 0 ? 0 : 1)) return NaN;
    let power = markAt < 0 ? 0 : markAt + 1 - at;
    if (code === LOWER_E || code === UPPER_E) power += this.scanExponent(text, at);

    // Clinger's fast path: with both operands exact, the one rounding of the product or quotient is the right one.
    if (digits <= Number.MAX_SAFE_INTEGER && power >= -22 && power <= 22) {
      const size = power < 0 ? digits / POWERS_OF_TEN[-power] : digits * POWERS_OF_TEN[power];
      return sign === MINUS ? -size : size;
    }
    const spelling = text.slice(start, this.end);
    return Number(this.mark === '.' ? spelling : spelling.replace(this.mark, '.'));
  }

  /** The number that is the whole of `text`, or NaN. */
  parse(text: string): number {
    const value = this.scan(text, 0);
    return this.end === text.length ? value : NaN;
  }

  /** An "e" without digits is not part of the number, and leaves `end` before it. */
  private scanExponent(text: string, letterAt: number): number {
    const sign = text.charCodeAt(letterAt + 1);
    let exponent = 0;
    for (let at = letterAt + (sign === MINUS || sign === PLUS ? 2 : 1); at < text.length; at++) {
      const code = text.charCodeAt(at);
      if (code < ZERO || code > NINE) break;
      exponent = exponent * 10 + (code - ZERO);
      this.end = at + 1;
    }
    return sign === MINUS ? -exponent : exponent;
  }
}
