// What the command calls a model and its components, and what it finds in them.
import { range, sum } from '../../core/matrix.js';
import { pickComponents } from '../../plot/components.js';
import { readFit } from '../../plot/model.js';
import type { Model } from '../estimators.js';

const SYMBOLS: Record<string, string> = {
  alpha: 'α',
  alphas: 'α',
  gamma: 'γ',
  gammaMax: 'largest γ',
  noiseVariance: 'σ²',
  lassoPenalty: 'penalty',
};

const short = (value: unknown): string =>
  Array.isArray(value) ? value.map(short).join(', ') : String(Number(Number(value).toPrecision(3)));

/** The estimator, and what its fit chose: "CPCA, α = 12.3". */
export function titleOf(model: Model): string {
  const { estimator, settings } = model.summary();
  const choices = Object.entries(settings)
    .filter(([name]) => name.endsWith('_'))
    .map(([name, value]) => `${SYMBOLS[name.slice(0, -1)] ?? name.slice(0, -1)} = ${short(value)}`);
  return [settings.method ? `${estimator} ${settings.method}` : estimator, ...choices].join(', ');
}

/** The components' names, as on the figures' axes. */
export function componentNames(model: Model): string[] {
  const fit = readFit('the command', model);
  return pickComponents('the command', fit, range(fit.summary.values.length)).map(({ name }) => name);
}

/** The share of the labelled rows that lie nearest to their own group's mean. */
export function recovered(scores: number[][], labels: readonly (string | number)[]): number {
  const members = new Map<string | number, number[][]>();
  labels.forEach((label, i) => {
    if (label !== '' && !Number.isNaN(label)) {
      (members.get(label) ?? members.set(label, []).get(label))?.push(scores[i]);
    }
  });
  const groups = [...members.values()];
  const means = groups.map((rows) => rows[0].map((_, j) => sum(rows.map((row) => row[j])) / rows.length));
  const nearest = (row: number[]): number => {
    const distances = means.map((mean) => sum(row.map((value, j) => (value - mean[j]) ** 2)));
    return distances.indexOf(Math.min(...distances));
  };
  const atHome = groups.map((rows, group) => rows.filter((row) => nearest(row) === group).length);
  return sum(atHome) / sum(groups.map(({ length }) => length));
}
