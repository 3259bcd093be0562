import type { Axis } from '../../axis.js';
import type { Box } from './viewport.js';

/** The room around the frame, for the ticks and the titles. */
export const MARGINS = { left: 62, top: 8, right: 14, bottom: 44 };

/** The font of the axes. */
export const FONT = "13px Helvetica, Arial, 'Liberation Sans', sans-serif";

/** Draws the frame, the ticks and the titles. */
export function drawAxes(context: CanvasRenderingContext2D, box: Box, [x, y]: [Axis, Axis]): void {
  const { left, top, width, height } = box;
  const bottom = top + height;
  const shares = ({ ticks, domain: [low, high] }: Axis): number[] => ticks.map((tick) => (tick - low) / (high - low));
  Object.assign(context, { font: FONT, fillStyle: '#222', strokeStyle: '#222', textBaseline: 'middle' });
  context.strokeRect(left - 0.5, top - 0.5, width + 1, height + 1);

  context.textAlign = 'right';
  shares(y).forEach((share, i) => {
    const at = Math.round(bottom - share * height);
    context.fillRect(left - 5, at, 5, 1);
    context.fillText(y.labels[i], left - 8, at + 1, left - 22);
  });
  context.textAlign = 'center';
  shares(x).forEach((share, i) => {
    const at = Math.round(left + share * width);
    context.fillRect(at, bottom, 1, 5);
    context.fillText(x.labels[i], at, bottom + 15);
  });
  context.fillText(x.title, left + width / 2, bottom + 34);
  const room = Math.max(0, ...y.labels.map((label) => context.measureText(label).width));
  context.save();
  context.rotate(-Math.PI / 2);
  context.fillText(y.title, -top - height / 2, Math.max(7, left - room - 22));
  context.restore();
}
