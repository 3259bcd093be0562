// The parts of a workbook that its sheets share, after ECMA-376.
import { describeValue } from '../../core/errors.js';
import { damaged } from '../binary/bytes.js';
import type { ZipEntry } from '../binary/zip.js';
import { type Shown, shownBy } from './dates.js';
import { type Attributes, parsePart } from './xml.js';

/** One worksheet, not yet read. */
export interface Worksheet {
  name: string;
  isHidden: boolean;
  part: ZipEntry;
}

/** The worksheets of a workbook, without its charts, and what their cells refer to. */
export interface Workbook {
  sheets: Worksheet[];
  dateSystem: 1900 | 1904;
  /** The parts with the cells' texts and styles, which a workbook may lack. */
  strings?: ZipEntry;
  styles?: ZipEntry;
}

/** The attributes of each element of a list of parts or sheets, by the element's name. */
function readList(part: ZipEntry, wanted: readonly string[]): Attributes[][] {
  const found = wanted.map((): Attributes[] => []);
  parsePart(part, { isLenient: true, open: (name, attributes) => found[wanted.indexOf(name)]?.push(attributes) });
  return found;
}

/** Finds the parts of a workbook. */
export function openWorkbook(entries: readonly ZipEntry[]): Workbook {
  // The names of parts are compared without regard to case.
  const parts = new Map(entries.map((entry) => [`/${entry.name.toLowerCase()}`, entry]));
  const find = (target: string): ZipEntry | undefined =>
    parts.get((target.startsWith('/') ? target : `/xl/${target}`).toLowerCase());
  const part = (target: string): ZipEntry => {
    const entry = find(target);
    if (!entry) throw damaged(`the workbook lacks ${describeValue(target)}`);
    return entry;
  };
  const [links] = readList(part('_rels/workbook.xml.rels'), ['Relationship']);
  const linksTo = (type: string): Attributes[] => links.filter(({ Type }) => Type?.endsWith(`/${type}`));
  const shared = (type: string): ZipEntry | undefined => find(linksTo(type)[0]?.Target ?? `${type}.xml`);
  const targets = new Map(linksTo('worksheet').map(({ Id, Target }) => [Id, Target]));
  const [sheets, settings] = readList(part('workbook.xml'), ['sheet', 'workbookPr']);
  return {
    sheets: sheets.flatMap(({ name = '', state = '', ...others }) => {
      const target = targets.get(Object.entries(others).find(([attribute]) => attribute.endsWith(':id'))?.[1]);
      return target === undefined ? [] : { name, isHidden: /hidden/i.test(state), part: part(target) };
    }),
    dateSystem: settings.some(({ date1904 }) => date1904 === '1' || date1904 === 'true') ? 1904 : 1900,
    strings: shared('sharedStrings'),
    styles: shared('styles'),
  };
}

/** Whether text in this place is part of a cell's string, and not of the guide to its pronunciation. */
export function isStringText(element: string | undefined, parent: string | undefined): boolean {
  return element === 't' && parent !== 'rPh';
}

/** The texts that cells refer to by number, each as `keep` gives it. */
export function readStrings({ strings }: Workbook, keep: (text: string) => string): string[] {
  const kept: string[] = [];
  let current = '';
  if (!strings) return kept;
  parsePart(strings, {
    open(name) {
      if (name === 'si') current = '';
    },
    text(text, element, parent) {
      if (isStringText(element, parent)) current += text;
    },
    close(name) {
      if (name === 'si') kept.push(keep(current));
    },
  });
  return kept;
}

/** What each of the cells' styles shows of a number. */
export function readStyles({ styles }: Workbook): Shown[] {
  const codes = new Map<number, string | undefined>();
  const ids: number[] = [];
  if (!styles) return [];
  parsePart(styles, {
    open(name, { numFmtId, formatCode }, parent) {
      // Conditional formats and named styles have elements of the same names.
      if (name === 'numFmt' && parent === 'numFmts') codes.set(Number(numFmtId), formatCode);
      else if (name === 'xf' && parent === 'cellXfs') ids.push(Number(numFmtId ?? 0));
    },
  });
  const shown = new Map([...new Set(ids)].map((id) => [id, shownBy(id, codes.get(id))]));
  return ids.map((id) => shown.get(id) ?? 'number');
}
