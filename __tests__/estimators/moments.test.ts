import { CPCA, GcPCA, load, Moments, SCPCA } from '../../src/index.js';
import { namesFor, TALL, toCsr, toRecords } from '../support/data.js';
import { expectClose, expectRefusal, onEachBackend } from '../support/library.js';
import { covariance, gaussian, mapCells, means } from '../support/naive.js';

const { target, background } = TALL;
const momentsOf = (rows) => new Moments().update(rows);
const foreign = (rows) => ({ count: rows.length, mean: means(rows), covariance: covariance(rows) });

onEachBackend(() => {
  test('chunks of any size, merged in any order, give the moments of the whole', () => {
    const streamed = new Moments();
    for (const [start, end] of [
      [0, 1],
      [1, 1],
      [1, 20],
      [20, 60],
    ]) {
      streamed.update(target.slice(start, end));
    }
    const part = momentsOf(toCsr(target.slice(7)));
    const merged = new Moments()
      .merge(part)
      .merge(foreign(target.slice(0, 7)))
      .merge(new Moments());
    for (const moments of [streamed, merged]) {
      expect(moments.count).toBe(60);
      expectClose(moments.mean, means(target), 1e-14);
      expectClose(moments.covariance, covariance(target), 1e-14);
    }
    expectClose(part.covariance, covariance(target.slice(7)), 1e-14);
  });

  test('a mean of 1e12 costs no digits, even row by row', () => {
    const shifted = mapCells(target, (value) => value + 1e12);
    const moments = shifted.reduce((all, row) => all.update([row]), new Moments());
    expectClose(moments.covariance, covariance(mapCells(shifted, (value) => value - 1e12)), 1e-13);
  });

  test.each([
    ['CPCA', () => new CPCA()],
    ['the medoid mode', () => new SCPCA({ nCenters: 1, nMedoids: 3 })],
    ['uncentred, truncated GcPCA', () => new GcPCA({ normalize: false, rPcaKeep: 0.9, method: 'v1' })],
  ])('%s gives the same model from rows, Moments and moments from elsewhere', (_name, make) => {
    const expected = make().fit(target, background);
    for (const convert of [momentsOf, foreign]) {
      const model = load(make().fitMoments(convert(target), convert(background)).toJSON());
      expectClose(model.transform(target), expected.transform(target));
      expectClose(model.summary().values, expected.summary().values);
      expectClose(model.backgroundVariance_, expected.backgroundVariance_);
    }
  });

  test("another tool's rounding doesn't make a constant column vary, nor a duplicate count", () => {
    const [a, b] = [target, background].map((rows) => rows.map((row) => [0.1, ...row, row[0]]));
    expect(foreign(a).covariance[0][0]).toBeGreaterThan(0);
    expectClose(new GcPCA().fitMoments(foreign(a), foreign(b)).loadings_, new GcPCA().fit(a, b).loadings_);
  });
});

test('columns are matched by name, between chunks and between the sets', () => {
  const names = namesFor(target);
  const reversed = (rows) =>
    toRecords(
      rows.map((row) => row.toReversed()),
      names.toReversed(),
    );
  const moments = momentsOf(toRecords(target.slice(0, 20), names))
    .update(reversed(target.slice(20, 40)))
    .merge(momentsOf(reversed(target.slice(40))));
  const model = new CPCA().fitMoments(moments, momentsOf(reversed(background)));
  expect([moments.columns, model.featureNamesIn_]).toEqual([names, names]);
  expectClose(model.loadings_, new CPCA().fit(target, background).loadings_);
});

test('a bad chunk or a fit leaves the moments as they were, and saved moments go on exactly', () => {
  const moments = momentsOf(target);
  const saved = JSON.stringify(moments);
  expectRefusal(
    () => moments.update([target[0], target[1].with(2, NaN)]),
    /The chunk after 60 rows has NaN at row 1, column 2/,
  );
  expectRefusal(() => moments.update([[1, 2]]), /has 2 columns, but the Moments has 8/);
  new GcPCA().fitMoments(moments, momentsOf(background));
  expect(JSON.stringify(moments)).toBe(saved);
  expect(Moments.load(saved).update(background).covariance).toEqual(moments.update(background).covariance);
  expect(load(new Moments().toJSON()).count).toBe(0);
});

test('whatever needs the rows says so', () => {
  const [a, b] = [momentsOf(target), momentsOf(background)];
  expectRefusal(() => new GcPCA({ nShuffle: 5 }).fitMoments(a, b), /nShuffle needs the rows/);
  expectRefusal(() => new SCPCA({ nCenters: 4 }).fitMoments(a, b), /needs the rows/);
  expectRefusal(() => new GcPCA().fitMoments(a, b).raScores_, /need the rows/);
  expectRefusal(() => new CPCA().fit(a, b), /call fitMoments/);
  expectRefusal(() => new CPCA().fitMoments(target, background), /For rows, call fit/);
});

test('moments that no data could have are refused', () => {
  const fit =
    (covariance, count = 10) =>
    () =>
      new CPCA().fitMoments(
        { count, mean: [0, 0], covariance },
        {
          count: 5,
          mean: [0, 0],
          covariance: [
            [1, 0],
            [0, 1],
          ],
        },
      );
  expectRefusal(
    fit([
      [1, 0.5],
      [0.2, 1],
    ]),
    /not symmetric/,
  );
  expectRefusal(
    fit([
      [1, 2],
      [2, 1],
    ]),
    /not positive semi-definite/,
  );
  expectRefusal(
    fit([
      [1, 0],
      [0, -1],
    ]),
    /negative variance -1 in column 1/,
  );
  expectRefusal(fit([[1]]), /must be dense and 2 × 2/);
  expectRefusal(
    fit([
      [1, NaN],
      [NaN, 1],
    ]),
    /covariance has NaN at row 0, column 1/,
  );
  expectRefusal(
    fit(
      [
        [1, 0],
        [0, 1],
      ],
      1,
    ),
    /target has 1 row/,
  );
  expectRefusal(() => new CPCA().fitMoments(new Moments(), new Moments()), /target has 0 rows/);
});

test.each([
  ['float32', Math.fround],
  ['8 digits', (value) => Number(value.toPrecision(8))],
  ['12 digits', (value) => Number(value.toPrecision(12))],
])('a covariance rounded to %s gains no component from a dependent column', (_name, round) => {
  for (let seed = 0; seed < 10; seed++) {
    const sets = [seed, seed + 50].map((own) => gaussian(100, 5, own).map((row) => [...row, row[0] + row[1]]));
    const rounded = sets.map((rows) => ({
      ...foreign(rows),
      covariance: mapCells(covariance(rows), (value) => round(value)),
    }));
    const model = () => new CPCA({ alphaValue: 10, standardize: false });
    expectClose(model().fitMoments(...rounded).eigenvalues_, model().fit(...sets).eigenvalues_, 1e-5);
  }
});

test('columns in small units keep their rank beside a huge one and a duplicate', () => {
  const sets = [1, 2].map((seed) => gaussian(200, 5, seed).map((row) => [row[0] * 1e8, ...row.slice(1), row[1]]));
  const model = () => new CPCA({ alphaValue: 2, standardize: false, nComponents: 4 });
  expectClose(model().fitMoments(...sets.map(momentsOf)).eigenvalues_, model().fit(...sets).eigenvalues_, 1e-6);
});

test("a spread that another tool's rounding of the mean could explain counts as none, with a warning", () => {
  const moments = {
    count: 1e6,
    mean: [1.7e12, 0, 0],
    covariance: [
      [400, 0, 0],
      [0, 2, 0],
      [0, 0, 1],
    ],
  };
  const model = new CPCA({ alphaValue: 0, standardize: false }).fitMoments(moments, { ...moments, mean: [0, 0, 0] });
  expect(model.warnings_).toEqual([
    { code: 'constant-column', message: expect.stringMatching(/^target: column 0 counts as constant/) },
  ]);
});
