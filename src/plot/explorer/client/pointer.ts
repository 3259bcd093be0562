// What the mouse and fingers do on the plot, and the buttons that stand in for them.
import { byId, onClick } from './elements.js';
import { type Place, selectInside } from './selection.js';
import type { View } from './view.js';

const TOOLS = ['pan', 'box', 'lasso'] as const;
type Tool = (typeof TOOLS)[number];

/** A press that moves no farther is a tap, and the corners of a lasso are at least this far apart. */
const LEAST_MOVE = 4;
/** What one press of a button or a key zooms by. */
export const ZOOM_STEP = 1.5;

const distance = (a: Place, b: Place): number => Math.hypot(a[0] - b[0], a[1] - b[1]);

function outlineOf(tool: Tool, trail: Place[]): Place[] {
  const [first, last] = [trail[0], trail[trail.length - 1]];
  return tool === 'lasso' ? trail : [first, [last[0], first[1]], last, [first[0], last[1]]];
}

/** Hovering names a point, dragging pans or selects, and the wheel and two fingers zoom. */
export function connectPointer(view: View): void {
  const { canvas, scene, tooltip } = view;
  const { viewport } = scene;
  const region = byId('region').firstElementChild as Element;
  const pressed = new Map<number, Place>();
  let tool: Tool = 'pan';
  /** The drag of a single pointer. Its trail has one place until it is more than a tap. */
  let drag: { tool: Tool; trail: Place[] } | null = null;

  const pick = (picked: Tool): void => {
    tool = picked;
    for (const id of TOOLS) byId(id).setAttribute('aria-pressed', String(id === tool));
    canvas.style.cursor = tool === 'pan' ? 'grab' : 'crosshair';
  };
  const endDrag = (): void => {
    drag = null;
    region.removeAttribute('points');
  };
  const pinch = (from: Place, to: Place, other: Place): void => {
    viewport.pan((to[0] - from[0]) / 2, (to[1] - from[1]) / 2);
    viewport.zoomBy(distance(to, other) / (distance(from, other) || 1), (to[0] + other[0]) / 2, (to[1] + other[1]) / 2);
    view.animation.move();
  };

  canvas.addEventListener('pointerdown', ({ pointerId, offsetX, offsetY, button, shiftKey }) => {
    if (button !== 0) return;
    canvas.setPointerCapture(pointerId);
    pressed.set(pointerId, [offsetX, offsetY]);
    endDrag();
    if (pressed.size === 1) drag = { tool: shiftKey && tool === 'pan' ? 'box' : tool, trail: [[offsetX, offsetY]] };
    tooltip.show(drag && scene.nearest(offsetX, offsetY));
  });
  canvas.addEventListener('pointermove', ({ pointerId, pointerType, offsetX, offsetY }) => {
    const [from, to]: [Place | undefined, Place] = [pressed.get(pointerId), [offsetX, offsetY]];
    if (!from) return tooltip.show(scene.nearest(...to));
    if (drag && distance(from, to) < LEAST_MOVE && (drag.trail.length === 1 || drag.tool === 'lasso')) return;
    const other = [...pressed].find(([id]) => id !== pointerId)?.[1];
    pressed.set(pointerId, to);
    tooltip.show(null);
    if (other) return pinch(from, to, other);
    drag?.trail.push(to);
    if (drag && drag.tool !== 'pan') return region.setAttribute('points', outlineOf(drag.tool, drag.trail).join(' '));
    if (pointerType === 'touch' && viewport.zoom === 1) return;
    viewport.pan(to[0] - from[0], to[1] - from[1]);
    view.animation.move();
  });
  for (const name of ['pointerup', 'pointercancel'] as const) {
    canvas.addEventListener(name, ({ pointerId, ctrlKey, metaKey }) => {
      pressed.delete(pointerId);
      if (name === 'pointerup' && drag && drag.tool !== 'pan' && drag.trail.length > 1) {
        selectInside(view, outlineOf(drag.tool, drag.trail), ctrlKey || metaKey);
      }
      endDrag();
    });
  }
  // A finger leaves as soon as it lifts, which would take the name away unread.
  canvas.addEventListener('pointerleave', ({ pointerType }) => pointerType !== 'touch' && tooltip.show(null));
  // One finger scrolls the page, until there is something to pan or to select.
  const holdsTouch = (event: TouchEvent): boolean => event.touches.length > 1 || tool !== 'pan' || viewport.zoom > 1;
  canvas.addEventListener('touchmove', (event) => holdsTouch(event) && event.cancelable && event.preventDefault(), {
    passive: false,
  });

  const zoom = (factor: number, x?: number, y?: number): void => {
    viewport.zoomBy(factor, x, y);
    view.animation.move();
  };
  const onWheel = (event: WheelEvent): void => {
    // Inside another page the wheel scrolls that, until the reader has turned to the plot.
    const isFocused = document.hasFocus() && document.activeElement === canvas;
    if (window.parent !== window && !event.ctrlKey && !event.metaKey && !isFocused) return;
    event.preventDefault();
    // A trackpad's pinch comes as small steps with Ctrl. Some browsers count in lines.
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 30) * (event.ctrlKey ? 5 : 1);
    zoom(2 ** Math.max(-1, Math.min(1, -pixels / 300)), event.offsetX, event.offsetY);
  };
  canvas.addEventListener('wheel', onWheel, { passive: false });
  canvas.addEventListener('dblclick', () => zoom(0));
  onClick('zoom-in', () => zoom(ZOOM_STEP));
  onClick('zoom-out', () => zoom(1 / ZOOM_STEP));
  onClick('zoom-reset', () => zoom(0));
  for (const id of TOOLS) onClick(id, () => pick(id));
  pick(tool);
}
