// What a script that is ported from Python meets.
import {
  CPCA,
  exampleData,
  GcPCA,
  load,
  Log1p,
  Pipeline,
  silhouetteScore,
  SimpleImputer,
  SparseGcPCA,
  TopVariance,
  UCA,
} from '../../src/index.js';
import { TALL, toCsr } from '../support/data.js';
import { ESTIMATORS, expectClose, expectRefusal, warnings, without } from '../support/library.js';
import { mapCells, means, sum } from '../support/naive.js';

const { target, background, labels } = TALL;
const ignored = (message) => ({ code: 'ignored-option', message: expect.stringContaining(message) });

describe("options in Python's place", () => {
  test('change nothing, and the warning says where each goes', () => {
    const model = new CPCA({ nAlphas: 4 });
    const scores = model.fitTransform(target, background, { alpha_value: 2, plot: true, workers: 2, other: 1 });
    const want = ['new CPCA({ alphaValue: 2 })', 'plotScores', 'an option of fitAsync', 'go to its constructor'].map(
      ignored,
    );
    expect([warnings, model.warnings_]).toEqual([want, want]);
    expect(scores).toEqual(new CPCA({ nAlphas: 4 }).fitTransform(target, background));
  });

  test.each(ESTIMATORS)('%s warns of them in fit and in transform, and of nothing else there', (_name, make) => {
    const model = make().fit(target, background, 2);
    expect(model.warnings_[0]).toEqual(ignored('is { subjects }, so 2 has no effect'));
    warnings.length = 0;
    expect(model.transform(target, { alpha_selection: 'manual' })).toEqual(model.transform(target, {}));
    expect(warnings).toEqual([ignored('"alpha_selection" has no effect as an option of transform')]);
  });

  test('a pipeline names the step that has the option', () => {
    const pipeline = new Pipeline([
      ['top', new TopVariance({ nFeatures: 4 })],
      ['cpca', new CPCA({ alphaValue: 1 })],
    ]);
    pipeline.fit(target, background, { n_features: 3 }).transform(target, { alpha: 5 });
    expect(warnings).toEqual(['new TopVariance({ nFeatures: 3 })', 'new CPCA({ alphaValue: 5 })'].map(ignored));
    expect(pipeline.warnings_).toEqual(warnings.slice(0, 1));
  });
});

test('Infinity for nCalc and nSparse means all, and can be saved', () => {
  const fit = (all) =>
    new SparseGcPCA({ method: 'v4.1', nCalc: all, nSparse: all, lassoPenalty: 0.01 }).fit(target, background);
  expect(load(JSON.stringify(fit(Infinity))).loadings_).toEqual(fit(null).loadings_);
  expectRefusal(() => new GcPCA({ nComponents: Infinity }), /nComponents must be/);
});

describe('inverseTransformBackground', () => {
  test.each(without(ESTIMATORS, 'KernelCPCA'))(
    "%s: gives rows in the background's units that have the scores",
    (_name, make) => {
      const model = make().fit(target, background);
      const scores = model.transformBackground(background);
      expectClose(model.transformBackground(model.inverseTransformBackground(scores)), scores);
      expectClose(means(model.inverseTransformBackground(scores)), means(background));
    },
  );

  test("goes back through a pipeline, and to each of UCA's backgrounds", () => {
    const [a, b, c] = [target, background, mapCells(background, (value) => 3 * value)].map((rows) =>
      mapCells(rows, Math.abs),
    );
    const pipeline = new Pipeline([
      ['fill', new SimpleImputer()],
      ['log', new Log1p()],
      ['uca', new UCA({ nComponents: 8 })],
    ]).fit(a, [b, c]);
    expectClose(pipeline.inverseTransformBackground(pipeline.transformBackground(c, 1), 1), c);
    expectRefusal(() => pipeline.inverseTransformBackground([], 2), /index must be an integer from 0 to 1/);
  });
});

describe('silhouetteScore', () => {
  test("is Rousseeuw's mean width", () => {
    const widths = target.map((row, i) => {
      const distanceTo = (group) => {
        const others = target.filter((_, j) => labels[j] === group && j !== i);
        return sum(others.map((other) => Math.hypot(...row.map((value, j) => value - other[j])))) / others.length;
      };
      const [a, b] = [
        distanceTo(labels[i]),
        Math.min(...[0, 1, 2, 3].filter((group) => group !== labels[i]).map(distanceTo)),
      ];
      return (b - a) / Math.max(a, b);
    });
    expectClose(
      [silhouetteScore(target, labels), silhouetteScore(toCsr(target), labels.map(String))],
      Array(2).fill(sum(widths) / widths.length),
    );
  });

  test('refuses labels that give no silhouette', () => {
    expectRefusal(() => silhouetteScore(target, [1, 2]), /2 labels for 60 rows/);
    expectRefusal(() => silhouetteScore(target, labels.with(7, NaN)), /entry 7 is NaN/);
    expectRefusal(
      () =>
        silhouetteScore(
          target,
          labels.map(() => 'a'),
        ),
      /at least 2 groups/,
    );
  });
});

test('exampleData has four groups that PCA mixes and CPCA separates, and is new at each call', () => {
  const data = exampleData();
  const width = (model) => silhouetteScore(model.fitTransform(data.target, data.background), data.labels);
  expect(width(new CPCA({ alphaValue: 0 }))).toBeLessThan(0.1);
  expect(width(new CPCA({ alphaSelection: 'ratio' }))).toBeGreaterThan(0.5);
  data.target[0][0] = NaN;
  expect(exampleData().target[0][0]).not.toBeNaN();
});
