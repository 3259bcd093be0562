// The Arrow types whose values are not the numbers that they seem.
import { ValidationError } from '../core/errors.js';
import { describeColumn } from './cells.js';

/** A column's type, in apache-arrow and in flechette. */
export interface ArrowType {
  typeId?: number;
  /** A decimal's digits after the point. */
  scale?: number;
  /** The type of a dictionary's values. */
  dictionary?: ArrowType;
}

/** What turns a column's value into a cell. */
export type Decoder = (value: unknown) => unknown;

// The ids are those of Arrow's Schema.fbs.
const DECIMAL = 7;
/** These come out as counts of some unit of time, and would swamp a fit. */
const TEMPORAL: Record<number, string> = { 8: 'Date', 9: 'Time', 10: 'Timestamp', 11: 'Interval', 18: 'Duration' };

/** A two's complement integer, from its 32-bit words with the lowest first. */
function fromWords(words: Uint32Array): bigint {
  let bits = 0n;
  for (let k = words.length - 1; k >= 0; k--) bits = (bits << 32n) | BigInt(words[k]);
  return BigInt.asIntN(32 * words.length, bits);
}

function decimal(scale: number): Decoder {
  return (value) => {
    const digits = ArrayBuffer.isView(value) ? fromWords(value as Uint32Array) : value;
    // Parsing rounds once, where a division would round twice. flechette's numbers are scaled already.
    return typeof digits === 'bigint' ? Number(`${digits}e${-scale}`) : digits;
  };
}

/** A decoder for each column. Throws at one of dates or times. */
export function arrowDecoders(types: (ArrowType | undefined)[], names: readonly string[], label: string): Decoder[] {
  return types.map((type, j) => {
    const { typeId = 0, scale = 0 } = type?.dictionary ?? type ?? {};
    if (typeId in TEMPORAL) {
      throw new ValidationError(
        `${label} has the Arrow type ${TEMPORAL[typeId]} in ${describeColumn(names, j)}, counting from 0. ` +
          'Convert it to a number, or drop the column.',
      );
    }
    return typeId === DECIMAL ? decimal(scale) : (value) => value;
  });
}
