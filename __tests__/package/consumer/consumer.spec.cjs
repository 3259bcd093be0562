const entries = [require('contrastive-pca'), require('contrastive-pca/io'), require('contrastive-pca/plot')];

test('the library works in a CommonJS jest project with no configuration', async () => {
  const rows = (seed) => Array.from({ length: 30 }, (_, i) => [1, 2, 3, 4].map((j) => Math.sin(seed * i * j + j * j)));
  expect(await require('./use.cjs')(...entries, { target: rows(1), background: rows(2) })).toMatchObject({
    backend: 'wasm',
    workersAgree: true,
    draws: true,
  });
});
