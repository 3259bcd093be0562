import type { Markish } from '@observablehq/plot';
import type { Axis } from '../axis.js';
import { axisX, axisY, frame, plot, text } from '../observable.js';
import { element, svgDocument, type SvgNode } from './dom.js';
import { FONT_SIZE, textWidth, widest } from './text.js';

/** A drawn part of a figure, with its origin at its top left. */
export interface Block {
  node: SvgNode;
  width: number;
  height: number;
}

/** One pair of axes and what is drawn in them. */
export interface Panel {
  x: Axis;
  y: Axis;
  /** The size inside the frame. */
  width: number;
  height: number;
  /** Observable Plot's marks. The type is left open, because Plot's declarations need `@types/d3`. */
  marks: readonly unknown[];
  heading?: string;
  /** Whether it stands out among its neighbours. */
  isSelected?: boolean;
  /** The side of the y axis. Default left. */
  side?: 'left' | 'right';
  /** The room for the y axis's tick labels, to line panels up. Default what they need. */
  tickRoom?: number;
}

const TICK_SIZE = 4;
const LINE = 18;

/** In a window at one device pixel a pixel, Plot moves its marks by half a pixel. Nowhere else does it. */
function removePixelOffset(mark: SvgNode): void {
  const shift = mark.attributes.get('transform')?.replace(/-?[\d.]+/g, (pixels) => String(Math.floor(Number(pixels))));
  // Ticks belong on the frame, and those on the right get the half pixel twice.
  const isTicks = mark.attributes.get('aria-label')?.endsWith('axis tick');
  if (shift && shift !== 'translate(0,0)' && !isTicks) mark.setAttribute('transform', shift);
  else mark.removeAttribute('transform');
}

function axisOptions({ ticks, labels }: Axis): object {
  const byTick = new Map(ticks.map((tick, i) => [tick, labels[i]]));
  return { ticks, text: (tick: number) => byTick.get(tick), tickSize: TICK_SIZE, tickPadding: 3, label: null };
}

/** What stands in a panel in place of components that a penalty has emptied. */
export function emptyMark(): unknown {
  return text(['Every loading is 0'], { frameAnchor: 'middle' });
}

/** Draws a panel with Observable Plot, with room around the frame for its heading and its axes. */
export function drawPanel(panel: Panel): Block {
  const { x, y, width, height, heading, isSelected = false, side = 'left' } = panel;
  const overhang = Math.ceil(Math.max(28, widest(x.labels)) / 2);
  const axisRoom = Math.max(overhang, (panel.tickRoom ?? widest(y.labels)) + 2 * TICK_SIZE + (y.title ? LINE : 0));
  const [left, right] = side === 'left' ? [axisRoom, overhang] : [overhang, axisRoom];
  const top = heading ? LINE + 4 : FONT_SIZE / 2;
  const size = { width: left + width + right, height: top + height + 2 * LINE + 4 };
  const drawn = plot({
    ...size,
    document: svgDocument as Document,
    marginTop: top,
    marginLeft: left,
    marginRight: right,
    marginBottom: size.height - top - height,
    x: { type: 'linear', domain: x.domain, axis: null },
    y: { type: 'linear', domain: y.domain, axis: null },
    color: { type: 'identity' },
    marks: [
      ...(panel.marks as Markish[]),
      frame({ strokeWidth: isSelected ? 2 : 0.75 }),
      x.ticks.length > 0 ? axisX({ ...axisOptions(x), strokeWidth: 0.75 }) : null,
      y.ticks.length > 0 ? axisY({ ...axisOptions(y), strokeWidth: 0.75, anchor: side }) : null,
    ],
  }) as unknown as SvgNode;
  const marks = drawn.children.filter(({ name }) => name !== 'style');
  marks.forEach(removePixelOffset);

  const node = element('g', { class: isSelected ? 'panel selected' : 'panel', 'text-anchor': 'middle' }, marks);
  const centre = left + width / 2;
  if (heading) {
    // Headings are the library's own and short, so a smaller size is enough to make one fit.
    const fontSize = Math.min(FONT_SIZE, Math.floor((FONT_SIZE * (width + overhang)) / textWidth(heading)));
    const font = { 'font-size': fontSize, 'font-weight': isSelected ? 'bold' : 'normal' };
    node.appendChild(element('text', { class: 'heading', x: centre, y: top - 8, ...font }, heading));
  }
  if (x.title) node.appendChild(element('text', { x: centre, y: size.height - 5 }, x.title));
  if (y.title) {
    const place = `translate(${side === 'left' ? FONT_SIZE : size.width - 4},${top + height / 2}) rotate(-90)`;
    node.appendChild(element('text', { transform: place }, y.title));
  }
  return { node, ...size };
}
