import { widest } from './svg/text.js';

/** A linear axis. Other scales are drawn on one, with their ticks in transformed units. */
export interface Axis {
  title: string;
  domain: [number, number];
  ticks: number[];
  /** One for each tick. */
  labels: string[];
}

/** The share of the range that is left free at each end. */
const PADDING = 0.05;

/** The text of a number with a typographic minus and a bare exponent. */
export function typeset(number: string): string {
  return number.replace('e+', 'e').replaceAll('-', '−');
}

/** A number to three significant digits. */
export function shortNumber(value: number): string {
  const rounded = Number(value.toPrecision(3));
  const size = Math.abs(rounded);
  return typeset(size >= 1e5 || (size > 0 && size < 1e-3) ? rounded.toExponential() : String(rounded));
}

/** An axis without ticks. */
export function bareAxis(domain: [number, number], title: string = ''): Axis {
  return { title, domain, ticks: [], labels: [] };
}

/** The least and the greatest value, with a little room beyond; around the value, if all are the same. */
export function paddedRange(values: ArrayLike<number>): [number, number] {
  let [low, high] = [Infinity, -Infinity];
  for (let i = 0; i < values.length; i++) {
    low = Math.min(low, values[i]);
    high = Math.max(high, values[i]);
  }
  const size = Math.max(-low, high);
  const padding = high - low > 1e-10 * size ? PADDING * (high - low) : size || 1;
  return [low - padding, high + padding];
}

/**
 * About `count` multiples of 1, 2 or 5 times a power of ten, from `low` to `high`: the ticks that d3 chooses. The
 * explorer's script needs them as it zooms, and d3 would add 130 kB to every page.
 */
export function roundTicks(low: number, high: number, count: number): { ticks: number[]; step: number } {
  const rough = (high - low) / count;
  const power = Math.floor(Math.log10(rough));
  const factor = [1, 2, 5, 10][[2, 10, 50].filter((square) => rough / 10 ** power >= Math.sqrt(square)).length];
  // Reading the digits gives the double nearest to a decimal, which a product may not.
  const multiple = (times: number): number => Number(`${times * factor}e${power}`);
  const step = multiple(1);
  const first = Math.round(low / step);
  const ticks = Array.from({ length: Math.round(high / step) - first + 1 }, (_, i) => multiple(first + i));
  return { ticks: ticks.filter((tick) => tick >= low && tick <= high), step };
}

function tickLabels(values: number[], step: number): string[] {
  const largest = Math.max(...values.map(Math.abs));
  if (step < 1e-4 || largest >= 1e5) {
    return values.map((value) => (value === 0 ? '0' : typeset(Number(value.toPrecision(13)).toExponential())));
  }
  const decimals = Math.max(0, Math.ceil(-Math.log10(step) - 1e-9));
  return values.map((value) => typeset(value.toFixed(decimals)));
}

/** An axis with round ticks, as many as have room side by side in `pixels`. */
export function linearAxis(domain: [number, number], title: string, pixels: number): Axis {
  let axis = bareAxis(domain, title);
  for (let count = Math.max(4, Math.round(pixels / 60)); count >= 1; count--) {
    const { ticks: values, step } = roundTicks(...domain, count);
    if (values.length === 0) break;
    axis = { title, domain, ticks: values, labels: tickLabels(values, step) };
    if (widest(axis.labels) + 8 <= (pixels * step) / (domain[1] - domain[0])) break;
  }
  return axis;
}
