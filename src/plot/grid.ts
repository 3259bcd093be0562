import type { GridPoint } from '../../estimators/scpca.js';
import { ValidationError } from '../core/errors.js';
import { checkOptions } from '../core/options.js';
import { type Axis, paddedRange, shortNumber } from './axis.js';
import { type PlotModel, readFit } from './model.js';
import { dot, interpolateViridis, rect } from './observable.js';
import { FIGURE_RULES, type FigureOptions } from './options.js';
import { drawColorBar } from './svg/color-bar.js';
import { drawFigure } from './svg/figure.js';
import type { LegendEntry } from './svg/legend.js';
import { drawPanel } from './svg/panel.js';
import { widest } from './svg/text.js';

const SKIPPED = '#e2e2e2';
const WINNER = '#d55e00';

const ascending = (values: number[]): number[] => [...new Set(values)].sort((a, b) => a - b);
const clamp = (value: number, least: number, most: number): number => Math.min(most, Math.max(least, value));

/** One cell for each value, however they are spaced, with a label on as many as have `room` pixels for one. */
function cellAxis(values: number[], title: string, pixels: number, room: number): Axis {
  const stride = Math.ceil((room * values.length) / pixels);
  const ticks = [...values.keys()].filter((i) => i % stride === 0);
  return { title, domain: [-0.5, values.length - 0.5], ticks, labels: ticks.map((i) => shortNumber(values[i])) };
}

/**
 * An SCPCA model's grid search as an SVG document: a heat map of the silhouette at each contrast and penalty, with the
 * chosen point starred and the skipped ones grey.
 *
 * @example
 * ```ts
 * const svg = plotGrid(new SCPCA({ nCenters: 4, alg: 'var_proj' }).fit(target, background));
 * ```
 */
export function plotGrid(model: PlotModel, options?: FigureOptions): string {
  const titles = checkOptions('plotGrid', options, FIGURE_RULES);
  const { estimator, summary } = readFit('plotGrid', model);
  if (!('grid_' in estimator)) {
    throw new ValidationError(
      `plotGrid needs an SCPCA; a ${summary.estimator} searches no grid. plotScores shows its path.`,
    );
  }
  const grid = estimator.grid_;
  const silhouettes = ascending(grid.flatMap(({ silhouette }) => silhouette ?? []));
  if (silhouettes.length === 0) {
    throw new ValidationError(
      'plotGrid: this SCPCA scored no grid. That takes several contrasts or penalties, and clusters or nCenters above 1.',
    );
  }
  const [low, high] =
    silhouettes.length > 1 ? [silhouettes[0], silhouettes[silhouettes.length - 1]] : paddedRange(silhouettes);
  const contrasts = ascending(grid.map(({ contrast }) => contrast));
  const penalties = ascending(grid.map(({ penalty }) => penalty));
  const [width, height] = [clamp(60 * contrasts.length, 280, 520), clamp(40 * penalties.length, 200, 300)];

  const colorOf = (silhouette: number): string => interpolateViridis((silhouette - low) / (high - low));
  const edge = (values: number[], key: 'contrast' | 'penalty', offset: number) => (point: GridPoint) =>
    values.indexOf(point[key]) + offset;
  const cells = rect(grid, {
    x1: edge(contrasts, 'contrast', -0.5),
    x2: edge(contrasts, 'contrast', 0.5),
    y1: edge(penalties, 'penalty', -0.5),
    y2: edge(penalties, 'penalty', 0.5),
    fill: ({ silhouette }: GridPoint) => (silhouette === null ? SKIPPED : colorOf(silhouette)),
    shapeRendering: 'crispEdges',
  });
  const { contrast_: contrast, penalty_: penalty } = estimator;
  const star = { symbol: 'star', r: 5.5, fill: WINNER, stroke: 'white', strokeWidth: 2, paintOrder: 'stroke' } as const;
  const winner = dot([[contrasts.indexOf(contrast), penalties.indexOf(penalty)]], star);
  const map = drawPanel({
    x: cellAxis(contrasts, 'Contrast', width, widest(contrasts.map(shortNumber)) + 12),
    y: cellAxis(penalties, 'Penalty', height, 20),
    width,
    height,
    marks: [cells, winner],
    heading: `Selected: contrast = ${shortNumber(contrast)}, penalty = ${shortNumber(penalty)}`,
  });

  const legend: LegendEntry[] = [{ name: 'selected', marker: { color: WINNER, shape: 'star' } }];
  if (grid.some(({ silhouette }) => silhouette === null)) {
    legend.push({ name: 'skipped: a component is all zeros', marker: { color: SKIPPED, shape: 'square' } });
  }
  const bar = drawColorBar(
    [low, high],
    colorOf,
    `${summary.settings.cv ? 'Held-out' : 'Mean'} silhouette width`,
    height,
  );
  return drawFigure({ description: 'Silhouette by contrast and penalty', ...titles, rows: [[map, bar]], legend });
}
