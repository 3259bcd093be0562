// Has Dask fit a pipeline on the counts of an .h5ad, and holds its scores against those of the fit on one machine.
//
//     node examples/dask-counts.mjs FILE COLUMN TARGET BACKGROUND [GENES] [scheduler address]
//
// Needs Python with dask, distributed, h5py and scipy; PYTHON names the interpreter.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { CPCA, Log1p, NormalizeTotal, Pipeline, TopVariance } from 'contrastive-pca';
import { filterRows, openData, readData } from 'contrastive-pca/io';

const [path, column, targetValue, backgroundValue, genes = '2000', ...scheduler] = process.argv.slice(2);
if (!backgroundValue) throw new Error('Give FILE COLUMN TARGET BACKGROUND.');

async function statisticsByDask() {
  const folder = mkdtempSync(join(tmpdir(), 'statistics-'));
  try {
    const script = fileURLToPath(new URL('dask_counts.py', import.meta.url));
    const args = [script, resolve(path), column, targetValue, backgroundValue, genes, folder, ...scheduler];
    execFileSync(process.env.PYTHON ?? 'python3', args, { stdio: 'inherit' });
    const statistics = JSON.parse(readFileSync(join(folder, 'statistics.json'), 'utf8'));
    for (const [side, set] of statistics.sets.entries()) {
      set.covariance = await readData(join(folder, `covariance${side}.npy`));
    }
    return statistics;
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** The fitted pipeline that has these statistics, for the named columns. */
function pipelineOf({ total, genes, sets }, columns) {
  // The steps learn only means and variances, so two rows that have a set's can stand for all of it.
  const standIns = sets.map(({ mean, variance }) => ({
    data: [-1, 1].flatMap((sign) => mean.map((value, j) => value + sign * Math.sqrt(variance[j] / 2))),
    shape: [2, mean.length],
    columns,
  }));
  const moments = sets.map(({ count, mean, covariance }) => ({
    count,
    mean: genes.map((j) => mean[j]),
    covariance,
    columns: genes.map((j) => columns[j]),
  }));
  return new Pipeline([
    ['depth', new NormalizeTotal({ targetSum: total }).fit(...standIns)],
    ['log', new Log1p().fit(...standIns)],
    ['top', new TopVariance({ nFeatures: genes.length }).fit(...standIns)],
    ['cpca', new CPCA({ alphaSelection: 'ratio' }).fitMoments(...moments)],
  ]);
}

const cells = await openData(path);
const [target, background] = [targetValue, backgroundValue].map((value) =>
  filterRows(cells, (row) => row[column] === value),
);
const byDask = pipelineOf(await statisticsByDask(), cells.columns);
const streamed = await byDask.clone().setParams({ depth__targetSum: null }).fitAsync(target, background);
const [got, want] = [(await byDask.transformAsync(target)).flat(), (await streamed.transformAsync(target)).flat()];
const difference = want.reduce((most, value, i) => Math.max(most, Math.abs(value - got[i])), 0);
console.log(`The scores of ${target.shape[0]} cells differ by at most ${difference.toExponential(1)}.`);
process.exitCode = difference < 1e-8 ? 0 : 1;
