// The whole job on single cells, from an .h5ad of counts to the picture, beside a SciPy script that streams it.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, renameSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { flags, skips, wanted } from '../flags.mjs';
import { call, callTimed, pathOf, scratchFolder } from '../processes.mjs';
import { count, figure, peak, printHead, printRow, ratio, time } from '../report.mjs';

const PYTHON = process.env.BENCH_PYTHON ?? 'python3';
const FILES = [
  { id: '100k', cells: 100_000 },
  { id: '200k.gz', cells: 200_000, isGzipped: true },
  { id: '1m', cells: 1_000_000 },
];
const JOB = '--counts --split condition --target treated --background control --labels state --folds 0'.split(' ');
/** As for the other peers, OpenBLAS may take every core. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(OPENBLAS_|OMP_NUM_THREADS)/.test(name)),
);
if (process.env.BENCH_OPENBLAS_CORETYPE) env.OPENBLAS_CORETYPE = process.env.BENCH_OPENBLAS_CORETYPE;

function makeFile({ id, cells, isGzipped }) {
  const folder = flags.inputs ?? scratchFolder();
  const path = join(folder, `${id}.h5ad`);
  if (existsSync(path)) return path;
  mkdirSync(folder, { recursive: true });
  execFileSync(PYTHON, [pathOf('inputs/make_h5ad.py'), String(cells), `${path}.part`, ...(isGzipped ? ['gzip'] : [])]);
  renameSync(`${path}.part`, path);
  return path;
}

/** What a process printed, with its time from start to exit. */
function whole(run) {
  const start = performance.now();
  const result = run();
  return result.error ? result : { ...result, seconds: (performance.now() - start) / 1000 };
}

function benchFile(file) {
  const path = makeFile(file);
  // Whoever ran first would otherwise pay for bringing the file into the system's cache.
  execFileSync(process.execPath, [
    '-e',
    'fs.createReadStream(process.argv[1], { highWaterMark: 1 << 22 }).resume()',
    path,
  ]);
  const command = (...more) =>
    whole(() => callTimed('stream', { args: [path, ...JOB, ...more], out: join(scratchFolder(), 'results') }));
  const [ours, both] = [command('--estimator', 'cpca'), command()];
  const peer = skips('peers') ? undefined : whole(() => call([PYTHON, pathOf('peers/stream.py'), path], env));
  const agrees = Math.abs(ours.alpha / peer?.alpha - 1) < 1e-9 && String(ours.top) === String(peer.top);
  if (peer?.seconds && !agrees) process.exitCode = 1;
  printRow(
    `${count(file.cells)}${file.isGzipped ? ', gzipped' : ''}`,
    figure(statSync(path).size / 1e9),
    ...[time(ours), peak(ours), time(peer), peak({ peakBytes: 2 ** 20 * peer?.mb }), ratio(peer, ours)],
    peer?.seconds ? (agrees ? 'yes' : 'NO') : '',
    ...[time(both), peak(both)],
  );
  if (!flags.inputs) rmSync(path);
}

export function benchStream() {
  const files = FILES.filter(({ id }) => wanted(`stream-${id}`));
  if (files.length === 0) return;
  const probe = call([PYTHON, '-c', 'import h5py, scipy; print("{}")']);
  if (probe.error) return console.log(`\n- From a file to the picture: skipped, since it needs h5py and SciPy.`);
  printHead(
    'From a file to the picture',
    ...['cells', 'file GB', 'seconds', 'peak MB', "SciPy's seconds", 'its peak MB', 'its time over ours'],
    ...['same α and genes', 'seconds with gcPCA too', 'peak MB'],
  );
  files.forEach(benchFile);
}
