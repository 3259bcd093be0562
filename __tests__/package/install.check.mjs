import assert from 'node:assert/strict';
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { buildSync } from 'esbuild';
import { bundleApp } from '../../scripts/bundle-app.mjs';
import { checkCommand } from './command.mjs';
import { BANNER, pack, project, ROOT, run, tool } from './project.mjs';

const SEEN = { backend: 'wasm', alphas: 4, workersAgree: true, draws: true, sharesErrors: true, sameListeners: true };
const SEEN_IN_BUNDLE = {
  backend: 'wasm',
  profiled: true,
  workersAgree: true,
  tensorFlow: 'undecided',
  afterwards: 'cpu',
  sum: 3,
};
const NOT_FOR_CPCA = [
  /node_modules\/(?!contrastive-pca\/|@tensorflow\/tfjs-(core|backend-cpu)\/|long\/|seedrandom\/|node-fetch\/)/,
  /dist\/(cjs\/|esm\/src\/(io|plot)\/)/,
  /estimators\/(?!cpca\.js|base\/|workflow\/moments\.js)/,
  /methods\/(scpca|gcpca)\//,
];
const tarball = pack();

function checkBothLoaders(folder) {
  // Parsing all that was printed shows that the library printed nothing.
  assert.deepEqual(JSON.parse(run(folder, 'node', 'by-import.mjs')), SEEN);
  const asOnEarlyNode20 = process.features.require_module ? ['--no-experimental-require-module'] : [];
  assert.deepEqual(JSON.parse(run(folder, 'node', ...asOnEarlyNode20, 'by-require.cjs')), SEEN);
}

test('installed from npm pack', async (t) => {
  const folder = project('consumer', tarball);
  await t.test('it works through import and require', () => checkBothLoaders(folder));
  await t.test('its classes and functions keep their names', () => {
    const script = `for (const path of ['', '/io', '/plot']) {
      for (const [name, value] of Object.entries(await import('contrastive-pca' + path))) {
        if (typeof value === 'function') console.log(name === value.name || name);
      }
    }`;
    const lines = run(folder, 'node', '--input-type=module', '--eval', script).trim().split('\n');
    assert.deepEqual([...new Set(lines)], ['true']);
  });
  await checkCommand(t, folder);
  await t.test('it works under jest', () =>
    assert.match(run(folder, tool('jest'), '--rootDir', folder), /1 passed, 1 total/),
  );
  await t.test('its types check as ESM and as CommonJS, with no help from skipLibCheck', () => {
    for (const file of ['typed.mts', 'typed.cts']) copyFileSync(join(folder, 'typed.ts'), join(folder, file));
    assert.equal(run(folder, tool('tsc'), '--strict', '--noEmit', '--module', 'node16', 'typed.mts', 'typed.cts'), '');
  });
  for (const [format, extension, js] of [
    ['cjs', 'cjs', ''],
    ['esm', 'mjs', BANNER],
  ]) {
    await t.test(`it works, and prints nothing, in a Node app that esbuild bundles as ${format}`, () => {
      const outfile = join(folder, `out/app.${extension}`);
      const entryPoints = [join(folder, 'by-bundle.mjs')];
      buildSync({ entryPoints, outfile, bundle: true, platform: 'node', format, banner: { js } });
      assert.deepEqual(JSON.parse(run(folder, 'node', outfile)), SEEN_IN_BUNDLE);
    });
  }
  await t.test(
    'a bundle of CPCA is under 220 kB gzipped, lets an application call tf.add, and what it does not import stays out',
    () => {
      const { gzipped, files } = bundleApp("export { CPCA } from 'contrastive-pca';", folder);
      assert.ok(gzipped < 220_000, `${gzipped} bytes`);
      for (const name of ['estimators/cpca.js', 'tfjs-backend-cpu/dist/kernels/Add.js']) {
        assert.ok(
          files.some((file) => file.endsWith(name)),
          name,
        );
      }
      assert.deepEqual(
        files.filter((file) => NOT_FOR_CPCA.some((pattern) => pattern.test(file))),
        [],
      );
    },
  );
  await t.test("ml-matrix is in neither the core's k-means nor the workers'", () => {
    const holds = (file) => readFileSync(file, 'utf8').includes('subMatrixRow');
    assert.ok(holds(join(ROOT, 'node_modules/ml-matrix/matrix.js')));
    for (const file of ['cluster/ml-kmeans.js', 'generated/worker.js']) {
      assert.ok(!holds(join(folder, 'node_modules/contrastive-pca/dist/esm/src', file)), file);
    }
  });
  await t.test('a bundle of parseTable holds none of the packages for binary files', () => {
    const { files } = bundleApp("export { parseTable } from 'contrastive-pca/io';", folder);
    assert.ok(files.some((file) => file.includes('src/io/')));
    assert.deepEqual(
      files.filter((file) => /h5wasm|saxes/.test(file)),
      [],
    );
  });
  await t.test("an import of the core sends no package through Node's slower loader of ES modules", () => {
    const entryPoints = [join(folder, 'node_modules/contrastive-pca/dist/esm/src/index.js')];
    const options = { bundle: true, platform: 'node', format: 'esm', packages: 'external', write: false };
    const { inputs } = buildSync({ ...options, entryPoints, metafile: true }).metafile;
    const packages = Object.values(inputs)
      .flatMap(({ imports }) => imports)
      .filter(({ external, path }) => external && !/^(node:|<runtime>|\.)/.test(path));
    assert.deepEqual(new Set(packages.map(({ kind }) => kind)), new Set(['require-call', 'dynamic-import']));
  });
});

test('installed from a git URL, it works through import and require', () => {
  checkBothLoaders(project('consumer', `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`));
});

test('publint and arethetypeswrong find nothing', () => {
  assert.doesNotMatch(run(ROOT, tool('publint'), '--strict', tarball), /Errors|Warnings/);
  assert.match(run(ROOT, tool('attw'), tarball), /No problems found/);
});
