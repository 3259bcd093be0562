import assert from 'node:assert/strict';
import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { pack, project, ROOT, run, tool } from './project.mjs';

const SEEN = { backend: 'wasm', alphas: 4, workersAgree: true, draws: true, sharesErrors: true, sameListeners: true };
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
  await t.test('it works under jest', () =>
    assert.match(run(folder, tool('jest'), '--rootDir', folder), /1 passed, 1 total/),
  );
  await t.test('its types check as ESM and as CommonJS, with no help from skipLibCheck', () => {
    for (const file of ['typed.mts', 'typed.cts']) copyFileSync(join(folder, 'typed.ts'), join(folder, file));
    assert.equal(run(folder, tool('tsc'), '--strict', '--noEmit', '--module', 'node16', 'typed.mts', 'typed.cts'), '');
  });
});

test('installed from a git URL, it works through import and require', () => {
  checkBothLoaders(project('consumer', `git+${pathToFileURL(ROOT).href.replace(/\/$/, '')}`));
});

test('publint and arethetypeswrong find nothing', () => {
  assert.doesNotMatch(run(ROOT, tool('publint'), '--strict', tarball), /Errors|Warnings/);
  assert.match(run(ROOT, tool('attw'), tarball), /No problems found/);
});
