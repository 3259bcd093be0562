// Turns a package of ES modules into one CommonJS module, so that each test file loads one file and not hundreds.
const { createHash } = require('node:crypto');
const { readFileSync } = require('node:fs');
const { buildSync } = require('esbuild');

const OPTIONS = {
  bundle: true,
  write: false,
  format: 'cjs',
  platform: 'node',
  // The library imports these two itself, and must get the same copy.
  external: ['d3', 'h5wasm'],
  define: { 'import.meta.url': '""' },
  supported: { 'dynamic-import': false },
  logLevel: 'error',
};

// A bundle changes with any of its files, not only with the entry that Jest sees.
const INPUTS = [__filename, require.resolve('../../package-lock.json')]
  .map((file) => readFileSync(file, 'utf8'))
  .join();

module.exports = {
  getCacheKey: (source, path) => createHash('sha1').update([INPUTS, path, source].join()).digest('hex'),
  process: (_source, path) => ({ code: buildSync({ ...OPTIONS, entryPoints: [path] }).outputFiles[0].text }),
};
