import { integer, requireValue } from '../core/options.js';
import type { Fit } from './model.js';

/** A column of the scores, and its name on an axis. */
export interface Component {
  index: number;
  name: string;
}

/** How many components count from the start. The others are the last few of a GcPCA with `nComponents: [k, m]`. */
export function leadingCount({ summary: { settings, values } }: Fit): number {
  return Array.isArray(settings.nComponents) ? Math.min(values.length, settings.nComponents[0]) : values.length;
}

/** "last", "last−1" and so on, for the component with so many after it. */
export function nameFromEnd(following: number): string {
  return following === 0 ? 'last' : `last−${following}`;
}

/** Indices into `count` things, with negative ones counted from the end. `name` is the option that holds them. */
export function resolveIndices(name: string, given: number | readonly number[], count: number): number[] {
  return [given].flat().map((index) => {
    requireValue(name, index, integer(-count, count - 1));
    return (index + count) % count;
  });
}

/** The components that the option `which` asks for; by default the first two. Their names count from 1, as papers do. */
export function pickComponents(owner: string, fit: Fit, which?: number | readonly number[]): Component[] {
  const count = fit.summary.values.length;
  const prefix = fit.estimator.definition.display.component;
  return resolveIndices(`${owner}: each component in which`, which ?? [0, 1].slice(0, count), count).map((index) => ({
    index,
    name: index < leadingCount(fit) ? `${prefix}${index + 1}` : `${prefix} (${nameFromEnd(count - 1 - index)})`,
  }));
}
