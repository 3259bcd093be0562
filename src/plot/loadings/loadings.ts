import { ValidationError } from '../../core/errors.js';
import { checkOptions, integer, isList, listOf, oneOf, type Rules } from '../../core/options.js';
import { pickComponents } from '../components.js';
import { isEmpty, type PlotModel, readFit } from '../model.js';
import { FIGURE_RULES, type FigureOptions, indices } from '../options.js';
import { drawFigure, emptyNote } from '../svg/figure.js';
import { drawBars } from './bars.js';
import { drawImages, drawLines } from './in-order.js';

/** Options of {@link plotLoadings}. */
export interface LoadingsOptions extends FigureOptions {
  /** The components that get a panel, counted from 0, or back from −1 for the last. Default the first two. */
  which?: number | readonly number[];
  /** `magnitude` (default) draws the largest loadings as bars. `features` draws all, in the columns' order, as a line. */
  order?: 'magnitude' | 'features';
  /** The rows and columns of an image whose pixels, row after row, are the features. The loadings are drawn as that image. */
  shape?: readonly number[];
  /** The most bars in a panel, up to 500. Default 15. */
  nFeatures?: number;
}

const RULES: Rules<LoadingsOptions> = {
  ...FIGURE_RULES,
  which: indices,
  order: oneOf('magnitude', 'features'),
  shape: {
    expected: '[rows, columns], two integers of at least 1',
    accepts: (value) => isList(value) && value.length === 2 && listOf(integer(1)).accepts(value),
  },
  nFeatures: integer(1, 500),
};
const ADVICE = { n: 'nFeatures', top: 'nFeatures', component: 'which', components: 'which', sort: 'order' };

/**
 * The loadings of the selected entry of the path as an SVG document: the largest as bars with their names, or all of
 * them as a line or as an image.
 *
 * @example
 * ```ts
 * const model = new GcPCA().fit(target, background);
 * const bars = plotLoadings(model, { which: [0, -1], nFeatures: 10 });
 * const line = plotLoadings(model, { order: 'features' });
 * ```
 */
export function plotLoadings(model: PlotModel, options?: LoadingsOptions): string {
  const settings = checkOptions('plotLoadings', options, RULES, ADVICE);
  const { which, shape, order = shape ? 'features' : 'magnitude', nFeatures, title, subtitle } = settings;
  if (order === 'magnitude' ? shape : nFeatures) {
    throw new ValidationError(
      `plotLoadings: ${shape ? 'shape' : "order 'features'"} draws every feature in the columns' order. Leave out ${nFeatures ? 'nFeatures' : 'order'}.`,
    );
  }
  const fit = readFit('plotLoadings', model);
  const { estimator, headings, selected } = fit;
  if (!('topFeatures' in estimator)) {
    throw new ValidationError(
      `plotLoadings: a ${fit.summary.estimator} has no loadings. plotScores and explorer draw its scores.`,
    );
  }
  const asked = pickComponents('plotLoadings', fit, which);
  const empty = asked.filter((component) => isEmpty(fit, selected, [component]));
  // If all are empty, one panel stays to say so.
  const leftOut = empty.length < asked.length ? empty : empty.slice(1);
  const components = asked.filter((component) => !leftOut.includes(component));
  const drawing = { model, estimator, components, heading: headings[selected] };
  return drawFigure({
    description: order === 'magnitude' ? 'Top loadings' : 'Loadings',
    title,
    subtitle,
    rows: shape ? drawImages(drawing, shape) : order === 'features' ? drawLines(drawing) : drawBars(drawing, nFeatures),
    note: emptyNote(leftOut.map(({ name }) => name)),
  });
}
