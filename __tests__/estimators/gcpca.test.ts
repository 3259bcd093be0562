import { GcPCA } from '../../src/index.js';
import { planted, TALL, toCsr, WIDE } from '../support/data.js';
import { codes, expectClose, expectRefusal, onEachBackend } from '../support/library.js';
import { principal, standardized } from '../support/literal.js';
import { column, covariance, eye, gaussian, mapCells, sum, table, times, transpose } from '../support/naive.js';

const { target, background } = TALL;
const METHODS = ['v1', 'v2', 'v2.1', 'v3', 'v3.1', 'v4', 'v4.1'];
const SHAPES = [
  ['tall', TALL],
  ['wide', WIDE],
];
const fit = (options, data = TALL) => new GcPCA(options).fit(data.target, data.background);

onEachBackend(() => {
  test.each(METHODS)('%s: nComponents picks columns of the full result, and leaves the null bounds alone', (method) => {
    const full = fit({ method, nShuffle: 2 });
    for (const [nComponents, places] of [
      [1, [0]],
      [6, [0, 1, 2, 3, 4, 5]],
      [
        [2, 1],
        [0, 1, 7],
      ],
      [
        [0, 2],
        [6, 7],
      ],
    ]) {
      const part = fit({ method, nComponents, nShuffle: 2 });
      const pick = (values) => places.map((j) => values[j]);
      expectClose(part.components_, pick(full.components_));
      expectClose(part.objectiveValues_, pick(full.objectiveValues_));
      expectClose(part.nullObjectiveValues_, full.nullObjectiveValues_.map(pick));
      expectClose(part.nullBounds_, full.nullBounds_);
    }
  });

  test('transform gives the scores before their columns are normalized, for one set or both', () => {
    const model = fit({});
    const { raTransformed, rbTransformed } = model.transform(target, background);
    expectClose(raTransformed, times(standardized(target, 1), model.loadings_));
    expectClose(
      mapCells(model.raScores_, (value, j) => value * model.raValues_[j]),
      raTransformed,
    );
    expectClose(
      mapCells(model.rbScores_, (value, j) => value * model.rbValues_[j]),
      rbTransformed,
    );
    expectClose(model.inverseTransform(raTransformed), target);
    expect(model.objectiveFunction_).toBe('(Ra-Rb) / (Ra+Rb)');
  });

  test.each([{}, { shrinkage: 'auto' }, { method: 'v1' }, { normalize: false }])(
    "wide data's scores, which come from its Gram matrix, are those of transform with %j",
    (options) => {
      const model = fit(options, WIDE);
      const scores = model.transform(WIDE.target, WIDE.background);
      expectClose(
        mapCells(model.raScores_, (value, j) => value * model.raValues_[j]),
        scores.raTransformed,
      );
      expectClose(
        mapCells(model.rbScores_, (value, j) => value * model.rbValues_[j]),
        scores.rbTransformed,
      );
    },
  );

  test.each(SHAPES)('rPcaKeep fits the truncated SVDs of %s data', (_shape, data) => {
    const truncated = (rows) => {
      const normalized = standardized(rows, 1);
      const { values, vectors } = principal(normalized);
      const singular = values.map((value) => Math.sqrt(Math.max(0, value)));
      const kept = vectors.filter((_, i) => sum(singular.slice(0, i + 1)) < 0.9 * sum(singular));
      return times(times(normalized, transpose(kept)), kept);
    };
    const literal = new GcPCA({ method: 'v1', normalize: false }).fit(
      truncated(data.target),
      truncated(data.background),
    );
    const model = fit({ method: 'v1', rPcaKeep: 0.9 }, data);
    for (const name of ['loadings_', 'objectiveValues_', 'raValues_', 'rbValues_', 'raScores_']) {
      expectClose(model[name], literal[name], 1e-8);
    }
  });

  describe('the rank', () => {
    const extended = (data, extra) => ({
      target: data.target.map((row, i) => [...row, extra(row, i)]),
      background: data.background.map((row, i) => [...row, extra(row, i + 1000)]),
    });

    test('leaves out a dependent column, with a warning', () => {
      const model = fit(
        { normalize: false },
        extended(TALL, (row) => row[0] - 2 * row[1]),
      );
      expect([model.components_.length, codes(model)]).toEqual([8, ['rank-deficient', 'unequal-rows']]);
    });

    test('counts a direction 1e-10 as strong as the first, which a Gram matrix hides', () => {
      const model = fit(
        { normalize: false },
        extended(TALL, (row, i) => row[0] + 1e-9 * Math.sin(i * i)),
      );
      expect([model.components_.length, codes(model)]).toEqual([9, ['ill-conditioned', 'unequal-rows']]);
    });

    test('counts the directions of wide data under an uncentred mean of 1e8', () => {
      const [a, b] = [WIDE.target, WIDE.background].map((rows) => mapCells(rows, (value) => value + 1e8));
      const model = new GcPCA({ method: 'v1', normalize: false }).fit(a, b);
      expectClose(times(model.components_, model.loadings_), eye(12), 1e-12);
      // All the rows are near one line, so the directions after the first hold no more than the noise around it.
      expect(model.raValues_.filter((value) => value < 1e4)).toHaveLength(11);
    });
  });

  test.each(['v2', 'v3'])(
    '%s repairs a singular background, and loses no accuracy on the other components',
    (method) => {
      const flat = mapCells(background, (value, j) => (j < 2 ? 0.1 : value));
      const model = new GcPCA({ method }).fit(target, flat);
      expect(codes(model)).toEqual(['ill-conditioned']);
      expect(model.objectiveValues_.filter((value) => value > 1e12 && Number.isFinite(value))).toHaveLength(2);
      // The background's own directions are the top ones of the inverse problem, which needs no repair.
      expectClose(
        model.components_.slice(2).reverse(),
        new GcPCA({ method: 'v2' }).fit(flat, target).components_.slice(0, 6),
        1e-7,
      );
    },
  );

  test('a low condNumber adds the stated multiple of the identity', () => {
    const [a, b] = [standardized(target, 1), standardized(background, 1)];
    const { values } = principal(b);
    const lift = values[0] / 10 - values[7];
    const model = fit({ method: 'v2', condNumber: 10 });
    const top = model.components_.slice(0, 1);
    const [n, d] = [
      times(times(top, transpose(a)), a)[0],
      times(times(top, transpose(b)), b)[0].map((value, j) => value + lift * top[0][j]),
    ];
    expectClose(
      n.map((value) => value / n[0]),
      d.map((value) => value / d[0]),
    );
  });

  describe('the shuffle null', () => {
    test('is calibrated: with bounds at the medians, pure noise passes the upper one about half the time', () => {
      const passes = table(
        1,
        100,
        (_, seed) =>
          new GcPCA({ nShuffle: 9, alphaNull: 0.5 }).fit(gaussian(20, 3, seed), gaussian(20, 3, seed + 100))
            .significant_[0],
      );
      expect(Math.abs(sum(passes[0]) - 50)).toBeLessThan(15);
    });

    test.each(['v2', 'v4'])(
      "%s: wide data's first component, which the background lacks in every shuffle too, is not significant",
      (method) => {
        expect(fit({ method, nShuffle: 3 }, WIDE).significant_[0]).toBe(false);
      },
    );

    test('marks the components of a planted correlation', () => {
      const [a, b] = [gaussian(300, 6, 1), gaussian(300, 6, 2)];
      const correlated = mapCells(a, (value, j, i) => (j < 2 ? value + 3 * Math.sin(i * i) : value));
      expect(new GcPCA({ nShuffle: 40 }).fit(correlated, b).significant_).toEqual([
        true,
        false,
        false,
        false,
        false,
        true,
      ]);
    });

    test.each(SHAPES)('of %s data has the stated shapes, quantiles and seeds', (_shape, data) => {
      const model = fit({ nShuffle: 5, alphaNull: 0.875 }, data);
      const [largest, smallest] = [0, model.components_.length - 1].map((j) =>
        column(model.nullObjectiveValues_, j).sort((x, y) => x - y),
      );
      expectClose(model.nullBounds_, [(smallest[0] + smallest[1]) / 2, (largest[3] + largest[4]) / 2]);
      expectClose(
        model.nullObjectiveValues_,
        mapCells(model.nullRaValues_, (a, j, i) => 1 - 2 / (1 + (a / model.nullRbValues_[i][j]) ** 2)),
      );
      expect(new Set(column(model.nullObjectiveValues_, 3)).size).toBe(5);
      expect(fit({ nShuffle: 2 }, data).nullRaValues_).toEqual(model.nullRaValues_.slice(0, 2));
      expect(fit({ nShuffle: 2, randomState: 1 }, data).nullRaValues_).not.toEqual(model.nullRaValues_.slice(0, 2));
    });

    test("keeps the real fit's rank, which shuffling would raise", () => {
      const [a, b] = [target, background].map((rows) => rows.map((row) => [...row, row[0]]));
      expect(new GcPCA({ nShuffle: 2 }).fit(a, b).nullObjectiveValues_.map((row) => row.length)).toEqual([8, 8]);
    });

    test('is the same for sparse and dense input', () => {
      const [a, b] = [target, background].map((rows) => mapCells(rows, (value, j) => (value > j + 2 ? value : 0)));
      expectClose(
        new GcPCA({ nShuffle: 2 }).fit(toCsr(a), toCsr(b)).nullRaValues_,
        new GcPCA({ nShuffle: 2 }).fit(a, b).nullRaValues_,
      );
    });

    test.each([{}, { normalize: false }, { method: 'v1' }, { shrinkage: 0.3 }])(
      'is the same from products alone as from shuffled rows, over several strips of columns, with %p',
      (options) => {
        const sets = planted({ targetRows: 120, backgroundRows: 90, cols: 37 });
        const [a, b] = [sets.target, sets.background].map((rows) => mapCells(rows, (value, j) => (j ? value : 2)));
        const nullOf = (...data) => new GcPCA({ nShuffle: 2, ...options }).fit(...data).nullObjectiveValues_;
        expectClose(nullOf(a, b), nullOf(toCsr(a), toCsr(b)));
      },
    );

    test('is empty without shuffles', () => {
      const model = fit({});
      expect([model.nullObjectiveValues_, model.nullBounds_, model.significant_]).toEqual([[], null, null]);
    });
  });

  test('orthogonal loadings stay orthogonal through 260 deflations', () => {
    const model = fit({ method: 'v4.1' }, planted({ targetRows: 300, backgroundRows: 280, cols: 260 }));
    expectClose(times(model.components_, model.loadings_), eye(260), 1e-13);
  });
});

test('options that have no effect or no meaning are reported', () => {
  expect(codes(fit({ nCalc: 3 }))).toEqual(['ignored-option']);
  expectRefusal(
    () => fit({ method: 'v4.1', nCalc: 3, nComponents: 4 }),
    /nComponents asks for 4 components.*nCalc is 3/,
  );
  expectRefusal(
    () =>
      new GcPCA({ method: 'v2' }).fit(
        target,
        mapCells(background, () => 1),
      ),
    /background doesn't vary/,
  );
  expectRefusal(() => new GcPCA({ nComponents: [0, 0] }), /not both 0/);
  for (const [theirs, ours] of Object.entries({
    Ncalc: 'nCalc',
    Nshuffle: 'nShuffle',
    normalize_flag: 'normalize',
    maxcond: 'condNumber',
    rPCAkeep: 'rPcaKeep',
  })) {
    expectRefusal(() => new GcPCA({ [theirs]: 1 }), `"${ours}"`);
  }
});

test.each([100, 20])(
  'at %i columns, a shuffle that rPcaKeep cuts further than the real data still fills its row of the null',
  (cols) => {
    for (let seed = 0; seed < 10; seed++) {
      const model = new GcPCA({ rPcaKeep: 0.2, nShuffle: 10 }).fit(
        gaussian(30, cols, seed),
        gaussian(30, cols, seed + 50),
      );
      expect([model.nullRaValues_, model.nullObjectiveValues_, model.nullBounds_].flat(2).every(Number.isFinite)).toBe(
        true,
      );
      expectClose(
        model.targetVariance_,
        covariance(model.transform(gaussian(30, cols, seed))).map((row, j) => row[j]),
      );
    }
  },
);
