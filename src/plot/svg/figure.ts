import { element, type SvgNode } from './dom.js';
import { drawLegend, type LegendEntry } from './legend.js';
import type { Block } from './panel.js';
import { FONT_SIZE, wrap } from './text.js';

/** The parts of a figure. */
export interface Figure {
  /** What the figure is, for screen readers, unless it has a title. */
  description: string;
  title: string | undefined;
  /** The panels, row by row. */
  rows: readonly (readonly Block[])[];
  legend?: readonly LegendEntry[];
}

const MARGIN = 12;
const GAP = 8;
const TITLE_SIZE = 15;
/** A title's weight widens it by about this much. */
const BOLD = 1.1;

/** The blocks in rows of `columns`, all as wide as the widest, so that they line up. */
export function inRows(blocks: readonly Block[], columns: number): Block[][] {
  const width = blocks.reduce((most, block) => Math.max(most, block.width), 0);
  return Array.from({ length: Math.ceil(blocks.length / columns) }, (_, i) =>
    blocks.slice(i * columns, (i + 1) * columns).map((block) => ({ ...block, width })),
  );
}

/** One standalone SVG document: the title, then the panels, then the legend. */
export function drawFigure({ description, title, rows, legend = [] }: Figure): string {
  const inner = Math.max(...rows.map((row) => row.reduce((sum, { width }) => sum + width + GAP, -GAP)));
  const width = Math.ceil(inner + 2 * MARGIN);
  const parts: SvgNode[] = [];
  let y = MARGIN;
  const place = ({ node }: Block, x: number): void => {
    node.setAttribute('transform', `translate(${Math.round(x)},${y})`);
    parts.push(node);
  };

  const lines = wrap(title ?? '', inner / BOLD, TITLE_SIZE);
  for (const line of lines) {
    const font = { 'font-size': TITLE_SIZE, 'font-weight': 'bold', 'text-anchor': 'middle' };
    parts.push(element('text', { class: 'title', x: width / 2, y: y + TITLE_SIZE, ...font }, line));
    y += TITLE_SIZE + 4;
  }
  if (lines.length > 0) y += GAP;
  for (const row of rows) {
    let x = MARGIN;
    for (const block of row) {
      place(block, x);
      x += block.width + GAP;
    }
    y += Math.max(...row.map(({ height }) => height)) + GAP;
  }
  if (legend.length > 0) {
    const block = drawLegend(legend, inner);
    place(block, (width - block.width) / 2);
    y += block.height + GAP;
  }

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
