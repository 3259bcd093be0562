// The script of the explorer's page. The build bundles it into a string.
import { fromBase64 } from '../../../persist/base64.js';
import { type ExplorerData, packedLength } from '../data.js';
import { byId } from './elements.js';
import { featureLists } from './features.js';
import { Scene } from './scene.js';
import { Tooltip } from './tooltip.js';

const GLIDE_MS = 250;

const data = JSON.parse(byId('data').textContent) as ExplorerData;
const count = data.order.length;
const slider = byId<HTMLInputElement>('slider');
const canvas = byId<HTMLCanvasElement>('canvas');
const scene = new Scene(canvas, data);
const tooltip = new Tooltip(scene, data);
let stop = data.stops[data.selected];
let pendingFrame = 0;

function draw(): void {
  scene.draw(stop.axes);
  tooltip.follow();
}

/** Starts from wherever the points are, so that a dragged slider never makes them jump. */
function glide(to: Uint16Array, duration: number, onArrival: () => void): void {
  const { positions } = scene;
  const from = positions.slice();
  const start = performance.now();
  const step = (): void => {
    const time = duration > 0 ? Math.min(1, (performance.now() - start) / duration) : 1;
    const share = 1 - (1 - time) ** 3;
    for (let i = 0; i < positions.length; i++) positions[i] = from[i] + share * (to[i] - from[i]);
    draw();
    pendingFrame = time < 1 ? requestAnimationFrame(step) : 0;
    if (time === 1) onArrival();
  };
  cancelAnimationFrame(pendingFrame);
  if (duration > 0) pendingFrame = requestAnimationFrame(step);
  else step();
}

function goTo(index: number, isAnimated: boolean): void {
  stop = data.stops[index];
  const heading = stop.heading + (index === data.selected && data.stops.length > 1 ? ', selected' : '');
  slider.value = String(index);
  slider.setAttribute('aria-valuetext', heading);
  byId('entry').textContent = heading;
  byId('features').replaceChildren(...featureLists(stop, data.components));
  const packed = fromBase64(stop.positions, packedLength(count));
  if (!packed) throw new Error('The data in this page is damaged.');
  const duration = isAnimated && !matchMedia('(prefers-reduced-motion: reduce)').matches ? GLIDE_MS : 0;
  delete canvas.dataset.entry;
  glide(new Uint16Array(packed.buffer), duration, () => (canvas.dataset.entry = String(index)));
}

function onKey(event: KeyboardEvent): void {
  const next = tooltip.point === null ? 0 : (tooltip.point + 1) % count;
  const previous = ((tooltip.point ?? 0) + count - 1) % count;
  const moves: Record<string, number | null | undefined> = {
    ArrowRight: next,
    ArrowDown: next,
    ArrowLeft: previous,
    ArrowUp: previous,
    Home: 0,
    End: count - 1,
    Escape: null,
  };
  const point = moves[event.key];
  if (point === undefined || event.altKey || event.metaKey) return;
  event.preventDefault();
  tooltip.show(point);
}

slider.addEventListener('input', () => goTo(slider.valueAsNumber, true));
byId('reset').addEventListener('click', () => goTo(data.selected, true));
canvas.addEventListener('keydown', onKey);
for (const name of ['pointermove', 'pointerdown'] as const) {
  canvas.addEventListener(name, ({ offsetX, offsetY }) => tooltip.show(scene.nearest(offsetX, offsetY)));
}
// A finger leaves as soon as it lifts, which would take the name away unread.
canvas.addEventListener('pointerleave', ({ pointerType }) => pointerType !== 'touch' && tooltip.show(null));
goTo(data.selected, false);
new ResizeObserver(() => {
  scene.resize();
  draw();
}).observe(canvas);
