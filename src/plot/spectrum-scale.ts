// The y axis of a spectrum. Where the background hardly varies, v2's and v3's ratios span dozens of powers of ten.
import { type Axis, linearAxis, paddedRange, roundTicks, shortNumber } from './axis.js';

/** An axis, and where values lie on it. */
export interface SpectrumScale {
  axis: Axis;
  position(value: number): number;
  /** Whether a value is 0 on a log scale, and so is drawn at the foot of the axis. */
  isOffScale(value: number): boolean;
}

/** Over a smaller factor, a linear axis reads better. */
const LEAST_LOG_SPAN = 30;
const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

function powerOfTen(exponent: number): string {
  if (Math.abs(exponent) <= 3) return shortNumber(10 ** exponent);
  return `10${exponent < 0 ? '⁻' : ''}${String(Math.abs(exponent)).replace(/\d/g, (digit) => SUPERSCRIPTS[+digit])}`;
}

const wholeTicks = (low: number, high: number): number[] => roundTicks(low, high, 7).ticks.filter(Number.isInteger);

function logScale(positive: number[], hasZero: boolean, title: string): SpectrumScale {
  const [low, high] = paddedRange(positive.map(Math.log10));
  const foot = low - (hasZero ? 0.04 * (high - low) : 0);
  const exponents = wholeTicks(low, high);
  return {
    axis: {
      title: `${title}, log scale`,
      domain: hasZero ? [2 * foot - low, high] : [low, high],
      ticks: exponents,
      labels: exponents.map(powerOfTen),
    },
    position: (value) => (value > 0 ? Math.log10(value) : foot),
    isOffScale: (value) => value <= 0,
  };
}

/** v3 is never below −1, so only its upper part needs the logarithm. */
function symlogScale(values: number[], title: string): SpectrumScale {
  const position = (value: number): number => (value > 1 ? 1 + Math.log10(value) : value);
  const domain = paddedRange(values.map(position));
  const hasRoom = domain[1] - domain[0] < 16;
  const linear = (hasRoom ? [-1, 0, 1] : [0]).filter((tick) => tick >= domain[0]);
  const exponents = wholeTicks(0, domain[1] - 1).filter((exponent) => exponent > 0);
  return {
    axis: {
      title: `${title}, log scale above 1`,
      domain,
      ticks: [...linear, ...exponents.map((exponent) => exponent + 1)],
      labels: [...linear.map(shortNumber), ...exponents.map(powerOfTen)],
    },
    position,
    isOffScale: () => false,
  };
}

/** A scale that holds `values`, which include the neutral one, for a gcPCA `version` or for eigenvalues. */
export function spectrumScale(values: number[], version: string | null, title: string, pixels: number): SpectrumScale {
  const positive = values.filter((value) => value > 0).sort((a, b) => a - b);
  const largest = positive.at(-1) ?? 0;
  if (version === 'v2' && largest > LEAST_LOG_SPAN * positive[0]) {
    return logScale(positive, positive.length < values.length, title);
  }
  if (version === 'v3' && largest > LEAST_LOG_SPAN) return symlogScale(values, title);
  return { axis: linearAxis(paddedRange(values), title, pixels), position: (value) => value, isOffScale: () => false };
}
