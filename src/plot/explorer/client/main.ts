// The script of the explorer's page. The build bundles it into a string.
import type { ExplorerData } from '../data.js';
import { byId, onClick } from './elements.js';
import { connectFeatures } from './features.js';
import { connectKeys } from './keys.js';
import { connectLegend } from './legend.js';
import { connectPointer } from './pointer.js';
import { connectSaving } from './save.js';
import { connectSearch } from './search.js';
import { connectSelection } from './selection.js';
import { View } from './view.js';

function connectSlider(view: View): void {
  const { selected, stops } = view.data;
  const slider = byId<HTMLInputElement>('slider');
  slider.addEventListener('input', () => view.place(slider.valueAsNumber, view.which));
  onClick('reset', () => view.place(selected, view.which));
  view.onChange('place', () => {
    const heading = view.stop.heading + (view.entry === selected && stops.length > 1 ? ', selected' : '');
    slider.value = String(view.entry);
    slider.setAttribute('aria-valuetext', heading);
    byId('entry').textContent = heading;
  });
}

function connectComponents(view: View): void {
  const { components, which } = view.data;
  const lists = ['x', 'y'].map((id) => byId<HTMLSelectElement>(id));
  lists.forEach((list, axis) => {
    list.append(...components.map(({ index, name }) => new Option(name, String(index))));
    list.addEventListener('change', () => {
      const chosen = lists.map(({ selectedIndex }) => selectedIndex);
      // Choosing the other axis's component exchanges the two.
      if (chosen[0] === chosen[1] && view.which.length > 1) chosen[1 - axis] = view.which[axis];
      view.scene.viewport.reset();
      view.place(
        view.entry,
        chosen.filter((place) => place < components.length),
      );
    });
  });
  if (which.length === 1) lists[1].append(new Option('groups', ''));
  view.onChange('place', () =>
    lists.forEach((list, axis) => (list.selectedIndex = view.which[axis] ?? components.length)),
  );
}

/** In a frame that asks for it, the page sets the frame's height, so that the frame needs no scroll bar of its own. */
function fitFrame(frame: HTMLElement): void {
  document.body.className = 'fitted';
  new ResizeObserver(() => (frame.style.height = `${document.body.offsetHeight + 1}px`)).observe(document.body);
}

if (window.frameElement?.hasAttribute('data-fit-height')) fitFrame(window.frameElement as HTMLElement);
const view = new View(JSON.parse(byId('data').textContent) as ExplorerData);
const { canvas, scene } = view;
for (const connect of [
  connectSlider,
  connectComponents,
  connectLegend,
  connectFeatures,
  connectSearch,
  connectSelection,
  connectPointer,
  connectKeys,
  connectSaving,
]) {
  connect(view);
}
view.place(view.entry, view.which, false);
scene.resize(canvas.clientWidth, canvas.clientHeight);
view.restyle();
new ResizeObserver(() => {
  scene.resize(canvas.clientWidth, canvas.clientHeight);
  view.animation.draw();
}).observe(canvas);
