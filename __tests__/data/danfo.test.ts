// danfo brings its own, older TensorFlow.js, which then shares one engine with ours. So this has a file to itself.
import { TALL, namesFor } from '../support/data.js';
import { relativeError } from '../support/naive.js';

test('a danfo DataFrame is read by name, on both backends, beside its own copy of TensorFlow.js', async () => {
  // The two copies report every kernel that both register.
  jest.spyOn(console, 'warn').mockImplementation(() => undefined);
  const { DataFrame } = await import('danfojs');
  const { CPCA, setBackend } = await import('../../src/index.js');
  const columns = namesFor(TALL.target);
  const target = new DataFrame(TALL.target, { columns });
  const background = new DataFrame(
    TALL.background.map((row) => row.toReversed()),
    { columns: columns.toReversed() },
  );
  for (const backend of ['cpu', 'wasm'] as const) {
    const model = new CPCA().fit(target, background);
    await setBackend(backend);
    expect(model.featureNamesIn_).toEqual(columns);
    expect(relativeError(model.transform(target), new CPCA().fitTransform(TALL.target, TALL.background))).toBeLessThan(
      1e-10,
    );
  }
});
