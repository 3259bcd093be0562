import { host } from '../../src/host/current.js';
import { CPCA, GcPCA, NotFittedError, SCPCA, setBackend, ValidationError } from '../../src/index.js';
import { Random } from '../../src/core/random.js';
import { TALL, toCsr, WIDE } from '../support/data.js';
import { ELABORATE } from '../support/library.js';
import { killThreads, threads } from '../support/threads.js';

const { target, background } = TALL;
const endless = () => new GcPCA({ nShuffle: 1e6 });

beforeAll(() => setBackend('wasm'));
afterEach(() => jest.restoreAllMocks());
afterAll(killThreads);

describe.each([
  ...ELABORATE,
  [
    'cross-validated SCPCA',
    () => new SCPCA({ contrasts: [1, 2], penalties: 0.01, alg: 'var_proj', nCenters: 2, cv: 2 }),
  ],
])('%s', (_name, make) => {
  test.each([0, 1, 3])('with %i workers gives the model of fit, bit for bit', async (workers) => {
    for (const [a, b] of [
      [target, background],
      [WIDE.target, toCsr(WIDE.background)],
    ]) {
      const model = make();
      expect(await model.fitAsync(a, b, { workers })).toBe(model);
      expect(JSON.stringify(model)).toBe(JSON.stringify(make().fit(a, b)));
    }
    expect(threads.length > 0 || workers === 0).toBe(true);
  });

  test('reports every stage from 0 up to its total', async () => {
    const stages = new Map();
    await make().fitAsync(target, background, {
      onProgress: (event) => stages.set(event.stage, [...(stages.get(event.stage) ?? []), event]),
    });
    expect(stages.size).toBeGreaterThan(2);
    for (const events of stages.values()) {
      expect([...new Set(events.map(({ done }) => done))]).toEqual([...Array(events.at(-1).total + 1).keys()]);
    }
  });
});

test.each([
  ['rows', 108_000, 50, 'scores'],
  ['columns', 50, 108_000, 'loadings'],
])('data that is cut into several blocks of %s gives the model of fit', async (_kind, rows, cols, pass) => {
  const [a, b] = [1, 2].map((seed) => ({ data: new Float64Array(rows * cols), shape: [rows, cols], seed }));
  for (const { data, seed } of [a, b]) new Random(seed).fill(data);
  const totals = {};
  const onProgress = ({ stage, total }) => (totals[stage] = total);
  const model = await new GcPCA({ nComponents: 9 }).fitAsync(a, b, { onProgress, workers: 2 });
  expect(Math.min(totals.covariance, totals[pass])).toBeGreaterThan(4);
  expect(model.toJSON().checksum).toBe(new GcPCA({ nComponents: 9 }).fit(a, b).toJSON().checksum);
});

describe.each([0, 2])('with %i workers', (workers) => {
  test('a timer can abort the fit, which leaves the model as it was and goes quiet', async () => {
    const model = new GcPCA().fit(target, background);
    const before = model.loadings_;
    const onProgress = jest.fn();
    const controller = new AbortController();
    setTimeout(() => controller.abort(new Error('Enough.')), 200);
    await expect(
      model
        .setParams({ nShuffle: 1e6 })
        .fitAsync(background, target, { workers, onProgress, signal: controller.signal }),
    ).rejects.toThrow('Enough.');
    onProgress.mockClear();
    await new CPCA().fitAsync(target, background, { workers });
    expect([model.loadings_, onProgress.mock.calls]).toEqual([before, []]);
  });

  test('an error in the data, or in onProgress, rejects as itself', async () => {
    await expect(new GcPCA().fitAsync([[1], [NaN]], background, { workers })).rejects.toThrow(ValidationError);
    const onProgress = ({ stage }) => {
      if (stage === 'shuffles') throw new RangeError('Mine.');
    };
    await expect(endless().fitAsync(target, background, { workers, onProgress })).rejects.toThrow(RangeError);
  });

  test('many fits can run at once', async () => {
    const alphas = [1, 2, 3, 4, 5, 6];
    const models = await Promise.all(
      alphas.map((alphaValue) => new CPCA({ alphaValue }).fitAsync(target, background, { workers })),
    );
    expect(models.map((model) => model.loadings_)).toEqual(
      alphas.map((alphaValue) => new CPCA({ alphaValue }).fit(target, background).loadings_),
    );
  });
});

test('a signal that is already aborted, and wrong options, reject before any work', async () => {
  const model = new CPCA();
  await expect(model.fitAsync(target, background, { signal: AbortSignal.abort() })).rejects.toMatchObject({
    name: 'AbortError',
  });
  await expect(model.fitAsync(target, background, { worker: 2 })).rejects.toThrow(/Did you mean "workers"/);
  expect(() => model.loadings_).toThrow(NotFittedError);
});

test("a worker's death rejects with a clear error, and the next fit gets new workers", async () => {
  const onProgress = ({ stage, done }) => stage === 'shuffles' && done === 20 && void killThreads();
  await expect(endless().fitAsync(target, background, { onProgress, workers: 2 })).rejects.toThrow(
    /A worker died during the fit: it exited/,
  );
  await killThreads();
  expect((await new CPCA().fitAsync(target, background)).alphas_).toHaveLength(4);
  expect(threads.length).toBeGreaterThan(0);
});

test('where no worker can start, the fit runs in place', async () => {
  await killThreads();
  jest.spyOn(host, 'startThread').mockImplementation(() => {
    throw new Error('No threads here.');
  });
  expect((await new CPCA().fitAsync(target, background)).loadings_).toEqual(
    new CPCA().fit(target, background).loadings_,
  );
  expect(threads).toEqual([]);
});
