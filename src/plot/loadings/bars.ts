import type { TopFeature } from '../../../estimators/base/linear-estimator.js';
import type { CPCA } from '../../../estimators/cpca.js';
import { bareAxis, linearAxis, paddedRange } from '../axis.js';
import { SIGN_COLORS } from '../colors.js';
import type { Component } from '../components.js';
import type { PlotModel } from '../model.js';
import { rect, ruleX } from '../observable.js';
import { inRows } from '../svg/figure.js';
import { type Block, drawPanel, emptyMark } from '../svg/panel.js';
import { shorten, widest } from '../svg/text.js';

/** The loadings to draw. */
export interface Drawing {
  model: PlotModel;
  estimator: Pick<CPCA, 'topFeatures' | 'components_' | 'featureNamesIn_' | 'nFeaturesIn_'>;
  components: Component[];
  heading: string;
}

const WIDTH = 240;
const ROW = 18;
const FEWEST_ROWS = 3;
const MOST_NAME_WIDTH = 220;

/** A panel for each component, with its largest loadings as bars, all on one scale. Loadings of 0 are left out. */
export function drawBars({ estimator, components, heading }: Drawing, nFeatures: number = 15): Block[][] {
  const lists = components.map(({ index }) =>
    estimator.topFeatures(index, nFeatures).filter(({ loading }) => loading !== 0),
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
      marks: features.length > 0 ? [bars, ruleX([0], { strokeWidth: 0.75 })] : [emptyMark()],
      heading,
      tickRoom: widest(names.flat()),
    });
  });
  return inRows(panels, panels.length === 4 ? 2 : 3);
}
