import type { Stop } from '../data.js';
import { create } from './elements.js';

function featureRow([name, loading]: [string, number], largest: number): HTMLElement {
  const share = (50 * Math.abs(loading)) / largest;
  const bar = create('span', loading < 0 ? 'bar negative' : 'bar');
  Object.assign(bar.style, { width: `${share}%`, marginLeft: `${loading < 0 ? 50 - share : 50}%` });
  const value = Math.abs(loading) < 5e-4 ? loading.toExponential(0) : loading.toFixed(3);
  const label = Object.assign(create('span', 'name', name), { title: name });
  return create('li', '', label, create('span', 'track', bar), create('span', 'loading', value.replaceAll('-', '−')));
}

/** A list of the top features for each component, with their loadings as bars on one scale. */
export function featureLists({ features }: Stop, components: string[]): HTMLElement[] {
  const largest = Math.max(...features.flat().map(([, loading]) => Math.abs(loading)));
  return features.map((list, j) => {
    const rows = list.map((feature) => featureRow(feature, largest));
    const body = rows.length > 0 ? create('ol', '', ...rows) : create('p', '', 'Every loading is 0.');
    return create('section', '', create('h2', '', `Top features of ${components[j]}`), body);
  });
}
