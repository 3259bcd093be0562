/** Thrown for bad data, bad options, a damaged file, or a job that is too large. The message names the cause. */
export class ValidationError extends Error {
  /** Always `ValidationError`. */
  override readonly name = 'ValidationError';
}

/** Thrown when a fitted attribute is read, or a transform is asked for, before `fit`. */
export class NotFittedError extends Error {
  /** Always `NotFittedError`. */
  override readonly name = 'NotFittedError';
}

/** A short rendering of any value, for an error message. */
export function describeValue(value: unknown): string {
  if (typeof value === 'string') return JSON.stringify(value.length > 40 ? `${value.slice(0, 40)}…` : value);
  if (typeof value === 'function') return 'a function';
  if (typeof value !== 'object' || value === null) return String(value);
  if (!Array.isArray(value)) return `an object (${Object.prototype.toString.call(value).slice(8, -1)})`;
  const isShort = value.length <= 6 && !value.some(Array.isArray);
  return isShort ? `[${value.map(describeValue).join(', ')}]` : `an array of ${value.length} entries`;
}

/** The message of anything thrown, also of an error from another realm. */
export function messageOf(thrown: unknown): string {
  return String((thrown as Partial<Error> | null | undefined)?.message ?? thrown);
}

/** The refusal of data that doesn't vary where it must. A refit on rearranged rows can meet it by chance. @internal */
export class NoVariationError extends ValidationError {}
