import { describeValue, ValidationError } from '../../core/errors.js';
import { formatCount, plural } from '../../core/format.js';
import { requireMemory } from '../../core/limits.js';
import { oneOf, requireValue } from '../../core/options.js';
import { requireWithinLimits } from '../matrix-limits.js';
import { BYTES_PER_ENTRY } from './triplets.js';

/** What the first line of a Matrix Market file says. */
export interface Banner {
  format: 'coordinate' | 'array';
  field: 'real' | 'double' | 'integer' | 'unsigned-integer' | 'pattern';
  symmetry: 'general' | 'symmetric' | 'skew-symmetric';
}

/** What the banner and the line of sizes say. */
export interface MarketHeader extends Banner {
  rows: number;
  cols: number;
  /** The lines of entries to come. */
  entries: number;
  /** The most entries that they can stand for, with their mirror images. */
  stored: number;
}

/** Reads the banner. */
export function parseBanner(text: string, line: number): Banner {
  const [mark, object, format, field, symmetry] = text.trim().toLowerCase().split(/\s+/, 5);
  if (!/^%%?matrixmarket$/.test(mark)) {
    throw new ValidationError(
      `Line ${line} should start with "%%MatrixMarket", and is ${describeValue(text)}. For a delimited file, use readTable.`,
    );
  }
  const fields = ['real', 'double', 'integer', 'unsigned-integer', ...(format === 'array' ? [] : ['pattern'])];
  requireValue(`Line ${line}: the object`, object, oneOf('matrix'));
  requireValue(`Line ${line}: the format`, format, oneOf('coordinate', 'array'));
  requireValue(`Line ${line}: the field`, field, oneOf(...fields));
  requireValue(`Line ${line}: the symmetry`, symmetry, oneOf('general', 'symmetric', 'skew-symmetric'));
  return { format, field, symmetry } as Banner;
}

/** Reads the line of sizes, and refuses those that cannot be true or cannot fit, before anything is allocated. */
export function parseSizes(banner: Banner, text: string, line: number): MarketHeader {
  const { format, symmetry } = banner;
  const words = text.trim().split(/\s+/, 4);
  const expected = format === 'array' ? ['rows', 'columns'] : ['rows', 'columns', 'entries'];
  if (words.length !== expected.length || !words.every((word) => /^\d+$/.test(word))) {
    throw new ValidationError(
      `Line ${line} should be "${expected.join(' ')}" in whole numbers, and is ${describeValue(text)}.`,
    );
  }
  const [rows, cols, listed] = words.map(Number);
  const triangle = (rows * (symmetry === 'symmetric' ? rows + 1 : rows - 1)) / 2;
  const entries = listed ?? (symmetry === 'general' ? rows * cols : triangle);
  const stored = symmetry === 'general' ? entries : 2 * entries;

  const claim = `Line ${line} claims a ${formatCount(rows)} × ${formatCount(cols)} matrix with ${plural(entries, 'value')}`;
  const wayOut = 'If that is right, split the matrix; if not, the header is damaged.';
  requireWithinLimits(claim, [rows, cols], stored, wayOut);
  if (symmetry !== 'general' && rows !== cols) {
    throw new ValidationError(`${claim}, but a ${symmetry} matrix is square.`);
  }
  if (entries > rows * cols) throw new ValidationError(`${claim}, which is more than it has cells.`);
  requireMemory(BYTES_PER_ENTRY * stored + 4 * Math.max(rows, cols), `${claim}, which`, wayOut);
  return { ...banner, rows, cols, entries, stored };
}
