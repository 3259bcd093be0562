import { range } from '../../core/matrix.js';
import { bareAxis, linearAxis } from '../axis.js';
import { rect } from '../observable.js';
import { type Block, drawPanel } from './panel.js';

const STEPS = 64;

/** An upright key to the colours of the values in `domain`, to stand right of a panel with a heading. */
export function drawColorBar(
  domain: [number, number],
  colorOf: (value: number) => string,
  title: string,
  height: number,
): Block {
  const [low, high] = domain;
  const level = (step: number): number => low + ((high - low) * step) / STEPS;
  const fill = (step: number): string => colorOf(level(step + 0.5));
  // Each step runs to the top, under the later ones, so that no viewer shows seams.
  const marks = [rect(range(STEPS), { x1: 0, x2: 1, y1: level, y2: high, fill })];
  const y = linearAxis(domain, title, height);
  return drawPanel({ x: bareAxis([0, 1]), y, width: 14, height, marks, heading: ' ', side: 'right' });
}
