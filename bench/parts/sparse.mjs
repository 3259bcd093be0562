// Whole single-cell matrices, beside SciPy's iterative solvers on the same implicit covariances (peers/implicit.py).
import { flags, skips, wanted } from '../flags.mjs';
import { COUNT_SHAPES } from '../inputs/counts.mjs';
import { measure } from '../measure.mjs';
import { findPeers, timePeers } from '../peers.mjs';
import { megabytes, peak, printHead, printRow, ratio, size, time } from '../report.mjs';

const AT_TWO = { title: 'CPCA, α = 2', options: { alphaValue: 2 }, peerJob: 'cpca-manual' };
const ON_ATLAS = { id: 'sparse-cpca-atlas', input: 'atlas', ...AT_TWO };

/** The estimator is CPCA unless it is named. SciPy does the jobs with a `peerJob`, and those have a bound on memory. */
const JOBS = [
  { id: 'sparse-cpca-droplets', input: 'droplets', ...AT_TWO },
  ON_ATLAS,
  {
    id: 'sparse-axes-droplets',
    title: 'CPCA, all α in 50 axes',
    input: 'droplets',
    options: { alphaSelection: 'all', preprocessWithPcaDim: 50 },
    peerJob: 'cpca-axes',
  },
  {
    id: 'sparse-shrunk-droplets',
    title: 'GcPCA, shrunk, 2 components',
    input: 'droplets',
    estimator: 'GcPCA',
    options: { shrinkage: 'auto', nComponents: 2 },
    peerJob: 'gcpca-shrunk',
  },
  { id: 'sparse-default-pilot', title: 'CPCA, automatic', input: 'pilot', options: {} },
  { id: 'sparse-default-atlas', title: 'CPCA, automatic', input: 'atlas', options: {} },
  { id: 'sparse-ratio-atlas', title: 'CPCA, by the ratio', input: 'atlas', options: { alphaSelection: 'ratio' } },
  {
    id: 'sparse-pipeline-atlas',
    title: 'raw counts to the top 2,000 genes to CPCA',
    input: 'atlas',
    steps: { NormalizeTotal: {}, Log1p: {}, TopVariance: { nFeatures: 2000 } },
    options: {},
  },
];

const FITS = ['`fit`', '`fitAsync`'];

/** A job as `measure` takes it, on a share of its input's rows. */
function complete(job, rowShare = 1) {
  const { targetRows, backgroundRows, cols } = COUNT_SHAPES[job.input];
  const cut = (length, share = rowShare) => Math.round((length * share) / flags.shrink);
  const shape = { targetRows: cut(targetRows), backgroundRows: cut(backgroundRows), cols: cut(cols, 1) };
  const input = Number(flags.shrink) === 1 ? job.input : size(shape);
  return { estimator: 'CPCA', ...job, input, shape, sparse: true, peers: job.peerJob ? ['scipy'] : [] };
}

/** The largest difference between the peer's values and ours, relative to the larger of the two at the same α. */
function apart(peer, ours) {
  const results = ours.filter((result) => result?.values);
  if (!peer?.values || results.length === 0) return '';
  const theirs = peer.values;
  if (results.some(({ values }) => values.length !== theirs.length)) return 'their numbers differ';
  const scale = (i) => Math.max(Math.abs(theirs[i]), Math.abs(theirs[i ^ 1]));
  const gaps = results.flatMap(({ values }) => values.map((value, i) => Math.abs(value - theirs[i]) / scale(i)));
  return Math.max(...gaps).toExponential(0);
}

function printFindings(job, ours) {
  const done = ours.find((result) => result?.seconds);
  if (!done) return;
  printRow(
    job.title,
    job.input,
    megabytes(done.inputBytes),
    ...ours.map(peak),
    job.peerJob ? megabytes(3 * done.inputBytes + 400e6) : '',
    `${(100 * done.placed).toFixed(1)}%`,
    done.silhouette.toFixed(2),
    done.warnings.join(', '),
  );
}

function printScaling(measured) {
  const jobs = [complete(ON_ATLAS, 0.1), complete(ON_ATLAS)];
  const [from, to] = [measure(jobs[0], 'fit'), measured ?? measure(jobs[1], 'fit')];
  printHead('Ten times the non-zeros', 'job', 'from', 'seconds', 'to', 'seconds', 'ratio');
  printRow(ON_ATLAS.title, size(jobs[0].shape), time(from), size(jobs[1].shape), time(to), ratio(to, from));
}

export function benchSparse() {
  const jobs = JOBS.filter(({ id }) => wanted(id)).map((job) => complete(job));
  findPeers(jobs);
  const ratios = FITS.map((fit) => `ratio, ${fit}`);
  const firsts = ['first `fitAsync`', 'ratio, first'];
  printHead('Sparse counts, in seconds', 'job', 'input', 'SciPy', ...FITS, ...ratios, ...firsts, 'eigenvalues apart');
  const results = {};
  for (const job of jobs) {
    const ours = (results[job.id] = [measure(job, 'fit'), measure(job, 'async')]);
    const [peer] = timePeers(job);
    const leads = ours.map((result) => ratio(peer, result));
    // A user's first fit is often the only one: it also starts the workers, and runs code that is not yet optimized.
    const first = job.peerJob && !skips('async') ? measure(job, 'first') : undefined;
    printRow(
      job.title,
      job.input,
      time(peer),
      ...ours.map(time),
      ...leads,
      time(first),
      ratio(peer, first),
      apart(peer, ours),
    );
  }
  const memory = ['input, MB', ...FITS.map((fit) => `peak MB, ${fit}`), 'bound, MB'];
  const groups = ['rows nearest their own group', 'silhouette'];
  printHead('Sparse counts: memory, and the planted groups', 'job', 'input', ...memory, ...groups, 'warnings');
  for (const job of jobs) printFindings(job, results[job.id]);
  if (wanted('sparse-scaling')) printScaling(results[ON_ATLAS.id]?.[0]);
}
