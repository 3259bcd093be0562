import * as library from '../../src/index.js';
import { filterRows } from '../../src/io/index.js';
import { matrix } from '../../src/core/matrix.js';
import { toSparse } from '../../src/data/dataset.js';
import { chunkedTable } from '../../src/stream/chunked.js';
import { Stream } from '../../src/stream/stream.js';
import * as moments from '../../src/stream/moments.js';
import { SIZES } from '../../src/stream/sizes.js';
import { namesFor, planted, toCsr, toRecords } from '../support/data.js';
import { ESTIMATORS, expectClose, expectRefusal } from '../support/library.js';
import { mapCells } from '../support/naive.js';
import { counts, inChunks, withSmallSizes } from './chunks.js';

const { CPCA, crossValidate, GcPCA, Log1p, NormalizeTotal, Pipeline, SimpleImputer, TopVariance, UCA } = library;
withSmallSizes();

const { target, background } = planted({ targetRows: 160, backgroundRows: 130 });
const [a, b] = [counts(140, 120, 1), counts(110, 120, 2)];
const here = { workers: 0 };
const forCounts = (model = new CPCA({ alphaSelection: 'ratio' })) =>
  new Pipeline([
    ['depth', new NormalizeTotal()],
    ['log', new Log1p()],
    ['top', new TopVariance({ nFeatures: 12 })],
    ['model', model],
  ]);
const refuses = async (work, message) => {
  await expect(work).rejects.toThrow(library.ValidationError);
  await expect(work).rejects.toThrow(message);
};

describe('a fit in chunks', () => {
  test.each(ESTIMATORS)('of %s equals the fit in memory, with own and pooled scaling', async (_, make) => {
    for (const scaling of ['own', 'pooled']) {
      const whole = make(2, { scaling }).fit(target, background);
      const model = await make(2, { scaling }).fitAsync(inChunks(target, 7), inChunks(background, 50), here);
      expectClose(await model.transformAsync(inChunks(target, 60), here), whole.transform(target), 1e-7);
      const scores = await model.transformBackgroundAsync(inChunks(background, 60), here);
      expectClose(scores, whole.transformBackground(background), 1e-7);
    }
  });

  test('of counts equals the steps applied one by one, in three passes', async () => {
    const sets = forCounts().chain.reduce(
      (rows, step) => [step.fit(...rows).transform(rows[0]), step.transformBackground(rows[1])],
      [a, b],
    );
    for (const isSparse of [false, true]) {
      const data = inChunks(a, 33, { isSparse });
      const model = await forCounts().fitAsync(data, inChunks(b, 9, { isSparse }), here);
      expect([data.started, data.ended]).toEqual([3, 3]);
      expectClose(await model.transformAsync(data), sets[0]);
    }
    expectClose(forCounts().fit(toCsr(a), toCsr(b)).transformBackground(toCsr(b)), sets[1]);
  });

  test('in memory spares the copy of large sparse rows, unless the model keeps their scores', () => {
    const [x, y] = [toCsr(a), toCsr(b)];
    const want = forCounts().fit(x, y).transform(x);
    const limit = jest.replaceProperty(SIZES, 'copied', 100);
    const taken = jest.spyOn(moments, 'momentsOf');
    expectClose(forCounts().fit(x, y).transform(x), want);
    expect(forCounts(new GcPCA()).fit(x, y).namedSteps.model.raScores_).toHaveLength(a.length);
    expect(taken).toHaveBeenCalledTimes(1);
    taken.mockRestore();
    limit.restore();
  });

  test('has the same bits whatever the chunks and the workers', async () => {
    const fit = async (size, workers) => {
      const [x, y] = [a, b].map((rows) => inChunks(rows, size, { isSparse: true }));
      return JSON.stringify(await forCounts().fitAsync(x, y, { workers }));
    };
    const first = await fit(1000, 0);
    expect(await fit(1, 0)).toBe(first);
    expect(await fit(17, 2)).toBe(first);
  });

  test.each(['mean', 'median', 'constant'] as const)('fills gaps with the %s', async (strategy) => {
    const [x, y] = [a, b].map((rows) => mapCells(rows, (value, j, i) => ((i + 3 * j) % 11 === 0 ? NaN : value)));
    const whole = new SimpleImputer({ strategy }).fit(x, y);
    const step = await whole.clone().fitAsync(inChunks(x, 9, { isSparse: true }), inChunks(y, 40), here);
    expectClose(await step.transformAsync(inChunks(x, 50)), whole.transform(x));
    expectClose(step.backgroundStatistics_, whole.backgroundStatistics_);
  });

  test('shares each pass between the sets of one source, and counts rows', async () => {
    const set = [...a.map(() => 'a'), ...b.map(() => 'b')];
    const all = inChunks([...a, ...b], 64, { annotations: { set } });
    const [x, y] = ['a', 'b'].map((name) => filterRows(all, (row) => row.set === name));
    const last = {};
    const model = await forCounts().fitAsync(x, y, { ...here, onProgress: (told) => (last[told.stage] = told) });
    expectClose(model.transform(a), forCounts().fit(a, b).transform(a));
    expect(all.started).toBe(3);
    for (const stage of ['row sums', 'feature variances', 'covariance']) {
      expect(last[stage]).toEqual({ stage, done: 250, total: 250 });
    }
  });

  test("takes UCA's list, a set in memory, and columns in another order", async () => {
    const [names, other] = [namesFor(target), background.slice(30)];
    const turned = inChunks(
      other.map((row) => row.toReversed()),
      20,
      { columns: names.toReversed() },
    );
    const model = await new UCA().fitAsync(toRecords(target, names), [inChunks(background, 11), turned], here);
    const whole = new UCA().fit(target, [background, other]);
    expectClose(await model.transformBackgroundAsync(turned, { index: 1 }), whole.transformBackground(other, 1), 1e-7);
  });

  test("loads the rows for permutations by subject, and for a user's step", async () => {
    const subjects = { target: a.map((_, i) => i % 7), background: b.map((_, i) => 7 + (i % 6)) };
    const twice = { fit() {}, transform: (rows) => mapCells(rows, (value) => 2 * value) };
    const make = () =>
      new Pipeline([
        ['twice', twice],
        ['rest', forCounts(new GcPCA({ nPermutations: 9 }))],
      ]);
    const model = await make().fitAsync(inChunks(a, 13), inChunks(b, 13), { ...here, subjects });
    const [got, want] = [model, make().fit(a, b, { subjects })].map(({ chain }) => chain.at(-1));
    expect(got.pValues_).toEqual(want.pValues_);
    expectClose(got.raScores_, want.raScores_);
  });

  test.each([undefined, 'donor'])('cross-validates as in memory, with the subjects %s', async (subjects) => {
    const [x, y] = [a, b].map((rows) => ({ annotations: { donor: rows.map((_, i) => `d${i % 6}`) } }));
    const options = { ...here, folds: 3, subjects };
    const want = await crossValidate(forCounts(), { ...toCsr(a), ...x }, { ...toCsr(b), ...y }, options);
    const got = await crossValidate(forCounts(), inChunks(a, 40, x), inChunks(b, 40, y), options);
    expectClose([got.train, ...got.testByFold], [want.train, ...want.testByFold]);
  });

  test('finds the same stability as in memory', async () => {
    const options = { ...here, nSplits: 2, nTop: 3 };
    const want = await library.stability(forCounts(), a, b, options);
    const got = await library.stability(forCounts(), inChunks(a, 40, { isSparse: true }), inChunks(b, 17), options);
    expectClose(got.agreement, want.agreement);
    expect([got.holds, got.frequency]).toEqual([want.holds, want.frequency]);
  });

  test('scales a row whose sum is beyond the limit of a cell', async () => {
    const [x, model] = [a.with(3, a[3].with(0, 9e139).with(1, 9e139)), forCounts().fit(a, b)];
    const want = model.chain.reduce((rows, step) => step.transform(rows), x);
    const source = Stream.of(toSparse(matrix(x.length, 120, Float64Array.from(x.flat()))));
    expectClose(await model.transformAsync(chunkedTable(source, {}), here), want);
  });
});

describe('data in chunks is refused', () => {
  test('by the synchronous verbs, unread', () => {
    const data = inChunks(a, 10);
    const fitted = forCounts().fit(a, b);
    for (const call of [() => new CPCA().fit(data, b), () => fitted.fit(a, data), () => fitted.transform(data)]) {
      expectRefusal(call, /fitAsync, transformAsync/);
    }
    expect(data.started).toBe(0);
  });

  test.each([
    [/nPermutations needs all rows/, () => forCounts(new GcPCA({ nPermutations: 9 }))],
    [/KernelCPCA: the kernel matrix/, () => forCounts(new library.KernelCPCA())],
    [/silhouettes needs all rows/, () => new library.SCPCA({ nCenters: 2 })],
    [/CCPCA: the choice of α/, () => new library.CCPCA()],
    [/a median needs all rows.*'mean'/, () => new SimpleImputer()],
  ])('before the first pass, where it would not fit: %s', async (message, make) => {
    const data = inChunks(a, 10, { shape: [2e9, 120] });
    await refuses(make().fitAsync(data, data), message);
    expect(data.started).toBe(0);
  });

  test('where it ends early, goes on, or changes between passes', async () => {
    const fit = (data) => forCounts().fitAsync(data, b, here);
    await refuses(fit(inChunks(a, 50, { shape: [141, 120] })), /ended after 140 rows/);
    await refuses(fit(inChunks(a, 50, { shape: [139, 120] })), /more than the 139 rows/);
    const once = [a].values();
    await refuses(fit({ shape: [140, 120], chunks: () => once }), /ended after 0 rows/);
    let pass = 0;
    const drifting = { shape: [140, 120], chunks: () => [++pass < 3 ? a : a.with(70, a[71])] };
    await refuses(fit(drifting), /other values than the last time/);
  });

  test('at a bad cell, by its row among all', async () => {
    const withCell = (value) => inChunks(a.with(101, a[101].with(5, value)), 8);
    await refuses(forCounts().fitAsync(withCell(NaN), b, here), /target has NaN at row 101, column 5/);
    await refuses(forCounts().fitAsync(withCell(-1), b, here), /target row 101 has -1 in column 5/);
    await refuses(new Log1p().fit(a, b).transformAsync(withCell(-2)), /row 101 has -2 in column 5/);
  });

  test('where only the chunks name the columns, and in another order', async () => {
    const names = namesFor(target);
    const named = (rows, order) => ({ shape: [rows.length, 8], chunks: () => [toRecords(rows, order)] });
    const fit = new CPCA().fitAsync(named(target, names), named(background, names.toReversed()), here);
    await refuses(fit, /background's chunks have their columns in another order/);
  });
});

test.each(['row sums', 'covariance'])('an abort in the stage %s stops the reading and closes it', async (at) => {
  const [data, controller, model] = [inChunks(a, 5), new AbortController(), forCounts()];
  let most = 0;
  const onProgress = ({ stage, done }) => stage === at && (most = done) >= 20 && controller.abort();
  const fit = model.fitAsync(data, inChunks(b, 5), { ...here, onProgress, signal: controller.signal });
  await expect(fit).rejects.toMatchObject({ name: 'AbortError' });
  await new Promise((resolve) => setTimeout(resolve, 20));
  expect([most < 30, data.ended]).toEqual([true, data.started]);
  expect(() => model.transform(a)).toThrow(library.NotFittedError);
});
