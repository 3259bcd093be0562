import { ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';

/** One thing for the target, and one for the background. */
export type Both<T> = readonly [T, T];

/** One thing for the target, and one for each background. Only UCA has more than one. */
export type Sets<T> = readonly [T, T, ...T[]];

/** How messages call the two sets. */
const SET_LABELS: Both<string> = ['target', 'background'];

/** How messages call set `side` of `count`. Several backgrounds count from 0. */
export function labelOf(side: number, count: number = side + 1): string {
  return side > 0 && count > 2 ? `background ${side - 1}` : SET_LABELS[side];
}

/** `change` applied to each of the two. */
export function mapBoth<T, R>(both: Sets<T>, change: (one: T, side: number) => R): Both<R> {
  return [change(both[0], 0), change(both[1], 1)];
}

/** `change` applied to each set. */
export function mapSets<T, R>(sets: Sets<T>, change: (one: T, side: number) => R): Sets<R> {
  return sets.map((one, side) => change(one, side)) as unknown as Sets<R>;
}

/** `work` done for each set in turn. */
export function* eachSet<T, R, Request>(
  sets: Sets<T>,
  work: (one: T, side: number) => Generator<Request, R, unknown>,
): Generator<Request, Sets<R>, unknown> {
  const results: R[] = [];
  for (const [side, one] of sets.entries()) results.push(yield* work(one, side));
  return results as unknown as Sets<R>;
}

/** Throws unless a set has enough rows: by default, the two that a variance needs. */
export function requireRows(count: number, label: string, least: number = 2): void {
  if (count >= least) return;
  throw new ValidationError(`${label} has ${plural(count, 'row')}, and a fit needs at least ${plural(least, 'row')}.`);
}
