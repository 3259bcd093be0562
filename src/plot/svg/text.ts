// There is no font to measure with, so layout rests on generous estimates of Helvetica's and Arial's widths.
import { printable } from '../markup.js';
import { element, type SvgNode } from './dom.js';

/** The size of ordinary text, in pixels. */
export const FONT_SIZE = 12;

/** Bold text is about this much wider. */
export const BOLD = 1.1;

/** No line has room for more characters, so longer text is never measured in full. */
const LONGEST = 400;

/** Widths in ems. What is not listed counts as a full-width character. */
const WIDTHS: readonly [RegExp, number][] = [
  [/\p{M}/u, 0],
  [/[ijlftI.,:;!|'/\\[\] ]/, 0.3],
  [/[r()\u2070-\u207f-]/, 0.4],
  [/[mwMW%@&]/, 0.95],
  [/(?=\p{Lu})[\0-\u052f]/u, 0.76],
  [/[\0-\u024f−]/u, 0.59],
  [/[\u0250-\u052f]/, 0.68],
];

/** About how wide the text is drawn, erring on the wide side. */
export function textWidth(text: string, size: number = FONT_SIZE): number {
  let ems = 0;
  for (const character of text) ems += WIDTHS.find(([kind]) => kind.test(character))?.[1] ?? 1.25;
  return ems * size;
}

/** The width of the widest of the texts. */
export function widest(texts: readonly string[]): number {
  return Math.ceil(texts.reduce((most, text) => Math.max(most, textWidth(text)), 0));
}

/** The text, without its middle if it is wider than `width`. Names tend to differ at one end or the other. */
export function shorten(text: string, width: number, size: number = FONT_SIZE): string {
  const line = printable(text.length > 2 * LONGEST ? text.slice(0, LONGEST) + text.slice(-LONGEST) : text);
  if (textWidth(line, size) <= width) return line;
  const characters = Array.from(line);
  const [head, tail]: string[][] = [[], []];
  let room = width - textWidth('…', size);
  for (let i = 0; i < line.length; i++) {
    const character = (i % 2 ? characters.pop() : characters.shift()) ?? '';
    room -= textWidth(character, size);
    if (room < 0) break;
    (i % 2 ? tail : head).push(character);
  }
  return `${head.join('')}…${tail.reverse().join('')}`;
}

/** The text broken at spaces into at most three lines no wider than `width`. */
export function wrap(text: string, width: number, size: number = FONT_SIZE): string[] {
  const lines: string[] = [];
  for (const word of printable(text).split(' ').filter(Boolean)) {
    const joined = `${lines.at(-1)} ${word}`;
    if (lines.length === 3 || (lines.length > 0 && textWidth(joined, size) <= width)) lines[lines.length - 1] = joined;
    else lines.push(word);
  }
  return lines.map((line) => shorten(line, width, size));
}

/** A line of text no wider than `width`. If it had to be shortened, the whole of it is its tooltip. */
export function fittedText(text: string, width: number, attributes: Record<string, string | number>): SvgNode {
  const shown = shorten(text, width);
  const node = element('text', attributes, shown);
  if (shown !== printable(text)) node.appendChild(element('title', {}, text));
  return node;
}
