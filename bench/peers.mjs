// Runs the peers that are already installed. Nothing is installed or built here.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { median, pathOf } from './report.mjs';
import { generate, SHAPES } from './workloads.mjs';

const PYTHON = [process.env.BENCH_PYTHON ?? 'python3', pathOf('peers/run.py')];
const R = [process.env.BENCH_RSCRIPT ?? 'Rscript', pathOf('peers/run.R')];
const RUNNERS = { contrastive: PYTHON, gcpca: PYTHON, scpca: R };
export const PEER_NAMES = { contrastive: 'contrastive', gcpca: 'Python gcPCA', scpca: 'scPCA' };

/** A job that is quicker than this is run again, several times. */
const QUICK_SECONDS = 8;

/** Settings that hold OpenBLAS back are dropped, so that it takes every core and its best kernel. */
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(OPENBLAS_|OMP_NUM_THREADS)/.test(name)),
);
if (process.env.BENCH_OPENBLAS_CORETYPE) env.OPENBLAS_CORETYPE = process.env.BENCH_OPENBLAS_CORETYPE;

function call([program, script], ...args) {
  const { stdout, stderr, error } = spawnSync(program, [script, ...args], {
    env,
    encoding: 'utf8',
    timeout: 1_800_000,
  });
  const last = stdout?.trim().split('\n').at(-1) ?? '';
  return last.startsWith('{') ? JSON.parse(last) : { error: error?.message ?? stderr.trim().split('\n').at(-1) };
}

/** Says which peers are here and which are skipped, and returns the former. */
export function findPeers() {
  const probes = new Map([PYTHON, R].map((runner) => [runner, call(runner, '--probe')]));
  return Object.keys(RUNNERS).filter((peer) => {
    const { runtime, blas, peers, error } = probes.get(RUNNERS[peer]);
    const found =
      peers?.[peer] && `${peers[peer]}, ${runtime}, ${blas.library}, kernel ${blas.kernel}, ${blas.threads} threads`;
    console.log(`- ${PEER_NAMES[peer]}: ${found || `skipped (${error ?? 'not installed'})`}`);
    return found;
  });
}

/** A peer's median time on a job, or its error. */
export function timePeer(peer, { id, peerJob = id, input }) {
  const folder = mkdtempSync(join(tmpdir(), 'contrastive-bench-'));
  try {
    const data = generate(SHAPES[input]);
    for (const set of ['target', 'background']) writeFileSync(join(folder, `${input}.${set}.f64`), data[set].data);
    writeFileSync(join(folder, `${input}.json`), JSON.stringify(SHAPES[input]));
    const run = (repeats) => call(RUNNERS[peer], peer, peerJob, folder, input, String(repeats));
    const first = run(1);
    const { seconds, error } = first.seconds?.[0] < QUICK_SECONDS ? run(5) : first;
    return { seconds: seconds && median(seconds), error };
  } finally {
    rmSync(folder, { recursive: true });
  }
}
