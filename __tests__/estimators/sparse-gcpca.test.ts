import { GcPCA, SparseGcPCA } from '../../src/index.js';
import { planted, TALL, WIDE } from '../support/data.js';
import { codes, expectClose, expectRefusal, onEachBackend } from '../support/library.js';
import { oriented } from '../support/literal.js';
import { mapCells, transpose } from '../support/naive.js';

const { target, background } = TALL;

onEachBackend(() => {
  describe.each(['v1', 'v2', 'v2.1', 'v3', 'v3.1', 'v4', 'v4.1'])('%s', (method) => {
    test.each([TALL, WIDE])(
      'with its defaults gives unit or zero columns for all components and ten penalties (%#)',
      (data) => {
        const model = new SparseGcPCA({ method }).fit(data.target, data.background);
        const dense = new GcPCA({ method }).fit(data.target, data.background);
        expectClose(model.originalLoadings_, dense.loadings_, 1e-7);
        expect(model.sparseLoadings_.map((loadings) => loadings[0].length)).toEqual(
          Array(10).fill(dense.components_.length),
        );
        const lengths = model.sparseLoadings_.flatMap((loadings) =>
          transpose(loadings).map((values) => Math.hypot(...values)),
        );
        expect(lengths.filter((length) => length !== 0 && !(Math.abs(length - 1) < 1e-12))).toEqual([]);
        expect(codes(model).includes('zero-loadings')).toBe(lengths.includes(0));
        expect([model.raScores_, model.rbScores_, model.summary().values].flat(3).every(Number.isFinite)).toBe(true);
      },
    );
  });

  test('with no penalty the loadings are the dense ones', () => {
    const model = new SparseGcPCA({ nSparse: 3, lassoPenalty: 0 }).fit(target, background);
    expectClose(model.components_, transpose(model.originalLoadings_).slice(0, 3));
    expectClose(model.objectiveValues_, model.originalObjectiveValues_.slice(0, 3));
  });

  test("v1 takes the components beyond its positive eigenvalues from the background's end", () => {
    const model = new SparseGcPCA({ method: 'v1', lassoPenalty: 0 }).fit(target, background);
    const dense = transpose(model.originalLoadings_);
    const positive = model.originalObjectiveValues_.filter((value) => value > 0).length;
    expect(positive).toBeLessThan(7);
    expectClose(model.components_, oriented([...dense.slice(0, positive), ...dense.slice(positive).reverse()]));
  });

  test('the features that survive a penalty are the planted ones', () => {
    const data = planted({ targetRows: 400, backgroundRows: 400, cols: 20, block: 3 });
    const model = new SparseGcPCA({ nSparse: 2, normalize: false, lassoPenalty: [0.001, 0.05] }).fit(
      ...[data.target, data.background].map((rows) => mapCells(rows, (value, j) => value - j)),
    );
    expect(model.path_[1].nonZero).toBeLessThan(model.path_[0].nonZero);
    const support = model.sparseLoadings_[1].flatMap((row, j) => (row.some(Boolean) ? [j] : []));
    expect(new Set(support.map((j) => Math.floor(j / 3)))).toEqual(new Set([0, 1]));
  });

  test('each penalty starts cold, so its result is the same alone', () => {
    const [path, alone] = [[0.01, 0.1], 0.1].map((lassoPenalty) =>
      new SparseGcPCA({ nSparse: 2, lassoPenalty }).fit(target, background),
    );
    expect(path.select(1).loadings_).toEqual(alone.loadings_);
    expectClose(
      mapCells(path.raScores_[1], (value, j) => value * path.raValues_[1][j]),
      alone.transform(target),
    );
  });

  test('hitting maxSteps, and an emptied component, are warnings', () => {
    const model = new SparseGcPCA({ nSparse: 2, lassoPenalty: [0.01, 1e6], maxSteps: 1 }).fit(target, background);
    expect([model.nIter_, codes(model)]).toEqual([
      [1, 1],
      ['not-converged', 'zero-loadings'],
    ]);
    expect(new Set(model.select(1).transform(target).flat().map(Math.abs))).toEqual(new Set([0]));
  });
});

test("the peers' spellings are answered with ours", () => {
  expectRefusal(() => new SparseGcPCA({ lasso_penalty: 1 }), /"lassoPenalty"/);
  expectRefusal(() => new SparseGcPCA({ nComponents: 1 }), /Use "nSparse"/);
});
