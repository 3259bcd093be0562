// How fits share the workers, the memory and the event loop.
import { discard } from '../../src/backend/messages.js';
import { WasmBlas } from '../../src/blas/wasm.js';
import { host } from '../../src/host/current.js';
import { CPCA, GcPCA, SparseGcPCA } from '../../src/index.js';
import { planted, TALL } from '../support/data.js';
import '../support/library.js';
import { killThreads, threads } from '../support/threads.js';

const { target, background } = TALL;
afterEach(async () => {
  jest.restoreAllMocks();
  await killThreads();
});

/** Starts a fit that would not end, and resolves with what aborts it once `stage` has moved. */
function startEndless(model, data, stage, options = {}) {
  const controller = new AbortController();
  return new Promise((resolve, reject) => {
    const stop = () => (controller.abort(), ended);
    const onProgress = (progress) => progress.stage === stage && progress.done > 0 && resolve(stop);
    const ended = model
      .fitAsync(data.target, data.background, { ...options, onProgress, signal: controller.signal })
      .then(reject, (error) => error.name);
  });
}

const LARGE = planted({ targetRows: 900, backgroundRows: 900, cols: 400 });

test("a small fit ends while another's shuffles go on", async () => {
  const stop = await startEndless(new GcPCA({ nShuffle: 1e6 }), TALL, 'shuffles');
  expect((await new CPCA().fitAsync(target, background)).alphas_).toHaveLength(4);
  expect(await stop()).toBe('AbortError');
});

test('a small fit ends while every worker is inside one long item', async () => {
  jest.spyOn(host, 'cores').mockReturnValue(1);
  const stop = await startEndless(new GcPCA({ method: 'v4.1', nShuffle: 1e5 }), LARGE, 'solver');
  expect((await new CPCA().fitAsync(target, background)).alphas_).toHaveLength(4);
  expect(await stop()).toBe('AbortError');
});

test.each([
  [400e6, 2],
  [200e6, 1],
  [8e9, 8],
])('with %d bytes of memory, %i of eight workers start', async (bytes, count) => {
  jest.spyOn(host, 'memoryBytes').mockReturnValue(bytes);
  const model = await new GcPCA({ nShuffle: 40 }).fitAsync(target, background, { workers: 8 });
  expect(threads).toHaveLength(count);
  expect(model.nullBounds_).toEqual(new GcPCA({ nShuffle: 40 }).fit(target, background).nullBounds_);
});

describe.each([0, 1])('with %i workers', (workers) => {
  test.each([
    ['the deflations of v4.1', () => new GcPCA({ method: 'v4.1' })],
    ['the sparse solver', () => new SparseGcPCA({ lassoPenalty: 1e-4, tol: 0 })],
  ])('%s report progress, let other fits run, and can be aborted midway', async (_name, make) => {
    const stop = await startEndless(make(), LARGE, 'solver', { workers });
    expect(new CPCA().fit(target, background).alphas_).toHaveLength(4);
    expect(await stop()).toBe('AbortError');
  });
});

test('fits that pause in the middle of their kernels keep out of the memory of the others', async () => {
  const make = (method) => new GcPCA({ method, nComponents: [10, 10] });
  const methods = ['v4.1', 'v2.1', 'v4'];
  const models = await Promise.all(
    methods.map((method) => make(method).fitAsync(LARGE.target, LARGE.background, { workers: 0 })),
  );
  expect(models.map((model) => model.toJSON().checksum)).toEqual(
    methods.map((method) => make(method).fit(LARGE.target, LARGE.background).toJSON().checksum),
  );
});

test('a fit in place takes over the memory of the one before, unless that was aborted', async () => {
  // The spy holds every Blas that it sees, so none is collected.
  const { mock } = jest.spyOn(WasmBlas.prototype, 'mark');
  const blasOfFit = async () => {
    await new CPCA({ alphaValue: 2 }).fitAsync(target, background, { workers: 0 });
    return mock.contexts.at(-1);
  };
  const first = await blasOfFit();
  expect((await blasOfFit()) === first).toBe(true);
  const stop = await startEndless(new GcPCA({ nShuffle: 1e6 }), TALL, 'shuffles', { workers: 0 });
  await stop();
  expect((await blasOfFit()) === first).toBe(false);
});

test('a worker gives up its own large arrays, and leaves those that others read', () => {
  const [own, small] = [new Float64Array(2 ** 21), new Float64Array(8)];
  const common = new Float64Array(new SharedArrayBuffer(2 ** 24));
  discard({ sets: [{ own, again: own.subarray(5) }], small, common });
  expect([own.length, small.length, common.length]).toEqual([0, 8, 2 ** 21]);
});
