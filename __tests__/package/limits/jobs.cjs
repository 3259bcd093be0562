// Runs the jobs that its arguments name, and prints their results, or the messages of their errors, as JSON.
const { join } = require('node:path');
const { setTimeout } = require('node:timers/promises');
const { GcPCA, getBackend, setBackend, setWarningHandler } = require('contrastive-pca');
const { readData } = require('contrastive-pca/io');

const make = (rows, cols) =>
  [1, 2].map((seed) => ({
    data: new Float64Array(rows * cols).map((_, at) => Math.sin(seed * at * at)),
    shape: [rows, cols],
  }));
// Large enough for helper threads.
const pair = make(2000, 300);
const valuesOf = (model) => model.objectiveValues_.slice(0, 3);
const fitAsync = (workers) => new GcPCA().fitAsync(...pair, { workers }).then(valuesOf);

const threads = { started: 0, running: 0 };
process.on('worker', (worker) => {
  threads.started++;
  threads.running++;
  worker.on('exit', () => threads.running--);
});

const JOBS = {
  fit: () => valuesOf(new GcPCA().fit(...pair)),
  fitAsync: () => fitAsync(8),
  together: () => Promise.all([fitAsync(0), fitAsync(0)]),
  backend: getBackend,
  chooseWasm: () => setBackend('wasm').then(getBackend),
  twoThreads: () => setBackend('wasm', { threads: 2 }),
  read: async () => (await readData(join(__dirname, '../../fixtures/formats/cells.h5ad'))).shape,
  tooLarge() {
    const indices = Int32Array.from({ length: 9000 }, (_, i) => i);
    const diagonal = {
      format: 'csr',
      shape: [9000, 9000],
      data: Float64Array.from(indices),
      indices,
      indptr: [...indices, 9000],
    };
    return valuesOf(new GcPCA().fit(diagonal, diagonal));
  },
  async threadsAfterRest() {
    await setTimeout(1);
    for (let look = 0; look < 200 && threads.running > 0; look++) await setTimeout(100);
    return { ...threads };
  },
};

async function main() {
  setWarningHandler(() => undefined);
  const results = [];
  for (const name of process.argv.slice(2)) {
    try {
      results.push(await JOBS[name]());
    } catch (error) {
      results.push(error.message);
    }
  }
  console.log(JSON.stringify(results));
}

main();
