import { type Marker, markerPath } from '../markers.js';
import { element } from './dom.js';
import type { Block } from './panel.js';
import { BOLD, fittedText, widest } from './text.js';

/** A line of a legend. */
export interface LegendEntry {
  name: string;
  /** Without one, the line is a note. */
  marker?: Marker;
}

const ROW = 18;
const MARKER_ROOM = 16;
const MOST_NAME_WIDTH = 260;
const COLUMN_GAP = 14;

/** A legend that reads down its columns, in as many as fit into `width`, under its title if it has one. */
export function drawLegend(entries: readonly LegendEntry[], width: number, title: string = ''): Block {
  const nameWidths = entries.map(({ name }) => Math.min(MOST_NAME_WIDTH, widest([name.slice(0, 200)])));
  const spans = nameWidths.map((name) => MARKER_ROOM + name + COLUMN_GAP);
  const columnsOf = (rows: number): number[] =>
    Array.from({ length: Math.ceil(spans.length / rows) }, (_, j) =>
      Math.max(...spans.slice(j * rows, (j + 1) * rows)),
    );
  const total = (columns: number[]): number => columns.reduce((sum, span) => sum + span, 0);
  let rows = 1;
  while (rows < entries.length && total(columnsOf(rows)) - COLUMN_GAP > width) rows++;
  const columns = columnsOf(rows);
  const top = title ? ROW : 0;
  const whole = Math.max(total(columns) - COLUMN_GAP, Math.min(width, BOLD * widest([title.slice(0, 200)])));
  const left = (whole - total(columns) + COLUMN_GAP) / 2;

  const lines = entries.flatMap(({ name, marker }, i) => {
    const [x, y] = [left + total(columns.slice(0, Math.floor(i / rows))), top + ((i % rows) + 0.5) * ROW];
    const label = fittedText(name, MOST_NAME_WIDTH, { x: x + MARKER_ROOM, y: y + 4 });
    if (!marker) return [label];
    const paint = marker.isHollow ? { fill: 'white', stroke: marker.color } : { fill: marker.color, stroke: 'none' };
    const place = { d: markerPath(marker.shape, 4.5), transform: `translate(${x + 6},${y})` };
    return [element('path', { ...place, ...paint }), label];
  });
  if (title) {
    const font = { 'font-weight': 'bold', 'text-anchor': 'middle' };
    lines.unshift(fittedText(title, width / BOLD, { class: 'legend-title', x: whole / 2, y: ROW / 2 + 3, ...font }));
  }
  return { node: element('g', { class: 'legend' }, lines), width: whole, height: top + rows * ROW };
}
