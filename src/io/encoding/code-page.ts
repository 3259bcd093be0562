import chardet from 'chardet';
import { isWestern } from './western-spelling.js';

/** What Excel saves as CSV in Western Europe and the Americas. */
export const WESTERN = 'windows-1252';

/** The detector's names for code pages of other scripts, and for the Latin rivals of Windows-1252. */
const MULTIBYTE = /^(Shift_JIS|Big5|EUC-JP|EUC-KR|GB18030)$/;
const OTHER_SCRIPT = /^(windows-125[1356]|ISO-8859-[78]|KOI8-R)$/;
const OTHER_LATIN = /^(windows-125[047]|ISO-8859-[29])$/;
/** The detector gives the ISO name unless a byte rules it out, but spreadsheets write the Windows code page. */
const AS_WINDOWS: Record<string, string> = {
  'ISO-8859-1': WESTERN,
  'ISO-8859-2': 'windows-1250',
  'ISO-8859-7': 'windows-1253',
  'ISO-8859-8': 'windows-1255',
  'ISO-8859-9': 'windows-1254',
};

/** On fewer bytes, one chance syllable gives the detector full confidence in a single-byte code page. */
const ENOUGH_BYTES = 60;
const MOST_WORDS = 10_000;

const wordsOf = (text: string): string[] => text.split(/[\s,;|"()/]+/);
const isPlain = (text: string): boolean => !/[\u0080-\uffff]/.test(text);

/** Decodes leniently. Unless told to stream, Node 20 reads Windows-1252 as Latin-1 and loses "€" and the dashes. */
export function decodeAs(encoding: string, bytes: Uint8Array): string {
  return new TextDecoder(encoding).decode(bytes, { stream: true });
}

/** The different words of some bytes. Numbers and repeats would drown the detector's statistics. */
function proseOf(bytes: Uint8Array): Uint8Array {
  const text = Array.from(bytes, (byte) => String.fromCharCode(byte)).join('');
  const words = new Set(text.split(/[\t\n\r ,;"]+/).filter((word) => !isPlain(word) || /^[a-z]{3,}$/i.test(word)));
  return Uint8Array.from(`${[...words].join(' ')} `, (character) => character.charCodeAt(0));
}

/** Follows text that is read as Windows-1252 without being known to be. */
export class WesternAudit {
  private readonly seen = new Set<string>();
  private odd = 0;

  /** Whether the text so far could be Western. One odd word in ten is let pass: lists of names come from anywhere. */
  get isSound(): boolean {
    return 10 * this.odd <= this.seen.size;
  }

  /** Takes whole lines. */
  add(text: string): void {
    if (this.seen.size >= MOST_WORDS || isPlain(text)) return;
    for (const word of wordsOf(text)) {
      // Numbered labels say one thing, however many there are.
      const form = word.replace(/\d+/g, '0');
      if (isPlain(form) || this.seen.has(form)) continue;
      this.seen.add(form);
      if (!isWestern(form)) this.odd++;
    }
  }
}

/** The code page of bytes that are not UTF-8: certain enough to read by, or only the likeliest. */
export function detectCodePage(bytes: Uint8Array): { encoding: string; isCertain: boolean } {
  const prose = proseOf(bytes);
  const matches = chardet.analyse(prose).map(({ name, confidence }) => ({
    name,
    confidence,
    encoding: AS_WINDOWS[name] ?? name.toLowerCase(),
  }));
  const western = decodeAs(WESTERN, prose);
  const audit = new WesternAudit();
  audit.add(western);

  if (audit.isSound) {
    const own = matches.find(({ encoding }) => encoding === WESTERN)?.confidence ?? 0;
    const rival = matches.find(({ name, encoding }) => OTHER_LATIN.test(name) && decodeAs(encoding, prose) !== western);
    const isBeaten = rival !== undefined && prose.length >= ENOUGH_BYTES && rival.confidence > 1.5 * own + 10;
    return { encoding: isBeaten ? rival.encoding : WESTERN, isCertain: !isBeaten };
  }
  const known = matches.filter(({ name }) => [MULTIBYTE, OTHER_SCRIPT, OTHER_LATIN].some((kind) => kind.test(name)));
  const [best, second] = known;
  if (best === undefined || best.confidence <= 10) return { encoding: WESTERN, isCertain: false };
  const highBytes = prose.filter((byte) => byte > 0x7f).length;
  const hasEvidence = MULTIBYTE.test(best.name)
    ? best.confidence >= 80
    : OTHER_SCRIPT.test(best.name) && highBytes >= ENOUGH_BYTES && best.confidence >= 30;
  return { encoding: best.encoding, isCertain: hasEvidence && best.confidence >= 2 * (second?.confidence ?? 0) };
}
