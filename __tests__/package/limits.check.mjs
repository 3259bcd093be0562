// The built package in processes that a cluster or an application has constrained. Run `npm run build` first.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, describe, test } from 'node:test';
import { fileURLToPath } from 'node:url';

const path = (relative) => fileURLToPath(new URL(relative, import.meta.url));
const [JOBS, COMMAND] = [path('limits/jobs.cjs'), path('../../dist/cjs/src/cli/bin.js')];
const FLAG = '--disable-wasm-trap-handler';
const scratch = mkdtempSync(join(tmpdir(), 'contrastive-pca-'));
after(() => rmSync(scratch, { recursive: true, force: true }));

/** The shell's arguments to run Node under a limit: the kB of `ulimit -v`, or another option with its value. */
const limited = (kB, ...args) => [
  '-c',
  `ulimit ${String(kB).startsWith('-') ? '' : '-v'} ${kB} && exec "$@"`,
  'sh',
  process.execPath,
  ...args,
];

function run(kB, args, NODE_OPTIONS = '') {
  const env = { ...process.env, NODE_OPTIONS };
  return spawnSync('sh', limited(kB, ...args), { cwd: scratch, env, encoding: 'utf8', timeout: 120_000 });
}

/** The results of some of the jobs in jobs.cjs, run in order by one process, which must print nothing else. */
function results(kB, jobs, options) {
  const { status, stdout, stderr } = run(kB, [JOBS, ...jobs], options);
  assert.deepEqual([status, stderr], [0, '']);
  return JSON.parse(stdout);
}

function assertClose(got, want) {
  assert.equal(got.length, want.length);
  got.forEach((value, i) => assert.ok(Math.abs(value / want[i] - 1) < 1e-9, `${got} is not ${want}`));
}

describe('under ulimit -v', { skip: process.platform !== 'linux' }, () => {
  const [expected, shape] = results('unlimited', ['fit', 'read']);
  assert.deepEqual(
    [expected.map(Number.isFinite), shape.map(Number.isInteger)],
    [
      [true, true, true],
      [true, true],
    ],
  );

  // No WASM memory fits; one fits, with little else; one fits; two fit.
  for (const [kB, backend] of [[2e6], [12e6], [2 ** 24, 'wasm'], [24e6, 'wasm']]) {
    test(`of ${kB} kB, fit and fitAsync give the same model`, () => {
      const [inWorkers, plain, together, name] = results(kB, ['fitAsync', 'fit', 'together', 'backend']);
      assertClose(plain, expected);
      for (const values of [inWorkers, ...together]) assert.deepEqual(values, plain);
      if (backend) assert.equal(name, backend);
    });
  }

  for (const kB of [2 ** 24, 24e6]) {
    test(`of ${kB} kB, an .h5ad is read although a fit has taken the addresses, and fits go on`, () => {
      const [, read, later] = results(kB, ['fitAsync', 'read', 'fit']);
      assert.deepEqual(read, shape);
      assertClose(later, expected);
    });
  }

  test('with no room for WASM, the refusals name an option of Node, which gives it room', (t) => {
    const [read, chosen] = results(8e6, ['read', 'chooseWasm']);
    if (chosen === 'wasm') return t.skip('this Node needs no option');
    for (const message of [read, chosen]) assert.match(message, new RegExp(`ulimit -v .* NODE_OPTIONS=${FLAG} `));
    assert.deepEqual(results(8e6, ['read', 'chooseWasm', 'fitAsync'], FLAG), [shape, 'wasm', expected]);
  });

  test('or -d, no thread starts that has no room', () => {
    for (const values of results('-d 250000', ['fitAsync', 'fit'])) assertClose(values, expected);
  });

  test('a fit that could never have its memory is refused', () => {
    assert.match(results(2e6, ['tooLarge'])[0], /needs about .* is available/);
  });

  test('the command writes the same scores, and passes on a refusal', () => {
    const scores = (kB) => {
      const { status, stderr } = run(kB, [COMMAND, '--example', '--folds', '0', '--out', `${kB}`]);
      assert.equal(status, 0, stderr);
      return readFileSync(join(scratch, `${kB}`, 'scores.csv'), 'utf8');
    };
    const want = scores('unlimited');
    for (const kB of [3e6, 2 ** 24]) assert.equal(scores(kB), want);
    const [free, refused] = ['unlimited', 8e6].map((kB) => run(kB, [COMMAND, '--no-such-flag']));
    assert.deepEqual([refused.status > 0, refused.status, refused.stderr], [true, free.status, free.stderr]);
  });

  test("the command reads the pipes of a shell's <(…)", () => {
    const table = (rows) => `<(printf 'a,b,c\\n${rows.join('\\n')}')`;
    const sets = [table(['1,2,3', '2,1,7', '5,3,1', '4,9,2']), table(['1,1,2', '3,2,2', '2,7,1', '6,1,5'])];
    const line = `ulimit -v 8000000 && "$0" "$1" ${sets.join(' ')} --estimator cpca --folds 0 --out piped`;
    const { status, stderr } = spawnSync('bash', ['-c', line, process.execPath, COMMAND], {
      cwd: scratch,
      encoding: 'utf8',
    });
    assert.equal(status, 0, stderr);
    assert.ok(existsSync(join(scratch, 'piped/scores.csv')));
  });

  test('a signal ends the command, and the process that it has started', async () => {
    const args = [COMMAND, '--example', '--estimator', 'gcpca', '--n-permutations', '1000000', '--out', 'never'];
    const child = spawn('sh', limited(8e6, ...args), { cwd: scratch });
    await Promise.race([child.stdout, child.stderr].map((stream) => once(stream, 'data')));
    child.kill('SIGTERM');
    // The pipes close only once every process that holds them has ended.
    assert.deepEqual(await once(child, 'close'), [null, 'SIGTERM']);
    assert.equal(existsSync(join(scratch, 'never')), false);
  });
});

test(
  'a preload of NODE_OPTIONS runs in no thread of ours, and idle helpers leave',
  { skip: process.platform === 'win32' },
  () => {
    const [, , alive] = results(
      'unlimited',
      ['twoThreads', 'fit', 'threadsAfterRest', 'fitAsync'],
      `--require "${path('limits/preload.cjs')}"`,
    );
    assert.deepEqual(alive, { started: 1, running: 0 });
  },
);
