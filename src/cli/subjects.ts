// Whom each row came from: a donor, an animal, a trial.
import { describeValue, ValidationError } from '../core/errors.js';
import { formatCount, plural } from '../core/format.js';
import { sum } from '../core/matrix.js';
import { MISSING_CELL } from '../data/subjects.js';
import type { FitAsyncOptions } from '../index.js';
import { columnOf } from './input/groups.js';
import type { Sets } from './input/sets.js';
import type { Data } from './input/source.js';
import type { Request } from './request.js';
import { shellWord } from './wording.js';

/** Each row's subject, for the target and then for each background. */
export type Subjects = string[][];

/** The flags that name the subjects. */
type SubjectFlags = Pick<Request, 'subjects' | 'subjectPattern'>;

/** The number of different subjects. */
export const countSubjects = (ids: readonly string[]): number => new Set(ids).size;

/** The pattern's first group in each name, or else its whole match; '' where it has none. */
function idsIn(names: readonly string[], pattern: string): string[] {
  const expression = new RegExp(pattern);
  return names.map((name) => {
    const match = expression.exec(name);
    return match?.find((group, at) => at > 0 && group !== undefined) ?? match?.[0] ?? '';
  });
}

function subjectsOfSet(table: Data, label: string, { subjects, subjectPattern }: SubjectFlags): string[] {
  const cells = subjects === undefined ? table.rowNames : columnOf(table, subjects, `--subjects, in ${label}`);
  if (!cells) {
    throw new ValidationError(
      `--subject-pattern looks in the rows' names, and ${label} has none. Name the column to look in with --subjects.`,
    );
  }
  const ids = subjectPattern === undefined ? cells : idsIn(cells, subjectPattern);
  const at = ids.findIndex((id) => id.trim() === '' || MISSING_CELL.test(id));
  if (at < 0) return ids;
  const row = table.rowNames ? `the row ${describeValue(table.rowNames[at])}` : `row ${at}, counting from 0,`;
  throw new ValidationError(
    cells[at] === ids[at]
      ? `--subjects: ${row} of ${label} has no subject. Fill in its cell, or remove the row.`
      : `--subject-pattern finds no subject in ${describeValue(cells[at])}, of ${label}. It must match in every row.`,
  );
}

/** The subjects of each set, if the flags name any. `labels` are what messages call the sets. */
export function readSubjects(tables: Data[], labels: string[], flags: SubjectFlags): Subjects | undefined {
  if (flags.subjects === undefined && flags.subjectPattern === undefined) return undefined;
  return tables.map((table, side) => subjectsOfSet(table, labels[side], flags));
}

/** The sets' subjects as the library takes them. */
export function subjectsOption({ subjects }: Sets): FitAsyncOptions['subjects'] {
  return subjects && { target: subjects[0], background: subjects.slice(1) };
}

/** Says how many subjects were found, so that a wrong column or pattern shows. */
export function describeSubjects([target, ...backgrounds]: Subjects): string {
  const [own, others] = [new Set(target), new Set(backgrounds.flat())];
  const paired = [...own].filter((id) => others.has(id)).length;
  const examples = [...new Set([...own, ...others])].slice(0, 3).map(describeValue).join(', ');
  const counts = `${plural(own.size, 'subject')} in the target and ${formatCount(others.size)} in the background, such as ${examples}.`;
  if (paired === 0) return counts;
  return `${counts} ${plural(paired, 'id')} ${paired === 1 ? 'is' : 'are'} in both sets, and an id is taken for the same subject in both.`;
}

/** Names of columns that usually hold subjects, the surest first. */
const SUBJECT_NAMES = [
  /^(donor|subject|subj|patient|participant|individual|person|animal|mouse|rat|monkey)$/,
  /^(orig ident|sample|specimen|trial|replicate|rep)$/,
];

/** "Donor_ID" and "donorId" as "donor". */
function plainName(name: string): string {
  const words = name.replace(/([a-z])([A-Z])/g, '$1 $2').replace(/[\W_]+/g, ' ');
  return words
    .toLowerCase()
    .trim()
    .replace(/ ?(id|name|no|nr|num|number)$/, '');
}

/** Where names hold a subject: after a barcode, or before a barcode or the number of a replicate. */
const PATTERNS = ['^[ACGT]{8,}[-_](.+)', '^(.+)_', '^([^_]+)_', '^(.+)-', String.raw`^(.+)\.`];

/** Whether the ids put the rows of every set into at least `fewest` groups, with two rows or more on average. */
function areRepeated(ids: Subjects, fewest: number): boolean {
  const distinct = ids.map((own) => new Set(own));
  const [all, rows] = [countSubjects(distinct.flatMap((own) => [...own])), sum(ids.map(({ length }) => length))];
  return 2 * all <= rows && all > 1 && distinct.every((own) => !own.has('') && own.size >= fewest);
}

function patternIn(names: (string[] | null)[]): string | undefined {
  if (!names.every((own) => own !== null)) return undefined;
  // One name tells most patterns from the right one, which spares a million matches.
  const possible = PATTERNS.filter((pattern) => idsIn(names[0].slice(0, 1), pattern)[0] !== '');
  const withIds = (pattern: string): Subjects => names.map((own) => idsIn(own, pattern));
  return possible.find((pattern) => areRepeated(withIds(pattern), 2));
}

/** Something that looks like subjects, and the flags that would take it for them. */
export interface Suggestion {
  what: string;
  flags: string;
}

/** Looks for subjects that no flag has named. `split` is the column of the sets, which holds none. */
export function suggestSubjects(tables: Data[], split?: string): Suggestion | undefined {
  const [{ annotations, columns, rowNames }] = tables;
  const names = [...Object.keys(annotations), ...(columns ?? [])].filter((name) => name !== split);
  const plain = names.map(plainName);
  for (const name of SUBJECT_NAMES.flatMap((kind) => names.filter((_, j) => kind.test(plain[j])))) {
    const flags = `--subjects ${shellWord(name)}`;
    const what = `the column ${describeValue(name)}`;
    if (!Object.hasOwn(annotations, name)) return { what: `${what}, which was fitted as a feature,`, flags };
    const cells = tables.map((table) => (Object.hasOwn(table.annotations, name) ? table.annotations[name] : null));
    if (!cells.includes(null) && areRepeated(cells as Subjects, 1)) return { what, flags };
    const pattern = annotations[name][0] === rowNames?.[0] ? undefined : patternIn(cells);
    if (pattern === undefined) continue;
    const [cell] = annotations[name];
    return {
      what: `the ${describeValue(idsIn([cell], pattern)[0])} of ${describeValue(cell)}, in ${what},`,
      flags: `${flags} --subject-pattern ${shellWord(pattern)}`,
    };
  }
  const pattern = patternIn(tables.map((table) => table.rowNames));
  if (!rowNames || pattern === undefined) return undefined;
  return {
    what: `the ${describeValue(idsIn(rowNames.slice(0, 1), pattern)[0])} of the row name ${describeValue(rowNames[0])}`,
    flags: `--subject-pattern ${shellWord(pattern)}`,
  };
}
