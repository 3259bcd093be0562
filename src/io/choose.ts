import { describeValue, ValidationError } from '../core/errors.js';
import { formatCount } from '../core/format.js';

const MOST_LISTED = 40;

/** Names for a message: "a", "b". */
export function listNames(names: readonly string[]): string {
  const more = names.length > MOST_LISTED ? `, and ${formatCount(names.length - MOST_LISTED)} more` : '';
  return `${names
    .slice(0, MOST_LISTED)
    .map((name) => JSON.stringify(name.slice(0, 120)))
    .join(', ')}${more}`;
}

/**
 * The part of a file that `key` names, or without a key its only candidate. `noun` is what the format calls a part.
 * A key may also name a part that is no candidate, whose reader then says what is wrong with it.
 */
export function choose<Part extends { name: string }>(
  parts: readonly Part[],
  key: string | undefined,
  noun: string,
  isCandidate: (part: Part) => boolean = () => true,
): Part {
  if (parts.length === 0) throw new ValidationError(`The file has no ${noun}.`);
  const listOf = (some: readonly Part[]): string => listNames(some.map(({ name }) => name));
  if (key !== undefined) {
    const named = parts.find(({ name }) => name.normalize() === key.normalize());
    if (named) return named;
    throw new ValidationError(`There is no ${noun} ${describeValue(key)}. Pass one of these as key: ${listOf(parts)}.`);
  }
  const candidates = parts.length === 1 ? parts : parts.filter(isCandidate);
  if (candidates.length === 1) return candidates[0];
  if (candidates.length === 0) throw new ValidationError(`No ${noun} holds a matrix of numbers: ${listOf(parts)}.`);
  throw new ValidationError(`There is more than one ${noun}. Pass one of these as key: ${listOf(candidates)}.`);
}
