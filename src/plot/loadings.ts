import type { TopFeature } from '../../estimators/base/linear-estimator.js';
import { ValidationError } from '../core/errors.js';
import { checkOptions, integer, type Rules } from '../core/options.js';
import { bareAxis, linearAxis, paddedRange } from './axis.js';
import { SIGN_COLORS } from './colors.js';
import { pickComponents } from './components.js';
import { type PlotModel, readFit, readPath } from './model.js';
import { rect, ruleX, text } from './observable.js';
import { FIGURE_RULES, type FigureOptions, indices } from './options.js';
import { drawFigure, inRows } from './svg/figure.js';
import { type Block, drawPanel } from './svg/panel.js';
import { shorten, widest } from './svg/text.js';

/** Options of {@link plotLoadings}. */
export interface LoadingsOptions extends FigureOptions {
  /** The components that get a panel, counted from 0, or back from −1 for the last. Default the first two. */
  which?: number | readonly number[];
  /** The most features in a panel, up to 500. Default 15. */
  nFeatures?: number;
}

const RULES: Rules<LoadingsOptions> = { ...FIGURE_RULES, which: indices, nFeatures: integer(1, 500) };
const ADVICE = { n: 'nFeatures', top: 'nFeatures', component: 'which', components: 'which' };

const WIDTH = 240;
const ROW = 18;
const FEWEST_ROWS = 3;
const MOST_NAME_WIDTH = 220;

/**
 * The top loadings by name as an SVG document, for the selected entry of the path. Loadings of 0 are left out.
 *
 * @example
 * ```ts
 * const svg = plotLoadings(new GcPCA().fit(target, background), { which: [0, -1], nFeatures: 10 });
 * ```
 */
export function plotLoadings(model: PlotModel, options?: LoadingsOptions): string {
  const { which, nFeatures = 15, title } = checkOptions('plotLoadings', options, RULES, ADVICE);
  const fit = readFit('plotLoadings', model);
  if (fit.kind === 'KernelCPCA') {
    throw new ValidationError('plotLoadings: a KernelCPCA has no loadings. plotScores and explorer draw its scores.');
  }
  const components = pickComponents('plotLoadings', fit, which);
  const { headings, selected } = readPath(fit);
  const lists = components.map(({ index }) =>
    fit.estimator.topFeatures(index, nFeatures).filter(({ loading }) => loading !== 0),
  );
  const names = lists.map((features) => features.map(({ name }) => shorten(name, MOST_NAME_WIDTH)));
  const rows = Math.max(FEWEST_ROWS, ...lists.map(({ length }) => length));
  const domain = paddedRange([0, ...lists.flat().map(({ loading }) => loading)]);

  const panels = lists.map((features, j): Block => {
    const bars = rect(features, {
      x1: 0,
      x2: 'loading',
      y1: (_: TopFeature, i: number) => i - 0.36,
      y2: (_: TopFeature, i: number) => i + 0.36,
      fill: ({ loading }: TopFeature) => (loading > 0 ? SIGN_COLORS.positive : SIGN_COLORS.negative),
      title: ({ name }: TopFeature) => name,
    });
    return drawPanel({
      x: linearAxis(domain, `Loading on ${components[j].name}`, WIDTH),
      y: { ...bareAxis([rows - 0.3, -0.7]), ticks: [...features.keys()], labels: names[j] },
      width: WIDTH,
      height: ROW * rows,
      marks:
        features.length > 0
          ? [bars, ruleX([0], { strokeWidth: 0.75 })]
          : [text(['Every loading is 0'], { frameAnchor: 'middle' })],
      heading: headings[selected],
      tickRoom: widest(names.flat()),
    });
  });
  return drawFigure({ description: 'Top loadings', title, rows: inRows(panels, panels.length === 4 ? 2 : 3) });
}
