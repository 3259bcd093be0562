import { ValidationError } from '../../../core/errors.js';
import { plural } from '../../../core/format.js';
import type { Roles } from '../roles.js';
import type { Row } from '../rows.js';
import { delimiterOf, rowOf, withoutTrailing, type LayoutReader } from './layout.js';

const ANNOTATION = /^"?#!\{/;
/** The tag is joined to the first column's cell. */
const TAGGED = /^#!\{([^}]*)\}\s*(.*)$/;
/** With quality values, a cell is "value;imputed;quality". */
const QUALITY = /;(True|False);[^;]*$/i;

/** E marks the main columns, and N, M, C and T the numbers, lists, categories and text that describe the rows. */
function rolesOf(types: readonly string[], rows: readonly Row[]): Roles {
  const typed = (...kinds: string[]): number[] =>
    [...types.keys()].filter((position) => kinds.includes(types[position]));
  const data = new Set(types.includes('E') ? typed('E') : typed('N'));
  const isKey = (position: number): boolean =>
    new Set(rows.map(({ cells }) => cells[position]).filter(Boolean)).size === rows.length;
  return {
    data,
    text: new Set([...types.keys()].filter((position) => !data.has(position))),
    rowNames: typed('T').find(isKey) ?? typed('T')[0],
  };
}

/** A Perseus matrix: the header, then lines such as "#!{Type}" and "#!{C:Group}". */
export const readPerseus: LayoutReader = (lines, options) => {
  const top = lines.findIndex(({ text }) => ANNOTATION.test(text)) - 1;
  if (top < 0) return null;
  const start = lines.findIndex(({ text }, i) => i > top && !ANNOTATION.test(text));
  if (start < 0) return 'unfinished';
  const delimiter = delimiterOf(lines[top], options);
  const header = rowOf(lines[top], delimiter);
  const tagged = lines.slice(top + 1, start).map((line) => {
    const { cells } = rowOf(line, delimiter);
    const [, tag = '', first = ''] = TAGGED.exec(cells[0]) ?? [];
    return { tag, cells: cells.with(0, first), line: line.number };
  });
  const typeRow = tagged.find(({ tag }) => tag === 'Type');
  const types = typeRow && withoutTrailing(typeRow).cells;
  const names = withoutTrailing(header).cells.length;
  if (types && (types.length < names || types.length > header.cells.length)) {
    throw new ValidationError(
      `Line ${typeRow.line} of this Perseus matrix has ${plural(types.length, 'type')}, and its header has ` +
        `${plural(names, 'name')}. Correct the one that is wrong.`,
    );
  }
  const hasQuality = /;(True|False);/i.test(lines[start].text);
  return {
    format: 'Perseus matrix',
    delimiter,
    header: types ? { ...header, cells: header.cells.slice(0, types.length) } : header,
    body: lines.slice(start),
    rolesOf: (rows) => types && rolesOf(types, rows),
    notes: tagged.filter(({ tag }) => /^[CNT]:/.test(tag)).map(({ tag, cells }) => [tag.slice(2), cells]),
    tidy: hasQuality
      ? ({ cells, line }) => ({ cells: cells.map((cell) => cell.replace(QUALITY, '')), line })
      : undefined,
  };
};
