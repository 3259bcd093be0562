// Prints the tables of the docs, from the built package. `npm run bench -- --help` lists the parts and the options.
import { availableParallelism, cpus, loadavg } from 'node:os';
import { getBackend } from 'contrastive-pca';
import { flags, parts, USAGE } from './flags.mjs';
import { benchKernels } from './kernels.mjs';
import { benchFamily } from './parts/family.mjs';
import { benchFiles } from './parts/files.mjs';
import { benchHolds } from './parts/holds.mjs';
import { benchJobs } from './parts/jobs.mjs';
import { benchLargeData } from './parts/large.mjs';
import { benchPermutations } from './parts/permutations.mjs';
import { benchPlots } from './parts/plots.mjs';
import { benchScaling } from './parts/scaling.mjs';
import { benchSparse } from './parts/sparse.mjs';
import { benchStream } from './parts/stream.mjs';
import { figure } from './report.mjs';

const PARTS = {
  stream: benchStream,
  jobs: benchJobs,
  sparse: benchSparse,
  permutations: benchPermutations,
  kernels: benchKernels,
  scaling: benchScaling,
  large: benchLargeData,
  family: benchFamily,
  files: benchFiles,
  plots: benchPlots,
  holds: benchHolds,
};
const names = Object.keys(PARTS);
const unknown = parts.find((name) => !names.includes(name));
if (unknown) throw new Error(`There is no part "${unknown}". The parts are ${names.join(', ')}.`);

if (flags.help) console.log(`${USAGE}\n\nThe parts are ${names.join(', ')}.`);
else {
  const machine = `${availableParallelism()} cores of ${cpus()[0].model}, load ${figure(loadavg()[0])}`;
  console.log(`- Node ${process.versions.node}, ${machine}; with no set-up, fits run on ${getBackend()}`);
  // The kernels' rows are shares of one peak, so they are measured together: picking rows leaves them out.
  const unasked = flags.only || flags.list ? names.filter((name) => name !== 'kernels') : names;
  for (const name of parts.length > 0 ? parts : unasked) await PARTS[name]();
  if (!flags.list) console.log(`\n- The run took ${figure(process.uptime() / 60)} minutes.`);
}
