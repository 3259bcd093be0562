import { describeValue, ValidationError } from '../../core/errors.js';
import { checkOptions, type Rules, text } from '../../core/options.js';
import type { ByteSource } from '../../host/files.js';
import { gather, sourceOf } from '../binary/bytes.js';
import { requireApplicable } from '../data-options.js';
import { detectFormat, gunzipped } from '../detect-format.js';
import { allLines, inFile, linesOf } from '../encoding/lines.js';
import { withSource } from '../source.js';
import { SHARED_RULES, type TableOptions } from '../text/table-options.js';
import { parseSheet, type Sheet } from './parse-sheet.js';

/** How to read a sample sheet. What is left out is found from the file. */
export interface SheetOptions extends Pick<TableOptions, 'encoding' | 'delimiter' | 'skipLines'> {
  /** The worksheet, in a workbook that has several. */
  key?: string;
}

const { encoding, delimiter, skipLines } = SHARED_RULES;
const RULES: Rules<SheetOptions> = { encoding, delimiter, skipLines, key: text };
/** What pandas and R call the options. */
const ADVICE = { sheet: 'key', sheet_name: 'key', sep: 'delimiter', skip: 'skipLines', skiprows: 'skipLines' };

const notASheet = (): ValidationError =>
  new ValidationError('A sample sheet is delimited text or .xlsx, and this is neither. Save it as CSV.');

async function readWorkbook(source: ByteSource, options: SheetOptions): Promise<Sheet> {
  const { isWorkbook, listZip } = await import('../binary/zip.js');
  const entries = listZip(source);
  if (!isWorkbook(entries)) throw notASheet();
  requireApplicable(options, 'a workbook', ['key', 'skipLines']);
  const worksheet = (await import('../excel/xlsx.js')).readWorksheet(entries, options.key);
  try {
    return parseSheet(await allLines(linesOf(worksheet.text)), { ...options, delimiter: '\t' });
  } catch (thrown) {
    throw inFile(`sheet ${describeValue(worksheet.name)}`, thrown);
  }
}

/**
 * Reads a sample sheet: delimited text or an .xlsx workbook, with a header. Every cell stays text, so that the id 007
 * keeps its zeros and a table needs no numbers. Titles above the header are passed over. A path needs Node.
 * @returns The cells of each column, by its name. A column without one is called V and its position from 1.
 * @example
 * const { sample, condition } = await readSheet('samples.xlsx');
 */
export async function readSheet(
  source: string | URL | Uint8Array | ArrayBuffer | Blob,
  options?: SheetOptions,
): Promise<Record<string, string[]>> {
  const checked = checkOptions('readSheet', options, RULES, ADVICE);
  return withSource('readSheet', source, async (bytes) => {
    const { format, isGzipped } = detectFormat(bytes);
    if (format === 'zip') return readWorkbook(isGzipped ? sourceOf(await gather(gunzipped(bytes))) : bytes, checked);
    if (format !== 'text') throw notASheet();
    requireApplicable(checked, 'delimited text', ['encoding', 'delimiter', 'skipLines']);
    return parseSheet(await allLines(linesOf(bytes.read(0, bytes.size), checked.encoding)), checked);
  });
}
