// The cells of a worksheet, as those of a tab-delimited table.
import { describeValue } from '../../core/errors.js';
import { plural } from '../../core/format.js';
import { announce } from '../../core/warnings.js';
import { damaged } from '../binary/bytes.js';
import { formatDate, formatDuration, tidyIsoDate } from './dates.js';
import { addressOf, Grid, type Place, placeOf } from './grid.js';
import { isStringText, readStrings, readStyles, type Workbook, type Worksheet } from './workbook.js';
import { parsePart } from './xml.js';

const BOOLEANS = new Map([
  ['0', 'FALSE'],
  ['1', 'TRUE'],
  ['false', 'FALSE'],
  ['true', 'TRUE'],
]);
const MOST_LISTED = 5;

/** A cell as the file has it. */
interface Cell {
  place: Place;
  type: string;
  style: number;
  content: string;
  hasFormula: boolean;
}

/** Undoes Excel's escapes, such as _x000D_. A line break becomes a space, so that lines keep the numbers of their rows. */
function formatString(stored: string): string {
  const text = stored
    .replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)))
    .replace(/\r\n?|\n/g, ' ');
  return /["\t]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

/** Gives the text of a cell that has content, or undefined where that does not suit its type. */
function formatterOf(workbook: Workbook, decimal: string): (cell: Cell) => string | undefined {
  const [strings, styles] = [readStrings(workbook, formatString), readStyles(workbook)];
  return ({ type, style, content }) => {
    if (type === 's') return strings[Number(content)];
    if (type === 'str' || type === 'inlineStr') return formatString(content);
    if (type === 'b') return BOOLEANS.get(content);
    if (type === 'd') return formatString(tidyIsoDate(content));
    const value = Number(content);
    if (type !== 'n' || Number.isNaN(value)) return undefined;
    if (styles[style] === 'duration') return formatDuration(value);
    const date = styles[style] === 'date' ? formatDate(value, workbook.dateSystem) : undefined;
    return date ?? String(value).replace('.', decimal);
  };
}

/** Counts the cells that read as missing for one reason. */
class Unreadable {
  private readonly first: string[] = [];
  private count = 0;

  add(place: Place): void {
    if (this.count++ < MOST_LISTED) this.first.push(addressOf(place));
  }

  warn(what: string, advice: string = ''): void {
    if (this.count === 0) return;
    const listed = `${this.first.join(', ')}${this.count > MOST_LISTED ? ', …' : ''}`;
    const message = `${plural(this.count, 'cell')} with ${what} (${listed}) read as missing.${advice}`;
    announce({ code: 'unreadable-cell', message });
  }
}

/** Whether any cell of a sheet has a value. It is read only as far as the first. */
export function hasValues({ part }: Worksheet): boolean {
  let isFound = false;
  parsePart(part, { open: (name) => (isFound ||= name === 'v' || name === 'is'), isDone: () => isFound });
  return isFound;
}

/** Reads a sheet's cells, with merged ranges filled. Numbers get the mark `decimal`. */
export function readGrid(workbook: Workbook, sheet: Worksheet, decimal: string): Grid {
  const name = describeValue(sheet.name);
  const format = formatterOf(workbook, decimal);
  const grid = new Grid(name, sheet.part.size + (workbook.strings?.size ?? 0));
  const [errors, uncalculated] = [new Unreadable(), new Unreadable()];
  const ranges: [Place, Place][] = [];
  // A row or a cell without an address follows the one before.
  let cell: Cell = { place: [-1, -1], type: 'n', style: 0, content: '', hasFormula: false };

  const store = ({ place, type, content, hasFormula }: Cell): void => {
    if (type === 'e') return errors.add(place);
    if (content === '') return hasFormula && type !== 'str' ? uncalculated.add(place) : undefined;
    const text = format(cell);
    if (text === undefined) {
      throw damaged(`cell ${addressOf(place)} of the sheet ${name} holds ${describeValue(content)}, unlike its type`);
    }
    if (text !== '') grid.set(place, text);
  };
  parsePart(sheet.part, {
    open(element, { r, t = 'n', s, ref }, parent) {
      if (element === 'c' && parent === 'row') {
        const place: Place = r === undefined ? [cell.place[0], cell.place[1] + 1] : placeOf(r);
        cell = { place, type: t, style: Number(s ?? 0), content: '', hasFormula: false };
      } else if (element === 'f' && parent === 'c') cell.hasFormula = true;
      else if (element === 'row') cell.place = [r === undefined ? cell.place[0] + 1 : Number(r) - 1, -1];
      else if (element === 'mergeCell' && ref?.includes(':')) {
        ranges.push(ref.split(':', 2).map(placeOf) as [Place, Place]);
      }
    },
    text(text, element, parent) {
      if (cell.type === 'inlineStr' ? isStringText(element, parent) : element === 'v') cell.content += text;
    },
    close(element) {
      if (element === 'c') store(cell);
    },
  });
  grid.fill(ranges);
  errors.warn('an error such as #DIV/0!');
  uncalculated.warn('a formula that was never calculated', ' Open the file in a spreadsheet, and save it.');
  return grid;
}
