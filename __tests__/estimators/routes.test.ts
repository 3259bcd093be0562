// Every route to a subspace gives the same answer. The option `solver` makes small data take each of them.
import * as plan from '../../src/backend/plan.js';
import { CCPCA, CPCA, GcPCA, PCPCA, SCPCA, SparseGcPCA, UCA } from '../../src/index.js';
import * as costs from '../../src/route/costs.js';
import { planted, toCsr } from '../support/data.js';
import { codes, expectClose, onEachBackend } from '../support/library.js';
import { gaussian, mapCells, table, times, transpose } from '../support/naive.js';

afterEach(() => jest.restoreAllMocks());

/** Fits by iteration on the rows, and tells whether any matrix was formed. `changes` go to the iteration's kernel. */
function iterated(model, target, background, changes = {}, solver = 'iterative') {
  const [{ kernel }, names] = [plan, []];
  jest.spyOn(plan, 'kernel').mockImplementation((name, args) => {
    names.push(name);
    return kernel(name, name === 'searchRows' ? { ...args, ...changes } : args);
  });
  const batches = jest.spyOn(plan, 'kernelBatch');
  model.setParams({ solver }).fit(target, background);
  expect(names).toContain('searchRows');
  const formed =
    names.includes('sparseGram') || batches.mock.calls.some(([name, args]) => name === 'gram' || args.withProducts);
  jest.restoreAllMocks();
  expect(model.solver_).toBe(formed ? 'dense' : 'iterative');
  return { model, formed };
}

/** Mostly zeros, with an empty row, a column of zeros, a constant column and a column with a large mean. */
function awkward(shape) {
  const { target, background } = planted({ block: 8, ...shape });
  const thin = (rows) =>
    mapCells(rows, (value, j, i) => (i === 3 || j === 20 || Math.abs(value - j) < 6 ? 0 : value - j));
  const filled = (rows) =>
    mapCells(thin(rows), (value, j, i) => (j === 21 ? 0.1 : j === 22 ? 1e8 + Math.sin(i * i) : value));
  return { 'an empty row': [target, background].map(thin), 'full columns': [target, background].map(filled) };
}

const CASES = Object.entries({
  tall: awkward({ targetRows: 70, backgroundRows: 64, cols: 61 }),
  wide: awkward({ targetRows: 36, backgroundRows: 30, cols: 90 }),
}).flatMap(([shape, kinds]) => Object.entries(kinds).map(([kind, sets]) => [`${shape} data with ${kind}`, ...sets]));

const shrunk = (options) => new GcPCA({ shrinkage: 'auto', ...options });
const FITS = Object.entries({
  'one α': () => new CPCA({ alphaValue: 2, nComponents: 3 }),
  'one α, unscaled': () => new CPCA({ alphaValue: 0.5, nComponents: 10, standardize: false }),
  'the ratio': () => new CPCA({ alphaSelection: 'ratio' }),
  'shrunk v4': () => shrunk({ nComponents: [2, 1] }),
  'shrunk v2, from the bottom': () => shrunk({ method: 'v2', nComponents: [0, 1] }),
  'shrunk v3.1': () => shrunk({ method: 'v3.1', nComponents: [2, 1] }),
  'permutations and shuffles': () => shrunk({ nComponents: 1, nPermutations: 2, nShuffle: 1, alphaNull: 0.6 }),
  PCPCA: () => new PCPCA({ gamma: 0.3 }),
  UCA: () => new UCA(),
  'PCPCA in leading axes': () => new PCPCA({ gamma: 0.3, preprocessWithPcaDim: 10 }),
  'CCPCA in leading axes': () => new CCPCA({ nAlphas: 4, preprocessWithPcaDim: 10 }),
  'CPCA in leading axes': () => new CPCA({ preprocessWithPcaDim: 12, alphaSelection: 'all', nAlphas: 3 }),
  'GcPCA in leading axes': () => new GcPCA({ preprocessWithPcaDim: 5 }),
  'SCPCA in leading axes': () => new SCPCA({ preprocessWithPcaDim: 9, contrasts: 1, penalties: 0.05, scale: true }),
  'SparseGcPCA in leading axes': () => new SparseGcPCA({ preprocessWithPcaDim: 6, nSparse: 2, lassoPenalty: 0.01 }),
});

onEachBackend(() => {
  describe.each(CASES)('on %s', (_case, target, background) => {
    test.each(FITS)('%s is the same by matrices and by iteration, dense and sparse', (_fit, make) => {
      const want = make().fit(target, background);
      const others = [iterated(make(), target, background), iterated(make(), toCsr(target), toCsr(background))];
      expect(others.map(({ formed }) => formed)).toEqual([false, false]);
      for (const model of [...others.map((other) => other.model), make().fit(toCsr(target), toCsr(background))]) {
        // Axes are found to a residual of 1e-10, which gaps of a hundredth turn into 1e-8 in what is fitted among them.
        expectClose(model.summary().values, want.summary().values, want.getParams().preprocessWithPcaDim ? 1e-8 : 1e-9);
        expectClose(model.loadings_, want.loadings_, 1e-7);
        expectClose(model.transform(toCsr(target)), want.transform(target), 1e-7);
        expectClose([model.alpha_ ?? 0, ...(model.nullBounds_ ?? [])], [want.alpha_ ?? 0, ...(want.nullBounds_ ?? [])]);
        expectClose(
          [model.gammaMax_ ?? 0, ...(model.alphas_ ?? [])],
          [want.gammaMax_ ?? 0, ...(want.alphas_ ?? [])],
          1e-8,
        );
        expect(codes(model)).toEqual(codes(want));
      }
    });
  });

  const [, target, background] = CASES[3];

  test.each([
    [2, 1],
    [3, 2],
  ])('UCA with %i backgrounds is the same by matrices and by iteration', (m, seed) => {
    const sets = planted({ targetRows: 50, backgroundRows: 40 * m, cols: 60, block: 8, seed });
    const backgrounds = table(m, 1, (j) => sets.background.filter((_, i) => i % m === j)).flat();
    const [{ model, formed }, want] = [
      iterated(new UCA(), sets.target, backgrounds),
      new UCA().fit(sets.target, backgrounds),
    ];
    expect([formed, codes(model)]).toEqual([false, codes(want)]);
    expectClose(model.alphas_, want.alphas_, 1e-7);
    expectClose(model.eigenvalues_, want.eigenvalues_, 1e-7);
  });

  test('UCA by iteration finds a minimum at which three eigenvalues meet', () => {
    const rowsOf = (first, rest) =>
      table(120, 60, (i, j) => (i >> 1 === j ? (i & 1 ? -1 : 1) * Math.sqrt(59.5 * (first[j] ?? rest(j))) : 0));
    const backgrounds = [[2.5], [0.5, 2.5]].map((first) => rowsOf(first, () => 0.5));
    const { model, formed } = iterated(
      new UCA({ standardize: false }),
      rowsOf([5, 4, 2], (j) => 1.8 - j / 50),
      backgrounds,
    );
    expect([formed, codes(model)]).toEqual([false, ['tied-components']]);
    expectClose(model.alphas_, [1.5, 1]);
  });

  test('constant columns get loadings of exactly 0', () => {
    const { model } = iterated(new CPCA({ alphaValue: 2 }), toCsr(target), background);
    expect(model.loadings_.slice(20, 22).flat()).toEqual([0, 0, 0, 0]);
  });

  test('rows that have no room in memory are streamed, to the same bits', () => {
    for (const sets of [
      [target, background],
      [toCsr(target), toCsr(background)],
    ]) {
      const [kept, streamed] = [{}, { room: 0 }].map(
        (changes) => iterated(new CPCA({ alphaValue: 2 }), ...sets, changes).model,
      );
      expect(streamed.loadings_).toEqual(kept.loadings_);
    }
  });

  test.each([2, 7, 12])('all %i copies of a repeated eigenvalue are found', (copies) => {
    // Rows ±sⱼ·eⱼ have a diagonal covariance.
    const rowsOf = (spread) => table(240, 120, (i, j) => (i >> 1 === j ? (i & 1 ? -1 : 1) * spread(j) : 0));
    const [a, b] = [rowsOf((j) => (j < copies ? 3 : 2.9 - j / 100)), rowsOf(() => 1)].map((rows) => toCsr(rows));
    const make = () => new CPCA({ alphaValue: 1, standardize: false, nComponents: copies + 2 });
    const [{ model, formed }, want] = [iterated(make(), a, b), make().fit(a, b)];
    expect(formed).toBe(false);
    expectClose(model.eigenvalues_, want.eigenvalues_);
    expectClose(times(model.loadings_, transpose(model.loadings_)), times(want.loadings_, transpose(want.loadings_)));
  });

  test.each([
    ['runs out of steps', () => new CPCA({ alphaValue: 2 }), { maxSteps: 3 }],
    ['ends on a direction in which no set varies', () => new CPCA({ alphaValue: 2, nComponents: 5 }), {}],
    ['is asked for more axes than the rank', () => new GcPCA({ preprocessWithPcaDim: 20, shrinkage: 0.5 }), {}],
  ])('an iteration that %s gives way to the matrices', (_cause, make, limits) => {
    const [a, b] = [1, 2].map((seed) => times(gaussian(30, 4, seed), gaussian(4, 100, seed + 2)));
    jest.spyOn(costs, 'formingCost').mockReturnValue(1e12);
    const { model, formed } = iterated(make(), a, b, limits, 'auto');
    expect([formed, model.loadings_]).toEqual([true, make().fit(a, b).loadings_]);
  });
});
