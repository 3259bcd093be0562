import { HeapLimitError, WasmHeap } from '../../src/blas/wasm-heap.js';
import { CPCA, setBackend } from '../../src/index.js';
import { TALL } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/library.js';

afterEach(() => jest.restoreAllMocks());

test("a kernel that WASM's memory has no room for runs on cpu, unless WASM was asked for", async () => {
  const scores = () => new CPCA({ alphaValue: 2 }).fitTransform(TALL.target, TALL.background);
  const want = scores();
  jest.spyOn(WasmHeap.prototype, 'alloc').mockImplementation(() => {
    throw new HeapLimitError('No room.');
  });
  expectClose(scores(), want);
  await setBackend('wasm');
  expectRefusal(scores, /No room/);
});

test('in fitAsync, a kernel runs on cpu if the system refuses WASM the memory, but not if it is past 4 GB', async () => {
  const fit = () => new CPCA({ alphaValue: 2 }).fitAsync(TALL.target, TALL.background, { workers: 0 });
  const want = (await fit()).eigenvalues_;
  const refuse = (options) =>
    jest.spyOn(WasmHeap.prototype, 'alloc').mockImplementation(() => {
      throw new HeapLimitError('No room.', options);
    });
  refuse({ cause: new RangeError('Maximum memory size exceeded') });
  expectClose((await fit()).eigenvalues_, want);
  refuse();
  await expect(fit()).rejects.toThrow(/No room/);
});
