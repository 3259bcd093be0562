// Data that must never be held as one dense array. Each job runs in a process of its own, for its peak memory.
import { execFileSync } from 'node:child_process';
import { appendFileSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { CPCA, Moments, SCPCA, setBackend } from 'contrastive-pca';
import { readTableChunks } from 'contrastive-pca/io';
import { Random } from '../dist/esm/src/random.js';
import { figure, megabytes, pathOf, printHead, printRow } from './report.mjs';
import { generate } from './workloads.mjs';

/** Counts, one in each run of 20 columns. */
function sparse(rows, cols, seed) {
  const random = new Random(seed);
  const perRow = cols / 20;
  return {
    format: 'csr',
    shape: [rows, cols],
    data: new Float64Array(rows * perRow).map(() => 1 + random.below(9)),
    indices: new Int32Array(rows * perRow).map((_, k) => 20 * (k % perRow) + random.below(20)),
    indptr: new Int32Array(rows + 1).map((_, i) => i * perRow),
  };
}

async function stream(path) {
  const moments = new Moments();
  for await (const chunk of readTableChunks(path)) moments.update(chunk);
  return new CPCA({ alphaValue: 0.5 }).fitMoments(moments, moments);
}

/** Each job makes its input, and returns the work to time. */
const JOBS = {
  empty: () => () => undefined,
  sparse() {
    const [target, background] = [sparse(25_000, 2000, 1), sparse(25_000, 2000, 2)];
    return () => new CPCA({ alphaValue: 2 }).fitTransform(target, background);
  },
  silhouette() {
    const { target, background } = generate({ targetRows: 30_000, backgroundRows: 1000, cols: 30 });
    return () => new SCPCA({ contrasts: [1, 2], penalties: 0, nCenters: 4 }).fit(target, background);
  },
  stream: (path) => () => stream(path),
};

export function benchLargeData() {
  printHead('Large data', 'job', 'seconds', 'peak MB');
  const run = (title, ...args) =>
    printRow(title, execFileSync(process.execPath, [pathOf('large.mjs'), ...args], { encoding: 'utf8' }).trim());
  run('Node and the library, idle', 'empty');
  run('CPCA on sparse 50,000 × 2,000 at 5%', 'sparse');
  run('SCPCA, two silhouettes of 30,000 rows', 'silhouette');
  const folder = mkdtempSync(join(tmpdir(), 'contrastive-bench-'));
  try {
    const { data } = generate({ targetRows: 10_000, backgroundRows: 0, cols: 200 }).target;
    const block = Array.from(data, (value, at) => value.toFixed(4) + (at % 200 === 199 ? '\n' : ',')).join('');
    for (let blocks = 1; blocks <= 100; blocks++) {
      appendFileSync(join(folder, 'rows.csv'), block);
      if (blocks === 10 || blocks === 100) {
        run(
          `CSV to Moments to CPCA, ${(blocks * 10_000).toLocaleString('en-US')} × 200`,
          'stream',
          join(folder, 'rows.csv'),
        );
      }
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

if (process.argv[1] === pathOf('large.mjs')) {
  await setBackend('wasm');
  const work = JOBS[process.argv[2]](process.argv[3]);
  const start = performance.now();
  await work();
  console.log(
    `${figure(Math.round(performance.now() - start) / 1000)} | ${megabytes(1024 * process.resourceUsage().maxRSS)}`,
  );
}
