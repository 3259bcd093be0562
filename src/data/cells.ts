import { describeValue, ValidationError } from '../core/errors.js';

/** Sums of squares of larger numbers could overflow. */
export const LARGEST_CELL = 1e140;

/** Cells read between two pauses. */
export const CELLS_PER_PAUSE = 2 ** 19;

/** What is being read. */
export interface Reading {
  /** How messages call the input: "target", "background" or "X". */
  label: string;
  /** Whether NaN, null and undefined pass, as NaN. */
  allowMissing: boolean;
  names: readonly string[] | null;
}

/** "column 2", with its name where it has one. */
export function describeColumn(names: readonly string[] | null, j: number): string {
  return names ? `column ${j} (${describeValue(names[j])})` : `column ${j}`;
}

/** A cell as a number, or an error that names it. Nothing is coerced but a BigInt. */
export function readCell(value: unknown, i: number, j: number, reading: Reading): number {
  const number = typeof value === 'bigint' ? Number(value) : value;
  if (typeof number === 'number' && Math.abs(number) <= LARGEST_CELL) return number;
  const isMissing = value === null || value === undefined || Number.isNaN(value);
  if (isMissing && reading.allowMissing) return NaN;

  let advice = 'Convert it to a number, drop the column, or make it NaN and fill it with SimpleImputer.';
  if (isMissing) advice = 'Fill missing values first, for example with SimpleImputer in a Pipeline.';
  else if (Number.isFinite(number)) advice = `Values beyond ±${LARGEST_CELL} overflow when squared: rescale the data.`;
  else if (typeof number === 'number') advice = 'Drop the row, or make it NaN and fill it with SimpleImputer.';
  const place = `row ${i}, ${describeColumn(reading.names, j)}, counting from 0`;
  throw new ValidationError(`${reading.label} has ${describeValue(value)} at ${place}. ${advice}`);
}

/** Whether `value` is a Float64Array, from this realm or another. */
export function isFloat64Array(value: unknown): value is Float64Array {
  return ArrayBuffer.isView(value) && (value as Float64Array)[Symbol.toStringTag] === 'Float64Array';
}
