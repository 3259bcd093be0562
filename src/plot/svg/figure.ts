import type { FigureOptions } from '../options.js';
import { element, type SvgNode } from './dom.js';
import { drawLegend, type LegendEntry } from './legend.js';
import type { Block } from './panel.js';
import { BOLD, FONT_SIZE, wrap } from './text.js';

/** The parts of a figure. */
export interface Figure extends FigureOptions {
  /** What the figure is, for screen readers, unless it has a title. */
  description: string;
  /** The panels, row by row. */
  rows: readonly (readonly Block[])[];
  legend?: readonly LegendEntry[];
  legendTitle?: string;
  /** What was left out. */
  note?: string;
}

const MARGIN = 12;
const GAP = 8;
const TITLE_SIZE = 15;
const MUTED = '#555555';

/** The blocks in rows of `columns`, all as wide as the widest, so that they line up. */
export function inRows(blocks: readonly Block[], columns: number): Block[][] {
  const width = blocks.reduce((most, block) => Math.max(most, block.width), 0);
  return Array.from({ length: Math.ceil(blocks.length / columns) }, (_, i) =>
    blocks.slice(i * columns, (i + 1) * columns).map((block) => ({ ...block, width })),
  );
}

/** The note of a figure that leaves out the panels with these names. */
export function emptyNote(names: readonly string[]): string {
  const listed = names.length > 4 ? `${names[0]} and ${names.length - 1} more` : names.join('; ');
  return listed && `Not drawn, because every loading is 0: ${listed}`;
}

/** One standalone SVG document: the titles, the panels, the legend and the note. */
export function drawFigure({ description, title, subtitle, rows, legend = [], legendTitle, note }: Figure): string {
  const inner = Math.max(...rows.map((row) => row.reduce((sum, { width }) => sum + width + GAP, -GAP)));
  const width = Math.ceil(inner + 2 * MARGIN);
  const parts: SvgNode[] = [];
  let y = MARGIN;
  const place = ({ node }: Block, x: number): void => {
    node.setAttribute('transform', `translate(${Math.round(x)},${y})`);
    parts.push(node);
  };
  const write = (text: string = '', kind: string, size: number, font: Record<string, string>): void => {
    for (const line of wrap(text, inner / BOLD, size)) {
      const attributes = {
        class: kind,
        x: width / 2,
        y: y + size,
        'font-size': size,
        ...font,
        'text-anchor': 'middle',
      };
      parts.push(element('text', attributes, line));
      y += size + 4;
    }
  };

  write(title, 'title', TITLE_SIZE, { 'font-weight': 'bold' });
  write(subtitle, 'subtitle', FONT_SIZE, { fill: MUTED });
  if (parts.length > 0) y += GAP;
  for (const row of rows) {
    let x = MARGIN;
    for (const block of row) {
      place(block, x);
      x += block.width + GAP;
    }
    y += Math.max(...row.map(({ height }) => height)) + GAP;
  }
  if (legend.length > 0) {
    const block = drawLegend(legend, inner, legendTitle);
    place(block, (width - block.width) / 2);
    y += block.height + GAP;
  }
  write(note, 'note', FONT_SIZE, { fill: MUTED });

  const height = Math.ceil(y - GAP + MARGIN);
  const attributes = {
    xmlns: 'http://www.w3.org/2000/svg',
    width,
    height,
    viewBox: `0 0 ${width} ${height}`,
    role: 'img',
    'aria-label': title || description,
    'font-family': "Helvetica, Arial, 'Liberation Sans', sans-serif",
    'font-size': FONT_SIZE,
    color: '#222222',
    fill: 'currentColor',
  };
  return `${element('svg', attributes, [element('rect', { width, height, fill: 'white' }), ...parts])}\n`;
}
