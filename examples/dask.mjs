// Has Dask compute the moments of CSV shards, and holds fitMoments against the fit in memory.
// Needs Python with dask and distributed; PYTHON names the interpreter.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { exampleData, GcPCA } from 'contrastive-pca';

const script = fileURLToPath(new URL('dask_moments.py', import.meta.url));

function momentsByDask(rows) {
  const folder = mkdtempSync(join(tmpdir(), 'shards-'));
  try {
    const header = rows[0].map((_, j) => `f${j}`);
    for (let at = 0; at < rows.length; at += 100) {
      writeFileSync(join(folder, `${at}.csv`), [header, ...rows.slice(at, at + 100)].join('\n'));
    }
    return JSON.parse(
      execFileSync(process.env.PYTHON ?? 'python3', [script, join(folder, '*.csv')], { encoding: 'utf8' }),
    );
  } finally {
    rmSync(folder, { recursive: true });
  }
}

const { target, background } = exampleData();
const fromMoments = new GcPCA().fitMoments(momentsByDask(target), momentsByDask(background)).loadings_.flat();
const inMemory = new GcPCA().fit(target, background).loadings_.flat();
const difference = Math.max(...inMemory.map((value, i) => Math.abs(value - fromMoments[i])));
console.log(`The loadings differ by at most ${difference.toExponential(1)}.`);
process.exitCode = difference < 1e-9 ? 0 : 1;
