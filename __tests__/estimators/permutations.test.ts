import { GcPCA, Moments, SparseGcPCA } from '../../src/index.js';
import { plotSpectrum } from '../../src/plot/index.js';
import { Random } from '../../src/core/random.js';
import { planted, TALL, toCsr, WIDE } from '../support/data.js';
import { codes, expectClose, expectRefusal } from '../support/library.js';
import { mapCells, table } from '../support/naive.js';

const test39 = (options = {}) => new GcPCA({ nComponents: [1, 1], shrinkage: 'auto', nPermutations: 39, ...options });

/** Two sets of 75 and 25 rows from one correlated source. The second has other units and offsets in every column. */
function alike(seed) {
  const { background: rows } = planted({ targetRows: 2, backgroundRows: 100, cols: 10, seed });
  return [rows.slice(0, 75), mapCells(rows.slice(75), (value, j) => 100 * j + value * 10 ** (j - 4))];
}

/** Skewed counts, mostly zeros, whose columns are correlated through each row's depth. */
function counts(rows, seed) {
  const random = new Random(seed);
  const depths = table(rows, 1, () => Math.exp(random.normal()));
  return table(rows, 12, (i, j) => Math.floor(-Math.log(random.uniform()) * depths[i][0] * 0.1 * (1 + j * j * 0.2)));
}

const alarms = (trials, fit) =>
  Array.from({ length: trials }, (_, seed) => fit(seed + 1).significant_.includes(true)).filter(Boolean).length;

// At a level of 5%, 200 trials give 10 alarms; more than 19, or none, would be a chance of 3 in 1,000.
test.each(['auto', 0])(
  'with shrinkage %s, alike sets with unequal rows and units raise 5%% false alarms',
  (shrinkage) => {
    const count = alarms(200, (seed) => test39({ shrinkage, randomState: seed }).fit(...alike(seed)));
    expect(count).toBeGreaterThan(0);
    expect(count).toBeLessThan(20);
  },
);

test('sparse counts raise no more, where shuffles fire on most correlated data', () => {
  const fit = (seed) => test39({ randomState: seed }).fit(toCsr(counts(90, seed)), toCsr(counts(30, 1000 + seed)));
  expect(alarms(100, fit)).toBeLessThan(12);
  const shuffled = (seed) => new GcPCA({ nShuffle: 39 }).fit(...alike(seed));
  expect(alarms(20, shuffled)).toBeGreaterThan(4);
});

test('a planted difference is found, at the end where it is', () => {
  for (let seed = 1; seed <= 10; seed++) {
    const { target, background } = planted({
      targetRows: 150,
      backgroundRows: 100,
      cols: 20,
      block: 4,
      shift: 4,
      seed,
    });
    expect(test39({ normalize: false }).fit(target, background).pValues_[0]).toBe(0.05);
    expect(test39().fit(target, background).significant_[0]).toBe(true);
    expect(test39().fit(background, target).significant_[1]).toBe(true);
  }
});

test.each(['v1', 'v2', 'v3', 'v4', 'v4.1'])('%s: pValues_, nullBounds_ and significant_ agree', (method) => {
  const options = { method, nPermutations: 99, alphaNull: 0.95 };
  const model = new GcPCA(options).fit(TALL.target, TALL.background);
  const [low, high] = model.nullBounds_;
  expect(new Set(model.significant_)).toEqual(new Set([true, false]));
  expect(model.significant_).toEqual(model.pValues_.map((p) => p <= 0.1));
  expect(model.significant_).toEqual(model.objectiveValues_.map((value) => value < low || value > high));
  expect(new GcPCA({ ...options, nComponents: 2 }).fit(TALL.target, TALL.background).pValues_).toEqual(
    model.pValues_.slice(0, 2),
  );
  const sparse = new SparseGcPCA({ ...options, nSparse: 1, lassoPenalty: 0.01 }).fit(TALL.target, TALL.background);
  expect(sparse.pValues_).toEqual(model.pValues_);
});

test('sparse, dense and mixed input get the same permutations, also with negative cells and full columns', () => {
  const [a, b] = [counts(40, 1), counts(31, 2)].map((rows) =>
    mapCells(rows, (value, j) => (j % 3 ? value : 0 - value)),
  );
  const dense = test39().fit(a, b);
  for (const model of [test39().fit(toCsr(a), toCsr(b)), test39().fit(a, toCsr(b))]) {
    expect(model.pValues_).toEqual(dense.pValues_);
    expectClose(model.nullBounds_, dense.nullBounds_);
  }
});

test.each(['v2', 'v3', 'v4'])('%s on wide data: an extreme that every deal reaches is a tie', (method) => {
  const model = test39({ method, shrinkage: 0 }).fit(WIDE.target.slice(0, 12), WIDE.background);
  expect(model.pValues_).toEqual([1, 1]);
});

test('a deal in which the background is constant counts against the fit', () => {
  const model = new GcPCA({ method: 'v2', nPermutations: 39 }).fit([[0], [0], [0], [1]], [[0], [0], [1]]);
  expect(model.pValues_).toEqual([1]);
  expect(plotSpectrum(model)).not.toMatch(/NaN|Infinity/);
});

test('permutations overrule shuffles, and the plot says which null it shows', () => {
  const fit = (options) => test39(options).fit(TALL.target, TALL.background);
  const [both, shuffled] = [fit({ nShuffle: 5 }), fit({ nShuffle: 5, nPermutations: 0 })];
  expect([both.nullBounds_, both.nullObjectiveValues_]).toEqual([fit({}).nullBounds_, shuffled.nullObjectiveValues_]);
  expect([codes(both), codes(shuffled), shuffled.pValues_]).toEqual([[], ['shuffle-null'], null]);
  expect(plotSpectrum(both)).toContain('null: same sets, 39 permutations');
  expect(plotSpectrum(shuffled)).toContain('null: no correlation, 5 shuffles');
});

test('too few permutations are warned of, and have no finite bounds', () => {
  const model = test39({ nPermutations: 38 }).fit(TALL.target, TALL.background);
  expect(model.warnings_).toEqual([{ code: 'few-permutations', message: expect.stringContaining('at least 39') }]);
  expect([model.significant_, model.nullBounds_]).toEqual([
    [false, false],
    [-Infinity, Infinity],
  ]);
  expect(plotSpectrum(model)).not.toMatch(/NaN|Infinity/);
});

test('moments have no rows to deal', () => {
  const [a, b] = [TALL.target, TALL.background].map((rows) => new Moments().update(rows));
  expectRefusal(() => test39().fitMoments(a, b), /nPermutations needs the rows/);
});
