// Times one job in a process of its own, and prints JSON. Usage: measure.mjs JOB_JSON cpu|wasm|async
import * as library from 'contrastive-pca';
import { generate } from './workloads.mjs';

/** A job is repeated this often, unless its time runs out first. */
const [REPEATS, BUDGET_SECONDS] = [5, 12];

const [{ shape, estimator, options }, mode] = [JSON.parse(process.argv[2]), process.argv[3]];
library.setWarningHandler(() => undefined);
await library.setBackend(mode === 'cpu' ? 'cpu' : 'wasm');

const countNumbers = (value) => (Array.isArray(value) ? value.length * countNumbers(value[0]) : 1);

/** Fits, and reads the scores and the loadings. */
async function once({ target, background }) {
  const start = performance.now();
  const model = new library[estimator](options);
  if (mode === 'async') await model.fitAsync(target, background);
  else model.fit(target, background);
  let outputs;
  if (estimator.endsWith('GcPCA')) {
    outputs = [model.raScores_, model.rbScores_, model.sparseLoadings_ ?? model.loadings_];
  } else outputs = [model.transformPath(target), model.path_.map(({ loadings }) => loadings)];
  const seconds = (performance.now() - start) / 1000;
  return { seconds, outputBytes: 8 * outputs.reduce((all, output) => all + countNumbers(output), 0) };
}

// As for the peers, a small fit comes first.
await once(generate({ targetRows: 100, backgroundRows: 100, cols: 20 }));
const data = generate(shape);
const { seconds: first, outputBytes } = await once(data);
const peakBytes = 1024 * process.resourceUsage().maxRSS;
const repeats = Math.min(REPEATS, Math.floor(BUDGET_SECONDS / first));
const seconds = repeats > 0 ? [] : [first];
for (let i = 0; i < repeats; i++) seconds.push((await once(data)).seconds);
const inputBytes = data.target.data.byteLength + data.background.data.byteLength;
console.log(JSON.stringify({ seconds, first, peakBytes, allowedBytes: 4 * (inputBytes + outputBytes) + 300e6 }));
