import { describeValue, ValidationError } from './errors.js';

/** What one option may hold. */
export interface Rule {
  /** Completes "must be …". */
  expected: string;
  accepts(value: unknown): boolean;
}

/** The constraints of an options object: one rule an option. */
export type Rules<Options> = { readonly [Name in keyof Options]-?: Rule };

/** True or false. */
export const flag: Rule = { expected: 'true or false', accepts: (value) => typeof value === 'boolean' };

/** Any string. */
export const text: Rule = { expected: 'a string', accepts: (value) => typeof value === 'string' };

/** Any function. */
export const callback: Rule = { expected: 'a function', accepts: (value) => typeof value === 'function' };

/** A whole number from `least` to `most`. */
export function integer(least: number, most: number = Number.MAX_SAFE_INTEGER): Rule {
  const range = most === Number.MAX_SAFE_INTEGER ? `of at least ${least}` : `from ${least} to ${most}`;
  return {
    expected: `an integer ${range}`,
    accepts: (value) => Number.isInteger(value) && (value as number) >= least && (value as number) <= most,
  };
}

/** A finite number that passes `test`; `range` says the same in words. */
export function real(range: string, test: (value: number) => boolean): Rule {
  return { expected: `a number ${range}`, accepts: (value) => Number.isFinite(value) && test(value as number) };
}

/** One of the given values. */
export function oneOf(...choices: readonly (string | number | boolean | null)[]): Rule {
  return {
    expected: `${choices.length > 1 ? 'one of ' : ''}${choices.map(describeValue).join(', ')}`,
    accepts: (value) => choices.includes(value as string),
  };
}

/** Whatever one of the rules accepts. */
export function either(...rules: Rule[]): Rule {
  return {
    expected: rules.map((rule) => rule.expected).join(', or '),
    accepts: (value) => rules.some((rule) => rule.accepts(value)),
  };
}

/** What `rule` accepts, or null. */
export function nullable(rule: Rule): Rule {
  return either(oneOf(null), rule);
}

/** Whether `value` is an array or a typed array. */
export function isList(value: unknown): value is ArrayLike<unknown> & Iterable<unknown> {
  return Array.isArray(value) || (ArrayBuffer.isView(value) && 'length' in value);
}

/** An array or typed array whose entries all pass `rule`, of at least `least` entries. */
export function listOf(rule: Rule, least: number = 1): Rule {
  return {
    expected: `a ${least > 0 ? 'non-empty ' : ''}list, each entry ${rule.expected}`,
    accepts: (value) =>
      isList(value) && value.length >= least && Array.from(value).every((entry) => rule.accepts(entry)),
  };
}

/** Throws unless `value` passes `rule`; `name` is how the message calls it. */
export function requireValue(name: string, value: unknown, rule: Rule): void {
  if (rule.accepts(value)) return;
  // In a list that is otherwise right, the entry at fault is the one that fails on its own.
  const passes = isList(value) ? Array.from(value, (entry) => rule.accepts([entry])) : [];
  const at = passes.includes(true) ? passes.indexOf(false) : -1;
  const found = at < 0 ? `got ${describeValue(value)}` : `entry ${at} is ${describeValue((value as unknown[])[at])}`;
  throw new ValidationError(`${name} must be ${rule.expected}; ${found}.`);
}

function editDistance(a: string, b: string): number {
  let previous = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 0; i < a.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < b.length; j++) {
      row.push(Math.min(row[j] + 1, previous[j + 1] + 1, previous[j] + (a[i] === b[j] ? 0 : 1)));
    }
    previous = row;
  }
  return previous[b.length];
}

const fold = (name: string): string =>
  name
    .slice(0, 64)
    .toLowerCase()
    .replace(/[_.\s-]/g, '');

/** What `advice` has for a name, however that is spelled. */
function adviceOn(unknown: string, advice: Readonly<Record<string, string>>): string | undefined {
  return Object.entries(advice).find(([name]) => fold(name) === fold(unknown))?.[1];
}

/** The option that a name stands for, in another spelling or in another package; or a sentence, where we have none. */
export function translateOption(
  unknown: string,
  names: string[],
  advice: Readonly<Record<string, string>> = {},
): string | undefined {
  return names.find((name) => fold(name) === fold(unknown)) ?? adviceOn(unknown, advice);
}

function adviceFor(unknown: string, names: string[], advice: Readonly<Record<string, string>>): string {
  const foreign = adviceOn(unknown, advice);
  if (foreign !== undefined) return names.includes(foreign) ? `Use "${foreign}".` : foreign;
  const distances = names.map((name) => editDistance(fold(name), fold(unknown)));
  const nearest = Math.min(...distances);
  if (nearest <= Math.max(1, unknown.length / 3)) return `Did you mean "${names[distances.indexOf(nearest)]}"?`;
  return names.length > 0 ? `The options are ${names.join(', ')}.` : 'It takes none.';
}

/**
 * Checks an options object against its rules, and returns a copy with lists copied and undefined entries left out.
 * `advice` maps names from other packages to our option, or to a sentence where we have none.
 */
export function checkOptions<Options extends object>(
  owner: string,
  options: Options | undefined,
  rules: Rules<Options>,
  advice: Readonly<Record<string, string>> = {},
): Options {
  if (options !== undefined && (typeof options !== 'object' || options === null || isList(options))) {
    throw new ValidationError(`${owner} takes its options as an object; got ${describeValue(options)}.`);
  }
  const checked: Record<string, unknown> = {};
  for (const [name, value] of Object.entries(options ?? {})) {
    if (!Object.hasOwn(rules, name)) {
      throw new ValidationError(
        `${owner} has no option ${describeValue(name)}. ${adviceFor(name, Object.keys(rules), advice)}`,
      );
    }
    if (value === undefined) continue;
    requireValue(`${owner}: ${name}`, value, rules[name as keyof Options]);
    checked[name] = isList(value) ? Array.from(value) : value;
  }
  return checked as Options;
}
