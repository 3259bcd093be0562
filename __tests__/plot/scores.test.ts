import { CPCA, GcPCA, Pipeline, SCPCA, SimpleImputer, SparseGcPCA, ValidationError } from '../../src/index.js';
import { plotScores, type ScoresOptions } from '../../src/plot/index.js';
import { legend, marks, near, parse, sample, stretch, swatches, type Tag, texts, withClass } from './fixtures.js';

const { target, background, labels } = sample(80);
const cpca = new CPCA().fit(target, background);
const gcpca = new GcPCA().fit(target, background);
const draw = (options: ScoresOptions): Tag => parse(plotScores(gcpca, target, options));
const headings = (svg: string): string[] => withClass(parse(svg), 'heading').map(({ text }) => text);

/** Each point's stretched x and y, from left to right. */
function layout(xs: number[], ys: number[]): number[] {
  const [across, up] = [stretch(xs), stretch(ys)];
  return [...xs.keys()].sort((a, b) => xs[a] - xs[b]).flatMap((i) => [across[i], up[i]]);
}

function expectPoints(panel: Tag, scores: number[][], [x, y]: number[]): void {
  const places = marks(panel, 'dot').map(({ attributes: { cx, cy, transform } }) =>
    (transform?.slice(10, -1).split(',') ?? [cx, cy]).map(Number),
  );
  const column = (rows: number[][], j: number, sign = 1): number[] => rows.map((row) => sign * row[j]);
  expect(layout(column(places, 0), column(places, 1, -1))).toEqual(near(layout(column(scores, x), column(scores, y))));
}

describe('plotScores', () => {
  it('draws each alpha on its own scales, and marks the selected one', () => {
    const panels = withClass(parse(plotScores(cpca, target)), 'panel');
    expect(panels).toHaveLength(cpca.alphas_.length);
    cpca.transformPath(target).forEach((scores, i) => expectPoints(panels[i], scores, [0, 1]));
    expect(panels.map(({ attributes }) => attributes.class === 'panel selected')).toEqual(
      cpca.alphas_.map((alpha) => alpha === cpca.alpha_),
    );
  });

  it('heads panels with their penalty or contrast', () => {
    const sparse = new SparseGcPCA({ nSparse: 2, lassoPenalty: [0.01, 0.1] }).fit(target, background).select(1);
    expect(headings(plotScores(sparse, target))).toEqual(['penalty = 0.01', 'penalty = 0.1, selected']);
    const single = new SCPCA({ contrasts: 2, penalties: 0.1 }).fit(target, background);
    expect(headings(plotScores(single, target))).toEqual(['contrast = 2, penalty = 0.1']);
  });

  it('draws only the entries asked for', () => {
    expect(headings(plotScores(cpca, target, { entries: 0 }))).toEqual(['α = 0 (PCA)']);
    expectPoints(parse(plotScores(cpca, target, { entries: 'selected' })), cpca.transform(target), [0, 1]);
  });

  it("names the axes as PCA's at α = 0", () => {
    const panels = withClass(parse(plotScores(cpca, target, { entries: [0, 1] })), 'panel');
    expect(panels.map((panel) => texts(panel).slice(-2))).toEqual([
      ['PC1', 'PC2'],
      ['cPC1', 'cPC2'],
    ]);
  });

  it('draws the background by its own statistics, on components from either end', () => {
    const figure = draw({ background, which: [0, -1] });
    expectPoints(figure, [...gcpca.transform(target), ...gcpca.transformBackground(background)], [0, 5]);
    expect(texts(figure)).toEqual(expect.arrayContaining(['gcPC1', 'gcPC6']));
    expect(legend(figure)).toEqual(['target', 'background']);
  });

  it('names the last components of a partial fit from the end', () => {
    const ends = new GcPCA({ nComponents: [1, 1] }).fit(target, background);
    expect(texts(parse(plotScores(ends, target)))).toEqual(expect.arrayContaining(['gcPC1', 'gcPC (last)']));
  });

  it('gives each group a strip when there is one component', () => {
    const model = new CPCA({ nComponents: 1, alphaValue: 2 }).fit(target, background);
    const figure = parse(plotScores(model, target, { labels }));
    const downwards = marks(figure, 'dot').sort((a, b) => Number(a.attributes.cy) - Number(b.attributes.cy));
    expect(downwards.map(({ attributes }) => attributes.fill)).toEqual(
      swatches(figure).flatMap(({ fill }) => new Array(20).fill(fill)),
    );
  });

  it('passes raw data through a pipeline, also a nested one', () => {
    const gappy = target.map((row, i) => (i === 3 ? row.with(0, NaN) : row));
    const inner = new Pipeline([['cpca', new CPCA()]]);
    const pipeline = new Pipeline([
      ['impute', new SimpleImputer()],
      ['inner', inner],
    ]).fit(gappy, background);
    const [panel] = withClass(parse(plotScores(pipeline, gappy, { background })), 'selected');
    expectPoints(panel, [...pipeline.transform(gappy), ...pipeline.transformBackground(background)], [0, 1]);
  });

  it('centres points that all coincide', () => {
    const [{ attributes }] = marks(parse(plotScores(gcpca, [target[0]])), 'dot');
    expect(Number(attributes.cy)).toBe(22 + 360 / 2);
  });

  it('draws 100,000 points, without those that others cover', () => {
    const large = sample(100_000);
    const count = plotScores(cpca, large.target, { labels: large.labels }).split('<circle').length;
    expect(count).toBeGreaterThan(10_000);
    expect(count).toBeLessThan(100_000);
  });
});

describe('labels and colours', () => {
  const cycle = <T>(...values: T[]): T[] => target.map((_, i) => values[i % values.length]);
  const fills = (options: ScoresOptions): string[] => swatches(draw(options)).map(({ fill }) => fill);

  it('sorts numbers by value, also inside text, and puts missing labels last', () => {
    expect(legend(draw({ labels: cycle(10, NaN, -1, 2) }))).toEqual(['-1', '2', '10', '(missing)']);
    expect(legend(draw({ labels: cycle('t10', null, 't2', '') }))).toEqual(['t2', 't10', '(missing)']);
  });

  it("reads matplotlib's and CSS's colours", () => {
    expect(fills({ labels, colors: ['r', 'k', 'c', 'C1'] })).toEqual(['#ff0000', '#000000', '#00bfbf', '#ff7f0e']);
    expect(fills({ labels, colors: ['tab:green', '0.2', 'Teal', 'oklch(60% 0.1 20 / 0.5)'] })).toEqual([
      '#2ca02c',
      '#333333',
      '#008080',
      'oklch(60% 0.1 20 / 0.5)',
    ]);
  });

  it('takes colours by label from an object or a Map', () => {
    const colors = { a: 'b', constructor: 'r', background: 'k' };
    expect(fills({ labels: cycle('constructor', 'a'), colors, background })).toEqual(['#0000ff', '#ff0000', '#000000']);
    expect(
      fills({
        labels: cycle(1, 0),
        colors: new Map([
          [1, 'r'],
          [0, 'k'],
        ]),
      }),
    ).toEqual(['#000000', '#ff0000']);
  });

  it('colours each point by its own label', () => {
    const xs = gcpca.transform(target).map(([x]) => x);
    const figure = draw({ labels: xs.map((x) => x > 0), colors: ['b', 'r'] });
    const rightwards = marks(figure, 'dot').sort((a, b) => Number(a.attributes.cx) - Number(b.attributes.cx));
    expect(rightwards.map(({ attributes }) => attributes.fill)).toEqual(
      xs.sort((a, b) => a - b).map((x) => (x > 0 ? '#ff0000' : '#0000ff')),
    );
  });

  it('tells 63 groups apart by colour and shape, and says when there are more', () => {
    const keys = swatches(draw({ labels: target.map((_, i) => i % 63) })).map(({ fill, d }) => fill + d);
    expect(new Set(keys).size).toBe(63);
    expect(legend(draw({ labels: target.map((_, i) => `s${i}`) }))).toContain('and 16 more groups');
  });

  it('colours a measurement by range', () => {
    const figure = draw({ labels: target.map((_, i) => (i + 1) / 20) });
    expect(legend(figure).slice(0, 2)).toEqual(['0.05 to 0.5', '0.5 to 1']);
    const counts = swatches(figure).map(
      ({ fill }) => marks(figure, 'dot').filter((dot) => dot.attributes.fill === fill).length,
    );
    expect(counts).toEqual([9, 10, 10, 10, 10, 10, 10, 11]);
  });

  it.each<[object, RegExp]>([
    [{ labels: [1, 2] }, /labels has 2 values, but the target has 80 rows/],
    [{ labels: cycle({}) }, /labels must be/],
    [{ active_labels: labels }, /Use "labels"/],
    [{ colors: ['r', 'bleu'] }, /CSS colour.*"bleu"/],
    [{ colors: ['red" onload="x'] }, /CSS colour/],
    [{ colors: ['url(#a)'] }, /CSS colour/],
    [{ colors: [] }, /colors must be/],
    [{ labels, colors: { 0: 'r' } }, /no colour for the label "1"/],
    [{ which: [0, 6] }, /from -6 to 5; got 6/],
    [{ which: [0, 1, 2] }, /one or two/],
    [{ entries: 1 }, /from -1 to 0/],
    [{ background: true }, /background rows/],
    [{ background: [[1, 2]] }, /in background, X has 2 columns/],
  ])('refuses bad options: %#', (options, message) => {
    expect(() => draw(options)).toThrow(ValidationError);
    expect(() => draw(options)).toThrow(message);
  });

  it('refuses an empty target', () => {
    expect(() => plotScores(cpca, [])).toThrow(/no rows/);
  });
});
