import type { KernelCPCA } from '../../estimators/kernel-cpca.js';
import type { MatrixInput } from '../data/input.js';
import { ValidationError } from '../core/errors.js';
import { formatCount } from '../core/format.js';
import { checkOptions, either, integer, oneOf, type Rules } from '../core/options.js';
import { pickComponents, resolveIndices } from './components.js';
import { legendOf } from './groups.js';
import { outlineWidth, pointStyle } from './markers.js';
import { isEmpty, type PlotModel, readFit, readPath } from './model.js';
import { dot } from './observable.js';
import { indices, SCATTER_ADVICE, SCATTER_RULES, type ScatterOptions } from './options.js';
import { place, type Placement, readScatter, type Scatter, shareOf } from './scatter.js';
import { drawFigure, emptyNote, inRows } from './svg/figure.js';
import { drawPanel, emptyMark } from './svg/panel.js';
import { symbolOf } from './svg/symbol.js';
import { widest } from './svg/text.js';

/** Options of {@link plotScores}. */
export interface ScoresOptions extends ScatterOptions {
  /**
   * The entries of the path that get a panel, as indices into `path_`, or only the `selected` one. Default `all`, which
   * leaves out those where a penalty has left no loading.
   */
  entries?: 'all' | 'selected' | number | readonly number[];
  /** The number of panels in a row. Default up to 4, and up to 7 for a long path. */
  columns?: number;
}

const RULES: Rules<ScoresOptions> = {
  ...SCATTER_RULES,
  entries: either(oneOf('all', 'selected'), indices),
  columns: integer(1),
};

/** A figure with more points draws only the topmost in each pixel. */
const MOST_UNTHINNED = 100_000;
/** More would give a file that no viewer opens. */
const MOST_DRAWN = 1_500_000;

/** The rows, in drawing order, that no later one covers on a panel of `pixels` × `pixels`. */
function uncovered(order: number[], { x, y, axes }: Placement, pixels: number): number[] {
  const cellOf = (row: number): number =>
    Math.floor(pixels * shareOf(y[row], axes[1])) * pixels + Math.floor(pixels * shareOf(x[row], axes[0]));
  const topmost = new Int32Array(pixels * pixels);
  for (const row of order) topmost[cellOf(row)] = row;
  return order.filter((row) => topmost[cellOf(row)] === row);
}

function dots({ groups, ofPoint }: Scatter, { x, y }: Placement, rows: number[], pixels: number): unknown {
  const { radius, opacity } = pointStyle(ofPoint.length, pixels * pixels);
  const symbols = groups.map(({ marker }) => symbolOf(marker.shape));
  // Plot writes circles far more briefly than symbols.
  const areCircles = groups.every(({ marker }) => marker.shape === 'circle');
  const paint = (isHollow: boolean) => (row: number) => {
    const { marker } = groups[ofPoint[row]];
    return Boolean(marker.isHollow) === isHollow ? marker.color : 'none';
  };
  const outline = { stroke: paint(true), strokeWidth: outlineWidth(radius), strokeOpacity: opacity };
  return dot(rows, {
    x: (row: number) => x[row],
    y: (row: number) => y[row],
    fill: paint(false),
    symbol: areCircles ? undefined : { value: (row: number) => symbols[ofPoint[row]], scale: null },
    r: radius,
    fillOpacity: opacity,
    ...(groups.some(({ marker }) => marker.isHollow) ? outline : {}),
  });
}

function defaultColumns(panels: number): number {
  const most = Math.min(7, Math.max(4, Math.ceil(Math.sqrt(2 * panels))));
  return Math.ceil(panels / Math.ceil(panels / most));
}

/**
 * The target's scores as an SVG document: a panel for each entry of the model's path, each with its own scales, and the
 * selected one marked.
 *
 * @example
 * ```ts
 * const svg = plotScores(new CPCA().fit(target, background), target, { labels, colors: ['r', 'b', 'k', 'g'] });
 * ```
 */
export function plotScores(model: PlotModel | KernelCPCA, target: MatrixInput, options?: ScoresOptions): string {
  const settings = checkOptions('plotScores', options, RULES, SCATTER_ADVICE);
  const fit = readFit('plotScores', model);
  const { headings, selected } = readPath(fit);
  const { entries: wanted = 'all', title, subtitle } = settings;
  const components = pickComponents('plotScores', fit, settings.which);
  const empty = headings.map((_, entry) => isEmpty(fit, entry, components));
  const filled = [...headings.keys()].filter((entry) => !empty[entry]);
  const named = { all: filled.length > 0 ? filled : selected, selected };
  const given = typeof wanted === 'string' ? named[wanted] : wanted;
  const entries = resolveIndices('plotScores: each of entries', given, headings.length);
  const scatter = readScatter('plotScores', { model, fit, entries }, target, settings);

  const pixels = entries.length === 1 ? 360 : entries.length === 2 ? 280 : entries.length <= 12 ? 200 : 150;
  const placements = scatter.scores.map((scores) => place(scatter, scores, pixels));
  const isCrowded = scatter.order.length * entries.length > MOST_UNTHINNED;
  const drawn = placements.map((at) => (isCrowded ? uncovered(scatter.order, at, pixels) : scatter.order));
  if (drawn.reduce((sum, rows) => sum + rows.length, 0) > MOST_DRAWN) {
    throw new ValidationError(
      `plotScores would draw over ${formatCount(MOST_DRAWN)} points. Choose panels with entries, or use explorer.`,
    );
  }

  const tickRoom = widest(placements.flatMap(({ axes }) => axes[1].labels));
  const leftOut = headings.filter((_, entry) => wanted === 'all' && !entries.includes(entry));
  const panels = placements.map((at, i) => {
    const isSelected = entries.length + leftOut.length > 1 && entries[i] === selected;
    return drawPanel({
      x: at.axes[0],
      y: at.axes[1],
      width: pixels,
      height: pixels,
      marks: [empty[entries[i]] ? emptyMark() : dots(scatter, at, drawn[i], pixels)],
      heading: headings[entries[i]] + (isSelected ? ', selected' : ''),
      isSelected,
      tickRoom,
    });
  });
  return drawFigure({
    description: `Scores on ${scatter.components.map(({ name }) => name).join(' and ')}`,
    title,
    subtitle,
    rows: inRows(panels, settings.columns ?? defaultColumns(panels.length)),
    legend: scatter.groups.length > 1 || settings.labels ? legendOf(scatter.groups) : [],
    legendTitle: scatter.legendTitle,
    note: emptyNote(leftOut),
  });
}
