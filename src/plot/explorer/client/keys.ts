import { ZOOM_STEP } from './pointer.js';
import { clearSearch } from './search.js';
import { select } from './selection.js';
import type { View } from './view.js';

/** What one press of an arrow key moves the view by, in CSS pixels. */
const PAN_STEP = 50;

/** What the keys do while the plot has the focus. */
export function connectKeys(view: View): void {
  const { points, scene, tooltip } = view;
  const { viewport } = scene;
  /** Goes to the next point that can be seen, from `start` on in a direction, and round the end. */
  const seek = (start: number, direction: number): void => {
    for (let i = 0; i < points.count; i++) {
      const point = (start + direction * i + 2 * points.count) % points.count;
      if (points.shown[point] && scene.isInView(point)) return tooltip.show(point);
    }
  };
  const arrow = (right: number, down: number) => (event: KeyboardEvent) => {
    const direction = right + down;
    if (event.shiftKey) viewport.pan(-PAN_STEP * right, -PAN_STEP * down);
    else seek((tooltip.point ?? Math.min(0, -direction)) + direction, direction);
  };
  const toggleSelected = (): void => {
    const [{ point }, { selected }] = [tooltip, points];
    if (point === null) return;
    select(view, selected.includes(point) ? selected.filter((other) => other !== point) : [...selected, point]);
  };
  const escape = (): void => {
    if (tooltip.point === null) return select(view, []);
    clearSearch();
    tooltip.show(null);
  };
  const actions = new Map<string, (event: KeyboardEvent) => void>([
    ['ArrowRight', arrow(1, 0)],
    ['ArrowDown', arrow(0, 1)],
    ['ArrowLeft', arrow(-1, 0)],
    ['ArrowUp', arrow(0, -1)],
    ['Home', () => seek(0, 1)],
    ['End', () => seek(-1, -1)],
    ['+', () => viewport.zoomBy(ZOOM_STEP)],
    ['=', () => viewport.zoomBy(ZOOM_STEP)],
    ['-', () => viewport.zoomBy(1 / ZOOM_STEP)],
    ['0', () => viewport.reset()],
    ['Enter', toggleSelected],
    ['Escape', escape],
  ]);
  view.canvas.addEventListener('keydown', (event) => {
    const action = actions.get(event.key);
    if (!action || event.altKey || event.metaKey || event.ctrlKey) return;
    event.preventDefault();
    action(event);
    view.animation.move();
  });
}
