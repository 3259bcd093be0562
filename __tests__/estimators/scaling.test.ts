import { CPCA, GcPCA, load, Moments, UCA } from '../../src/index.js';
import { TALL, toCsr, WIDE } from '../support/data.js';
import { codes, ESTIMATORS, expectClose, without } from '../support/library.js';
import { center, covariance, mapCells, means } from '../support/naive.js';

const switchOf = (name) => (name === 'SCPCA' ? 'scale' : name.endsWith('GcPCA') ? 'normalize' : 'standardize');
const pooledDeviations = (sets) => means(sets.map((rows) => covariance(rows).map((row, j) => row[j]))).map(Math.sqrt);
const byHand = (sets, by = () => 1) => {
  const deviations = pooledDeviations(sets);
  return sets.map((rows) => mapCells(center(rows), (value, j) => value / deviations[j] / by(rows.length)));
};

describe.each([
  ['tall', TALL],
  ['wide', WIDE],
])("scaling: 'pooled' on %s data", (_shape, { target, background }) => {
  test.each(without(ESTIMATORS, 'CCPCA'))('%s is the unscaled fit of rows that were scaled by hand', (name, make) => {
    const [a, b] = byHand([target, background], (n) => (switchOf(name) === 'normalize' ? Math.sqrt(n - 1) : 1));
    const want = make(2, { [switchOf(name)]: false }).fit(a, b);
    const model = make(2, { scaling: 'pooled' }).fit(target, background);
    for (const copy of [model, load(JSON.stringify(model)), model.clone().fit(toCsr(target), toCsr(background))]) {
      expect(copy.getParams().scaling).toBe('pooled');
      expectClose(
        [copy.transform(target), copy.transformBackground(background)],
        [want.transform(a), want.transformBackground(b)],
        1e-7,
      );
    }
  });
});

const { target, background } = TALL;

test("UCA pools all its sets, CCPCA all rows and the rest, and moments give the rows' fit", () => {
  const sets = [target, background, mapCells(background, (value, j) => value * (j + 1))];
  const [a, ...others] = byHand(sets);
  expectClose(
    new UCA({ scaling: 'pooled' }).fit(target, sets.slice(1)).loadings_,
    new UCA({ standardize: false }).fit(a, others).loadings_,
    1e-6,
  );

  const ccpca = Object.fromEntries(ESTIMATORS).CCPCA;
  const deviations = pooledDeviations([[...target, ...background], background]);
  const scaled = [target, background].map((rows) => mapCells(rows, (value, j) => value / deviations[j]));
  expectClose(
    ccpca(2, { scaling: 'pooled' }).fit(target, background).loadings_,
    ccpca(2, { standardize: false }).fit(...scaled).loadings_,
  );

  const model = new GcPCA({ scaling: 'pooled' });
  expectClose(
    model.clone().fitMoments(...[target, background].map((rows) => new Moments().update(rows))).loadings_,
    model.fit(target, background).loadings_,
  );
});

test('pooled scaling sees a column that only varies more, which own scaling hides', () => {
  const wider = mapCells(background, (value, j) => (j === 3 ? 5 * value : value));
  expect(new CPCA({ alphaValue: 1, scaling: 'pooled' }).fit(wider, background).topFeatures(0)[0].index).toBe(3);
  expect(new CPCA({ alphaValue: 1 }).fit(wider, background).eigenvalues_[0]).toBeCloseTo(0, 10);
});

test.each(ESTIMATORS)('%s warns that pooling does nothing where scaling is off', (name, make) => {
  expect(
    make(2, { scaling: 'pooled', [switchOf(name)]: false }).fit(...byHand([target, background])).warnings_,
  ).toContainEqual({ code: 'ignored-option', message: `scaling has no effect with ${switchOf(name)}: false.` });
  expect(codes(make(2, { scaling: 'pooled' }).fit(target, background))).not.toContain('ignored-option');
});

describe('a column that is constant in one set', () => {
  const inUnit = (rows, unit) => mapCells(rows, (value, j) => (j === 5 ? unit * value : value));
  const constant = (rows) => mapCells(rows, (value, j) => (j === 5 ? 2 : value));

  test.each(ESTIMATORS)("%s: a new row's score doesn't depend on its unit", (_name, make) => {
    const scores = (unit) => [
      make()
        .fit(inUnit(constant(target), unit), inUnit(background, unit))
        .transform(inUnit(target, unit)),
      make()
        .fit(inUnit(target, unit), inUnit(constant(background), unit))
        .transformBackground(inUnit(background, unit)),
    ];
    expectClose(scores(1000), scores(1), 1e-7);
  });

  test('takes the standard deviation of the other set', () => {
    const step = (model) => {
      const [row] = constant(target);
      const moved = model.transform([row.with(5, 2 + Math.sqrt(covariance(background)[5][5]))]);
      return (moved[0][0] - model.transform([row])[0][0]) / model.loadings_[5][0];
    };
    expect(step(new UCA().fit(constant(target), background))).toBeCloseTo(1, 9);
    expect(step(new GcPCA().fit(constant(target), background))).toBeCloseTo(1 / Math.sqrt(target.length - 1), 9);
  });
});
