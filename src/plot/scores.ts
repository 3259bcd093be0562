import type { KernelCPCA } from '../../estimators/kernel-cpca.js';
import type { MatrixInput } from '../data/input.js';
import { ValidationError } from '../core/errors.js';
import { formatCount } from '../core/format.js';
import { checkOptions, either, integer, oneOf, type Rules } from '../core/options.js';
import { arrange } from './arrange.js';
import { type Axis, bareAxis, linearAxis, paddedRange } from './axis.js';
import { pickComponents, resolveIndices } from './components.js';
import { type Grouping, legendOf } from './groups.js';
import { readLabelling } from './labels.js';
import { outlineWidth, pointStyle } from './markers.js';
import { isEmpty, type PlotModel, readFit } from './model.js';
import { dot } from './observable.js';
import { indices, SCATTER_ADVICE, SCATTER_RULES, type ScatterOptions } from './options.js';
import { prepareSets, project } from './scatter.js';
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

/** Where the points of one entry lie, and the axes that hold them. */
interface Placement {
  x: Float64Array;
  y: Float64Array;
  axes: [Axis, Axis];
}

/** How far along its axis a value lies, from 0 to 1. */
function shareOf(value: number, { domain }: Axis): number {
  return (value - domain[0]) / (domain[1] - domain[0]);
}

/** The rows, in drawing order, that no later one covers on a panel of `pixels` × `pixels`. */
function uncovered(order: number[], { x, y, axes }: Placement, pixels: number): number[] {
  const cellOf = (row: number): number =>
    Math.floor(pixels * shareOf(y[row], axes[1])) * pixels + Math.floor(pixels * shareOf(x[row], axes[0]));
  const topmost = new Int32Array(pixels * pixels);
  for (const row of order) topmost[cellOf(row)] = row;
  return order.filter((row) => topmost[cellOf(row)] === row);
}

function dots({ groups, ofPoint }: Grouping, { x, y }: Placement, rows: number[], pixels: number): unknown {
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
  const { headings, selected } = fit;
  const { entries: wanted = 'all', title, subtitle } = settings;
  const components = pickComponents('plotScores', fit, settings.which);
  const empty = headings.map((_, entry) => isEmpty(fit, entry, components));
  const filled = [...headings.keys()].filter((entry) => !empty[entry]);
  const named = { all: filled.length > 0 ? filled : selected, selected };
  const given = typeof wanted === 'string' ? named[wanted] : wanted;
  const entries = resolveIndices('plotScores: each of entries', given, headings.length);
  const prepared = prepareSets('plotScores', model, fit, target, settings.background);
  const { sets, scores } = project('plotScores', fit, prepared, entries, components);
  const labelling = readLabelling('plotScores', settings, sets);
  const { order, heights } = arrange(labelling);

  const pixels = entries.length === 1 ? 360 : entries.length === 2 ? 280 : entries.length <= 12 ? 200 : 150;
  const placements = scores.map((columns, i): Placement => {
    const isPca = headings[entries[i]].endsWith('(PCA)');
    const titles = components.map(({ index, name }) => (isPca ? `PC${index + 1}` : name));
    const [across, up] = columns.map((values, j) => linearAxis(paddedRange(values), titles[j], pixels));
    return { x: columns[0], y: columns[1] ?? heights, axes: [across, up ?? bareAxis([0, 1])] };
  });
  const isCrowded = order.length * entries.length > MOST_UNTHINNED;
  const drawn = placements.map((at) => (isCrowded ? uncovered(order, at, pixels) : order));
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
      marks: [empty[entries[i]] ? emptyMark() : dots(labelling, at, drawn[i], pixels)],
      heading: headings[entries[i]] + (isSelected ? ', selected' : ''),
      isSelected,
      tickRoom,
    });
  });
  return drawFigure({
    description: `Scores on ${components.map(({ name }) => name).join(' and ')}`,
    title,
    subtitle,
    rows: inRows(panels, settings.columns ?? defaultColumns(panels.length)),
    legend: labelling.groups.length > 1 || settings.labels ? legendOf(labelling.groups) : [],
    legendTitle: labelling.legendTitle,
    note: emptyNote(leftOut),
  });
}
