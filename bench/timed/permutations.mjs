// Times gcPCA on the 2,000 genes of a stored pair that vary most: without permutations, and then with them.
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { readPair } from '../inputs/stored.mjs';
import { median } from '../report.mjs';
import { answer, meter, request } from './meter.mjs';

const { folder, nPermutations, nSubjects, mode, earlier } = request;
const library = createRequire(earlier ? resolve(earlier, 'package.json') : import.meta.url)('contrastive-pca');
const warnings = [];
library.setWarningHandler(({ code }) => warnings.push(code));

function keepColumns({ data, indices, indptr, shape: [rows, cols] }, columns) {
  const places = new Int32Array(cols).fill(-1);
  columns.forEach((j, place) => (places[j] = place));
  const isKept = (_, at) => places[indices[at]] >= 0;
  const ends = new Int32Array(rows + 1);
  for (let i = 0; i < rows; i++) {
    ends[i + 1] = indices.subarray(indptr[i], indptr[i + 1]).reduce((count, j) => count + (places[j] >= 0), ends[i]);
  }
  const kept = { data: data.filter(isKept), indices: indices.filter(isKept).map((j) => places[j]), indptr: ends };
  return { ...kept, format: 'csr', shape: [rows, columns.length] };
}

const pair = readPair(folder);
const { selected_ } = new library.TopVariance({ nFeatures: 2000 }).fit(...pair);
const sets = pair.map((set) => keepColumns(set, selected_));
// Runs of rows, so that the subjects don't follow the planted groups. They have no effects, which is the slowest case.
const [target, background] = sets.map(({ shape: [rows] }, side) =>
  Array.from({ length: rows }, (_, i) => `${side} ${Math.floor((i * nSubjects) / (2 * rows))}`),
);
const fit = (runs) =>
  meter(() => {
    const model = new library.GcPCA({ shrinkage: 'auto', nComponents: [2, 2], nPermutations: runs });
    return model[mode === 'async' ? 'fitAsync' : 'fit'](
      ...sets,
      nSubjects ? { subjects: { target, background } } : undefined,
    );
  });

const single = median([(await fit(0)).seconds, (await fit(0)).seconds, (await fit(0)).seconds]);
const { seconds, peakBytes, result } = await fit(nPermutations);
answer({ single, seconds, peakBytes, warnings, pValues: result.pValues_, bounds: result.toJSON().state.permutations });
