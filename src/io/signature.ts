// What the first bytes of a file, or its first lines, show it to be.
import { ValidationError } from '../core/errors.js';
import { fieldsOf, latin1 } from './binary/bytes.js';

/** The binary containers that `readData` opens. */
export type Container = 'npy' | 'zip' | 'mat' | 'hdf5';

/** A stream is judged by this much, however it arrives: the header of a MAT-file. */
const SIGNATURE_BYTES = 128;

interface Signature {
  /** Is tried on the first bytes, with one character for each. */
  pattern: Pick<RegExp, 'test'>;
  /** Completes "This is". */
  is: string;
  /** Where there is none, no reader takes the file. */
  container?: Container;
}

const R_EXPORT =
  'In R, get the matrix x with readRDS() or load(), and export it with write.csv(x, "data.csv"), or if it is sparse ' +
  'with Matrix::writeMM(x, "data.mtx")';

/** Level 4 has no signature. It opens with a type, two sizes, a flag for complex numbers, and the length of a name. */
function isLevel4(start: string): boolean {
  if (start.length < 22) return false;
  const fields = fieldsOf(Uint8Array.from(start.slice(0, 20), (character) => character.charCodeAt(0)));
  return [true, false].some((isLittleEndian) => {
    const [type, isComplex, nameLength] = [0, 12, 16].map((at) => fields.getUint32(at, isLittleEndian));
    return type <= 1052 && isComplex <= 1 && nameLength >= 2 && nameLength <= 64 && start[19 + nameLength] === '\0';
  });
}

/** Octave's text may have been saved again by an editor, with a byte-order mark or as UTF-16. */
function isOctave(start: string): boolean {
  const ascii = start.replace(/[\0\x80-\xff]/g, '');
  return /^(# Created by Octave \d|# name: \w+\s+# type: |Octave-1-[LB])/.test(ascii);
}

/* eslint-disable no-control-regex -- the patterns are of bytes */
const SIGNATURES: readonly Signature[] = [
  { pattern: /^\x93NUMPY/, container: 'npy', is: 'a NumPy array. Use readData' },
  {
    pattern: /^PK(\x03\x04|\x05\x06)/,
    container: 'zip',
    is: 'an Excel workbook, a NumPy .npz or another zip archive. Use readData, or unpack it',
  },
  {
    // HDF5 may follow a block of the writer's own, as in MATLAB's version 7.3.
    pattern: /^(|.{512}|.{1024}|.{2048}|.{4096})\x89HDF\r\n\x1a\n/s,
    container: 'hdf5',
    is: 'an HDF5 file. Use readData, which reads .h5ad and 10x .h5 files',
  },
  {
    pattern: /^(MATLAB \d\.\d MAT-file|.{124}(\0\x01IM|\x01\0MI))/s,
    container: 'mat',
    is: 'a MATLAB file. Use readData',
  },
  { pattern: { test: isLevel4 }, is: 'a level 4 MAT-file, which is not supported. Save it with -v7' },
  {
    pattern: { test: isOctave },
    is: "Octave's own format, which is not supported. In Octave, load it and write a MAT-file with: save -v7 data.mat",
  },
  {
    // An .rda has a line of its own before what an .rds holds: XDR, native bytes, or ASCII.
    pattern: /^(RD[XBA][23]\n|X\n\0\0\0[\x02\x03]|B\n[\x02\x03]\0\0\0|A\r?\n[23]\r?\n\d{6}\r?\n(131840|197888)\r?\n)/,
    is: `an .rds or .rda file of R, which is not supported. ${R_EXPORT}`,
  },
  {
    pattern: /^(BZh\d1A|\xfd7zX|\x28\xb5\x2f\xfd)/,
    is: `compressed with bzip2, xz or zstd. Unpack it, or use gzip. It may also be an .rds or .rda file. ${R_EXPORT}`,
  },
  { pattern: /^\x80[\x02-\x05]/, is: 'a Python pickle, which is never loaded. Save the array with np.save' },
  { pattern: /^\xd0\xcf\x11\xe0/, is: 'an old .xls workbook, or one with a password. Save it as .xlsx, without one' },
  { pattern: /^PAR1\x15/, is: 'a Parquet file. Export it as CSV, or pass an Arrow table to the estimator' },
  { pattern: /^(\xff\xfe\0\0|\0\0\xfe\xff)/, is: 'UTF-32 text. Save it as UTF-8' },
];
/* eslint-enable no-control-regex */

const MARKED_ENCODINGS: readonly (readonly [RegExp, string])[] = [
  [/^\xef\xbb\xbf/, 'utf-8'],
  // Without a byte-order mark, UTF-16 shows by the zero half of each Latin letter.
  [/^(\xff\xfe|.\0.\0)/s, 'utf-16le'],
  [/^(\xfe\xff|\0.\0)/s, 'utf-16be'],
];

const signatureOf = (start: string): Signature | undefined => SIGNATURES.find(({ pattern }) => pattern.test(start));
const refusal = (is: string): ValidationError => new ValidationError(`This is ${is}.`);

/** Whether a stream that starts with `bytes` is gzip. */
export function isGzip(bytes: Uint8Array): boolean {
  return bytes[0] === 0x1f && bytes[1] === 0x8b;
}

/** The container that the start of a file shows, if any. Throws where it shows a format that is not supported. */
export function containerOf(start: Uint8Array): Container | undefined {
  const signature = signatureOf(latin1(start));
  if (signature && !signature.container) throw refusal(signature.is);
  return signature?.container;
}

/** The encoding that the first bytes of a stream show, if any. Throws where they show that it is no table of text. */
export function markedEncoding(bytes: Uint8Array): string | undefined {
  const start = latin1(bytes.subarray(0, SIGNATURE_BYTES));
  const signature = signatureOf(start);
  if (signature) throw refusal(signature.is);
  return MARKED_ENCODINGS.find(([pattern]) => pattern.test(start))?.[1];
}

const MARKET_BANNER = /^%%?MatrixMarket\b/i;

/** Whether the start of a file, in UTF-8 or UTF-16, is that of Matrix Market. */
export function isMarket(start: Uint8Array): boolean {
  return MARKET_BANNER.test(new TextDecoder(markedEncoding(start)).decode(start).trimStart());
}

const JSON_VALUE = String.raw`(-?\d[\d.e+-]*|null|true|false|NaN|-?Infinity)`;
/** Not "[Header]", "[Na],[K]" or "[0,10)", which may open a table. */
const JSON_START = new RegExp(
  String.raw`^(\{\s*($|["}])|\[\s*($|[[{"\]]|${JSON_VALUE}\s*(,\s*($|["[{]|${JSON_VALUE}\s*(,|\],?$|$))|\]$|$)))`,
  'i',
);

const OTHER_TEXTS: readonly (readonly [RegExp, string])[] = [
  [MARKET_BANNER, 'a Matrix Market file. Use readMatrixMarket or readData'],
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
  if (format) throw refusal(format[1]);
}

/** Holds back the start of a stream until it is long enough to have a signature. */
export class Lookahead {
  private held: Uint8Array | null = new Uint8Array();

  /** The bytes that may go on now, or null while too few have come. */
  pass(bytes: Uint8Array, isLast: boolean): Uint8Array | null {
    if (this.held === null) return bytes;
    const start = this.held.length === 0 ? bytes : Uint8Array.from([...this.held, ...bytes]);
    this.held = start.length < SIGNATURE_BYTES && !isLast && !isGzip(start) ? start : null;
    return this.held === null ? start : null;
  }
}
