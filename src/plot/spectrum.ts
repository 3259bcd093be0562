import type { KernelCPCA } from '../../estimators/kernel-cpca.js';
import { plural } from '../core/format.js';
import { checkOptions } from '../core/options.js';
import { type Axis, roundTicks } from './axis.js';
import { PALETTE } from './colors.js';
import { leadingCount, nameFromEnd } from './components.js';
import { type Fit, type PlotModel, readFit } from './model.js';
import { dot, rect, ruleX, ruleY } from './observable.js';
import { FIGURE_RULES, type FigureOptions } from './options.js';
import { spectrumScale } from './spectrum-scale.js';
import { drawFigure } from './svg/figure.js';
import type { LegendEntry } from './svg/legend.js';
import { drawPanel } from './svg/panel.js';
import { symbolOf } from './svg/symbol.js';

interface Spectrum {
  values: number[];
  /** How many values count from the first component. The others count from the last. */
  leading: number;
  bounds: [number, number] | null;
  significant: boolean[] | null;
  /** The gcPCA objective, `v1` to `v4`; null for eigenvalues. */
  version: string | null;
  quantity: string;
  heading: string;
}

const [WIDTH, HEIGHT] = [520, 280];
const BAND = '#dddddd';
const OUTLINE = '#666666';

function readSpectrum(fit: Fit): Spectrum {
  const { estimator, summary, headings, selected } = fit;
  if (!('nullBounds_' in estimator)) {
    const { values } = summary;
    const absent = { bounds: null, significant: null, version: null };
    return { ...absent, values, leading: values.length, quantity: 'Eigenvalue', heading: headings[selected] };
  }
  // The null distribution belongs to the dense fit.
  const isSparse = 'originalObjectiveValues_' in estimator;
  const values = isSparse ? estimator.originalObjectiveValues_ : estimator.objectiveValues_;
  const method = String(summary.settings.method);
  return {
    values,
    leading: isSparse ? values.length : leadingCount(fit),
    bounds: estimator.nullBounds_,
    significant: estimator.significant_,
    version: method.slice(0, 2),
    quantity: estimator.objectiveFunction_.replace(/ ?- ?/, ' − ').replace('+', ' + ').replace('alpha * ', 'α·'),
    heading: `gcPCA ${method}${isSparse ? ', dense fit' : ''}`,
  };
}

const isDrawable = (bound: number): boolean => Math.abs(bound) < Number.MAX_VALUE;

function describeNull({ summary: { settings } }: Fit): string {
  return settings.nPermutations
    ? `null: same sets, ${plural(Number(settings.nPermutations), 'permutation')}`
    : `null: no correlation, ${plural(Number(settings.nShuffle), 'shuffle')}`;
}

/** Components count from 1. The last few of a partial fit follow after a gap, and count back from the end. */
function componentAxis(count: number, leading: number, gap: number): Axis {
  const span = count + gap;
  const pixels = WIDTH / span;
  const round = roundTicks(0, leading, Math.max(1, (leading * pixels) / 45)).ticks;
  const first =
    leading > 0
      ? [1, ...round.filter((tick) => Number.isInteger(tick) && (tick - 1) * pixels > 5 * (2 + String(tick).length))]
      : [];
  const stride = Math.ceil(56 / pixels);
  const last = Array.from({ length: Math.ceil((count - leading) / stride) }, (_, i) => i * stride);
  const padding = Math.max(0.6, 0.02 * span);
  return {
    title: 'Component',
    domain: [1 - padding, span + padding],
    ticks: [...first, ...last.map((following) => span - following)],
    labels: [...first.map(String), ...last.map(nameFromEnd)],
  };
}

/**
 * A gcPCA model's objective values as an SVG document; after permutations or shuffles, with the null bounds and the
 * significant components. For SparseGcPCA it shows the dense fit, and for the other estimators the selected entry's eigenvalues.
 *
 * @example
 * ```ts
 * const svg = plotSpectrum(new GcPCA({ shrinkage: 'auto', nPermutations: 199 }).fit(target, background));
 * ```
 */
export function plotSpectrum(model: PlotModel | KernelCPCA, options?: FigureOptions): string {
  const titles = checkOptions('plotSpectrum', options, FIGURE_RULES);
  const fit = readFit('plotSpectrum', model);
  const { values, leading, bounds, significant, version, quantity, heading } = readSpectrum(fit);
  const neutral = version === 'v2' ? 1 : 0;
  // Too few permutations have infinite bounds.
  const scale = spectrumScale([...values, ...(bounds ?? []).filter(isDrawable), neutral], version, quantity, HEIGHT);
  const gap = leading > 0 && leading < values.length ? Math.ceil(values.length / 9) : 0;
  const x = componentAxis(values.length, leading, gap);

  const key = (name: string, color: string, isHollow?: boolean): LegendEntry => ({
    name,
    marker: { color, shape: 'circle', isHollow },
  });
  const kinds = [
    key(bounds ? 'significant, target' : 'more in the target', PALETTE[0]),
    key(bounds ? 'significant, background' : 'more in the background', PALETTE[1]),
    key('not significant', OUTLINE, true),
  ];
  const points = values.map((value, j) => ({
    x: j + 1 + (j < leading ? 0 : gap),
    y: scale.position(value),
    kind: kinds[significant?.[j] === false ? 2 : value >= (bounds?.[1] ?? neutral) ? 0 : 1],
    symbol: symbolOf(scale.isOffScale(value) ? 'down' : 'circle'),
  }));
  type Point = (typeof points)[number];
  const colorOf = ({ kind }: Point): string | undefined => kind.marker?.color;

  const [floor, ceiling] = (bounds ?? []).map((bound, end) =>
    isDrawable(bound) ? scale.position(bound) : scale.axis.domain[end],
  );
  const marks = [
    bounds && rect([0], { x1: x.domain[0], x2: x.domain[1], y1: floor, y2: ceiling, fill: BAND, fillOpacity: 0.6 }),
    bounds && ruleY([floor, ceiling], { stroke: OUTLINE, strokeWidth: 0.75, strokeDasharray: '4 3' }),
    ruleY([scale.position(neutral)], { strokeWidth: 0.5 }),
    gap > 0 ? ruleX([leading + (gap + 1) / 2], { stroke: OUTLINE, strokeDasharray: '1 3' }) : null,
    values.length <= 100
      ? ruleX(points, { x: 'x', y1: scale.position(neutral), y2: 'y', stroke: colorOf, strokeOpacity: 0.35 })
      : null,
    dot(points, {
      x: 'x',
      y: 'y',
      r: Math.min(4, Math.max(1.5, (0.38 * WIDTH) / values.length)),
      symbol: { value: 'symbol', scale: null },
      fill: (point: Point) => (point.kind.marker?.isHollow ? 'white' : colorOf(point)),
      stroke: colorOf,
      strokeWidth: 1,
    }),
  ];

  const legend = kinds.flatMap((kind) => {
    const count = points.filter((point) => point.kind === kind).length;
    return version && count > 0 ? [{ ...kind, name: `${kind.name} (${count})` }] : [];
  });
  if (bounds) legend.push({ name: describeNull(fit), marker: { color: BAND, shape: 'square' } });
  if (values.some(scale.isOffScale)) {
    legend.push({ name: '0, below the scale', marker: { color: PALETTE[1], shape: 'down' } });
  }
  const panel = drawPanel({ x, y: scale.axis, width: WIDTH, height: HEIGHT, marks, heading });
  return drawFigure({ description: `${quantity} of each component`, ...titles, rows: [[panel]], legend });
}
