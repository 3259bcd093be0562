import { viewOf } from '../blas/view.js';
import { copyBlock } from '../data/dataset.js';
import type { CsrMatrix, Table } from '../data/table.js';
import { formatLabel, formatValue } from '../core/csv.js';
import { describeValue, ValidationError } from '../core/errors.js';
import { formatBytes, plural } from '../core/format.js';
import { host } from '../host/current.js';
import {
  checkOptions,
  either,
  flag,
  isList,
  listOf,
  nullable,
  requireValue,
  text,
  type Rule,
  type Rules,
} from '../core/options.js';
import { requireLabelCounts, tableRule, valuesOf } from './labelled.js';

/** The labels to write. Each replaces a table's own, and null leaves them out. */
export interface FormatOptions {
  /** The names of the numeric columns. */
  columns?: readonly string[] | null;
  /** The name of each row, written first under an empty heading, as pandas does. */
  rowNames?: ArrayLike<string | number> | null;
  /** Further columns by name, written before the numbers. */
  annotations?: Readonly<Record<string, ArrayLike<string | number | boolean>>> | null;
}

/** The longest string that V8 holds. */
const MAX_TEXT_LENGTH = 2 ** 29 - 24;

const labelsRule = listOf(
  either(text, { expected: 'a number', accepts: (value) => typeof value === 'number' }, flag),
  0,
);
const recordRule: Rule = {
  expected: 'an object with a list for each name',
  accepts: (value) => Object.prototype.toString.call(value) === '[object Object]',
};
const RULES: Rules<FormatOptions> = {
  columns: nullable(labelsRule),
  rowNames: nullable(labelsRule),
  annotations: nullable(recordRule),
};
const ADVICE = { index: 'rowNames', header: 'columns', labels: 'annotations' };

/** Rows of numbers, one at a time, so that a sparse matrix is never dense as a whole. */
interface Rows {
  shape: [number, number];
  rowAt(index: number): ArrayLike<number>;
}

function rowsOfTable(table: Table | CsrMatrix): Rows {
  const values = valuesOf(table);
  const row = new Float64Array(values.cols);
  const rowAt = (index: number): Float64Array => {
    copyBlock(values, index, 0, viewOf(row, 1, values.cols));
    return row;
  };
  return { shape: table.shape, rowAt };
}

function rowsOfList(rows: readonly ArrayLike<number>[], cols: number): Rows {
  const rowAt = (index: number): ArrayLike<number> => {
    const row = rows[index];
    if (!isList(row) || row.length !== cols) {
      const expected = index === 0 ? 'numbers' : `${plural(cols, 'number')}, like row 0`;
      throw new ValidationError(`formatTable: row ${index} must be a list of ${expected}; got ${describeValue(row)}.`);
    }
    for (let j = 0; j < cols; j++) {
      if (typeof row[j] === 'number') continue;
      throw new ValidationError(
        `formatTable: row ${index}, column ${j} is ${describeValue(row[j])}, not a number. Text goes in annotations.`,
      );
    }
    return row;
  };
  return { shape: [rows.length, cols], rowAt };
}

/** The columns before the numbers, with their headings. Row names that are also the first annotation come once. */
function textColumns({ rowNames, annotations }: FormatOptions): [string, ArrayLike<unknown>][] {
  const named = Object.entries(annotations ?? {});
  for (const [name, cells] of named) {
    requireValue(`formatTable: annotations[${JSON.stringify(name)}]`, cells, labelsRule);
  }
  if (!rowNames) return named;
  const isRepeated = named.length > 0 && Array.from(rowNames).every((name, i) => name === named[0][1][i]);
  return isRepeated ? named : [['', rowNames], ...named];
}

/**
 * CSV text of scores, loadings or a table. Its numbers read back exactly. Text that a spreadsheet would run as a
 * formula gets an apostrophe before it.
 * @example
 * writeFileSync('scores.csv', formatTable(scores, { columns: ['cPC1', 'cPC2'], rowNames: target.rowNames }));
 */
export function formatTable(input: readonly ArrayLike<number>[] | Table | CsrMatrix, options?: FormatOptions): string {
  requireValue(
    'formatTable: the input',
    input,
    either({ expected: 'a list of rows', accepts: Array.isArray }, tableRule),
  );
  const table = 'shape' in input ? input : undefined;
  const labels: FormatOptions = { ...table, ...checkOptions('formatTable', options, RULES, ADVICE) };
  const { shape, rowAt } =
    'shape' in input ? rowsOfTable(input) : rowsOfList(input, input[0]?.length ?? labels.columns?.length ?? 0);
  if (shape[0] > 0) rowAt(0);
  requireLabelCounts(shape, labels, 'formatTable: ');
  const texts = textColumns(labels);

  const lines: string[] = [];
  if (labels.columns || texts.length > 0) {
    const columns = labels.columns ?? Array.from({ length: shape[1] }, (_, j) => `V${j + 1}`);
    lines.push([...texts.map(([name]) => name), ...columns].map(formatLabel).join(','));
  }
  // The lines and the joined text exist side by side for a moment.
  const room = Math.min(MAX_TEXT_LENGTH, host.freeHeapBytes() / 3);
  for (let i = 0, length = lines[0]?.length ?? 0; i < shape[0]; i++) {
    const line = [...texts.map(([, cells]) => formatLabel(cells[i])), ...Array.from(rowAt(i), formatValue)].join(',');
    length += line.length + 2;
    if (length + 2 * shape[1] * (shape[0] - 1 - i) > room) {
      throw new ValidationError(`formatTable: the text would pass ${formatBytes(room)}. Format fewer rows at a time.`);
    }
    lines.push(line);
  }
  return [...lines, ''].join('\n');
}
