import { ticks, tickStep } from './observable.js';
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
    const [values, step] = [ticks(...domain, count), tickStep(...domain, count)];
    if (values.length === 0) break;
    axis = { title, domain, ticks: values, labels: tickLabels(values, step) };
    if (widest(axis.labels) + 8 <= (pixels * step) / (domain[1] - domain[0])) break;
  }
  return axis;
}
