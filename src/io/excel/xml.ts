import { SaxesParser } from 'saxes';
import { describeValue, ValidationError } from '../../core/errors.js';
import { formatBytes } from '../../core/format.js';
import { host } from '../../host/current.js';
import { damaged, PIECE_BYTES } from '../binary/bytes.js';
import type { ZipEntry } from '../binary/zip.js';

/** The longest string that V8 can hold. */
export const MAX_TEXT_LENGTH = 2 ** 29 - 24;
/** What is kept of a part, at the most, for each of its bytes. */
const HEAP_BYTES_PER_BYTE = 3;
/** Workbooks nest about a dozen deep, and the parser keeps an object for each level. */
const MAX_DEPTH = 256;
/** XML forbids control characters, which some writers leave in a cell's text all the same. */
const HARMLESS_FAULT = /(disallowed character|malformed character entity)\.$/;

/** The attributes of an element, by their names as written. */
export type Attributes = Partial<Record<string, string>>;

/** What is told of a part's content. Elements are named without their prefix. */
export interface XmlHandler {
  open(name: string, attributes: Attributes, parent: string | undefined): void;
  text?(text: string, element: string | undefined, parent: string | undefined): void;
  close?(name: string): void;
  /** Whether enough has been seen. The rest is then not unpacked. */
  isDone?(): boolean;
  /** Whether to read on past faults in the XML, where they can't put a value in the wrong place. */
  isLenient?: boolean;
}

/** The refusal of a part of a workbook that could not be held. */
export function tooLarge(what: string, reason: string): ValidationError {
  return new ValidationError(`${what} is too large: ${reason}. Save the cells that you need as CSV.`);
}

/** Throws unless `bytes` fit in the JavaScript heap, of which `available` are free. */
export function requireHeapBytes(what: () => string, bytes: number, available: number = host.freeHeapBytes()): void {
  if (bytes > available) throw tooLarge(what(), `it needs about ${formatBytes(bytes)} of JavaScript heap`);
}

/** Parses a part of a workbook as it is unpacked, and verifies its checksum at the end. */
export function parsePart({ name, size, open }: ZipEntry, handler: XmlHandler): void {
  const what = describeValue(name);
  const cursor = open();
  if (size > MAX_TEXT_LENGTH) throw tooLarge(what, `it claims ${formatBytes(size)}`);
  if (!handler.isDone) requireHeapBytes(() => what, HEAP_BYTES_PER_BYTE * size);

  const parser = new SaxesParser({ position: false, xmlns: false } as const);
  const path: string[] = [];
  parser.on('opentag', (tag) => {
    const element = tag.name.slice(tag.name.indexOf(':') + 1);
    handler.open(element, tag.attributes, path.at(-1));
    if (path.push(element) > MAX_DEPTH) throw damaged(`${what} is nested too deeply`);
  });
  parser.on('closetag', () => {
    const element = path.pop() ?? '';
    handler.close?.(element);
  });
  const onText = (text: string): void => handler.text?.(text, path.at(-1), path.at(-2));
  parser.on('text', onText);
  parser.on('cdata', onText);
  parser.on('error', ({ message }) => {
    if (handler.isLenient || HARMLESS_FAULT.test(message)) return;
    throw damaged(`${what} is not valid XML (${message.slice(0, 80).replace(/\.$/, '')})`);
  });

  const decoder = new TextDecoder();
  while (cursor.position < size) {
    if (handler.isDone?.()) return;
    parser.write(decoder.decode(cursor.take(Math.min(PIECE_BYTES, size - cursor.position), what), { stream: true }));
  }
  cursor.finish();
  parser.close();
}
