// What the two kinds of MAT-file share: a tree of values, and keys that are written as in MATLAB.
import { describeValue, ValidationError } from '../../core/errors.js';
import { formatCount } from '../../core/format.js';
import { countOf } from '../binary/numbers.js';
import { listNames } from '../choose.js';
import type { DataOptions } from '../data-options.js';
import type { Stored } from '../labelled.js';

/** The search for matrices stops here, since the links of an HDF5 file can make a tree without end. A key has no limit. */
const MOST_SEARCHED = { depth: 256, values: 50_000 };
const SUBSCRIPTS = /^(?:\{([\d, ]+)\}|\(([\d, ]+)\))/;

/**
 * A value of a MAT-file. The file itself is a struct of its variables. Within a variable, members must be asked for in
 * their order, each once, since a level 5 file can only be unpacked forward.
 */
export type Value =
  | { kind: 'numbers'; shape: readonly number[]; read(name: string, sampleAxes?: readonly number[]): Stored }
  | { kind: 'struct'; fields: readonly string[]; member(index: number): Value }
  | { kind: 'cell array' | 'struct array'; shape: readonly number[]; member(index: number): Value }
  /** `what` completes "… is". */
  | { kind: 'other'; what: string };

/** A value with the key that names it. That of the file is empty. */
interface Named {
  name: string;
  value: Value;
}

/** A value that can't be read as a matrix. */
export function unreadable(what: string): Value {
  return { kind: 'other', what };
}

function isArray(value: Value): value is Value & { kind: 'cell array' | 'struct array' } {
  return value.kind === 'cell array' || value.kind === 'struct array';
}

function memberOf({ name, value }: Named, index: number): Named {
  if (!('member' in value)) return { name, value };
  const step =
    value.kind === 'struct'
      ? `${name && '.'}${value.fields[index]}`
      : value.kind === 'cell array'
        ? `{${index + 1}}`
        : `(${index + 1})`;
  return { name: name + step, value: value.member(index) };
}

/** The values that end the branches of a tree. Cell and struct arrays are entered only if `entersArrays`. */
function leavesOf(root: Named, entersArrays: boolean): { leaves: Named[]; isComplete: boolean } {
  const leaves: Named[] = [];
  let remaining = MOST_SEARCHED.values;
  const visit = (named: Named, depth: number): void => {
    const { value } = named;
    const count = 'fields' in value ? value.fields.length : isArray(value) && entersArrays ? countOf(value) : 0;
    if (count === 0 || depth === MOST_SEARCHED.depth) leaves.push(named);
    else for (let i = 0; i < count && remaining-- > 0; i++) visit(memberOf(named, i), depth + 1);
  };
  visit(root, 0);
  return { leaves, isComplete: remaining >= 0 };
}

/** The numeric values, with matrices before single numbers, of which a struct array may have thousands. */
function numericAmong(leaves: readonly Named[]): Named[] {
  const having = (isScalar: boolean): Named[] =>
    leaves.filter(({ value }) => value.kind === 'numbers' && (countOf(value) === 1) === isScalar);
  return [...having(false), ...having(true)];
}

/** A sentence that lists the keys of the matrices in a tree. */
function adviceOn({ leaves, isComplete }: ReturnType<typeof leavesOf>): string {
  const numeric = numericAmong(leaves);
  const names = listNames((numeric.length > 0 ? numeric : leaves).map(({ name }) => name));
  const limit = isComplete ? '' : ` Only the first ${formatCount(MOST_SEARCHED.values)} values were looked at.`;
  return `${numeric.length > 0 ? 'Pass one of these as key' : 'There is no matrix of numbers among'}: ${names}.${limit}`;
}

/** The index, in MATLAB's order of storage, of subscripts such as "2" or "2,3". It is NaN outside the shape. */
function indexOf(subscripts: string, shape: readonly number[]): number {
  const numbers = subscripts.split(',').map(Number);
  // The last subscript runs through all the dimensions that are left.
  const extentOf = (k: number): number =>
    k < numbers.length - 1 ? (shape[k] ?? 1) : countOf({ shape: shape.slice(k) });
  return numbers.reduceRight((index, n, k) => (n >= 1 && n <= extentOf(k) ? index * extentOf(k) + n - 1 : NaN), 0);
}

/** The member that the start of `rest` names, and the number of characters that name it. */
function stepInto({ name, value }: Named, rest: string): [index: number, length: number] | undefined {
  if (value.kind === 'struct') {
    const steps = value.fields.map((field) => `${name && '.'}${field.normalize()}`);
    // SciPy lets a name hold any character, so the longest one that fits is meant.
    const [step] = steps
      .filter((one) => rest.startsWith(one) && /^[.({]?$/.test(rest.charAt(one.length)))
      .sort((a, b) => b.length - a.length);
    return step ? [steps.indexOf(step), step.length] : undefined;
  }
  const [step = '', inBraces, inParentheses] = SUBSCRIPTS.exec(rest) ?? [];
  const subscripts = value.kind === 'cell array' ? inBraces : inParentheses;
  const index = isArray(value) && subscripts ? indexOf(subscripts, value.shape) : NaN;
  return Number.isNaN(index) ? undefined : [index, step.length];
}

/** The value that a key names. */
function find(file: Named, key: string): Named {
  let named = file;
  for (let rest = key.normalize(); rest !== '';) {
    const step = stepInto(named, rest);
    // A single struct is also an array of one.
    const single = named.value.kind === 'struct' ? /^\(1(, *1)*\)/.exec(rest) : null;
    if (!step && !single) {
      throw new ValidationError(`There is no variable ${describeValue(key)}. ${adviceOn(leavesOf(named, true))}`);
    }
    if (step) named = memberOf(named, step[0]);
    rest = rest.slice(step?.[1] ?? single?.[0].length);
  }
  return named;
}

/** The only numeric value in a struct. A matrix outside all cell and struct arrays wins over those inside; a vector does not. */
function onlyMatrix(open: () => Named): Named {
  const outside = leavesOf(open(), false);
  const [first, second] = numericAmong(outside.leaves);
  const isMatrix =
    first?.value.kind === 'numbers' && first.value.shape.length === 2 && Math.min(...first.value.shape) > 1;
  if (isMatrix && !second && outside.isComplete) return first;
  const all = leavesOf(open(), true);
  const numeric = numericAmong(all.leaves);
  if (numeric.length === 1 && all.isComplete) return numeric[0];
  if (all.leaves.length === 1) return all.leaves[0];
  throw new ValidationError(`${numeric.length > 1 ? 'There is more than one variable. ' : ''}${adviceOn(all)}`);
}

/** Reads the value that `key` names, or the only numeric one. A key that names a struct narrows the choice to it. */
export function readVariable(file: Value & { kind: 'struct' }, { key = '', sampleAxes }: DataOptions): Stored {
  if (file.fields.length === 0) throw new ValidationError('The file has no variable.');
  const open = (): Named => find({ name: '', value: file }, key);
  const found = open();
  const named = found.value.kind === 'struct' ? onlyMatrix(open) : found;
  const { value } = named;
  const name = describeValue(named.name);
  if (value.kind === 'numbers') return value.read(name, sampleAxes);
  if (isArray(value) && named === found) {
    throw new ValidationError(`${name} is a ${value.kind}, not a matrix. ${adviceOn(leavesOf(named, true))}`);
  }
  throw new ValidationError(
    `${name} is ${'what' in value ? value.what : `a ${value.kind}`}, not a matrix of real numbers. ` +
      'Save one from MATLAB, as table2array or abs gives.',
  );
}
