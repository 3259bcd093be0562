import { ValidationError } from '../core/errors.js';

const SIGNATURE_BYTES = 16;

const OTHER_FORMATS: readonly (readonly [RegExp, string])[] = [
  [/^504b0304/, 'an Excel workbook, a NumPy .npz or another zip archive. Use readData, or unpack it'],
  [/^d0cf11e0/, 'an old Excel workbook. Save it as CSV, or as .xlsx for readData'],
  [/^89484446/, 'an HDF5 file. Use readData, which reads .h5ad and 10x .h5 files'],
  [/^934e554d5059/, 'a NumPy array. Use readData'],
  // "MATLAB 5.0 MAT-file", or 7.3.
  [/^4d41544c414220..2e..204d41542d/, 'a MATLAB file. Use readData'],
  [/^5041523115/, 'a Parquet file. Export it as CSV, or pass an Arrow table to the estimator'],
  [/^(580a0000|524458330a)/, "R's binary data. Export it as CSV or Matrix Market"],
  [/^(425a683.3141|fd377a58|28b52ffd)/, 'compressed with bzip2, xz or zstd. Unpack it, or use gzip'],
  [/^(fffe0000|0000feff)/, 'UTF-32 text. Save it as UTF-8'],
];

const MARKED_ENCODINGS: readonly (readonly [RegExp, string])[] = [
  [/^efbbbf/, 'utf-8'],
  // Without a byte-order mark, UTF-16 shows by the zero half of each Latin letter.
  [/^(fffe|..00..00)/, 'utf-16le'],
  [/^(feff|00..00)/, 'utf-16be'],
];

function signatureOf(bytes: Uint8Array): string {
  return Array.from(bytes.subarray(0, SIGNATURE_BYTES), (byte) => byte.toString(16).padStart(2, '0')).join('');
}

/** Whether a stream that starts with `bytes` is gzip. */
export function isGzip(bytes: Uint8Array): boolean {
  return signatureOf(bytes).startsWith('1f8b');
}

/** The encoding that the first bytes of a stream show, if any. Throws where they show that it is not text. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const signature = signatureOf(bytes);
  const format = OTHER_FORMATS.find(([pattern]) => pattern.test(signature));
  if (format) throw new ValidationError(`This is ${format[1]}.`);
  return MARKED_ENCODINGS.find(([pattern]) => pattern.test(signature))?.[1];
}

const JSON_VALUE = String.raw`(-?\d[\d.e+-]*|null|true|false|NaN|-?Infinity)`;
/** Not "[Header]", "[Na],[K]" or "[0,10)", which may open a table. */
const JSON_START = new RegExp(
  String.raw`^(\{\s*($|["}])|\[\s*($|[[{"\]]|${JSON_VALUE}\s*(,\s*($|["[{]|${JSON_VALUE}\s*(,|\],?$|$))|\]$|$)))`,
  'i',
);

const OTHER_TEXTS: readonly (readonly [RegExp, string])[] = [
  [/^%%?MatrixMarket\b/i, 'a Matrix Market file. Use readMatrixMarket or readData'],
  [/^<(\?xml|!doctype|html)\b/i, 'an HTML or XML document, not a table. If it was downloaded, check the address'],
  [/^\^(DATABASE|SERIES|DATASET|PLATFORM|SAMPLE) = /, 'a GEO SOFT file. Download the series matrix instead'],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer. Fetch the file with git lfs pull'],
];

/** Throws if the first two lines that are not blank show text of another format than delimited cells. */
export function refuseOtherText(firstLine: string, secondLine?: string): void {
  const first = firstLine.trim();
  // An instrument may put one line of JSON above its table.
  const isTitle = /[\]}]$/.test(first) && secondLine !== undefined && !/^\s*[,[\]{}]/.test(secondLine);
  if (JSON_START.test(first) && !isTitle) {
    throw new ValidationError(
      'This is JSON, not delimited text. Parse it with JSON.parse: the estimators take arrays of rows or of records.',
    );
  }
  const format = OTHER_TEXTS.find(([pattern]) => pattern.test(first));
  if (format) throw new ValidationError(`This is ${format[1]}.`);
}

/** Holds back the start of a stream until it is long enough to have a signature. */
export class Lookahead {
  private held: Uint8Array | null = new Uint8Array();

  /** The bytes that may go on now, or null while too few have come. */
  pass(bytes: Uint8Array, isLast: boolean): Uint8Array | null {
    if (this.held === null) return bytes;
    const start = this.held.length === 0 ? bytes : Uint8Array.from([...this.held, ...bytes]);
    this.held = start.length < SIGNATURE_BYTES && !isLast ? start : null;
    return this.held === null ? start : null;
  }
}
