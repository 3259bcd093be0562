// A workbook stores a date as a count of days. Only the cell's number format tells it from a number (ECMA-376, 18.8.30).

/** What a number format shows. A duration, such as [h]:mm, runs on past 24 hours. */
export type Shown = 'number' | 'date' | 'duration';

/** The built-in formats that show dates and times: the common ones, then those of East Asia and of Thailand. */
const DATE_IDS = [
  [14, 22],
  [45, 47],
  [27, 36],
  [50, 58],
  [71, 81],
];
const DURATION_IDS = [46, 79];

/** Quoted and escaped text, padding (_x, *x), colours, conditions and locales, and the name of the default format. */
const LITERALS = /"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]|general|standard/gi;
/** Excel's own limit. */
const MAX_CODE_LENGTH = 255;

const SECONDS_A_DAY = 86_400;
/** The count of days on 1970-01-01, in the date systems of 1900 and of 1904. */
const UNIX_EPOCH = { 1900: 25_569, 1904: 24_107 };
/** Excel counts a 29 February 1900, which there was not. */
const FALSE_LEAP_DAY = 60;

/** What a format shows. The `code` that a workbook gives for an id overrules the id's built-in meaning. */
export function shownBy(id: number, code: string | undefined): Shown {
  if (code === undefined) {
    if (DURATION_IDS.includes(id)) return 'duration';
    return DATE_IDS.some(([first, last]) => id >= first && id <= last) ? 'date' : 'number';
  }
  const [positive] = code.slice(0, MAX_CODE_LENGTH).replace(LITERALS, '').split(';');
  // Zeros stand for digits in a number, and in a time only after its seconds.
  const symbols = positive.replace(/(?<=s\]?)[.,]0+/i, '');
  if (/[0#?@]/.test(symbols) || !/[ymdhs]/i.test(symbols)) return 'number';
  return symbols.includes('[') ? 'duration' : 'date';
}

/** A count of days as hours, minutes and seconds. */
export function formatDuration(days: number): string {
  const seconds = Math.round(Math.abs(days) * SECONDS_A_DAY);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return (days < 0 ? '-' : '') + parts.map((part) => String(part).padStart(2, '0')).join(':');
}

/** A count of days as ISO 8601, to the second. Less than a day is a time alone. Undefined outside the years 1 to 9999. */
export function formatDate(days: number, system: 1900 | 1904): string | undefined {
  if (days >= 0 && days < 1) return formatDuration(days);
  const shift = system === 1900 && days > 0 && days < FALSE_LEAP_DAY ? 1 : 0;
  const date = new Date(1000 * Math.round((days + shift - UNIX_EPOCH[system]) * SECONDS_A_DAY));
  if (!(date.getUTCFullYear() >= 1 && date.getUTCFullYear() <= 9999)) return undefined;
  return tidyIsoDate(date.toISOString());
}

/** A date that is stored as ISO 8601, in the form of the others. */
export function tidyIsoDate(text: string): string {
  return text
    .replace(/(\.\d+)?Z?$/, '')
    .replace(/^(1899-12-3[01])?T/, '')
    .replace(/T00:00:00$/, '')
    .replace('T', ' ');
}
