// A measurement as levels of colour, a byte for each point.

/** The level of the scale's upper end. */
export const TOP_LEVEL = 254;
/** The level of a gap. */
export const MISSING_LEVEL = 255;

/** The values at the ends of a colour scale. */
export interface Scale {
  ends: [number, number];
  /** For each end, whether some values lie beyond it. They get its colour. */
  isClipped: [boolean, boolean];
}

/** The percentiles are those of evenly spaced rows, at most this many. */
const MOST_SORTED = 5000;

/** The scale ends a little beyond the 1st and the 99th percentile, so that a few outliers don't leave all others one colour. */
export function levelsOf(values: ArrayLike<number>): { scale: Scale; levels: Uint8Array } {
  const stride = Math.ceil(values.length / MOST_SORTED);
  const sampled: number[] = [];
  let [least, most] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    if (Number.isNaN(values[i])) continue;
    least = Math.min(least, values[i]);
    most = Math.max(most, values[i]);
    if (i % stride === 0) sampled.push(values[i]);
  }
  if (least > most) least = most = 0;
  const sorted = Float64Array.from(sampled).sort();
  const tail = Math.floor(sorted.length / 100);
  const [first, last] = [sorted[tail], sorted[sorted.length - 1 - tail]];
  const margin = (last - first) / 10;
  const [low, high] = margin > 0 ? [Math.max(least, first - margin), Math.min(most, last + margin)] : [least, most];

  const levels = new Uint8Array(values.length);
  const perUnit = TOP_LEVEL / (high - low || 1);
  for (let i = 0; i < values.length; i++) {
    const level = Math.min(TOP_LEVEL, Math.max(0, Math.round((values[i] - low) * perUnit)));
    levels[i] = Number.isNaN(level) ? MISSING_LEVEL : level;
  }
  return { scale: { ends: [low, high], isClipped: [least < low, most > high] }, levels };
}
