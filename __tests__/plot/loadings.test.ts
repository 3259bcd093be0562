import { CPCA, Pipeline, setWarningHandler, SparseGcPCA, TopVariance } from '../../src/index.js';
import { SIGN_COLORS } from '../../src/plot/colors.js';
import { plotLoadings, plotScores } from '../../src/plot/index.js';
import { marks, named, near, parse, sample, stretch, type Tag, texts, withClass } from './fixtures.js';

setWarningHandler(() => undefined);
const { target, background } = sample(80);
const fit = (columns) => new CPCA({ alphaValue: 1 }).fit(named(target, columns), named(background, columns));
const model = new CPCA({ alphaValue: 1 }).fit(target, background);

/** The stretched x and y of the corners of a panel's line. */
function corners(panel: Tag): number[][] {
  const pairs = marks(panel, 'line')[0]
    .attributes.d.slice(1)
    .split('L')
    .map((pair) => pair.split(',').map(Number));
  return [stretch(pairs.map(([x]) => x)), stretch(pairs.map(([, y]) => -y))];
}

describe("loadings in the columns' order", () => {
  it('are a line for each component', () => {
    const panels = withClass(parse(plotLoadings(model, { order: 'features' })), 'panel');
    expect(panels.map((panel) => corners(panel)[1])).toEqual(model.components_.map((row) => near(stretch(row))));
  });

  it.each([
    ['400 410 420 450 500 600', [0, 0.05, 0.1, 0.25, 0.5, 1], '560'],
    ['600 500 450 420 410 400', [0, 0.5, 0.75, 0.9, 0.95, 1], '560'],
    ['7 3 9 1 2 4', [0, 0.2, 0.4, 0.6, 0.8, 1], '9'],
    ['a b c d e f', [0, 0.2, 0.4, 0.6, 0.8, 1], 'f'],
  ])('place the columns %s', (names, places, tick) => {
    const figure = parse(plotLoadings(fit(names.split(' ')), { order: 'features', which: 0 }));
    expect(corners(figure)[0]).toEqual(near(places));
    expect(texts(figure)).toContain(tick);
  });

  it('are 0 where a pipeline dropped the column', () => {
    const [top, cpca] = [new TopVariance({ nFeatures: 3 }), new CPCA({ alphaValue: 1 })];
    const pipeline = new Pipeline([
      ['top', top],
      ['cpca', cpca],
    ]).fit(target, background);
    const whole = target[0].map((_, j) => cpca.components_[0][top.selected_.indexOf(j)] ?? 0);
    expect(corners(parse(plotLoadings(pipeline, { order: 'features', which: 0 })))[1]).toEqual(near(stretch(whole)));
  });
});

describe('loadings as an image', () => {
  const rgb = (hex) => `rgb(${Buffer.from(hex.slice(1), 'hex').join(', ')})`;

  /** The filled cells of an image whose loadings are all 0 but two. */
  function spots(shape, positive, negative) {
    const data = new Float64Array(shape[0] * shape[1]);
    [data[positive], data[negative]] = [1, -1];
    const components = { rows: 1, cols: data.length, data };
    const [entry] = model.fitted.path;
    const image = model.copyWith({ features: data.length, path: [{ ...entry, components }] });
    const cells = marks(withClass(parse(plotLoadings(image, { shape, which: 0 })), 'panel')[0], 'rect').map(
      ({ attributes }) => attributes,
    );
    const at = (color) =>
      cells.filter(({ fill }) => fill === rgb(color)).map(({ x, y }) => [x - cells[0].x, y - cells[0].y]);
    return [cells.length, ...at(SIGN_COLORS.positive), ...at(SIGN_COLORS.negative)];
  }

  it('run row after row from the top left, in the colours of the bars', () => {
    expect(spots([2, 3], 2, 3)).toEqual([6, [160, 0], [0, 80]]);
  });

  it('keep the largest loading where several share a pixel', () => {
    expect(spots([2, 480], 3, 959)).toEqual([480, [1, 0], [239, 40]]);
  });

  it.each([
    [{ shape: [2, 2] }, /shape \[2, 2\] has 4 pixels, but the model has 6 features/],
    [{ shape: [6] }, /\[rows, columns\]/],
    [{ shape: [2, 3], order: 'magnitude' }, /Leave out order/],
    [{ order: 'features', nFeatures: 3 }, /Leave out nFeatures/],
  ])('refuse %j', (options, message) => expect(() => plotLoadings(model, options)).toThrow(message));
});

describe('a sparse fit', () => {
  const sparse = new SparseGcPCA({ nSparse: 2, lassoPenalty: [0.01, 100, 200] }).fit(target, background);
  const classed = (svg, name) =>
    withClass(parse(svg), name)
      .map(({ text }) => text)
      .join(' ');

  it('has no panels for the penalties that leave nothing, and names them', () => {
    const svg = plotScores(sparse, target);
    expect(classed(svg, 'heading')).toBe('penalty = 0.01, selected');
    expect(classed(svg, 'note')).toMatch(/every loading is 0: penalty = 100; penalty = 200$/);
  });

  it('says why a panel that was asked for is empty', () => {
    const figure = parse(plotScores(sparse, target, { entries: 1 }));
    expect([texts(figure).includes('Every loading is 0'), marks(figure, 'dot')]).toEqual([true, []]);
  });

  it('has no panel for the loadings of an emptied component', () => {
    const [entry] = sparse.fitted.path;
    const components = { ...entry.components, data: entry.components.data.slice().fill(0, 6) };
    const svg = plotLoadings(sparse.copyWith({ path: [{ ...entry, components }] }));
    expect(withClass(parse(svg), 'panel')).toHaveLength(1);
    expect(classed(svg, 'note')).toMatch(/sparse gcPC2$/);
    expect(withClass(parse(plotLoadings(sparse.select(1))), 'panel')).toHaveLength(1);
  });
});
