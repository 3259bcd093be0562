// Prints the tables of docs/performance.md. Usage: npm run bench -- [jobs] [kernels] [scaling] [large] [--only REGEXP]
import { availableParallelism, cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { JOBS } from './jobs.mjs';
import { benchKernels } from './kernels.mjs';
import { benchLargeData } from './large.mjs';
import { findPeers, PEER_NAMES, timePeer } from './peers.mjs';
import { figure, measure, megabytes, printHead, printRow } from './report.mjs';
import { SHAPES } from './workloads.mjs';

const { values: flags, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: 'string', default: '' } },
});

function benchJobs() {
  const installed = findPeers();
  printHead(
    'Against the peers, in seconds',
    'job',
    'input',
    'peer',
    '`fit`',
    '`fitAsync`',
    'ratio, `fit`',
    'ratio, `fitAsync`',
    'goal',
  );
  const results = JOBS.filter(({ id }) => id.match(flags.only)).map((job) => {
    const ours = Object.fromEntries(
      ['cpu', 'wasm', 'async'].map((mode) => [mode, measure({ ...job, shape: SHAPES[job.input] }, mode)]),
    );
    const times = [ours.wasm.seconds, ours.async.seconds];
    job.peers.forEach((peer, i) => {
      const { seconds, error } = installed.includes(peer) ? timePeer(peer, job) : { error: 'skipped' };
      const ratios = times.map((time) => (error ? '' : `${figure(seconds / time)}×`));
      const theirs = `${PEER_NAMES[peer]} ${error ? `(${error})` : figure(seconds)}`;
      printRow(
        ...(i === 0
          ? [job.title, job.input, theirs, ...times.map(figure), ...ratios, `${figure(job.goal)}×`]
          : ['', '', theirs, '', '', ...ratios, '']),
      );
    });
    return { job, ...ours };
  });
  printHead(
    'Backends and memory',
    'job',
    'input',
    'cpu, s',
    'wasm, s',
    'first wasm fit, s',
    'peak MB, `fit`',
    'peak MB, `fitAsync`',
    'bound, MB',
  );
  for (const { job, cpu, wasm, async } of results) {
    printRow(
      job.title,
      job.input,
      ...[cpu.seconds, wasm.seconds, wasm.first].map(figure),
      ...[wasm.peakBytes, async.peakBytes, wasm.allowedBytes].map(megabytes),
    );
  }
}

function benchScaling() {
  printHead('Ten times the data', 'job', 'from', 'seconds', 'to', 'seconds', 'ratio');
  const tall = (rows) => ({ targetRows: rows / 2, backgroundRows: rows / 2, cols: 200 });
  const wide = (cols) => ({ ...SHAPES.genes, cols });
  for (const shapes of [
    [tall(20_000), tall(200_000)],
    [wide(10_000), wide(100_000)],
  ]) {
    for (const [estimator, options] of [
      ['CPCA', { alphaValue: 2 }],
      ['GcPCA', {}],
    ]) {
      const times = shapes.map((shape) => measure({ shape, estimator, options }, 'wasm').seconds);
      const cells = shapes.flatMap((shape, i) => [
        `${shape.targetRows + shape.backgroundRows} × ${shape.cols}`,
        figure(times[i]),
      ]);
      printRow(estimator, ...cells, `${figure(times[1] / times[0])}×`);
    }
  }
}

const PARTS = { jobs: benchJobs, kernels: benchKernels, scaling: benchScaling, large: benchLargeData };
const unknown = positionals.find((name) => !Object.hasOwn(PARTS, name));
if (unknown) throw new Error(`There is no part "${unknown}". The parts are ${Object.keys(PARTS).join(', ')}.`);
console.log(`- Node ${process.versions.node}, ${availableParallelism()} cores of ${cpus()[0].model}`);
for (const name of positionals.length > 0 ? positionals : flags.only ? ['jobs'] : Object.keys(PARTS)) PARTS[name]();
