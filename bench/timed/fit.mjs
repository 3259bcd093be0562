// Times one estimator on a stored pair. The `mode` is fit, async, cpu, or first for a `fitAsync` that is its process's first.
import * as library from 'contrastive-pca';
import { generateCounts } from '../inputs/counts.mjs';
import { generate } from '../inputs/dense.mjs';
import { readPair } from '../inputs/stored.mjs';
import { answer, meter, request } from './meter.mjs';
import { recovery } from './recovery.mjs';

const { folder, estimator, options, steps, sparse, mode, repeats, budget } = request;
const isGcpca = estimator.endsWith('GcPCA');
const warnings = new Set();
library.setWarningHandler(({ code }) => warnings.add(code));
if (mode === 'cpu') await library.setBackend('cpu');

const sum = (values) => values.reduce((a, b) => a + b);
const countNumbers = (value) => (Array.isArray(value) ? value.length * countNumbers(value[0]) : 1);
const bytesOf = (set) => sum(Object.values(set).map((part) => part.byteLength ?? 0));

function makeModel() {
  const make = (name, settings) => {
    if (!library[name]) throw new Error(`This build has no ${name}.`);
    return new library[name](settings);
  };
  const last = make(estimator, options);
  if (!steps) return last;
  return new library.Pipeline([...Object.entries(steps).map((step) => [step[0], make(...step)]), ['last', last]]);
}

/** Fits, and reads the scores and the loadings. */
async function fit([target, background]) {
  const model = makeModel();
  if (mode === 'async' || mode === 'first') await model.fitAsync(target, background);
  else model.fit(target, background);
  const last = model.namedSteps?.last ?? model;
  const outputs = isGcpca
    ? [last.raScores_, last.rbScores_, last.sparseLoadings_ ?? last.loadings_]
    : [model.transformPath(target), last.path_.map(({ loadings }) => loadings)];
  return { last, outputs };
}

/** What a sparse fit found: its values, for a peer's to be held against, and the groups in its selected scores. */
function findings({ last, outputs: [scores] }) {
  if (isGcpca) return { values: last.objectiveValues_, ...recovery(scores) };
  const values = last.alphas_.flatMap((_, i) => last.select(i).eigenvalues_);
  return { values, ...recovery(scores[last.alphas_.indexOf(last.alpha_)]) };
}

/** The first fit, of which only figures are kept, so that the repeats start with its memory free. */
async function firstFit(pair) {
  const { result, seconds, peakBytes } = await meter(() => fit(pair));
  const outputBytes = 8 * sum(result.outputs.map(countNumbers));
  return { first: seconds, peakBytes, outputBytes, ...(sparse && findings(result)) };
}

// As for the peers, a small fit comes first.
if (mode !== 'first') {
  const small = (sparse ? generateCounts : generate)({ targetRows: 100, backgroundRows: 100, cols: sparse ? 200 : 20 });
  await fit([small.target, small.background]);
}
warnings.clear();

const pair = readPair(folder, steps ? 'counts' : 'data');
const report = await firstFit(pair);
const seconds = [];
while (mode !== 'first' && seconds.length < Math.min(repeats, Math.floor(budget / report.first))) {
  seconds.push((await meter(() => fit(pair))).seconds);
}
answer({
  ...report,
  seconds: seconds.length > 0 ? seconds : [report.first],
  inputBytes: sum(pair.map(bytesOf)),
  warnings: [...warnings],
});
