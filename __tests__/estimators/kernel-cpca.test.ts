import { CPCA, KernelCPCA, load } from '../../src/index.js';
import { WasmBlas } from '../../src/blas/wasm.js';
import * as plan from '../../src/backend/plan.js';
import * as costs from '../../src/route/costs.js';
import * as eigensolvers from '../../src/route/eigensolvers.js';
import { planted, rings, separation, TALL, toCsr, WIDE } from '../support/data.js';
import { codes, expectClose, expectRefusal, onEachBackend, warnings } from '../support/library.js';
import { eigen, oriented } from '../support/literal.js';
import {
  center,
  column,
  covariance,
  dot,
  gaussian,
  mapCells,
  maxAbs,
  subtract,
  times,
  transpose,
} from '../support/naive.js';

const { target, background } = TALL;
const signed = (scores) => transpose(oriented(transpose(scores)));
const raw = (options) => new KernelCPCA({ standardize: false, ...options });

/** The method by its definition: the features are the eigenvectors of the kernel matrix. */
function literal(a, b, similarity, alpha, k) {
  const rows = [...a, ...b];
  const { values, vectors } = eigen(rows.map((x) => rows.map((y) => similarity(x, y))));
  const features = transpose(vectors.map((vector, i) => vector.map((value) => value * Math.sqrt(values[i]))));
  const [fa, fb] = [features.slice(0, a.length), features.slice(a.length)];
  const top = eigen(
    subtract(
      covariance(fa),
      mapCells(covariance(fb), (value) => alpha * value),
    ),
  );
  return { values: top.values.slice(0, k), scores: signed(times(center(fa), transpose(top.vectors.slice(0, k)))) };
}

afterEach(() => jest.restoreAllMocks());

onEachBackend(() => {
  test('finds rings that no α of CPCA shows, also on new rows', () => {
    const [seen, unseen] = [rings(120, 1), rings(120, 2)];
    const model = raw({ nComponents: 1, gamma: 0.1 }).fit(seen.target, seen.background);
    expect(separation(model.transform(unseen.target), unseen.labels)).toBeGreaterThan(0.95);
    const straight = new CPCA({ nComponents: 1, alphaSelection: 'all', standardize: false });
    for (const scores of straight.fit(seen.target, seen.background).transformPath(unseen.target)) {
      expect(separation(scores, unseen.labels)).toBeLessThan(0.8);
    }
  });

  test.each([0, 2, 300])('at α = %d the radial kernel gives what its definition does', (alpha) => {
    const [a, b] = [target.slice(0, 40), background.slice(0, 30)];
    const similarity = (x, y) => Math.exp(-0.01 * (dot(x, x) + dot(y, y) - 2 * dot(x, y)));
    const [model, want] = [raw({ alpha, gamma: 0.01, nComponents: 3 }), literal(a, b, similarity, alpha, 3)];
    expectClose(model.fitTransform(a, b), want.scores, 1e-8);
    expectClose(model.eigenvalues_, want.values);
  });

  // The kernel matrix has a low rank here, and at a large α every eigenvalue is negative.
  describe.each([
    ['tall', planted({ targetRows: 200, backgroundRows: 150, cols: 40 })],
    ['wide', WIDE],
  ])('on %s data', (_shape, sets) => {
    test.each([0, 2, 1000])("the linear kernel gives CPCA's scores at α = %d", (alpha) => {
      const [model, want] = [new KernelCPCA({ kernel: 'linear', alpha }), new CPCA({ alphaValue: alpha })];
      const scores = [model, want].map((one) => one.fitTransform(sets.target, sets.background));
      expectClose(scores[0], signed(scores[1]), 1e-7);
      expectClose(model.eigenvalues_, want.eigenvalues_, 1e-8);
    });
  });

  test.each([
    ['full rank', 10, { alpha: 1000 }, true],
    ['numerically low rank', 3, { alpha: 1000, nComponents: 3 }, true],
    ['only negative eigenvalues', 14, { alpha: 1000, kernel: 'poly' }, false],
  ])(
    'a large α on a kernel of %s gives the same with the preconditioner as without',
    (_kind, cols, options, isPositive) => {
      const [a, b] = [gaussian(100, cols, 1), gaussian(200, cols, 2)];
      const choice = jest.spyOn(eigensolvers, 'prefersKernelPreconditioner').mockReturnValue(true);
      const model = new KernelCPCA(options).fit(a, b);
      expect([choice.mock.calls.length, model.eigenvalues_.at(-1) > 0, codes(model)]).toEqual([1, isPositive, []]);
      choice.mockReturnValue(false);
      const want = new KernelCPCA(options).fit(a, b);
      expectClose(model.eigenvalues_, want.eigenvalues_);
      expectClose(model.transform(a), want.transform(a), 1e-7);
    },
  );

  test.each([1, 3, 14])(
    '%i target rows and some of the background with a far cell are as near as their other cells say',
    (count) => {
      const marked = (rows, many, cell) => rows.map((row, i) => (i < many ? row.with(0, cell) : row));
      const similarity = (x, y) => Math.exp(-0.01 * x.reduce((square, value, j) => square + (value - y[j]) ** 2, 0));
      const setsWith = (cell) => [
        marked(target.slice(0, 20), count, cell),
        marked(background.slice(0, 16), count >> 1, cell),
      ];
      const want = literal(...setsWith(1e4), similarity, 2, 2);
      for (const [a, b] of [9999999999, -1e15].map(setsWith)) {
        const model = raw({ gamma: 0.01 }).fit(a, b);
        expectClose(model.eigenvalues_, want.values);
        expectClose(model.transform(toCsr(a)), want.scores, 1e-8);
      }
    },
  );

  test.each(['linear', 'poly'])('a far cell that swamps the %s kernel is named, and scaling mends it', (kernel) => {
    const [a, b] = [target, background].map((rows) => rows.with(3, rows[3].with(2, 9999999999)));
    const make = (nComponents) => raw({ kernel, nComponents });
    // In the target, the far cell's direction is the first component. In the background it is the last.
    expect(codes(make(1).fit(a, background))).toEqual([]);
    expect(make(1).fit(target, b).warnings_[0]).toEqual({
      code: 'ill-conditioned',
      message: expect.stringContaining('column 2'),
    });
    expect(() => make(2).fit(a, background)).toThrow(/rank 1 .*column 2.*Standardize/);
    expect(codes(new KernelCPCA({ kernel }).fit(target, b))).toEqual([]);
  });

  test('every copy of a repeated eigenvalue is found', () => {
    const circle = (count, radius) =>
      Array.from({ length: count }, (_, i) => [Math.cos, Math.sin].map((f) => radius * f((2 * Math.PI * i) / count)));
    const values = raw({ nComponents: 4, alpha: 0.5 }).fit(circle(90, 2), circle(80, 1)).eigenvalues_;
    expectClose([values[1], values[3]], [values[0], values[2]]);
    expect(values[2]).toBeLessThan(0.99 * values[1]);
  });

  test.each(['rbf', 'linear'])('a common mean of 1e8 changes nothing for the %s kernel', (kernel) => {
    const shifted = [target, background].map((rows) => mapCells(rows, (value) => value + 1e8));
    const make = () => raw(kernel === 'rbf' ? { gamma: 0.01 } : { kernel });
    expectClose(make().fitTransform(...shifted), make().fitTransform(target, background), 1e-6);
  });

  test.each([1e-100, 1e100])('the linear kernel follows units of %d', (unit) => {
    const scaled = [target, background].map((rows) => mapCells(rows, (value) => value * unit));
    const scores = mapCells(raw({ kernel: 'linear' }).fitTransform(...scaled), (value) => value / unit);
    expectClose(scores, raw({ kernel: 'linear' }).fitTransform(target, background));
  });

  test('sparse rows stay sparse in the saved model, and many new rows pass in blocks', () => {
    const [a, b] = [1, 2].map((seed) => mapCells(gaussian(30, 300, seed), (value) => (value > 1.7 ? value : 0)));
    const [dense, sparse] = [new KernelCPCA().fit(a, b), new KernelCPCA().fit(toCsr(a), toCsr(b))];
    expect(JSON.stringify(sparse).length).toBeLessThan(JSON.stringify(dense).length / 3);
    const many = Array(20).fill(a).flat();
    expectClose(load(JSON.stringify(sparse)).transform(toCsr(many)), Array(20).fill(dense.transform(a)).flat(), 1e-8);
  });
});

test('α = 1000 takes few more products than α = 2', () => {
  const [a, b] = [gaussian(150, 10, 1), gaussian(300, 10, 2)];
  const symv = jest.spyOn(WasmBlas.prototype, 'symv');
  const [weak, strong] = [2, 1000].map((alpha) => {
    symv.mockClear();
    new KernelCPCA({ alpha }).fit(a, b);
    return symv.mock.calls.filter(([matrix]) => matrix.rows === 450).length;
  });
  expect(strong).toBeLessThan(3 * weak);
});

test('each component has its largest target score positive', () => {
  const scores = new KernelCPCA({ nComponents: 5 }).fitTransform(target, background);
  for (const own of transpose(scores)) expect(Math.max(...own)).toBe(maxAbs(own));
});

test('new rows are scored with the options of the fit', () => {
  const model = new KernelCPCA().fit(target, background);
  const before = model.transform(target);
  expect([model.setParams({ kernel: 'poly', gamma: 3 }).transform(target), model.gamma_]).toEqual([before, 1 / 8]);
});

test('it has no members that need loadings', () => {
  const members = ['loadings_', 'components_', 'topFeatures', 'inverseTransform', 'fitMoments'];
  expect(members.filter((name) => name in new KernelCPCA())).toEqual([]);
});

test('refuses too many rows, too many components, overflow and data that never varies', () => {
  const empty = (rows) => ({ data: new Float64Array(rows), shape: [rows, 1] });
  expectRefusal(() => raw().fit(empty(6000), empty(4001)), /10,001 rows is too large.*limit is 10,000 rows.*sample/);
  expectRefusal(() => raw({ kernel: 'linear', nComponents: 9 }).fit(target, background), /have rank 8.*at most 8/);
  expectRefusal(() => raw({ nComponents: 1e9 }).fit(target, background), /at most 108/);
  expectRefusal(() => raw({ kernel: 'poly', degree: 400 }).fit(target, background), /overflows. Lower degree/);
  const fitted = raw({ kernel: 'poly', degree: 3 }).fit(target, background);
  expectRefusal(() => fitted.transform([Array(8).fill(1e120)]), /overflows/);
  expectRefusal(() => raw().fit(empty(5), empty(5)), /No column varies/);
  expectRefusal(() => raw({ gamma: 1e-30 }).fit(target, background), /tells no two rows apart. Raise gamma/);
  for (const options of [{ gamma: 0 }, { degree: 1.5 }, { coef0: -1 }, { alpha: -1 }, { kernel: 'sigmoid' }]) {
    expectRefusal(() => new KernelCPCA(options), `${Object.keys(options)} must be`);
  }
});

test('warns of a kernel that is too narrow, of unused options, of flat components and of a search cut short', () => {
  expect(codes(new KernelCPCA().fit(target, background))).toEqual([]);
  expect(codes(raw({ gamma: 10 }).fit(target, background))).toEqual(['narrow-kernel']);
  expect(codes(raw({ kernel: 'linear', gamma: 1, degree: 3 }).fit(target, background))).toEqual(
    Array(2).fill('ignored-option'),
  );
  expect(raw({ kernel: 'linear', alpha: 0, nComponents: 3 }).fit(target.slice(0, 3), background).warnings_).toEqual([
    { code: 'flat-component', message: expect.stringContaining('at most 2') },
  ]);
  const { kernel } = plan;
  jest.spyOn(plan, 'kernel').mockImplementation((name, args) => kernel(name, { ...args, maxSteps: 3 }));
  expect(codes(new KernelCPCA().fit(target, background))).toEqual(['not-converged']);
});

test('says beforehand that a fit will take minutes', () => {
  jest.spyOn(costs, 'gramCost').mockReturnValue(1e13);
  expect(codes(new KernelCPCA().fit(target, background))).toEqual([]);
  expect(warnings).toEqual([{ code: 'slow-fit', message: expect.stringContaining('a sample of the rows') }]);
});

test('a row is as like itself as can be, however large its units', () => {
  const huge = [target, background].map((rows) => mapCells(rows, (value) => value * 1e12));
  const model = raw({ nComponents: 1 });
  const scores = column(model.fitTransform(...huge), 0);
  expectClose([dot(scores, scores) / 59], model.targetVariance_);
});

test('damaged sparse rows are named', () => {
  const saved = new KernelCPCA().fit(toCsr(target), background).toJSON();
  const rows = saved.state.rows.target;
  rows.indices = rows.data;
  expectRefusal(() => load(saved), /state.rows.target is not a sparse matrix/);
});
