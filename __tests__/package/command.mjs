// The installed `bin`, as a process of its own.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { ROOT, run } from './project.mjs';

/** Adds the command's checks to the test `t`, for a project in which the package is installed. */
export async function checkCommand(t, folder) {
  const bin = join(folder, 'node_modules/.bin/contrastive-pca');
  const read = (path) => readFileSync(join(folder, path), 'utf8');
  const contents = (out) => readdirSync(join(folder, out)).map((name) => [name, read(join(out, name))]);
  const start = (...args) => spawn(bin, args, { cwd: folder, timeout: 300_000, killSignal: 'SIGKILL' });
  const { target, background, labels } = (await import(pathToFileURL(join(folder, 'classic-data.mjs')))).classicData();
  const lines = [...target.map((row, i) => [`g${labels[i]}`, ...row]), ...background.map((row) => ['none', ...row])];
  writeFileSync(join(folder, 'all.csv'), [['class', ...target[0].map((_, j) => `f${j}`)], ...lines].join('\n'));
  const split = ['all.csv', '--split', 'class', '--target', 'g0,g1,g2,g3', '--background', 'none'];

  await t.test('npx runs the command, which finds the groups and writes its files', () => {
    const printed = run(folder, 'npx', '--no-install', 'contrastive-pca', ...split, '--out', 'results');
    assert.match(printed, /^CPCA, .*groups recovered 100%/m);
    assert.equal(read('results/scores.csv').trim().split('\n').length, 1 + target.length);
    assert.match(read('results/explorer.html'), /^<!doctype html>/);
    assert.equal(run(folder, bin, '--version').trim(), JSON.parse(readFileSync(join(ROOT, 'package.json'))).version);
  });
  await t.test('the command opens an .h5ad', () => {
    const cells = join(ROOT, '__tests__/fixtures/formats/cells.h5ad');
    run(folder, bin, cells, `${cells}:csc`, '--out', 'cells');
    assert.match(read('cells/scores.csv'), /^c3,/m);
  });
  const hasAnnData = (program) => spawnSync(program, ['-c', 'import anndata']).status === 0;
  const python = [process.env.PYTHON ?? 'python3', '/usr/bin/python3'].find(hasAnnData);
  await t.test('AnnData reads results.h5ad', { skip: !python && 'no Python has anndata' }, () => {
    const cells = join(ROOT, '__tests__/fixtures/formats/cells.h5ad');
    run(folder, bin, cells, '--model', 'cells/model.json', '--out', 'applied');
    const script = `import anndata
results = anndata.read_h5ad('applied/results.h5ad')
print(*results.obs_names, results.X, results.obsm['X_cpca'].shape, results.varm['cpca'].shape)`;
    assert.equal(run(folder, python, '-W', 'ignore', '-c', script), 'c0 c1 c2 c3 None (4, 2) (3, 2)\n');
  });
  await t.test('an error is one line and exit code 1', () => {
    const { status, stdout, stderr } = spawnSync(bin, ['all.csv', 'absent.csv'], { cwd: folder, encoding: 'utf8' });
    assert.deepEqual([status, stdout, stderr], [1, '', 'Error: absent.csv: no such file or directory.\n']);
  });
  await t.test('Ctrl-C ends a fit, and leaves the earlier results whole', async () => {
    const before = contents('results');
    const child = start(...split, '--n-permutations', '1000000', '--estimator', 'gcpca', '--out', 'results');
    const ended = once(child, 'exit');
    await Promise.race([once(child.stderr, 'data'), ended]);
    child.kill('SIGINT');
    assert.deepEqual(await ended, [null, 'SIGINT']);
    assert.deepEqual(contents('results'), before);
  });
  await t.test('a closed pipe does not cost the results', async () => {
    const child = start(...split, '--out', 'piped');
    child.stdout.destroy();
    assert.deepEqual(await once(child, 'exit'), [0, null]);
    assert.equal(read('piped/scores.csv'), read('results/scores.csv'));
  });
  await t.test("npm start takes paths from the user's folder", () => {
    run(folder, 'npm', '--prefix', ROOT, 'start', '--', ...split, '--out', 'started');
    assert.equal(read('started/scores.csv'), read('results/scores.csv'));
  });
}
