import type { TopFeature } from '../../../estimators/base/linear-estimator.js';
import type { KernelCPCA } from '../../../estimators/kernel-cpca.js';
import { type MatrixInput, readInput } from '../../data/input.js';
import { labelOf } from '../../data/sets.js';
import type { Table } from '../../data/table.js';
import { range, sum } from '../../core/matrix.js';
import { checkOptions, either, flag, integer, listOf, nullable, type Rules, text } from '../../core/options.js';
import { finish } from '../../core/stepwise.js';
import { paddedRange } from '../axis.js';
import { type Component, pickComponents } from '../components.js';
import { readLabelling, requireOneEach } from '../labels.js';
import { atEntry, type Fit, type PlotModel, readFit } from '../model.js';
import { type Label, perRow, SCATTER_ADVICE, SCATTER_RULES, type ScatterOptions } from '../options.js';
import { rampColor } from '../ranges.js';
import { mapNamingSet, prepareSets, project } from '../scatter.js';
import { labelsName, readAnnotations, textOf } from './annotations.js';
import { encode, RESOLUTION, type Scores, type Stop } from './data.js';
import { readFeatures } from './feature-values.js';
import { TOP_LEVEL } from './levels.js';
import { writePage } from './page.js';
import { alignSigns } from './signs.js';

/** Options of {@link explorer}. */
export interface ExplorerOptions extends ScatterOptions {
  /** What the page calls each target row. Default a `Table`'s `rowNames`, or else the row's number from 0. */
  names?: ArrayLike<Label> | null;
  /**
   * What the points can be coloured by, besides `labels`: the names of some of the target's annotations, or lists by
   * name with a value for each target row. Default all of the target's annotations.
   */
  annotations?: readonly string[] | Readonly<Record<string, ArrayLike<Label>>>;
  /** The most components to choose from. Those of `which` always are among them. Default 10, and up to 100 for small data. */
  nComponents?: number;
  /** The most features listed for each component, up to 100. Default 10. */
  nFeatures?: number;
  /** Whether the page holds each row's values of the listed features, to colour by them. Default true. */
  featureValues?: boolean;
}

const RULES: Rules<ExplorerOptions> = {
  ...SCATTER_RULES,
  names: nullable(perRow),
  annotations: either(listOf(text, 0), {
    expected: 'an object of lists with a value for each row',
    accepts: (value) =>
      Object.prototype.toString.call(value) === '[object Object]' &&
      Object.values(value as object).every(perRow.accepts),
  }),
  nComponents: integer(1),
  nFeatures: integer(1, 100),
  featureValues: flag,
};
const ADVICE = { ...SCATTER_ADVICE, rowNames: 'names', n: 'nFeatures', top: 'nFeatures' };

/** How many components a page of so many points offers: 10, more if that takes few values, and fewer if too many. */
function affordableComponents(points: number, stops: number, nFeatures: number): number {
  const cheap = Math.min(100, 2e6 / (points * (stops + nFeatures)));
  return Math.floor(Math.min(Math.max(10, cheap), 20e6 / (points * stops)));
}

/** Those that are shown, then the first, with every fourth from the end, where gcPCA has the background's. In order. */
function offeredComponents(fit: Fit, shown: Component[], most: number): Component[] {
  const count = fit.summary.values.length;
  const byRank = range(count).map((i) => (i % 4 === 3 ? count - 1 - (i >> 2) : i - (i >> 2)));
  const indices = [...new Set([...shown.map(({ index }) => index), ...byRank])].slice(0, Math.max(most, shown.length));
  return pickComponents(
    'explorer',
    fit,
    indices.sort((a, b) => a - b),
  );
}

function pack(scores: Float64Array, sign: number): Omit<Scores, 'top'> {
  const [low, high] = paddedRange(scores);
  const domain: [number, number] = sign > 0 ? [low, high] : [-high, -low];
  const positions = new Uint16Array(scores.length);
  for (let i = 0; i < scores.length; i++) {
    positions[i] = Math.round((RESOLUTION * (sign * scores[i] - domain[0])) / (high - low));
  }
  return { domain, positions: encode(positions) };
}

/** By entry and then by component, the top features that have a loading. Null for a model without loadings. */
function topFeatures(fit: Fit, components: Component[], nFeatures: number): (TopFeature[] | null)[][] {
  return fit.headings.map((_, entry) => {
    const estimator = atEntry(fit, entry);
    return components.map(({ index }) =>
      'topFeatures' in estimator
        ? estimator.topFeatures(index, nFeatures).filter(({ loading }) => loading !== 0)
        : null,
    );
  });
}

/**
 * One self-contained HTML page that works offline. Its slider moves the points along CPCA's whole grid of α, the lasso
 * path or the medoid contrasts, with the top features beside them. The reader can colour by any annotation or listed
 * feature, choose the components, hide groups, zoom, find a sample, and save a selection or the view.
 *
 * @example
 * ```ts
 * const html = explorer(new CPCA().fit(target, background), target, { labels });
 * ```
 */
export function explorer(model: PlotModel | KernelCPCA, target: MatrixInput, options?: ExplorerOptions): string {
  const settings = checkOptions('explorer', options, RULES, ADVICE);
  const { names, nFeatures = 10, featureValues = true, subtitle = '' } = settings;
  const { estimator } = readFit('explorer', model);
  const fit = readFit('explorer', 'withAllAlphas' in estimator ? estimator.withAllAlphas() : estimator);
  const { headings, selected } = fit;
  const shown = pickComponents('explorer', fit, settings.which);

  const prepared = prepareSets('explorer', model, fit, target, settings.background);
  const frames = mapNamingSet('explorer', prepared, (set) => finish(readInput(set.prepared, 'X', true)));
  const points = sum(frames.map(({ dataset }) => dataset.rows));
  const most = settings.nComponents ?? affordableComponents(points, headings.length, nFeatures);
  const components = offeredComponents(fit, shown, most);
  const { sets, scores } = project('explorer', fit, prepared, [...headings.keys()], components);
  const { groups, ofPoint, legendTitle } = readLabelling('explorer', settings, sets);
  if (names) requireOneEach('explorer: names', names, sets[0].count);

  const top = topFeatures(fit, components, nFeatures);
  // Should the page lack the room for every feature's values, the selected entry's come first.
  const all = [top[selected], ...top].flat(2).filter((feature) => feature !== null);
  const listed = [...new Map(all.map((feature) => [feature.index, feature])).values()];
  const places = new Map(listed.map(({ index }, place) => [index, place]));
  const signs = components.map((_, j) =>
    alignSigns(
      scores.map((columns) => columns[j]),
      selected,
    ),
  );
  const stops = headings.map((heading, i): Stop => ({
    heading,
    scores: components.map((_, j) => ({
      ...pack(scores[i][j], signs[j][i]),
      top:
        top[i][j]?.map(({ index, loading }) => [
          places.get(index) as number,
          signs[j][i] * Number(loading.toPrecision(4)),
        ]) ?? null,
    })),
  }));

  return writePage(estimator.definition.display.parameter ?? '', {
    title: settings.title || `${fit.summary.estimator} explorer`,
    subtitle,
    sets: sets.map(({ input, count }, side) => {
      const rowNames = (side === 0 ? names : null) ?? (input as Partial<Table>).rowNames;
      return { name: labelOf(side, sets.length), count, rowNames: rowNames ? Array.from(rowNames, textOf) : null };
    }),
    stops,
    selected,
    components,
    which: shown.map(({ index }) => components.findIndex((offered) => offered.index === index)),
    labels: { name: labelsName(settings), title: legendTitle, groups, ofPoint: Array.from(ofPoint) },
    annotations: readAnnotations(settings, sets),
    features: readFeatures(fit, listed, featureValues ? frames : []),
    ramp: range(TOP_LEVEL + 1).map((level) => rampColor(level / TOP_LEVEL)),
  });
}
