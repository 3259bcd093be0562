import { describeValue, ValidationError } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import { censusOf } from './census.js';
import type { Head } from './header.js';
import { keptText, positionsOf, uniqueNames } from '../names.js';
import { rolesOf, type Roles } from './roles.js';
import { adviceToAdd, type ReadOptions } from './table-options.js';

/** What becomes of each column of a file. Columns are given by their position in it. */
export interface ColumnPlan {
  /** The name of every column, made up where the file has none. */
  names: string[];
  hasHeader: boolean;
  /** The columns of `data`, in their order there. */
  numeric: number[];
  annotations: number[];
  rowNames: number | null;
  /** Annotations that are so by their first rows, and not by an option. */
  presumedText: number[];
  /** Nameless columns that have been empty so far, as trailing delimiters leave them. */
  presumedEmpty: number[];
  /** With `transpose`, the entries of `drop` that name no column, and so must name rows. */
  droppedRows: string[];
}

/** The header's cells, one for each column. R leaves out the one above the row names. */
function alignedHeader({ header, body, width }: Head, delimiter: string, options: ReadOptions): string[] {
  if (header === null) return Array<string>(width).fill('');
  const cells = header.cells.map(keptText);
  if (cells.length >= width && cells.slice(width).every((cell) => cell === '')) return cells.slice(0, width);
  const complaint = `The header on line ${header.line} has ${plural(cells.length, 'cell')}, but line ${body[0].line} has ${body[0].cells.length}.`;
  if (cells.length === width - 1) {
    if (body.every((row) => !row.cells[width - 1])) return [...cells, ''];
    const mayBeDecimals =
      delimiter === ',' && width === 2 && body.every((row) => /^-?\d+(,\d+)?$/.test(row.cells.join()));
    if (options.rowNames === 0 || (!mayBeDecimals && areDistinct(body, 0))) return ['', ...cells];
    throw new ValidationError(
      `${complaint} Pass rowNames: 0 if the first column names the rows${mayBeDecimals ? ', or decimal: ","' : ''}.`,
    );
  }
  throw new ValidationError(
    `${complaint} Name the delimiter, or pass ${adviceToAdd(options, 'skipLines', header.line)} if that is no header.`,
  );
}

function areDistinct(body: Head['body'], column: number): boolean {
  return new Set(body.map(({ cells }) => cells[column])).size === body.length;
}

/** The columns that the options speak of. No column may be given two parts that exclude each other. */
function resolveOptions(
  names: readonly string[],
  options: ReadOptions,
): Record<'columns' | 'annotations' | 'drop' | 'rowNames', Set<number>> {
  const { columns = [], annotations = [], drop = [], rowNames = false } = options;
  const picked = {
    columns: positionsOf('columns', columns, names),
    annotations: positionsOf('annotations', annotations, names),
    drop: positionsOf('drop', drop, names),
    rowNames: positionsOf('rowNames', rowNames === false ? [] : [rowNames], names),
  };
  const exclusive = [
    ['columns', 'annotations'],
    ['columns', 'drop'],
    ['columns', 'rowNames'],
    ['annotations', 'drop'],
  ] as const;
  for (const [one, other] of exclusive) {
    const shared = [...picked[one]].find((position) => picked[other].has(position));
    if (shared !== undefined) {
      throw new ValidationError(`The column "${names[shared]}" is in both ${one} and ${other}.`);
    }
  }
  return picked;
}

/** Decides, from the options, what the file declares and its first rows, which columns are numbers, annotations and row names. */
export function planColumns(head: Head, delimiter: string, options: ReadOptions, declared?: Roles): ColumnPlan {
  const { body } = head;
  const hasHeader = head.header !== null;
  const header = alignedHeader(head, delimiter, options);
  const names = uniqueNames(header.map((name, position) => name || `V${position + 1}`));
  const isRow = (pick: string | number): pick is string =>
    options.transpose === true && typeof pick === 'string' && !names.includes(keptText(pick));
  const picked = resolveOptions(names, { ...options, drop: options.drop?.filter((pick) => !isRow(pick)) });
  const isEmpty = (position: number): boolean => header[position] === '' && body.every(({ cells }) => !cells[position]);
  // Without names, leaving out an empty column would shift the meaning of those after it.
  const lastUsed = hasHeader ? -1 : names.findLastIndex((_, position) => !isEmpty(position));
  // "Unnamed: 0" is what pandas calls its index after a round trip.
  const hasIndex = hasHeader && /^(Unnamed: 0)?$/.test(header[0]) && !isEmpty(0) && !picked.columns.has(0);
  const mayNameRows = options.rowNames === undefined && !picked.drop.has(0);
  const settled = new Set([...Object.values(picked).flatMap((positions) => [...positions]), ...(hasIndex ? [0] : [])]);
  const roles = declared ?? rolesOf(header, body, settled, options);

  const plan: ColumnPlan = {
    names,
    hasHeader,
    numeric: [...picked.columns],
    annotations: [],
    rowNames: [...picked.rowNames][0] ?? (hasIndex && mayNameRows ? 0 : null),
    presumedText: [],
    presumedEmpty: [],
    droppedRows: options.drop?.filter(isRow) ?? [],
  };
  for (const position of names.keys()) {
    if (picked.columns.has(position) || picked.drop.has(position)) continue;
    if (picked.annotations.has(position)) plan.annotations.push(position);
    else if (position === 0 && hasIndex) continue;
    else if (picked.rowNames.has(position)) plan.annotations.push(position);
    else if (roles.text.has(position)) plan.annotations.push(position);
    else if (roles.data?.has(position)) {
      if (!options.columns) plan.numeric.push(position);
    } else if (position > lastUsed && isEmpty(position)) plan.presumedEmpty.push(position);
    else if (censusOf(body, position, options.missing).isText) {
      plan.annotations.push(position);
      if (!options.columns) plan.presumedText.push(position);
    } else if (!options.columns) plan.numeric.push(position);
  }
  if (options.rowNames === undefined && roles.rowNames !== undefined && plan.annotations.includes(roles.rowNames)) {
    plan.rowNames = roles.rowNames;
  } else if (mayNameRows && plan.annotations[0] === 0 && (options.transpose || areDistinct(body, 0))) plan.rowNames = 0;
  if (plan.numeric.length === 0) {
    throw new ValidationError(
      `The table has no numeric column: line ${body[0].line} reads as ${describeValue(body[0].cells.slice(0, 6))}. ` +
        'If it is cut in the wrong places, name the delimiter.',
    );
  }
  return plan;
}
