// The colours of a measurement. They come from d3, which stays out of the explorer's script.
import { formatNumber } from '../core/format.js';
import { roundTicks, typeset } from './axis.js';
import type { Classes } from './groups.js';
import { interpolateViridis } from './observable.js';

/** The colour of a share of a measurement's range: viridis without its palest end. */
export function rampColor(share: number): string {
  return interpolateViridis(0.9 * share);
}

/** About six round ranges that cover the ascending `values`. */
export function ranges(values: number[]): Classes {
  const [low, high] = [values[0], values[values.length - 1]];
  const cuts = roundTicks(low, high, 6).ticks.filter((cut) => cut > low && cut < high);
  const edges = [formatNumber(low), ...cuts.map(String), formatNumber(high)].map(typeset);
  const names = edges.slice(1).map((edge, i) => `${edges[i]} to ${edge}`);
  return {
    names,
    ramp: names.map((_, i) => rampColor(i / Math.max(1, cuts.length))),
    placeOf: (label) => cuts.filter((cut) => cut <= (label as number)).length,
  };
}
