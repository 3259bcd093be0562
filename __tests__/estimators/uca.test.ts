import {
  CPCA,
  crossValidate,
  load,
  Log1p,
  Moments,
  NormalizeTotal,
  Pipeline,
  setWarningHandler,
  SimpleImputer,
  TopVariance,
  UCA,
} from '../../src/index.js';
import { Random } from '../../src/core/random.js';
import { namesFor, separation, TALL, toCsr, toRecords } from '../support/data.js';
import { codes, expectClose, expectRefusal, fittedState, onEachBackend, warnings } from '../support/library.js';
import { eigen, standardized } from '../support/literal.js';
import { column, covariance, gaussian, mapCells, sum, table } from '../support/naive.js';

/** The target has two nuisance factors and two groups. Each background has one of the factors. */
function twoNuisances(rows, block) {
  const random = new Random(5);
  const draw = (factors, gap) =>
    table(rows, 1, () => factors.map((size) => size * random.normal())).map(
      ([weights], i) =>
        table(
          1,
          5 * block,
          (_, j) => random.normal() + (j < 4 * block ? weights[j < 2 * block ? 0 : 1] : gap * (i & 1)),
        )[0],
    );
  return {
    target: draw([3, 3], 4),
    backgrounds: [draw([3, 0], 0), draw([0, 3], 0)],
    labels: column(
      table(rows, 1, (i) => i & 1),
      0,
    ),
  };
}

const { target, backgrounds, labels } = twoNuisances(120, 4);
const variances = (scores) => covariance(scores).map((row, j) => row[j]);

onEachBackend(() => {
  describe.each([
    ['tall', twoNuisances(120, 4)],
    ['wide', twoNuisances(26, 17)],
  ])('on %s data', (_shape, { target, backgrounds, labels }) => {
    test('two backgrounds each remove their own nuisance', () => {
      const share = (background) => separation(new UCA({ nComponents: 1 }).fitTransform(target, background), labels);
      expect(share(backgrounds)).toBeGreaterThan(0.95);
      expect(Math.max(...backgrounds.map(share))).toBeLessThan(0.75);
    });

    test('the first component meets each bound, and is the top eigenvector at alphas_', () => {
      const model = new UCA().fit(target, backgrounds);
      expect(codes(model)).toEqual([]);
      expectClose(column(model.backgroundVariances_, 0), [1, 1], 1e-8);
      expectClose(
        model.backgroundVariances_,
        backgrounds.map((rows, j) => variances(model.transformBackground(rows, j))),
      );
      const [a, ...others] = [target, ...backgrounds].map((rows) => covariance(standardized(rows, rows.length - 1)));
      const contrast = mapCells(a, (value, j, i) => value - sum(others.map((b, s) => model.alphas_[s] * b[i][j])));
      expectClose(model.eigenvalues_, eigen(contrast).values.slice(0, 2));
      expect(new UCA({ nComponents: 1 }).fit(target, backgrounds).alphas_).toEqual(model.alphas_);
    });

    test('sparse rows, moments and rows that depend on others give the same fit', () => {
      const want = new UCA().fit(target, backgrounds).loadings_;
      const [a, ...others] = [target, ...backgrounds].map((rows) => new Moments().update(rows));
      expectClose(new UCA().fitMoments(a, others).loadings_, want, 1e-7);
      expectClose(new UCA().fit(toCsr(target), [toCsr(backgrounds[0]), backgrounds[1]]).loadings_, want, 1e-7);
      expectClose(new UCA().fit(target, [...backgrounds, backgrounds[0]]).loadings_, want, 1e-6);
    });
  });
});

test('a list of one is that background, and the result is a CPCA', () => {
  const model = new UCA({ standardize: false }).fit(TALL.target, [TALL.background]);
  expect(model.toJSON()).toEqual(new UCA({ standardize: false }).fit(TALL.target, TALL.background).toJSON());
  const want = new CPCA({ standardize: false, alphaValue: model.alphas_[0] }).fit(TALL.target, TALL.background);
  expectClose(model.transform(TALL.target), want.transform(TALL.target));
});

test('in the leading axes of all sets, it is the fit of the sets projected on them', () => {
  const sets = [target, ...backgrounds].map((rows) => standardized(rows, rows.length - 1));
  const axes = eigen(covariance(sets.flat())).vectors.slice(0, 6);
  const [a, ...others] = sets.map((rows) => rows.map((row) => axes.map((axis) => sum(axis.map((x, j) => x * row[j])))));
  const model = new UCA({ preprocessWithPcaDim: 6 }).fit(target, backgrounds);
  expectClose(model.eigenvalues_, new UCA({ standardize: false }).fit(a, others).eigenvalues_, 1e-7);
});

test('a background that adds nothing gets α = 0, and if all do, the result is PCA with a warning', () => {
  const quiet = mapCells(gaussian(50, 8, 1), (value) => value / 10);
  const raw = () => new UCA({ standardize: false });
  expectClose(raw().fit(TALL.target, [quiet, TALL.background]).alphas_, [
    0,
    raw().fit(TALL.target, TALL.background).alphas_[0],
  ]);
  const model = raw().fit(TALL.target, [quiet, quiet]);
  expect([model.alphas_, codes(model)]).toEqual([[0, 0], ['no-contrast']]);
  expectClose(model.loadings_, new CPCA({ standardize: false, alphaValue: 0 }).fit(TALL.target, quiet).loadings_);
});

test('warns of a tie, also with one component', () => {
  // Rows ±sⱼ·eⱼ have a diagonal covariance, so the top eigenvector jumps from one axis to the other.
  const rowsOf = (spreads) =>
    table(4, 2, (i, j) => (i >> 1 === j ? (i & 1 ? -1 : 1) * Math.sqrt(1.5 * spreads[j]) : 0));
  const model = new UCA({ nComponents: 1, standardize: false }).fit(rowsOf([5, 2]), rowsOf([2, 0.5]));
  expectClose(model.alphas_, [2]);
  expect(codes(model)).toEqual(['tied-components']);
});

test('bounds that no direction meets are refused, with the background and the way out', () => {
  const loud = mapCells(backgrounds[1], (value) => 10 * value);
  expectRefusal(
    () => new UCA({ standardize: false }).fit(target, loud),
    /in background is at most 1.*standardize: true/,
  );
  expectRefusal(() => new UCA({ standardize: false }).fit(target, [backgrounds[0], loud]), /background 1 is at most 1/);
  expectRefusal(
    () => new UCA({ preprocessWithPcaDim: 2 }).fit(target, backgrounds),
    /raise preprocessWithPcaDim above 2/,
  );
});

describe('a list of backgrounds', () => {
  const names = namesFor(target);

  test('is matched by name, saved whole, and the same in workers', async () => {
    const reversed = toRecords(
      backgrounds[1].map((row) => row.toReversed()),
      names.toReversed(),
    );
    const model = await new UCA().fitAsync(target, [toRecords(backgrounds[0], names), reversed], { workers: 2 });
    expect([model.loadings_, model.featureNamesIn_]).toEqual([new UCA().fit(target, backgrounds).loadings_, names]);
    const copy = load(JSON.stringify(model));
    expect([fittedState(copy), copy.summary().nBackground]).toEqual([fittedState(model), 240]);
    expect(copy.transformBackground(reversed, 1)).toEqual(model.transformBackground(backgrounds[1], 1));
  });

  test('has its faults named by their place in it', () => {
    const [first, second] = backgrounds;
    const fit =
      (...list) =>
      () =>
        new UCA().fit(target, list);
    expectRefusal(fit(first.with(3, first[3].with(2, NaN)), second), /^background 0 has NaN at row 3, column 2/);
    expectRefusal(
      fit(
        first,
        second.slice(0, 50).map((row) => row.slice(1)),
      ),
      /^background 1 has 19 columns/,
    );
    expectRefusal(fit([], second), /^background 0 has 0 rows/);
    expectRefusal(fit(), /^background has 0 rows/);
    const model = new UCA().fit(target, backgrounds);
    expectRefusal(() => model.transformBackground(first, 2), /index must be an integer from 0 to 1/);
    expectRefusal(() => model.specificity(target, [first]), /fitted on 2 backgrounds, but the list has 1/);
    const header = first[0].map((_, j) => 900 + j);
    expect(new UCA().fit(target, [first, second.with(4, header)]).warnings_[0].message).toMatch(/^background 1 row 4/);
  });

  test('has the specificity of the background that varies most, and is cross-validated', async () => {
    const model = new UCA().fit(target, backgrounds);
    const most = [0, 1].map((j) => Math.max(...column(model.backgroundVariances_, j)));
    expectClose(
      model.specificity(target, backgrounds),
      model.targetVariance_.map((a, j) => (a - most[j]) / (a + most[j])),
    );
    const { testByFold } = await crossValidate(model, target, backgrounds, { folds: 3, workers: 0 });
    expect(Math.min(...column(testByFold, 0))).toBeGreaterThan(0.2);
  });

  test('passes through a pipeline, each with its own statistics', async () => {
    const counts = (rows, s) => mapCells(rows, (value, j, i) => ((i + j) % 23 === 0 ? NaN : Math.exp(s + value / 4)));
    const [a, ...others] = [target, ...backgrounds].map(counts);
    const filled = [a, ...others].map((rows) => new SimpleImputer().fitTransform(rows, rows));
    const [logged, ...loggedOthers] = filled.map((rows) => mapCells(rows, Math.log1p));
    const want = new UCA().fit(logged, loggedOthers);
    const pipeline = new Pipeline([
      ['fill', new SimpleImputer()],
      ['log', new Log1p()],
      ['uca', new UCA()],
    ]);
    const opened = load(JSON.stringify(await pipeline.fitAsync(a, others, { workers: 0 })));
    expectClose(opened.transform(a), want.transform(logged));
    expectClose(opened.transformBackground(others[1], 1), want.transformBackground(loggedOthers[1], 1));
    expectClose(opened.specificity(a, others), want.specificity(logged, loggedOthers));
    expect(separation(opened.transform(a), labels)).toBeGreaterThan(0.95);
    expect((await crossValidate(pipeline, a, others, { folds: 2, workers: 0 })).test[0]).toBeGreaterThan(0.3);
  });

  test('counts whole in the steps that pool the sets', () => {
    const [a, b, c] = [1, 2, 3].map((seed) => mapCells(gaussian(9, 4, seed), Math.abs));
    const loud = mapCells([...c, ...c, ...c], (value, j) => (j % 2 ? 100 + 50 * value : value));
    const [top, total] = [new TopVariance({ nFeatures: 2 }), new NormalizeTotal()];
    for (const step of [top, total]) {
      new Pipeline([
        ['step', step],
        ['uca', new UCA()],
      ]).fit(a, [b, loud]);
    }
    expect([top.selected_, total.targetSum_ > 200]).toEqual([[1, 3], true]);
  });

  test('is refused by other estimators, and by steps that learn from one background', () => {
    for (const list of [backgrounds, backgrounds.map((rows) => toCsr(rows)), [toRecords(target, names)]]) {
      expectRefusal(() => new CPCA().fit(target, list), /list of matrices. Only UCA takes several/);
    }
    const chain =
      (...steps) =>
      () =>
        new Pipeline(steps.map((step, i) => [`step ${i}`, step])).fit(target, backgrounds);
    expectRefusal(chain(new Log1p(), new CPCA()), /Only UCA takes several/);
    for (const step of [new CPCA({ nComponents: 5 }), { fit: () => undefined, transform: (rows) => rows }]) {
      expectRefusal(chain(step, new UCA()), /step 0, counting from 0, takes one background/);
    }
  });
});

describe('with many backgrounds', () => {
  /** The first stage of a fit on 100 rows a set, or the warning that comes before it. The fit goes no further. */
  async function firstSign(m, columns, options = {}) {
    const [rows, controller] = [gaussian(100, columns, 1), new AbortController()];
    setWarningHandler(({ code }) => controller.abort(code));
    const running = { workers: 0, signal: controller.signal, onProgress: ({ stage }) => controller.abort(stage) };
    try {
      return await new UCA(options).fitAsync(rows, Array(m).fill(rows), running).catch((sign) => sign);
    } finally {
      setWarningHandler((warning) => warnings.push(warning));
    }
  }

  test('forms the covariances where an iteration would spend more on its searches for α', async () => {
    expect([await firstSign(10, 300), await firstSign(10, 1000)]).toEqual(['covariance', 'statistics']);
  });

  test('says beforehand that those searches will take minutes, and its advice avoids that', async () => {
    expect(await firstSign(14, 1400)).toBe('slow-fit');
    expect(await firstSign(14, 1400, { preprocessWithPcaDim: 50 })).not.toBe('slow-fit');
  });
});

test('backgrounds that are moments are sent to fitMoments', () => {
  const moments = new Moments().update(TALL.background);
  expectRefusal(() => new UCA().fit(TALL.target, [moments, moments]), /call fitMoments/);
});
