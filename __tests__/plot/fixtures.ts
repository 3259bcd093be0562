import { SaxesParser } from 'saxes';
import type { FlatMatrix } from '../../src/index.js';
import { decode, type ExplorerData, RESOLUTION } from '../../src/plot/explorer/data.js';
import { Random } from '../../src/core/random.js';

/** Text that would break out of an element, an attribute, a comment or a script if it were not escaped. */
export const MARKUP = `</script><!--<b a="1" b='2'>&amp;]]>`;

/** Four groups in the last columns, under noise in the first that the background shares. */
export function sample(rows: number, cols = 6): { target: number[][]; background: number[][]; labels: number[] } {
  const random = new Random(1);
  const noise = (): number[] => Array.from({ length: cols }, (_, j) => (j < cols - 2 ? 5 : 0.5) * random.normal());
  const labels = Array.from({ length: rows }, (_, i) => i % 4);
  const shift = (label: number, j: number): number =>
    4 * (j === cols - 1 ? label % 2 : j === cols - 2 ? label >> 1 : 0);
  const target = labels.map((label) => noise().map((value, j) => value + shift(label, j)));
  return { target, background: Array.from({ length: 50 }, noise), labels };
}

export function named(rows: number[][], columns: string[]): FlatMatrix {
  return { data: rows.flat(), shape: [rows.length, columns.length], columns };
}

export interface Tag {
  name: string;
  attributes: Record<string, string>;
  text: string;
  children: Tag[];
}

/** Throws unless the text is well-formed XML. */
export function parse(svg: string): Tag {
  const open: Tag[] = [{ name: '', attributes: {}, text: '', children: [] }];
  const parser = new SaxesParser();
  parser.on('opentag', ({ name, attributes }) => {
    const tag = { name, attributes: attributes as Record<string, string>, text: '', children: [] };
    open[open.length - 1].children.push(tag);
    open.push(tag);
  });
  parser.on('text', (text) => (open[open.length - 1].text += text));
  parser.on('closetag', () => open.pop());
  parser.write(svg).close();
  return open[0].children[0];
}

export const descendants = (tag: Tag): Tag[] => tag.children.flatMap((child) => [child, ...descendants(child)]);

export const withClass = (tag: Tag, name: string): Tag[] =>
  descendants(tag).filter(({ attributes }) => attributes.class?.split(' ').includes(name));

export const texts = (tag: Tag): string[] =>
  descendants(tag).flatMap(({ name, text }) => (name === 'text' ? [text] : []));

/** The elements of Observable Plot's marks of one kind. */
export const marks = (tag: Tag, kind: string): Tag[] =>
  descendants(tag).flatMap(({ attributes, children }) => (attributes['aria-label'] === kind ? children : []));

export const legend = (tag: Tag): string[] => withClass(tag, 'legend').flatMap(texts);

export const swatches = (tag: Tag): Record<string, string>[] =>
  withClass(tag, 'legend')[0].children.flatMap(({ name, attributes }) => (name === 'path' ? [attributes] : []));

/** The values, stretched to run from 0 to 1. */
export function stretch(values: number[]): number[] {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return values.map((value) => (value - low) / (high - low));
}

export const near = (values: number[], digits = 3): unknown[] => values.map((value) => expect.closeTo(value, digits));

/** A table of the rows, whose annotations are made from each row's number. */
export function table(rows: number[][], makers: Record<string, (row: number) => unknown>) {
  const annotations = Object.entries(makers).map(([name, make]) => [name, rows.map((_, i) => String(make(i)))]);
  return {
    ...named(rows, [...'abcdef']),
    rowNames: rows.map((_, i) => `mouse ${i}`),
    annotations: Object.fromEntries(annotations),
  };
}

export const scripts = (html: string): string[] =>
  [...html.matchAll(/<script[^>]*>(.*?)<\/script/gs)].map(([, body]) => body);
export const dataOf = (html: string): ExplorerData => JSON.parse(scripts(html)[0]);

/** Every point's score in an explorer's page, at one stop and on one of the components that it offers. */
export function scoresAt({ stops, labels }: ExplorerData, stop: number, component: number): number[] {
  const {
    positions,
    domain: [low, high],
  } = stops[stop].scores[component];
  return Array.from(
    new Uint16Array(decode(positions, 2 * labels.ofPoint.length)),
    (at) => low + ((high - low) * at) / RESOLUTION,
  );
}
