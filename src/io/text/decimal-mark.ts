import { ValidationError } from '../../core/errors.js';
import type { Row } from './rows.js';
import type { ReadOptions } from './table-options.js';

/** 1.234 or 1,234: three decimals, or a thousand and more. */
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

/** The decimal mark of the given columns. Cells that can be read either way have no vote. */
export function detectDecimal(
  rows: readonly Row[],
  columns: readonly number[],
  delimiter: string,
  options: ReadOptions,
): string {
  if (options.decimal !== undefined) return options.decimal;
  if (options.thousands === ',') return '.';
  if (options.thousands === '.') return ',';
  const votes = { '.': 0, ',': 0 };
  let doubt: string | undefined;
  for (const { cells, line } of rows) {
    for (const column of columns) {
      const cell = cells[column] ?? '';
      const mark = /\d([.,])\d+(e[+-]?\d+)?$/i.exec(cell)?.[1] as '.' | ',' | undefined;
      if (mark === undefined) continue;
      if (!EITHER_WAY.test(cell)) votes[mark]++;
      else if (mark === '.') doubt ??= `Line ${line} has "${cell}"`;
    }
  }
  // Semicolons are the custom where a point groups the thousands.
  if (delimiter === ';' && doubt !== undefined && votes['.'] + votes[','] === 0) {
    throw new ValidationError(
      `${doubt}, whose point may mark decimals or thousands. Pass decimal: "." or thousands: ".".`,
    );
  }
  return votes[','] > votes['.'] ? ',' : '.';
}
