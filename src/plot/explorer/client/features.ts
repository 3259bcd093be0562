// The lists of top features. A click on one colours the points by it.
import { byId, create, nameLabel, refill, toggle } from './elements.js';
import type { View } from './view.js';

function featureRow(view: View, [feature, loading]: [number, number], largest: number, back: () => void): HTMLElement {
  const share = (50 * Math.abs(loading)) / largest;
  const bar = create('span', loading < 0 ? 'bar negative' : 'bar');
  Object.assign(bar.style, { width: `${share}%`, marginLeft: `${loading < 0 ? 50 - share : 50}%` });
  const value = Math.abs(loading) < 5e-4 ? loading.toExponential(0) : loading.toFixed(3);
  const choice = view.choices.find((one) => one.feature === feature);
  const button = toggle(
    choice === view.choice,
    nameLabel(view.data.features[feature].name),
    create('span', 'track', bar),
    create('span', 'loading', value.replaceAll('-', '−')),
  );
  button.disabled = !choice;
  button.onclick = () => {
    if (!choice || choice === view.choice) back();
    else view.colourBy(choice);
    // On a phone the plot is far above the list.
    byId('stage').scrollIntoView({ block: 'nearest' });
  };
  return create('li', '', button);
}

/** Keeps a list for each component that is shown, with its loadings as bars on one scale. */
export function connectFeatures(view: View): void {
  // A second click on a feature goes back to the last colouring that was none.
  let previous = view.choice;
  const update = (): void => {
    if (view.choice.feature === undefined) previous = view.choice;
    const lists = view.which.map((component) => view.stop.scores[component].top);
    const largest = Math.max(...lists.flatMap((top) => top ?? []).map(([, loading]) => Math.abs(loading)));
    const sections = lists.flatMap((top, axis) => {
      if (!top) return [];
      const rows = top.map((feature) => featureRow(view, feature, largest, () => view.colourBy(previous)));
      const body = rows.length > 0 ? create('ol', '', ...rows) : create('p', '', 'Every loading is 0.');
      return [create('section', '', create('h2', '', `Top features of ${view.scene.axes[axis].title}`), body)];
    });
    refill(byId('features'), sections);
  };
  view.onChange('place', update);
  view.onChange('style', update);
}
