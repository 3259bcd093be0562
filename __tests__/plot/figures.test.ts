import {
  CPCA,
  GcPCA,
  NotFittedError,
  Pipeline,
  SCPCA,
  setWarningHandler,
  SimpleImputer,
  SparseGcPCA,
  TopVariance,
  ValidationError,
} from '../../src/index.js';
import {
  type FigureOptions,
  plotGrid,
  plotLoadings,
  type PlotModel,
  plotScores,
  plotSpectrum,
} from '../../src/plot/index.js';
import { spectrumScale } from '../../src/plot/spectrum-scale.js';
import {
  descendants,
  legend,
  MARKUP,
  marks,
  named,
  near,
  parse,
  sample,
  stretch,
  type Tag,
  texts,
  withClass,
} from './fixtures.js';

setWarningHandler(() => undefined);
const { target, background, labels } = sample(80);
const scpca = new SCPCA({ clusters: labels, contrasts: [3, 1], penalties: [0, 0.5, 1000] }).fit(target, background);
const tickLabels = (figure: Tag): string[] => marks(figure, 'y-axis tick label').map(({ text }) => text);

describe.each<[string, (model: PlotModel, options?: FigureOptions) => string]>([
  ['plotScores', (model, options) => plotScores(model, target, options)],
  ['plotLoadings', plotLoadings],
  ['plotSpectrum', plotSpectrum],
  ['plotGrid', plotGrid],
])('%s', (_, plot) => {
  it('returns a standalone SVG document on white', () => {
    const svg = plot(scpca);
    const { name, attributes, children } = parse(svg);
    expect([name, attributes.xmlns]).toEqual(['svg', 'http://www.w3.org/2000/svg']);
    expect(children[0].attributes).toEqual({ width: attributes.width, height: attributes.height, fill: 'white' });
    expect(svg).not.toMatch(/NaN|undefined|Infinity|⚠/);
  });

  it('gives the same text for a saved copy and for a pipeline', () => {
    expect(plot(SCPCA.load(scpca.toJSON()))).toBe(plot(scpca));
    expect(plot(new Pipeline([['scpca', scpca]]))).toBe(plot(scpca));
  });

  it('keeps a title as text', () => {
    const lines = withClass(parse(plot(scpca, { title: `${MARKUP}\n\0\ud800\uffff` })), 'title');
    expect(lines.map(({ text }) => text).join(' ')).toBe(`${MARKUP} ␀\ufffd\ufffd`);
  });

  it('puts a subtitle under the title', () => {
    const [title, subtitle] = parse(plot(scpca, { title: 'A', subtitle: MARKUP })).children.slice(1);
    expect([title.text, subtitle.text]).toEqual(['A', MARKUP]);
    expect(Number(subtitle.attributes.y)).toBeGreaterThan(Number(title.attributes.y) + 12);
  });

  it('refuses what is not a fitted estimator, and unknown options', () => {
    expect(() => plot(new SCPCA())).toThrow(NotFittedError);
    expect(() => plot(null as never)).toThrow(ValidationError);
    expect(() => plot(new Pipeline([['impute', new SimpleImputer()]]))).toThrow(/Pipeline that ends in one/);
    expect(() => plot(scpca, { tile: '' } as object)).toThrow(/Did you mean "title"/);
  });
});

describe("users' text", () => {
  const awkward = [MARKUP, 'a\x01b', 'x'.repeat(5000) + 'end', '😀'.repeat(40), '__proto__', '1'];

  it('stays text in a legend, and is shortened with the whole as a tooltip', () => {
    const figure = parse(plotScores(scpca, target, { labels: target.map((_, i) => awkward[i % 6]) }));
    expect(legend(figure)).toEqual([
      '1',
      MARKUP,
      '__proto__',
      'a␁b',
      expect.stringMatching(/^x{9,30}…x+end$/),
      expect.stringMatching(/^😀+…😀+$/u),
    ]);
    expect(descendants(figure).map(({ text }) => text)).toContain(awkward[2]);
  });

  it('stays text among loadings', () => {
    const model = new GcPCA().fit(named(target, awkward), named(background, awkward));
    const titles = marks(parse(plotLoadings(model, { which: 0 })), 'rect').map(({ children }) => children[0].text);
    expect(titles.sort()).toEqual(awkward.with(1, 'a␁b').sort());
  });
});

describe('plotLoadings', () => {
  it('draws the top features under the names that came through a pipeline', () => {
    const columns = [...'abcdef'];
    const pipeline = new Pipeline([
      ['top', new TopVariance({ nFeatures: 5 })],
      ['gcpca', new GcPCA()],
    ]).fit(named(target, columns), named(background, columns));
    const top = pipeline.topFeatures(4, 3);
    const figure = parse(plotLoadings(pipeline, { which: -1, nFeatures: 3 }));
    expect(tickLabels(figure)).toEqual(top.map(({ name }) => name));
    const widths = marks(figure, 'rect').map(({ attributes }) => Number(attributes.width));
    expect(widths.map((width) => width / widths[0])).toEqual(
      near(top.map(({ loading }) => Math.abs(loading / top[0].loading))),
    );
  });

  it('says so when a penalty has left no loading', () => {
    const empty = new SparseGcPCA({ nSparse: 1, lassoPenalty: 1e6 }).fit(target, background);
    expect(texts(parse(plotLoadings(empty)))).toContain('Every loading is 0');
  });
});

describe('plotSpectrum', () => {
  const heights = (figure: Tag): number[] =>
    marks(figure, 'dot').map(({ attributes }) => -parseFloat(attributes.transform.split(',')[1]));

  it('draws the values with the null bounds, and fills the significant ones', () => {
    const model = new GcPCA({ nShuffle: 10 }).fit(target, background);
    const figure = parse(plotSpectrum(model));
    const { y, height } = marks(figure, 'rect')[0].attributes;
    expect(stretch([...heights(figure), -y - Number(height), -y])).toEqual(
      near(stretch([...model.objectiveValues_, ...(model.nullBounds_ ?? [])])),
    );
    expect(marks(figure, 'dot').map(({ attributes }) => attributes.fill !== 'white')).toEqual(model.significant_);
    expect(legend(figure)).toContain('null: no correlation, 10 shuffles');
  });

  it("draws v2 by its logarithm where the background doesn't vary", () => {
    const model = new GcPCA({ method: 'v2' }).fit(
      target,
      background.map((row) => row.with(0, 1)),
    );
    expect(model.objectiveValues_[0]).toBeGreaterThan(1e12);
    expect(stretch(heights(parse(plotSpectrum(model))))).toEqual(near(stretch(model.objectiveValues_.map(Math.log))));
  });

  it.each([
    ['v2', [0, 1e-30, 1, 1e31]],
    ['v3', [-1, 0, 2, 1e31]],
  ])('keeps the extremes of %s in order and on the axis', (version, values) => {
    const { axis, position } = spectrumScale(values, version, '', 300);
    const places = [axis.domain[0], ...values.map(position), axis.domain[1]];
    expect(places.slice(1).map((place, i) => place > places[i])).toEqual(new Array(5).fill(true));
    expect(axis.labels).toContain('10³⁰');
  });

  it("shows a sparse model's dense fit, and CPCA's eigenvalues", () => {
    const sparse = new SparseGcPCA({ nSparse: 1, lassoPenalty: 0.1 }).fit(target, background);
    expect(stretch(heights(parse(plotSpectrum(sparse))))).toEqual(near(stretch(sparse.originalObjectiveValues_)));
    const cpca = new CPCA({ nComponents: 4, alphaValue: 1 }).fit(target, background);
    expect(stretch(heights(parse(plotSpectrum(cpca))))).toEqual(near(stretch(cpca.eigenvalues_)));
  });

  it('counts the last components of a partial fit from the end', () => {
    const figure = parse(plotSpectrum(new GcPCA({ nComponents: [2, 2] }).fit(target, background)));
    expect(marks(figure, 'x-axis tick label').map(({ text }) => text)).toEqual(['1', '2', 'last', 'last−1']);
  });
});

describe('plotGrid', () => {
  it('has a cell for each point, grey if it was skipped, and a star on the winner', () => {
    const figure = parse(plotGrid(scpca));
    const [map] = withClass(figure, 'panel');
    const cells = marks(map, 'rect').map(({ attributes }) => attributes);
    expect(cells.map(({ fill }) => fill === '#e2e2e2')).toEqual(
      scpca.grid_.map(({ silhouette }) => silhouette === null),
    );
    expect(legend(figure)).toEqual(['selected', 'skipped: a component is all zeros']);
    const won = scpca.grid_.findIndex(
      ({ contrast, penalty }) => contrast === scpca.contrast_ && penalty === scpca.penalty_,
    );
    const { x, y, width, height, fill } = cells[won];
    const star = marks(map, 'dot')[0].attributes.transform.slice(10, -1).split(',').map(Number);
    expect(star).toEqual(near([Number(x) + Number(width) / 2, Number(y) + Number(height) / 2], 1));
    expect(fill).toBe('#fde725');
  });

  it('says why a model has no grid', () => {
    expect(() => plotGrid(new GcPCA().fit(target, background))).toThrow(/needs an SCPCA/);
    expect(() => plotGrid(new SCPCA({ contrasts: 1, penalties: 0 }).fit(target, background))).toThrow(/scored no grid/);
  });
});
