import { CCPCA, CPCA, KernelCPCA, PCPCA, Pipeline, SimpleImputer, UCA } from '../../src/index.js';
import { explorer, plotLoadings, plotScores, plotSpectrum } from '../../src/plot/index.js';
import { dataOf, legend, marks, near, parse, sample, scoresAt, stretch, texts } from './fixtures.js';

const { target, background, labels } = sample(80);
const halves = [background.slice(0, 20), background.slice(20)];
const across = (data): number[] => stretch(scoresAt(data, 0, 0));
const first = (...parts: number[][][]): unknown[] => near(stretch(parts.flat().map(([x]) => x)));

describe.each([
  ['kernel cPC1', /^rbf kernel, α = 2$/, new KernelCPCA().fit(target, background)],
  ['pcPC1', /^γ = 0.3$/, new PCPCA({ gamma: 0.3 }).fit(target, background)],
  ['UC1', /^α = [\d.]+, [\d.]+$/, new UCA().fit(target, halves)],
  ['ccPC1', /^α = [\d.]+$/, new CCPCA().fit(target, background)],
])('the figures of %s', (axis, heading, model) => {
  it('have its scores, its eigenvalues and its names', () => {
    const [scores, spectrum] = [plotScores(model, target, { labels }), plotSpectrum(model)].map(parse);
    expect(texts(scores)).toEqual(expect.arrayContaining([axis, expect.stringMatching(heading)]));
    expect([scores, spectrum].map((figure) => marks(figure, 'dot').length)).toEqual([80, 2]);
    expect(across(dataOf(explorer(model, target)))).toEqual(first(model.transform(target)));
  });

  it('list features only where there are loadings', () => {
    const { features } = dataOf(explorer(model, target));
    if (model instanceof KernelCPCA) {
      expect(features).toEqual([]);
      expect(() => plotLoadings(model)).toThrow(/KernelCPCA has no loadings/);
    } else {
      expect(features[0].name).toBe(model.topFeatures()[0].name);
      expect(texts(parse(plotLoadings(model)))).toContain(`Loading on ${axis}`);
    }
  });
});

it("draws each of UCA's backgrounds with its own statistics, as a group of its own", () => {
  const model = new Pipeline([
    ['fill', new SimpleImputer()],
    ['uca', new UCA()],
  ]).fit(target, halves);
  const data = dataOf(explorer(model, target, { background: halves }));
  expect(across(data)).toEqual(
    first(model.transform(target), ...halves.map((rows, i) => model.transformBackground(rows, i))),
  );
  expect([0, 79, 80, 99, 100, 129].map((i) => data.labels.ofPoint[i])).toEqual([0, 0, 1, 1, 2, 2]);
  expect(data.sets.map(({ name, count }) => `${name}: ${count}`)).toEqual([
    'target: 80',
    'background 0: 20',
    'background 1: 30',
  ]);
  const figure = parse(plotScores(model, target, { labels, background: halves }));
  expect(legend(figure).slice(-2)).toEqual(['background 0', 'background 1']);
  expect(() => plotScores(model, target, { background: [halves[0], [[1]]] })).toThrow(
    /in background 1, X has 1 column/,
  );
  expect(() => plotScores(new CPCA({ alphaValue: 1 }).fit(target, background), target, { background: halves })).toThrow(
    /list of 2, but the model was fitted on 1 background/,
  );
});

it("draws CCPCA's rest in the cluster's frame", () => {
  const model = new CCPCA().fit(target, background);
  expect(across(dataOf(explorer(model, target, { background })))).toEqual(
    first(model.transform([...target, ...background])),
  );
});
