// A look at a workbook before read-excel-file gets it. That library trusts declared sizes and verifies no checksum, and
// it gives an empty cell for an error or for a formula that was never calculated.
import { describeValue, ValidationError } from '../../core/errors.js';
import { formatBytes, formatCount } from '../../core/format.js';
import { host } from '../../host/current.js';
import { damaged } from '../binary/bytes.js';
import type { ZipEntry } from '../binary/zip.js';

const MAX_PART_BYTES = 2 ** 29 - 24;
const [MAX_ROWS, MAX_COLUMNS] = [2 ** 20, 2 ** 14];
/** The XML as text, the cells, and the same again as a text table. */
const HEAP_BYTES = { perXmlByte: 3, perCell: 24 };
const ENTITIES: Partial<Record<string, string>> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
/** A cell's content, where that is a formula and no value follows it. */
const BARE_FORMULA = /\s*<(?:\w+:)?f\b[^<]*(?:<\/(?:\w+:)?f>\s*)?(?=<[^/]|<\/(?:\w+:)?c>)(?!<(?:\w+:)?v>[^<])/y;

/** One worksheet. */
export interface Sheet {
  name: string;
  /** Its place among all the sheets, from 1. */
  number: number;
  isHidden: boolean;
  xml: string;
}

function requireHeap(bytes: number, what: string): void {
  if (bytes <= host.freeHeapBytes()) return;
  throw new ValidationError(
    `${what} is too large: it needs about ${formatBytes(bytes)} of JavaScript heap. Save it as CSV.`,
  );
}

function attributeOf(tag: string, name: string): string | undefined {
  const value = new RegExp(`[\\s:]${name}\\s*=\\s*(["'])(.*?)\\1`).exec(tag)?.[2];
  return value?.replace(/&(?:#(x[\da-f]{1,5}|\d{1,6})|(\w+));/gi, (whole, code?: string, entity: string = '') =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[entity] ?? whole),
  );
}

const tagsOf = (xml: string, name: string): string[] =>
  xml.match(new RegExp(`<(?:\\w+:)?${name}\\s(?:[^<>"']|"[^<"]*"|'[^<']*')*`, 'g')) ?? [];

/** Unpacks every part that the library will, to verify its size and checksum. */
function readParts(entries: readonly ZipEntry[]): Map<string, string> {
  const parts = entries.filter(({ name }) => /\.xml(\.rels)?$/.test(name));
  const large = parts.find(({ size }) => size > MAX_PART_BYTES);
  if (large) {
    throw new ValidationError(
      `${describeValue(large.name)} claims ${formatBytes(large.size)}, which is too large. Save the sheet as CSV.`,
    );
  }
  requireHeap(HEAP_BYTES.perXmlByte * parts.reduce((total, { size }) => total + size, 0), 'The workbook');
  return new Map(
    parts.map(({ name, size, open }) => {
      const cursor = open();
      const bytes = cursor.take(size, describeValue(name));
      cursor.finish();
      return [name, new TextDecoder().decode(bytes)];
    }),
  );
}

/** The worksheets of a workbook, without its charts. */
export function listSheets(entries: readonly ZipEntry[]): Sheet[] {
  const parts = readParts(entries);
  const part = (name: string): string => {
    const xml = parts.get(name);
    if (xml === undefined) throw damaged(`the workbook lacks ${describeValue(name)}`);
    return xml;
  };
  const links = tagsOf(part('xl/_rels/workbook.xml.rels'), 'Relationship')
    .filter((tag) => attributeOf(tag, 'Type')?.endsWith('/worksheet'))
    .map((tag) => [attributeOf(tag, 'Id'), attributeOf(tag, 'Target')] as const);
  const targets = new Map(links);
  return tagsOf(part('xl/workbook.xml'), 'sheet').flatMap((tag, index) => {
    const target = targets.get(attributeOf(tag, 'id'));
    if (target === undefined) return [];
    const xml = part(target.startsWith('/') ? target.slice(1) : `xl/${target}`);
    const isHidden = /hidden/i.test(attributeOf(tag, 'state') ?? '');
    return { name: attributeOf(tag, 'name') ?? '', number: index + 1, isHidden, xml };
  });
}

/** Whether any cell of a sheet has a value. */
export function hasValues({ xml }: Sheet): boolean {
  return /<(\w+:)?(v|is)>/.test(xml);
}

/**
 * Refuses a sheet whose grid could not be held, since the library fills it to its last cell.
 * @returns The addresses of the cells that hold an error, and of the formulas that have no stored value.
 */
export function surveyCells({ xml, name }: Sheet): { errors: string[]; uncalculated: string[] } {
  const found = { errors: [] as string[], uncalculated: [] as string[] };
  let [rows, cols, lastRow] = [0, 0, 0];
  for (const { 0: tag, 1: kind, index } of xml.matchAll(/<(?:\w+:)?(c|row)\s[^<>]*>/g)) {
    const address = /\sr\s*=\s*["']([^"']*)/.exec(tag)?.[1];
    if (address === undefined) continue;
    const [, letters = '', digits] = /^([A-Z]*)(\d+)$/.exec(address) ?? [];
    lastRow = Math.max(lastRow, Number(digits));
    if (kind === 'row' || tag.endsWith('/>')) continue;
    rows = lastRow;
    cols = Math.max(
      cols,
      Array.from(letters).reduce((column, letter) => 26 * column + letter.charCodeAt(0) - 64, 0),
    );
    BARE_FORMULA.lastIndex = index + tag.length;
    if (/\st=["']e["']/.test(tag)) found.errors.push(address);
    else if (BARE_FORMULA.test(xml) && !/\st=["']str["']/.test(tag)) found.uncalculated.push(address);
  }
  if (!(lastRow <= MAX_ROWS && cols <= MAX_COLUMNS)) {
    throw damaged(`the sheet ${describeValue(name)} has a cell beyond Excel's grid`);
  }
  requireHeap(
    HEAP_BYTES.perCell * rows * cols,
    `The sheet ${describeValue(name)}, of ${formatCount(rows)} × ${formatCount(cols)} cells,`,
  );
  return found;
}
