// Data on which an iteration on the rows is hard to get right, held against the dense solver.
import * as plan from '../../src/backend/plan.js';
import { CPCA, GcPCA, SCPCA, setWarningHandler, UCA } from '../../src/index.js';
import * as costs from '../../src/route/costs.js';
import { planted, toCsr } from '../support/data.js';
import { codes, expectClose, expectRefusal, warnings } from '../support/library.js';
import { gaussian, mapCells, sum, times } from '../support/naive.js';

afterEach(() => jest.restoreAllMocks());

const { target, background } = planted({ targetRows: 90, backgroundRows: 80, cols: 36, block: 4 });
const bothWays = (make, sets) => ['iterative', 'dense'].map((solver) => make({ solver }).fit(...sets));
const withLargeColumn = (rows, unit) => mapCells(rows, (value, j) => (j === 30 ? unit * value : value));

function expectSame([model, want], loadings = 1e-7) {
  // An iteration doesn't learn the rank.
  const others = codes(want).filter((code) => code !== 'rank-deficient');
  expect([model.solver_, want.solver_, codes(model)]).toEqual(['iterative', 'dense', others]);
  expectClose(model.summary().values, want.summary().values, 1e-8);
  expectClose(model.loadings_, want.loadings_, loadings);
}

// At these α nearly all eigenvalues are negative, so a direction in which no set varies would come first.
describe.each([
  ['a copied column', (row) => [...row, row[20]]],
  ['a total', (row) => [...row, sum(row)]],
  ['six copied columns', (row) => [...row, ...row.slice(-6)]],
  ['every column copied', (row) => [...row, ...row]],
])('with %s', (_kind, widen) => {
  test.each(
    Object.entries({
      CPCA: (options) => new CPCA({ alphaValue: 50, nComponents: 3, standardize: false, ...options }),
      'the ratio': (options) =>
        new CPCA({ alphaSelection: 'ratio', nComponents: 4, eta: 1e-3, standardize: false, ...options }),
      v1: (options) => new GcPCA({ method: 'v1', alpha: 50, nComponents: [3, 1], normalize: false, ...options }),
      'shrunk v4.1': (options) =>
        new GcPCA({ method: 'v4.1', shrinkage: 0.2, nComponents: [2, 1], normalize: false, ...options }),
    }),
  )('%s by iteration keeps to the directions in which the data varies', (_name, make) => {
    const wider = mapCells(background, (value) => 3 * value);
    expectSame(bothWays(make, [target.map(widen), wider.map(widen)]));
  });
});

test('the ratio by iteration has room for the null directions of many components', () => {
  const many = planted({ targetRows: 90, backgroundRows: 80, cols: 60, block: 4 });
  const sets = [many.target, many.background].map((rows) => rows.map((row) => [...row, ...row, ...row]));
  expectSame(bothWays((options) => new CPCA({ alphaSelection: 'ratio', nComponents: 8, eta: 0.01, ...options }), sets));
});

test('UCA by iteration does not meet its bound with a direction in which no set varies', () => {
  const sets = [gaussian(30, 12, 1), mapCells(gaussian(80, 12, 2), (value) => 3 * value)];
  for (const solver of ['iterative', 'dense']) {
    const fit = () =>
      new UCA({ standardize: false, solver }).fit(...sets.map((rows) => rows.map((row) => [...row, row[0]])));
    expectRefusal(fit, /no direction whose variance in background is at most 1/);
  }
});

test('an iteration finds the rank where that is below nComponents', () => {
  const sets = [1, 2].map((seed) => times(gaussian(30, 2, seed), gaussian(2, 100, seed + 2)));
  const make = (nComponents) => (options) => new CPCA({ alphaValue: 2, nComponents, ...options });
  expectSame(bothWays(make(4), sets));
  expectRefusal(() => make(5)({ solver: 'iterative' }).fit(...sets), /have rank 4/);
});

test('a column in large units leaves the values, until rounding takes them and a warning names it', () => {
  const make = (options) => new CPCA({ alphaValue: 2, standardize: false, ...options });
  const inUnits = (unit) => [target, background].map((rows) => withLargeColumn(rows, unit));
  expectSame(bothWays(make, inUnits(3e4)), 1e-5);
  for (const model of bothWays(make, inUnits(1e8))) {
    expect(model.warnings_).toEqual([
      { code: 'ill-conditioned', message: expect.stringMatching(/column 30.*standardiz/i) },
    ]);
    expect(codes(model.setParams({ standardize: true }).fit(...inUnits(1e8)))).toEqual([]);
  }
});

describe.each([
  ['a column in large units', (rows) => withLargeColumn(rows, 1e4)],
  [
    'a near-copy of a row',
    (rows) =>
      rows.with(
        1,
        rows[0].map((value, j) => value + 1e-4 * Math.sin(j)),
      ),
  ],
])('wide data with %s', (_kind, change) => {
  const wide = planted({ targetRows: 30, backgroundRows: 25, cols: 120, block: 8 });
  const sets = [wide.target, wide.background].map((rows) => toCsr(change(rows)));
  const make = (options) => new CPCA({ alphaValue: 10, standardize: false, ...options });
  beforeEach(() => void jest.spyOn(costs, 'qrCost').mockReturnValue(1e13));

  test('turns to the iteration once its Gram matrix calls for a dear QR', () => {
    const kernel = jest.spyOn(plan, 'kernel');
    const model = make().fit(...sets);
    expect([
      kernel.mock.calls.map(([name]) => name).filter((name) => /^(rowCoordinates|qr|eigen)$/.test(name)),
      warnings,
    ]).toEqual([['rowCoordinates'], []]);
    expectSame([model, make({ solver: 'dense' }).fit(...sets)], 1e-6);
  });

  test('announces that QR where there is no iteration', () => {
    expect(new CPCA({ standardize: false, nAlphas: 5 }).fit(...sets).solver_).toBe('dense');
    expect(warnings).toEqual([{ code: 'slow-fit', message: expect.stringContaining('standardize the columns') }]);
  });
});

test("SCPCA's slow-fit counts the silhouettes", () => {
  setWarningHandler(({ code, message }) => {
    throw new Error(`${code}: ${message}`);
  });
  try {
    expect(() => new SCPCA({ nCenters: 2 }).fit(gaussian(30_000, 3, 1), gaussian(20, 3, 2))).toThrow(
      /^slow-fit: .*fewer contrasts or penalties, or fit on a sample of the rows/,
    );
  } finally {
    setWarningHandler((warning) => warnings.push(warning));
  }
});
