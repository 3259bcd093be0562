// What the two kinds of MAT-file share.
import { describeValue, ValidationError } from '../../core/errors.js';
import { choose } from '../choose.js';
import type { Stored } from '../labelled.js';

/** Structs are followed this deep. */
export const MAX_DEPTH = 16;

/** A variable, or a field of a struct, which is named `struct.field`. */
export interface Variable {
  name: string;
  /** What it is, to complete "… is", where that is no array of real numbers. */
  other?: string;
  read(): Stored;
}

/** A variable that can't be read as a matrix. */
export function unreadable(name: string, other: string): Variable {
  const read = (): never => {
    throw new ValidationError(
      `${describeValue(name)} is ${other}, not a matrix of real numbers. Save one from MATLAB, as table2array or cell2mat gives.`,
    );
  };
  return { name, other, read };
}

/** Reads the variable that `key` names, or the only numeric one. A key that names a struct narrows the choice to it. */
export function readVariable(variables: readonly Variable[], key: string | undefined): Stored {
  const isNumeric = ({ other }: Variable): boolean => other === undefined;
  const fields = key === undefined ? [] : variables.filter(({ name }) => name.startsWith(`${key}.`));
  const chosen =
    fields.length > 0 ? choose(fields, undefined, 'field', isNumeric) : choose(variables, key, 'variable', isNumeric);
  return chosen.read();
}
