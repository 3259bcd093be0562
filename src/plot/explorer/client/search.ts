import { formatCount } from '../../../core/format.js';
import { range } from '../../../core/matrix.js';
import { byId } from './elements.js';
import type { View } from './view.js';

/** Finds the samples whose names hold the text in any case, a whole name first. Enter steps through them. */
export function connectSearch(view: View): void {
  const { points, scene, tooltip } = view;
  const field = byId<HTMLInputElement>('search');
  let names: string[] | undefined;
  let matches: number[] = [];
  let at = 0;

  const report = (): void => {
    const isHidden = matches.length > 0 && !points.shown[matches[at]];
    const place = `${formatCount(at + 1)} of ${formatCount(matches.length)}`;
    const advice = isHidden ? ', in a hidden group' : matches.length > 1 ? '; Enter for the next' : '';
    byId('found').textContent = matches.length > 0 ? place + advice : field.value.trim() && 'No such name';
  };
  const goTo = (index: number): void => {
    at = index;
    const point = (tooltip.found = matches[at] ?? null);
    if (point !== null && !scene.isInView(point)) {
      scene.viewport.centreOn(scene.positions[point], scene.positions[points.count + point]);
    }
    tooltip.show(point);
    view.restyle();
  };

  field.addEventListener('input', () => {
    const all = (names ??= range(points.count).map((point) => points.locate(point).name.toLowerCase()));
    const text = field.value.trim().toLowerCase();
    const partly = text ? points.where((point) => all[point].includes(text)) : [];
    matches = [...partly.filter((point) => all[point] === text), ...partly.filter((point) => all[point] !== text)];
    points.found = points.maskOf(matches);
    goTo(0);
  });
  field.addEventListener('keydown', ({ key, shiftKey }) => {
    if (key === 'Enter' && matches.length > 0) goTo((at + (shiftKey ? matches.length - 1 : 1)) % matches.length);
  });
  view.onChange('style', report);
}

/** Ends the search. */
export function clearSearch(): void {
  const field = byId<HTMLInputElement>('search');
  if (field.value) Object.assign(field, { value: '' }).dispatchEvent(new Event('input'));
}
