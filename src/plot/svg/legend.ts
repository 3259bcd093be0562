import { type Marker, markerPath } from '../markers.js';
import { element } from './dom.js';
import type { Block } from './panel.js';
import { fittedText, widest } from './text.js';

/** A line of a legend. */
export interface LegendEntry {
  name: string;
  /** Without one, the line is a note. */
  marker?: Marker;
  /** Whether the marker is only an outline. */
  isHollow?: boolean;
}

const ROW = 18;
const MARKER_ROOM = 16;
const MOST_NAME_WIDTH = 260;
const COLUMN_GAP = 14;

/** A legend that reads down its columns, in as many as fit into `width`. */
export function drawLegend(entries: readonly LegendEntry[], width: number): Block {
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

  const lines = entries.flatMap(({ name, marker, isHollow }, i) => {
    const [x, y] = [total(columns.slice(0, Math.floor(i / rows))), ((i % rows) + 0.5) * ROW];
    const label = fittedText(name, MOST_NAME_WIDTH, { x: x + MARKER_ROOM, y: y + 4 });
    if (!marker) return [label];
    const paint = isHollow ? { fill: 'white', stroke: marker.color } : { fill: marker.color, stroke: 'none' };
    const place = { d: markerPath(marker.shape, 4.5), transform: `translate(${x + 6},${y})` };
    return [element('path', { ...place, ...paint }), label];
  });
  return { node: element('g', { class: 'legend' }, lines), width: total(columns) - COLUMN_GAP, height: rows * ROW };
}
