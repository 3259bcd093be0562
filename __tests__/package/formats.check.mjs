/* global readData */
// The binary formats from the installed package: through both of Node's loaders, in bundles, and in Chromium.
import assert from 'node:assert/strict';
import { copyFileSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { buildSync } from 'esbuild';
import { preview } from 'vite';
import { workbook } from '../formats/workbook.cjs';
import { launch } from './chromium.mjs';
import { BANNER, pack, project, ROOT, run, tool } from './project.mjs';

/** Each holds the same 4 × 3 matrix. */
const FILES = { 'csc.npz': {}, 'one.mat': {}, 'book.xlsx': { key: 'R&D' }, 'gzip.h5ad': {}, 'lzf.h5ad': {} };
const SUM = 28;
const pathOf = (name) => join(ROOT, '__tests__/fixtures/formats', name);

const folder = project('reader', pack());
const LOADERS = {
  mjs: "import { readData } from 'contrastive-pca/io';",
  cjs: "const { readData } = require('contrastive-pca/io');",
};
const readings = Object.entries(FILES).map(
  ([name, options]) => `readData(...${JSON.stringify([pathOf(name), options])})`,
);
for (const [extension, loader] of Object.entries(LOADERS)) {
  const print = 'console.log(tables.map(({ data }) => data.reduce((a, b) => a + b)).join())';
  writeFileSync(join(folder, `node.${extension}`), `${loader} Promise.all([${readings}]).then((tables) => ${print});`);
  writeFileSync(join(folder, `page.${extension}`), `${loader} globalThis.readData = readData;`);
}
const assertReads = (...args) => assert.equal(run(folder, 'node', ...args), `${readings.map(() => SUM)}\n`);
const bundle = (entry, outfile, options) =>
  assert.deepEqual(
    buildSync({ absWorkingDir: folder, entryPoints: [entry], outfile, bundle: true, ...options }).warnings,
    [],
  );

for (const extension of Object.keys(LOADERS)) {
  test(`a .${extension} program reads every format, as it is and bundled, and prints nothing else`, () => {
    assertReads(`node.${extension}`);
    bundle(`node.${extension}`, 'bundle.cjs', { platform: 'node' });
    assertReads('bundle.cjs');
    bundle(`node.${extension}`, 'bundle.mjs', { platform: 'node', format: 'esm', banner: { js: BANNER } });
    assertReads('bundle.mjs');
  });
}

const OLD_REQUIRE = '--no-experimental-require-module';
test('where require loads no ES module, HDF5 still opens', { skip: !process.features.require_module }, () =>
  assertReads(OLD_REQUIRE, 'node.cjs'),
);

// Its sheet unpacks to over 512 kB, from where unzipping libraries tend to start a thread.
const LARGE = workbook([Array.from({ length: 20 }, (_, j) => `g${j}`), ...Array(2000).fill(Array(20).fill(1.5))]);
const LARGE_SUM = 60_000;
writeFileSync(join(folder, 'large.xlsx'), LARGE);
const PERMISSION = process.allowedNodeEnvironmentFlags.has('--permission')
  ? '--permission'
  : '--experimental-permission';
for (const flags of [[], ['--no-warnings', PERMISSION, '--allow-fs-read=*']]) {
  test(`a large workbook is read under node ${[...flags, '--input-type=module'].join(' ')}`, () => {
    const program = `${LOADERS.mjs} console.log((await readData('large.xlsx')).data.reduce((a, b) => a + b));`;
    assert.equal(run(folder, 'node', ...flags, '--input-type=module', '--eval', program), `${LARGE_SUM}\n`);
  });
}

run(folder, tool('vite'), 'build');
bundle('page.cjs', 'dist/esbuild.js');
for (const file of ['standalone.mjs', 'standalone-hdf5.mjs']) {
  copyFileSync(join(folder, 'node_modules/contrastive-pca/dist', file), join(folder, 'dist', file));
}
const HEAD = '<!doctype html><meta charset="utf-8"><link rel="icon" href="data:,">';
writeFileSync(join(folder, 'dist/esbuild.html'), `${HEAD}<script src="esbuild.js"></script>`);
writeFileSync(
  join(folder, 'dist/standalone.html'),
  `${HEAD}<script type="module">globalThis.readData = (await import('./standalone.mjs')).readData;</script>`,
);
const POLICY = `<meta http-equiv="Content-Security-Policy" content="default-src 'self' data:">`;
writeFileSync(join(folder, 'dist/strict.html'), `${HEAD}${POLICY}<script type="module" src="strict.mjs"></script>`);
writeFileSync(join(folder, 'dist/strict.mjs'), "globalThis.readData = (await import('./standalone.mjs')).readData;");
const server = await preview({ root: folder, logLevel: 'silent', preview: { host: '127.0.0.1', port: 0 } });
const browser = await launch();
after(() => Promise.all([browser.close(), server.close()]));

for (const name of ['index.html', 'esbuild.html', 'standalone.html']) {
  test(`${name} reads every format from a File, refuses a cut one and a path, and prints nothing`, async () => {
    const page = await browser.newPage();
    const printed = [];
    page.on('console', (message) => printed.push(message.text()));
    page.on('pageerror', (error) => printed.push(String(error)));
    await page.goto(new URL(name, server.resolvedUrls.local[0]).href);
    await page.waitForFunction(() => globalThis.readData);
    const read = (bytes, options) =>
      page.evaluate(
        ([source, options]) =>
          readData(typeof source === 'string' ? source : new File([Uint8Array.from(source)], 'data'), options).then(
            ({ data }) => data.reduce((a, b) => a + b),
            String,
          ),
        [bytes, options],
      );
    const hasFetchedHdf5 = () =>
      page.evaluate(() => performance.getEntriesByType('resource').some(({ name }) => /h5wasm|hdf5/.test(name)));

    for (const [file, options] of Object.entries(FILES)) {
      const bytes = [...readFileSync(pathOf(file))];
      assert.match(await read(bytes.slice(0, 0.7 * bytes.length), options), /^ValidationError: .*truncated/);
      assert.equal(await read(bytes, options), SUM, file);
      if (name !== 'esbuild.html') assert.equal(await hasFetchedHdf5(), file.endsWith('.h5ad'), file);
    }
    assert.match(await read('cells.h5ad'), /^ValidationError: .*needs Node/);
    assert.deepEqual(printed, []);
  });
}

test(
  'a large workbook is read under a Content Security Policy that allows no worker',
  { timeout: 60_000 },
  async () => {
    const page = await browser.newPage();
    const printed = [];
    page.on('console', (message) => printed.push(message.text()));
    await page.goto(new URL('strict.html', server.resolvedUrls.local[0]).href);
    const sum = await page.evaluate(
      async (bytes) => {
        await import('./strict.mjs');
        return (await readData(Uint8Array.from(bytes))).data.reduce((a, b) => a + b);
      },
      [...LARGE],
    );
    assert.deepEqual([sum, printed], [LARGE_SUM, []]);
  },
);
