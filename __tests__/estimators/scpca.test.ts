import { CPCA, SCPCA } from '../../src/index.js';
import { planted, separation, TALL } from '../support/data.js';
import { codes, expectClose, expectRefusal, fittedState, onEachBackend } from '../support/library.js';
import { principal } from '../support/literal.js';
import { gaussian, mapCells, sum, times, transpose } from '../support/naive.js';

const { target, background, labels } = planted({ targetRows: 160, backgroundRows: 160, cols: 60, block: 6, shift: 10 });
const GRID = { contrasts: [0, 0.5, 2, 4], penalties: [0.1, 1, 4] };
const fit = (options) => new SCPCA(options).fit(target, background);

onEachBackend(() => {
  test.each([
    { nCenters: 4 },
    { nCenters: 4, alg: 'var_proj', penalties: [0.01, 0.03] },
    { nCenters: 4, clustMethod: 'pam' },
    { nCenters: 4, clustMethod: 'hclust', linkageMethod: 'ward.D2' },
    { nCenters: 4, cv: 3 },
    { clusters: labels.map((label) => `group ${label}`), cv: 4 },
  ])('%# recovers the planted groups, from features in the planted columns', (options) => {
    const model = fit({ ...GRID, ...options });
    expect(model.labels_).toEqual(labels);
    expect(separation(model.transform(target), labels)).toBe(1);
    for (const component of [0, 1]) {
      expect(Math.max(...model.topFeatures(component, 2).map(({ index }) => index))).toBeLessThan(12);
    }
    expect(fittedState(fit({ ...GRID, ...options }))).toEqual(fittedState(model));
  });

  test('grid_ lists every point, contrast by contrast, and the first best one wins', () => {
    const model = fit({ contrasts: [2, 0.5, 2], penalties: [0, 1, 1e6], clusters: labels });
    expect(model.grid_.map(({ contrast, penalty }) => [contrast, penalty])).toEqual(
      [2, 0.5, 2].flatMap((c) => [0, 1, 1e6].map((p) => [c, p])),
    );
    expect(model.grid_[0]).toMatchObject({ nonZero: 120, nIter: 0, converged: true });
    expect(model.grid_[2]).toMatchObject({ nonZero: 0, silhouette: null });
    const best = model.grid_.find(
      ({ silhouette }) => silhouette === Math.max(...model.grid_.map((point) => point.silhouette)),
    );
    expect(model.path_).toMatchObject([{ contrast: best.contrast, penalty: best.penalty, nonZero: best.nonZero }]);
    expectClose(model.loadings_, fit({ contrasts: best.contrast, penalties: best.penalty }).loadings_);
  });

  test('cv scores held-out rows in seeded folds, and refits the winner on all rows', () => {
    const [one, other] = [0, 1].map((randomState) => fit({ ...GRID, clusters: labels, cv: 3, randomState }));
    expect(one.grid_[4].silhouette).not.toBe(other.grid_[4].silhouette);
    expect(one.loadings_).toEqual(fit({ contrasts: one.contrast_, penalties: one.penalty_ }).loadings_);
  });

  test('nCenters 1 returns dense medoids of the contrasts, and selects one that shows the groups', () => {
    const model = fit({ nCenters: 1, nMedoids: 5 });
    const contrasts = model.path_.map(({ contrast }) => contrast);
    expect(contrasts).toEqual([...new Set(contrasts)].sort((a, b) => a - b));
    expect(contrasts).toHaveLength(5);
    expect([model.penalty_, model.labels_]).toEqual([0, null]);
    expect(separation(model.transform(target), labels)).toBe(1);
    expectClose(
      model.loadings_,
      new CPCA({ alphaValue: model.contrast_, standardize: false }).fit(target, background).loadings_,
    );
  });

  test('rand_var_proj gives the result of var_proj', () => {
    const [exact, sketched] = ['var_proj', 'rand_var_proj'].map((alg) => fit({ contrasts: 2, penalties: 0.02, alg }));
    expect(sketched.loadings_).toEqual(exact.loadings_);
    expect(exact.loadings_.flat()).toContain(0);
  });

  test('center: false changes the projected rows and not the loadings', () => {
    const model = fit({ contrasts: 2, penalties: 0.5, center: false });
    expect(model.loadings_).toEqual(fit({ contrasts: 2, penalties: 0.5 }).loadings_);
    expectClose(model.transform(target), times(target, model.loadings_));
  });

  test.each(['iterative', 'var_proj'])(
    '%s: no positive eigenvalue means zero loadings and a warning, or an error for a grid',
    (alg) => {
      const model = fit({ contrasts: 1e6, penalties: 0.1, alg });
      expect([new Set(model.loadings_.flat()), codes(model)]).toEqual([new Set([0]), ['zero-loadings']]);
      expectRefusal(() => fit({ contrasts: 1e6, alg, nCenters: 4 }), /Lower the penalties/);
    },
  );

  test('a solver or a clustering that hits its cap says so', () => {
    const [a, b] = [gaussian(300, 12, 1), gaussian(300, 12, 2)];
    const model = new SCPCA({ contrasts: 0.1, penalties: 1e-4, alg: 'var_proj', nComponents: 3 }).fit(a, b);
    expect([model.nIter_, model.path_[0].converged, codes(model)]).toEqual([1000, false, ['not-converged']]);
    expect(
      new SCPCA({ contrasts: [0, 1], penalties: 0, nCenters: 5, maxIter: 1 }).fit(a, b).warnings_[0].message,
    ).toMatch(/Raise maxIter/);
  });

  test.each(['kmeans', 'pam', 'hclust'])('%s copes with fewer distinct points than centres', (clustMethod) => {
    const twoPoints = mapCells(TALL.target, (_, j, i) => (i % 2) * (j + 1));
    const model = new SCPCA({ nComponents: 1, contrasts: [0, 0.1], penalties: 0, nCenters: 4, clustMethod }).fit(
      twoPoints,
      TALL.background,
    );
    expect(model.labels_.filter((label, i) => label === model.labels_[0] && i % 2 === 1)).toEqual([]);
    expect(model.grid_[0].silhouette).toBeGreaterThan(0.4);
  });
});

test('a grid that cannot be scored is refused with the reason', () => {
  expectRefusal(() => fit({}), /needs nCenters or clusters/);
  expectRefusal(() => fit({ clusters: [1, 2] }), /clusters has 2 labels, but the target has 160 rows/);
  expectRefusal(() => fit({ clusters: labels.map(() => 'a') }), /at least 2 groups/);
  expectRefusal(() => fit({ nCenters: 160 }), /more rows than groups/);
  expectRefusal(() => fit({ nCenters: 4, cv: 50 }), /a fold of the target has 3 rows/);
  expectRefusal(() => fit({ nCenters: 4, cv: 200 }), /cv is 200/);
  expectRefusal(() => new SCPCA({ n_eigen: 2 }), /Use "nComponents"/);
  expectRefusal(() => new SCPCA({ penalties: [] }), /non-empty list/);
});

test('30,000 rows: the silhouette runs, and PAM and hierarchical clustering refuse', () => {
  const large = planted({ targetRows: 30_000, cols: 4, block: 1 });
  const options = { contrasts: [1, 1], penalties: 1e6, nCenters: 4 };
  for (const clustMethod of ['pam', 'hclust']) {
    expectRefusal(
      () => new SCPCA({ ...options, clustMethod }).fit(large.target, large.background),
      /limit of 10,000 target rows; got 30,000/,
    );
  }
  const model = new SCPCA({ contrasts: 2, penalties: [0, 1e6], clusters: large.labels }).fit(
    large.target,
    large.background,
  );
  expect(model.grid_[0].silhouette).toBeGreaterThan(0.1);
});

test('with center: false, the medoids come from the uncentred scores', () => {
  const contrasts = [0.1, 0.3, 0.6, 1, 2, 4, 8];
  const moved = mapCells(TALL.target, (value, j) => value + 9 * Math.cos(j));
  const bases = contrasts.map((contrast) => {
    const scores = new SCPCA({ contrasts: contrast, penalties: 0, center: false }).fitTransform(moved, TALL.background);
    const { values, vectors } = principal(scores);
    return mapCells(times(scores, transpose(vectors)), (value, j) => value / Math.sqrt(values[j]));
  });
  const totals = bases.map((a) =>
    sum(bases.map((b) => Math.sqrt(principal(times(transpose(a), b)).values.reduce((x, y) => x * y)))),
  );
  const medoid = (center) =>
    new SCPCA({ contrasts, nCenters: 1, nMedoids: 1, center }).fit(moved, TALL.background).contrast_;
  expect(medoid(false)).toBe(contrasts[totals.indexOf(Math.max(...totals))]);
  expect(medoid(false)).not.toBe(medoid(true));
});

test('a wrong entry of clusters is named, and their count is checked even for one point', () => {
  expectRefusal(() => new SCPCA({ clusters: labels.with(17, NaN) }), /entry 17 is NaN/);
  expectRefusal(() => fit({ contrasts: 1, penalties: 0, clusters: [1, 2] }), /clusters has 2 labels/);
});
