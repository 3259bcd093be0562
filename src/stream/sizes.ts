/** The sizes of a pass, in stored cells. They change results by rounding at most, and tests lower them. */
export const SIZES = {
  /** A chunk. It stays in the processor's cache while the steps work on it. */
  chunk: 2 ** 18,
  /** A block whose moments are taken together, and the largest one, which pays for the products of many columns. */
  block: 2_500_000,
  largestBlock: 2 ** 24,
  /** Up to this many reach an estimator as rows, even from disk. */
  loaded: 2 ** 22,
  /** Sparse rows in memory that steps have changed are not gathered beyond this many, if moments will do. */
  copied: 2 ** 25,
};
