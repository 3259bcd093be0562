// The threads that help one kernel.
import { startHelper } from '../../src/backend/recruit.js';
import * as board from '../../src/blas/board.js';
import { WasmBlas } from '../../src/blas/wasm.js';
import { host } from '../../src/host/current.js';
import { GcPCA, setBackend } from '../../src/index.js';
import { Random } from '../../src/core/random.js';
import '../support/library.js';

const [target, background] = [1, 2].map((seed) => {
  const data = new Float64Array(600 * 500);
  new Random(seed).fill(data);
  return { data, shape: [600, 500] };
});
const checksum = () => new GcPCA().fit(target, background).toJSON().checksum;
afterEach(() => jest.restoreAllMocks());

test('a fit starts at most the threads that it may, and has the same bits with any number, or if none can start', async () => {
  const start = jest.spyOn(host, 'startThread');
  await setBackend('wasm', { threads: 1 });
  const alone = checksum();
  expect(start).not.toHaveBeenCalled();
  await setBackend('wasm', { threads: 3 });
  expect([checksum(), checksum()]).toEqual([alone, alone]);
  expect(start).toHaveBeenCalledTimes(2);
  expect((await new GcPCA().fitAsync(target, background, { workers: 3 })).toJSON().checksum).toBe(alone);
  start.mockClear().mockImplementation(() => {
    throw new Error('No threads here.');
  });
  await setBackend('wasm', { threads: 8 });
  expect(checksum()).toBe(alone);
  expect(start).toHaveBeenCalled();
});

test("a helper whose port can't be closed, as in Deno, is ended when it leaves, without an error", async () => {
  const { startThread } = host;
  const death = new Promise((onDeath) => {
    jest.spyOn(host, 'startThread').mockImplementation((source, events) =>
      startThread(`parentPort.close = undefined; Atomics.wait = () => 'timed-out'; ${source}`, {
        ...events,
        onDeath,
      }),
    );
  });
  const { team } = new WasmBlas(startHelper);
  team.limit(2);
  team.wants(1e9);
  expect(await death).toMatch(/^it exited/);
});

test('a helper takes calls, also in memory that has grown since it joined, and a failed call is reported', () => {
  const blas = new WasmBlas(startHelper);
  blas.team.limit(2);
  blas.team.wants(1e9);
  // The owner is kept from the board, so only the helper can do the work.
  const onlyHelper = (routine, args) => {
    const hidden = jest.spyOn(board, 'takeCalls').mockReturnValue();
    try {
      blas.team.post(routine, args);
      // A lone call would wake nobody.
      blas.team.post(routine, [0, 0, 0]);
      blas.team.run();
    } finally {
      hidden.mockRestore();
    }
  };
  const near = blas.alloc(1, 4).fill(1);
  onlyHelper(blas.wasm.scal, [3, 8 * near.offset, 32]);
  const far = blas.alloc(4000, 4000).row(3999).fill(1);
  onlyHelper(blas.wasm.scal, [5, 8 * far.offset, 32]);
  expect([near.get(0, 3), far.get(0, 3), far.get(0, 4)]).toEqual([3, 5, 1]);
  expect(() => onlyHelper(blas.wasm.scal, [5, 2 ** 31, 32])).toThrow(/A thread failed/);
});
