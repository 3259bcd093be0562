// Cells of CSV text, for formatTable and for the explorer's download.

/** How a formula starts, also in the full-width signs that some locales accept. */
const FORMULA = /^([\t\r]|\s*[=+\-@＝＋－＠])/;
const SIGNED_NUMBER = /^[+-]\d+(\.\d+)?(e[+-]?\d+)?$/i;
/** Other delimiters and comment marks are quoted too, so that no reader takes them for such. */
const NEEDS_QUOTES = /[",;|\t\r\n]|^[\s#]|\s$/;

/** JavaScript writes the shortest digits that read back as the same double, but drops the sign of zero. */
export function formatValue(value: number): string {
  return Object.is(value, -0) ? '-0' : String(value);
}

/** Any value as a cell. Text that a spreadsheet would run as a formula gets an apostrophe before it. */
export function formatLabel(label: unknown): string {
  if (typeof label === 'number') return formatValue(label);
  const given = String(label);
  const cell = FORMULA.test(given) && !SIGNED_NUMBER.test(given) ? `'${given}` : given;
  return NEEDS_QUOTES.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell;
}
