// Whom each row came from.
import { describeValue, ValidationError } from '../core/errors.js';
import { plural } from '../core/format.js';
import { isList } from '../core/options.js';
import { labelOf, mapSets, type Sets } from './sets.js';

/** The subject of each row of one set. The number 7 and the string `'7'` are the same subject. */
export type SubjectIds = ArrayLike<string | number>;

/**
 * Whom each row came from: a donor, an animal, a trial. Give an id for each row (for UCA's list of backgrounds, a list
 * of such lists), or the name of an annotation that all the tables have. An id that is in both sets is one subject.
 */
export type Subjects =
  | string
  | {
      /** An id for each row of the target. */
      target: SubjectIds;
      /** An id for each row of the background, or such a list for each of several. */
      background: SubjectIds | readonly SubjectIds[];
    };

/** Each row's subject, as a place in `ids`. */
export interface RowSubjects {
  codes: Sets<Int32Array>;
  ids: (string | number)[];
}

/** How tables write a missing value. */
export const MISSING_CELL = /^(NA|NaN|nan|<NA>|#N\/A)$/;

function refuse(problem: string): never {
  throw new ValidationError(`subjects ${problem}`);
}

function annotationOf(input: unknown, name: string, label: string): ArrayLike<unknown> {
  const { annotations = {}, columns } = Object(input) as { annotations?: Record<string, string[]>; columns?: unknown };
  if (Object.hasOwn(Object(annotations), name) && isList(annotations[name])) return annotations[name];
  const names = Object.keys(Object(annotations)).map(describeValue);
  let advice = names.length > 0 ? `It has ${names.slice(0, 20).join(', ')}.` : 'Pass { target: ids, background: ids }.';
  if (Array.isArray(columns) && columns.includes(name)) {
    advice = `That column was read as a feature: read the table with annotations: [${describeValue(name)}].`;
  }
  return refuse(`is ${describeValue(name)}, but ${label} has no such annotation. ${advice}`);
}

function listsOf(given: unknown, inputs: Sets<unknown>): Sets<ArrayLike<unknown>> {
  if (typeof given === 'string') {
    return mapSets(inputs, (input, side) => annotationOf(input, given, labelOf(side, inputs.length)));
  }
  const { target, background } = Object(given) as Record<string, unknown>;
  if (!isList(target) || !isList(background)) {
    refuse(
      `must be { target, background }, with a list of ids for each, or the name of an annotation; got ${describeValue(given)}.`,
    );
  }
  const others = isList(background[0]) ? Array.from(background) : [background];
  if (others.length !== inputs.length - 1 || !others.every(isList)) {
    refuse(`needs a list of ids for each background: ${inputs.length - 1}, and not ${others.filter(isList).length}.`);
  }
  return [target, others[0], ...others.slice(1)];
}

/** The subjects that the option names for these inputs, numbered as they first appear. Null if it names none. */
export function readSubjects(given: unknown, inputs: Sets<unknown>): RowSubjects | null {
  if (given === undefined || given === null) return null;
  const [numbers, ids] = [new Map<string, number>(), [] as RowSubjects['ids']];
  const isId = (id: unknown): id is string | number =>
    typeof id === 'string'
      ? id.trim() !== '' && !(typeof given === 'string' && MISSING_CELL.test(id))
      : Number.isFinite(id) || typeof id === 'bigint';
  const codes = mapSets(listsOf(given, inputs), (list, side) =>
    Int32Array.from(list, (id, row) => {
      if (!isId(id)) {
        refuse(
          `has ${describeValue(id)} for ${labelOf(side, inputs.length)} row ${row}, counting from 0. Give every row a string or a number, or drop the row.`,
        );
      }
      const key = String(id);
      if (!numbers.has(key)) numbers.set(key, ids.push(id) - 1);
      return numbers.get(key) as number;
    }),
  );
  return { codes, ids };
}

/** Throws unless there is an id for each row of each set. */
export function requireSubjectRows(subjects: RowSubjects | null, sets: Sets<{ rows: number }>): void {
  subjects?.codes.forEach(({ length }, side) => {
    if (length === sets[side].rows) return;
    refuse(
      `has ${plural(length, 'id')} for ${labelOf(side, sets.length)}, which has ${plural(sets[side].rows, 'row')}.`,
    );
  });
}

/** The subjects of some rows of each set. */
export function pickSubjects({ codes, ids }: RowSubjects, rows: Sets<readonly number[]>): RowSubjects {
  return { ids, codes: mapSets(codes, (own, side) => Int32Array.from(rows[side], (i) => own[i])) };
}

/** For each subject that has rows, the sets that it has them in, ascending. */
export function setsOfSubjects({ codes }: RowSubjects): Map<number, number[]> {
  const sides = new Map<number, number[]>();
  codes.forEach((own, side) => new Set(own).forEach((code) => sides.set(code, [...(sides.get(code) ?? []), side])));
  return sides;
}

/** The number of subjects in each set. */
export function countSubjects({ codes }: RowSubjects): Sets<number> {
  return mapSets(codes, (own) => new Set(own).size);
}

/** Two sets' subjects as a user would give them. */
export function subjectsAsOption({ codes, ids }: RowSubjects): Subjects {
  const [target, background] = codes.map((own) => Array.from(own, (code) => ids[code]));
  return { target, background };
}
