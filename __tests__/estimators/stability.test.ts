import {
  CPCA,
  GcPCA,
  KernelCPCA,
  NotFittedError,
  Pipeline,
  SCPCA,
  stability,
  TopVariance,
  UCA,
} from '../../src/index.js';
import { runNow } from '../../src/backend/backend.js';
import { matrix } from '../../src/core/matrix.js';
import { turnTowards } from '../../src/methods/split-halves.js';
import { namesFor, planted, TALL, toCsr, toRecords } from '../support/data.js';
import { ESTIMATORS, expectClose, without } from '../support/library.js';
import { mapCells, sum } from '../support/naive.js';
import { DESIGNS, meanOver, subjectData } from '../support/subjects.js';

const shrunk = (more = {}) => new GcPCA({ nComponents: 1, shrinkage: 'auto', ...more });
const quick = { nSplits: 4, workers: 0 };
const indices = (features) => features.map(({ index }) => index).sort((a, b) => a - b);

describe('on generated subjects, unpaired, paired and mixed', () => {
  const run = (seed, more, bySubject = true) => {
    const { target, background, subjects } = subjectData({ ...DESIGNS[seed % 3][1], cols: 12, seed, ...more });
    const options = { subjects: bySubject ? subjects : null, nTop: 3, nSplits: 10, workers: 0 };
    return stability(shrunk({ scaling: 'pooled' }), target, background, options);
  };

  test('it finds the planted features', async () => {
    for (const seed of [1, 2, 3]) {
      const { holds, agreement, features } = await run(seed, { signal: 12 });
      expect([holds, indices(features[0])]).toEqual([[true], [0, 1, 2]]);
      expect(agreement[0]).toBeGreaterThan(0.7);
    }
  });

  test('it names none where there are none, though by row they would hold', async () => {
    const results = [];
    const holds = await meanOver(18, async (seed) => results[results.push(await run(seed)) - 1].holds[0]);
    expect(holds).toBeLessThanOrEqual(0.12);
    expect(results.flatMap(({ features }) => features[0])).toEqual([]);
    expect(await meanOver(3, async (seed) => (await run(seed, {}, false)).holds[0])).toBe(1);
  });
});

test.each(without(ESTIMATORS, 'KernelCPCA'))(
  '%s: is seeded, the same on sparse rows, and leaves the model alone',
  async (_name, make) => {
    const model = make();
    const result = await stability(model, TALL.target, TALL.background, { ...quick, nTop: 2 });
    expect(result.frequency.map(({ length }) => length)).toEqual([8, 8]);
    for (const shares of result.frequency) expect(sum(shares)).toBeCloseTo(2, 12);
    const sparse = await stability(model, toCsr(TALL.target), toCsr(TALL.background), { ...quick, nTop: 2 });
    expectClose(sparse.agreement, result.agreement, 1e-6);
    expect([sparse.holds, sparse.frequency]).toEqual([result.holds, result.frequency]);
    expect(() => model.loadings_).toThrow(NotFittedError);
  },
);

test('loadings are turned towards the whole fit, each end by itself, also from a half of lower rank', () => {
  const turn = (rows, ends) =>
    runNow(
      turnTowards(
        matrix(rows.length, 3, Float64Array.from(rows.flat())),
        matrix(3, 3, Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1)),
        ends,
      ),
    ).turned.data;
  const swapped = [
    [0.6, 0.8, 0],
    [0, 0, -1],
    [0.8, -0.6, 0],
  ];
  expectClose([...turn(swapped, { top: 3, bottom: 0 })], [1, 0, 0, 0, 1, 0, 0, 0, 1]);
  expectClose(
    [...turn([swapped[0], swapped[2], [0, 0.6, -0.8]], { top: 2, bottom: 1 })],
    [1, 0, 0, 0, 1, 0, 0, -0.6, 0.8],
  );
  expectClose(
    [
      ...turn(
        [
          [-1, 0, 0],
          [0, 0, -1],
        ],
        { top: 1, bottom: 2 },
      ),
    ],
    [1, 0, 0, 0, 0, 0, 0, 0, 1],
  );
});

test("gcPCA's background end holds where the background varies more, also if all components are kept", async () => {
  const { target, background } = planted({ targetRows: 200, backgroundRows: 200, cols: 6, block: 2 });
  const holds = async (nComponents) =>
    (await stability(shrunk({ nComponents, scaling: 'pooled' }), background, target, quick)).holds;
  expect(await holds([0, 2])).toEqual([true, true]);
  expect((await holds(null)).slice(-2)).toEqual([true, true]);
});

describe('in a pipeline', () => {
  const data = subjectData({ counts: [10, 10], signal: 12 });
  const names = ['flat', ...namesFor(data.target)];
  const [a, b] = [data.target, data.background].map((rows) =>
    toRecords(
      rows.map((row, i) => [1e-3 * i, ...row]),
      names,
    ),
  );
  const run = (first) =>
    stability(
      new Pipeline([
        ['first', first],
        ['last', shrunk({ scaling: 'pooled' })],
      ]),
      a,
      b,
      { ...quick, nTop: 3, subjects: data.subjects },
    );
  const own = (more) => ({
    fit() {},
    transform: (rows) => rows.map((row) => Object.values(row).slice(1)),
    clone: () => own(more),
    ...more,
  });

  test("features have the input's places and names", async () => {
    const { frequency, features } = await run(new TopVariance({ nFeatures: 5 }));
    expect([frequency[0].length, frequency[0][0], indices(features[0])]).toEqual([9, 0, [1, 2, 3]]);
    expect(features[0].map(({ name }) => name).sort()).toEqual(['gene 0', 'gene 1', 'gene 2']);
  });

  test("a user's step may drop columns if it names the others", async () => {
    expect(indices((await run(own({ getFeatureNamesOut: () => names.slice(1) }))).features[0])).toEqual([1, 2, 3]);
    await expect(run(own({}))).rejects.toThrow(/step 0 of the pipeline makes new columns/);
    await expect(run(new CPCA({ alphaValue: 0, nComponents: 4 }))).rejects.toThrow(
      /step 0 of the pipeline makes new columns/,
    );
  });
});

test("it takes UCA's list, SCPCA's known groups, and workers", async () => {
  const { target, background, labels } = TALL;
  const lists = await stability(new UCA(), target, [background, mapCells(background, (value) => -value)], quick);
  expect(lists.holds[0]).toBe(true);
  const known = new SCPCA({ contrasts: [1, 4], penalties: 0, clusters: labels });
  expect(await stability(known, target, background, { nSplits: 2, workers: 2 })).toEqual(
    await stability(known, target, background, { nSplits: 2, workers: 0 }),
  );
});

test('it reports its splits, and stops when it is aborted', async () => {
  const [controller, done] = [new AbortController(), []];
  const onProgress = (progress) =>
    progress.stage === 'splits' && done.push(progress.done) === 3 && controller.abort(new Error('enough'));
  const options = { onProgress, signal: controller.signal, workers: 0 };
  await expect(stability(shrunk(), TALL.target, TALL.background, options)).rejects.toThrow('enough');
  expect(done).toEqual([0, 1, 2]);
});

test('it refuses what it cannot judge', async () => {
  const { target, background } = planted({ cols: 11 });
  await expect(stability(new KernelCPCA(), target, background)).rejects.toThrow(/an estimator with loadings/);
  await expect(stability(new GcPCA(), target, background, quick)).rejects.toThrow(/11 components.*Set nComponents/);
  await expect(stability(shrunk(), target.slice(0, 3), background)).rejects.toThrow(
    /target has 3 rows, and each half needs 2/,
  );
  await expect(stability(shrunk(), target, background, { n_splits: 3 })).rejects.toThrow(/Did you mean "nSplits"/);
});
