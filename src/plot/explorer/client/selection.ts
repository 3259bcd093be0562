import { formatCount, plural } from '../../../core/format.js';
import { byId, onClick } from './elements.js';
import { clearSearch } from './search.js';
import type { View } from './view.js';

/** A place on the canvas, in CSS pixels. */
export type Place = readonly [x: number, y: number];

/** By the even-odd rule: a ray to the right crosses the outline an odd number of times. */
function isInside(x: number, y: number, outline: readonly Place[]): boolean {
  let inside = false;
  for (let i = 0, j = outline.length - 1; i < outline.length; j = i++) {
    const a = outline[i];
    const b = outline[j];
    if (a[1] > y !== b[1] > y && x < a[0] + ((y - a[1]) * (b[0] - a[0])) / (b[1] - a[1])) inside = !inside;
  }
  return inside;
}

/** Selects points. A search would go on standing out in their place, so it ends. */
export function select(view: View, points: readonly number[]): void {
  view.points.selected = points;
  clearSearch();
  view.restyle();
}

/** Selects the points in view that are inside an outline, in place of the selection or as well. */
export function selectInside(view: View, outline: readonly Place[], isAdded: boolean): void {
  const { points, scene } = view;
  const inside = points.where(
    (point) => points.shown[point] && scene.isInView(point) && isInside(scene.x(point), scene.y(point), outline),
  );
  select(view, isAdded ? points.selected.concat(inside) : inside);
}

/** Connects the selection's buttons, and keeps the count of rows. */
export function connectSelection(view: View): void {
  const { points, scene } = view;
  onClick('select-view', () =>
    select(
      view,
      points.where((point) => points.shown[point] && points.found?.[point] !== 0 && scene.isInView(point)),
    ),
  );
  onClick('clear', () => select(view, []));
  view.onChange('style', () => {
    const [selected, hidden] = [points.selected.length, points.where((point) => !points.shown[point]).length];
    const parts = [selected && `${formatCount(selected)} selected`, hidden && `${formatCount(hidden)} hidden`];
    byId('status').textContent = [plural(points.count, 'row'), ...parts].filter(Boolean).join(', ');
    byId<HTMLButtonElement>('clear').disabled = selected === 0;
    byId('save-csv').title = selected > 0 ? 'The selected rows' : 'All rows that are not hidden';
  });
}
