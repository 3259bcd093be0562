// The list of colourings and the legend, whose groups can be hidden.
import { formatCount } from '../../../core/format.js';
import { type Group, legendOf } from '../../groups.js';
import { type Marker, markerPath } from '../../markers.js';
import { printable } from '../../markup.js';
import type { Scale } from '../levels.js';
import { endLabels } from './colourings.js';
import { byId, create, nameLabel, onClick, refill, toggle } from './elements.js';
import type { View } from './view.js';

/** The list scrolls, so it has room for more groups than a figure's legend. */
const MOST_LISTED = 300;

function icon({ shape, color, isHollow }: Marker): Node {
  const copy = byId<HTMLTemplateElement>('icon').content.cloneNode(true) as DocumentFragment;
  const path = copy.querySelector('path') as SVGPathElement;
  path.setAttribute('d', markerPath(shape, 4.5));
  path.setAttribute('fill', isHollow ? 'none' : color);
  if (isHollow) path.setAttribute('stroke', color);
  return copy;
}

function colorBar(scale: Scale, colors: string[]): HTMLElement[] {
  const ramp = create('div', 'ramp');
  ramp.style.background = `linear-gradient(to right, ${colors.join()})`;
  return [ramp, create('div', 'ends', ...endLabels(scale).map((end) => create('span', '', end)))];
}

/** The groups that a legend shows: none where the target is all there is. */
export function listedGroups({ colouring: { grouping }, data }: View): Group[] {
  return grouping.groups.length === 1 && grouping.groups[0].name === data.sets[0].name ? [] : grouping.groups;
}

/** A button for each group, with its number of rows, and how many of those are selected. */
function groupItems(view: View): HTMLElement[] {
  const { points } = view;
  const { grouping } = view.colouring;
  const hidden = points.hiddenIn(grouping);
  const { selected } = points;
  const [sizes, chosen] = [0, 1].map(() => new Uint32Array(grouping.groups.length));
  for (const group of grouping.ofPoint) sizes[group]++;
  for (const point of selected) chosen[grouping.ofPoint[point]]++;

  return legendOf(listedGroups(view), MOST_LISTED).map((line) => {
    if (!('marker' in line)) return create('li', 'muted', line.name);
    const group = grouping.groups.indexOf(line);
    const button = toggle(!hidden.has(group), icon(line.marker), nameLabel(line.name));
    button.dataset.count = (selected.length > 0 ? `${formatCount(chosen[group])} of ` : '') + formatCount(sizes[group]);
    button.onclick = ({ shiftKey }) => {
      const others = [...(shiftKey ? grouping.groups.keys() : hidden)].filter((other) => other !== group);
      points.hide(grouping, shiftKey || hidden.has(group) ? others : [...others, group]);
      view.restyle();
    };
    return create('li', '', button);
  });
}

/** Fills the list of colourings, and keeps the legend in step with the view. */
export function connectLegend(view: View): void {
  const list = byId<HTMLSelectElement>('colour');
  const features = Object.assign(document.createElement('optgroup'), { label: 'Features' });
  for (const { name, feature } of view.choices) {
    (feature === undefined ? list : features).append(new Option(printable(name), name));
  }
  if (features.children.length > 0) list.append(features);
  list.addEventListener('change', () => view.colourBy(view.choices[list.selectedIndex]));
  onClick('show-all', () => {
    view.points.showAll();
    view.restyle();
    list.focus();
  });

  view.onChange('style', () => {
    const { title, measurement } = view.colouring;
    list.selectedIndex = view.choices.indexOf(view.choice);
    // The list right above already shows the colouring's name.
    byId('legend-title').textContent = title === view.choice.name ? '' : printable(title);
    byId('scale').replaceChildren(...(measurement ? colorBar(measurement.scale, view.data.ramp) : []));
    refill(byId('legend'), groupItems(view));
    byId('show-all').hidden = !view.points.shown.includes(0);
  });
}
