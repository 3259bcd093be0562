import {
  CPCA,
  GcPCA,
  load,
  Log1p,
  Moments,
  NotFittedError,
  Pipeline,
  SimpleImputer,
  TopVariance,
} from '../../src/index.js';
import { namesFor, TALL, toCsr, toRecords } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/library.js';
import { mapCells, means, table } from '../support/naive.js';

const [target, background] = [TALL.target, TALL.background].map((rows) =>
  mapCells(rows, (value, j, i) => (i === j ? NaN : Math.max(0, value))),
);
const names = namesFor(target);
const make = () =>
  new Pipeline([
    ['impute', new SimpleImputer()],
    ['log', new Log1p()],
    ['top', new TopVariance({ nFeatures: 5 })],
    ['cpca', new CPCA()],
  ]);

describe('SimpleImputer', () => {
  const [a, b] = [
    [
      [1, null],
      [NaN, 4],
      [2, 6],
      [9, undefined],
    ],
    [
      [10, 0],
      [NaN, 0],
      [30, NaN],
    ],
  ];

  test.each([
    [{}, [2, 5], [20, 0]],
    [{ strategy: 'mean' }, [4, 5], [20, 0]],
    [{ strategy: 'constant' }, [0, 0], [0, 0]],
    [{ fillValue: -1 }, [-1, -1], [-1, -1]],
  ])('with %j fills each set with its own values', (options, own, theirs) => {
    const imputer = new SimpleImputer(options).fit(a, b);
    expect([imputer.statistics_, imputer.backgroundStatistics_]).toEqual([own, theirs]);
    expect([
      imputer.transform([
        [NaN, null],
        [7, 8],
      ]),
      imputer.transformBackground([[NaN, NaN]]),
    ]).toEqual([[own, [7, 8]], [theirs]]);
  });

  test("counts a sparse matrix's zeros as values", () => {
    expect(new SimpleImputer().fitTransform(toCsr([[0], [0], [5], [NaN]]), [[1], [2]])).toEqual([[0], [0], [5], [0]]);
  });

  test('refuses an empty column, text and Infinity', () => {
    expectRefusal(
      () => new SimpleImputer().fit(a, [{ x: 1, y: null }, { x: 2 }]),
      /background has no value in column 1 \("y"\)/,
    );
    expectRefusal(
      () =>
        new SimpleImputer().fit(
          [
            [1, 'NA'],
            [2, 3],
          ],
          b,
        ),
      /"NA" at row 0, column 1/,
    );
    expectRefusal(
      () =>
        new SimpleImputer().fit(
          [
            [1, Infinity],
            [2, 3],
          ],
          b,
        ),
      /Infinity at row 0, column 1/,
    );
  });
});

test('Log1p inverts, and refuses values at or below −1', () => {
  const rows = [
    [0, 1e-20],
    [3, -0.5],
  ];
  const step = new Log1p().fit(rows, rows);
  expect(step.transform(rows)).toEqual(mapCells(rows, (value) => Math.log1p(value)));
  expectClose(step.inverseTransform(step.transform(rows)), rows, 1e-15);
  expectRefusal(
    () =>
      step.transformBackground([
        [0, 0],
        [0, -1],
      ]),
    /background row 1 has -1 in column 1/,
  );
});

test('TopVariance keeps the same columns of both sets, in their order', () => {
  const [a, b] = [
    [1, 9, 2, 3],
    [8, 1, 2, 1],
  ].map((spreads) => table(3, 4, (i, j) => 100 * j + i * spreads[j]));
  const step = new TopVariance({ nFeatures: 2 }).fit(a, b);
  expect([step.selected_, step.getFeatureNamesOut()]).toEqual([
    [0, 1],
    ['x0', 'x1'],
  ]);
  expect(step.transformBackground(b)).toEqual(b.map((row) => row.slice(0, 2)));
  expect(step.inverseTransform([[5, 6]])).toEqual([[5, 6, ...means(a).slice(2)]]);
  expect(new TopVariance({ nFeatures: 9 }).fitTransform(a, b)).toEqual(a);
});

describe('Pipeline', () => {
  test('equals its steps run by hand on both sets', () => {
    let [a, b] = [target, background];
    for (const [, step] of make().steps) [a, b] = [step.fit(a, b).transform(a), step.transformBackground(b)];
    const pipeline = make();
    expect(pipeline.fitTransform(target, background)).toEqual(a);
    expect(pipeline.transformBackground(background)).toEqual(b);
    expect(pipeline.select(1).transform(target)).toEqual(pipeline.transformPath(target)[1]);
    expectClose(pipeline.transform(pipeline.inverseTransform([[0.1, -0.1]])), [[0.1, -0.1]]);
  });

  test('carries names to the last step, and takes sparse data', () => {
    const pipeline = make().fit(toRecords(target, names), toCsr(background));
    const { top, cpca } = pipeline.namedSteps;
    expect(cpca.featureNamesIn_).toEqual(top.selected_.map((j) => names[j]));
    expect(pipeline.topFeatures(0, 2)).toEqual(cpca.topFeatures(0, 2));
    expectClose(pipeline.transform(toCsr(target)), make().fitTransform(target, background));
  });

  test('runs any object with fit and transform, on plain rows of both sets', () => {
    const seen = [];
    const double = {
      fit: (a, b) => seen.push(a.length, b[0].length),
      transform: (rows) => mapCells(rows, (value) => 2 * value),
      getFeatureNamesOut: () => names,
    };
    const pipeline = new Pipeline([
      ['impute', new SimpleImputer()],
      ['double', double],
      ['gcpca', new GcPCA({ normalize: false })],
    ]);
    const plain = new Pipeline([
      ['impute', new SimpleImputer()],
      ['gcpca', new GcPCA({ normalize: false })],
    ]);
    expectClose(pipeline.fitTransform(target, background), double.transform(plain.fitTransform(target, background)));
    expect([seen, pipeline.namedSteps.gcpca.featureNamesIn_]).toEqual([[60, 8], names]);
    expectRefusal(() => pipeline.toJSON(), /"double" is not one of this library's/);
    expectRefusal(() => pipeline.inverseTransform([Array(8).fill(0)]), /"double" has no inverseTransform/);
  });

  test('a failed fit leaves every step as it was', async () => {
    const own = { rows: 0, fit: (rows) => (own.rows = rows.length), transform: (rows) => rows };
    const pipeline = new Pipeline([['own', own], ...make().steps]).fit(target, background);
    const before = pipeline.transform(target);
    pipeline.setParams({ cpca__nComponents: 6 });
    expectRefusal(() => pipeline.fit(target.slice(20), background), /asks for 6 components/);
    await expect(pipeline.fitAsync(target.slice(20), background, { workers: 0 })).rejects.toThrow(
      /asks for 6 components/,
    );
    expect([pipeline.transform(target), own.rows]).toEqual([before, 60]);
  });

  test('has options by step, an unfitted clone, and fitAsync', async () => {
    const pipeline = make().setParams({ top__nFeatures: 4, cpca__alphaValue: 3 });
    expectRefusal(() => pipeline.setParams({ top__nFeatures: 2, cpca__alpha: 1 }), /Use "alphaValue"/);
    expectRefusal(() => pipeline.setParams({ nFeatures: 2 }), /Write step__option/);
    expect(pipeline.getParams()).toMatchObject({
      top__nFeatures: 4,
      cpca__alphaSelection: 'manual',
      impute__strategy: 'median',
    });
    expect(await pipeline.fitAsync(target, background)).toBe(pipeline);
    expect(() => pipeline.clone().transform(target)).toThrow(NotFittedError);
    expectClose(pipeline.transform(target), pipeline.clone().fitTransform(target, background));
  });

  test('nests, and survives saving', () => {
    const pipeline = new Pipeline([
      ['prepare', new Pipeline(make().steps.slice(0, 3))],
      ['cpca', new CPCA()],
    ]).fit(toRecords(target, names), background);
    const copy = load(JSON.stringify(pipeline));
    expect(copy.transform(target)).toEqual(make().fitTransform(target, background));
    expect(copy.topFeatures()).toEqual(make().fit(toRecords(target, names), background).topFeatures());
  });

  test('refuses malformed steps, and moments where a step needs rows', () => {
    expectRefusal(() => new Pipeline([]), /non-empty list/);
    expectRefusal(() => new Pipeline([new CPCA()]), /entry 0 must be \[name, step\]/);
    expectRefusal(
      () =>
        new Pipeline([
          ['a', new Log1p()],
          ['a', new CPCA()],
        ]),
      /repeats an earlier name/,
    );
    expectRefusal(() => make().fitMoments(new Moments(), new Moments()), /"impute" needs the rows/);
  });
});

test('a nested pipeline keeps names, and is left as it was by a failed fit', () => {
  const inner = new Pipeline([
    ['top', new TopVariance({ nFeatures: 3 })],
    ['cpca', new CPCA()],
  ]);
  const pipeline = new Pipeline([
    ['impute', new SimpleImputer()],
    ['inner', inner],
  ]).fit(toRecords(target, names), background);
  const before = pipeline.transformPath(target);
  expect(names).toContain(pipeline.topFeatures()[0].name);
  expect([pipeline.featureNamesIn_, pipeline.nFeaturesIn_, pipeline.summary().nFeatures, pipeline.warnings_]).toEqual([
    names,
    8,
    3,
    [],
  ]);
  expectRefusal(
    () => pipeline.setParams({ inner__top__nFeatures: 1 }).fit(target, background),
    /asks for 2 components/,
  );
  expect(pipeline.select(1).transform(target)).toEqual(before[1]);
  expectRefusal(() => pipeline.setParams(null), /must be an object/);
});
