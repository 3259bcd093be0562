import { formatCount, formatNumber } from '../../src/core/format.js';
import { sum } from '../../src/core/matrix.js';

/** What `summary()` returns. Each list has an entry for each component. */
export interface Summary {
  /** The name of the class. */
  estimator: string;
  /** The number of columns. */
  nFeatures: number;
  /** The number of target rows. */
  nTarget: number;
  /** The number of background rows, in all backgrounds together. */
  nBackground: number;
  /** The options of the fit, and what it chose, such as `alpha_`, `penalty_` or `shrinkage_`. */
  settings: Record<string, unknown>;
  /** The eigenvalues or objective values. */
  values: number[];
  /** The square roots of their magnitudes. */
  roots: number[];
  /** Each magnitude's share of the sum over the fitted components. */
  shares: number[];
  /** The running sum of the shares. */
  cumulativeShares: number[];
}

/** More components than this print as the first and the last few. */
const MOST_ROWS = 12;

/** The parts of a summary that follow from the values. */
export function describeValues(given: Float64Array): Pick<Summary, 'values' | 'roots' | 'shares' | 'cumulativeShares'> {
  const values = Array.from(given);
  const sizes = values.map(Math.abs);
  const total = sum(sizes) || 1;
  let running = 0;
  return {
    values,
    roots: sizes.map(Math.sqrt),
    shares: sizes.map((size) => size / total),
    cumulativeShares: sizes.map((size) => (running += size) / total),
  };
}

function formatSetting(value: unknown): string {
  if (typeof value === 'number') {
    return Number.isInteger(value) && Math.abs(value) < 1e12 ? String(value) : formatNumber(value);
  }
  if (!Array.isArray(value)) return String(value);
  const shown = value.length > 4 ? [value[0], value[1], '…', value.at(-1)] : value;
  return `[${shown.map(formatSetting).join(', ')}]`;
}

/** Options as `name: value` pairs, without those that are null. */
export function formatSettings(settings: object): string {
  const set = Object.entries(settings).filter(([, value]) => value !== null);
  return set.map(([name, value]) => `${name}: ${formatSetting(value)}`).join(', ');
}

/** A summary as text, with a table of the components. */
export function formatSummary(summary: Summary, names: string[]): string {
  const { values, roots, shares, cumulativeShares } = summary;
  const rows = names.map((name, j) => [
    name,
    ...[values, roots, shares, cumulativeShares].map((column) => formatNumber(column[j])),
  ]);
  const shown =
    rows.length > MOST_ROWS ? [...rows.slice(0, MOST_ROWS / 2), ['…'], ...rows.slice(-MOST_ROWS / 2)] : rows;
  const table = [['', 'value', 'root', 'share', 'cumulative'], ...shown];
  const counts = [summary.nTarget, summary.nBackground, summary.nFeatures].map(formatCount);
  return [
    `${summary.estimator} fitted on ${counts[0]} target and ${counts[1]} background rows of ${counts[2]} features`,
    formatSettings(summary.settings),
    ...table.map(([name, ...cells]) => name.padEnd(18) + cells.map((cell) => cell.padStart(12)).join('')),
  ].join('\n');
}
