// Sparse data past 10,000 in both directions, kept thin so that it is quick.
import {
  CPCA,
  GcPCA,
  load,
  Log1p,
  NormalizeTotal,
  PCPCA,
  Pipeline,
  SCPCA,
  setWarningHandler,
  SparseGcPCA,
  TopVariance,
  UCA,
} from '../../src/index.js';
import { Random } from '../../src/core/random.js';
import { separation, toCsr } from '../support/data.js';
import { codes, expectClose, expectRefusal, warnings } from '../support/library.js';

const COLS = 10_100;

/** Counts in which each row has one of 60 cell types, and a target row one of two groups too. */
function counts(rows, groups, seed) {
  const random = new Random(seed);
  const [data, indices, indptr] = [[], [], [0]];
  for (let i = 0; i < rows; i++) {
    const type = Math.floor(60 * random.uniform() ** 2);
    const marked = [0, 1, 2, 3].flatMap((j) => [100 + 4 * type + j, ...(i % groups ? [j, 4 + j] : [])]);
    for (const j of [...marked, 400 + random.below(COLS - 400)]) {
      data.push(3 + random.below(3));
      indices.push(j);
    }
    indptr.push(data.length);
  }
  return { format: 'csr', data, indices, indptr, shape: [rows, COLS] };
}
const [target, background] = [counts(5200, 2, 1), counts(5000, 1, 2)];
const labels = Array.from({ length: 5200 }, (_, i) => i % 2);

test.each([
  ['CPCA at one α', new CPCA({ alphaValue: 2, nComponents: 1, standardize: false }), []],
  ['the ratio', new CPCA({ alphaSelection: 'ratio', nComponents: 1, standardize: false }), []],
  ['shrunk GcPCA', new GcPCA({ shrinkage: 'auto', nComponents: 1, normalize: false }), []],
  ['chosen axes', new CPCA({ preprocessWithPcaDim: 5, nComponents: 1, standardize: false }), []],
  ['PCPCA', new PCPCA({ nComponents: 1, gamma: 0.9, standardize: false }), []],
  // The background is empty in the groups' columns, so it bounds nothing.
  ['UCA', new UCA({ nComponents: 1, standardize: false }), ['no-contrast']],
  ['automatic CPCA', new CPCA({ nComponents: 1, standardize: false }), ['reduced']],
  ['SCPCA', new SCPCA({ nComponents: 1, contrasts: 1, penalties: 0.1 }), ['reduced']],
  ['SparseGcPCA', new SparseGcPCA({ nSparse: 1, lassoPenalty: 0.001, normalize: false }), ['reduced']],
])('%s finds the groups, and says whether it was reduced', (_name, model, expected) => {
  const scores = load(JSON.stringify(model.fit(target, background))).transform(target);
  expect(separation(scores, labels)).toBeGreaterThan(0.99);
  expect(codes(model)).toEqual(expected);
});

test('a reduced fit is the fit in 50 axes, and fitAsync gives the same bits', async () => {
  const reduced = await new GcPCA({ normalize: false }).fitAsync(target, background);
  const chosen = new GcPCA({ normalize: false, preprocessWithPcaDim: 50 }).fit(target, background);
  expect([reduced.objectiveValues_, codes(reduced), codes(chosen)]).toEqual([chosen.objectiveValues_, ['reduced'], []]);
  expect(chosen.objectiveValues_).toHaveLength(50);
});

test('an iteration that has no other route says when it has not converged', () => {
  const iterate = jest.requireActual('../../src/linalg/krylov/iterate.js');
  const search = iterate.solveByIteration;
  const spy = jest
    .spyOn(iterate, 'solveByIteration')
    .mockImplementation((...args) => search(...args.with(4, { ...args[4], maxSteps: 3 })));
  const model = new CPCA({ alphaValue: 2 }).fit(target, background);
  spy.mockRestore();
  expect(model.warnings_).toEqual([
    { code: 'not-converged', message: expect.stringMatching(/relative residual of .*preprocessWithPcaDim/) },
  ]);
});

test('a fit that will take minutes says so before the work, and its advice avoids that', () => {
  const fewer = counts(4000, 1, 3);
  setWarningHandler(({ code, message }) => {
    throw new Error(`${code}: ${message}`);
  });
  try {
    expect(() => new CPCA().fit(target, fewer)).toThrow(/^slow-fit: .*preprocessWithPcaDim: 50/);
    expect(() => new GcPCA({ shrinkage: 'auto', nComponents: 1, nPermutations: 1e4 }).fit(target, fewer)).toThrow(
      /^slow-fit: .*lower nPermutations/,
    );
    expect(codes(new CPCA({ preprocessWithPcaDim: 50, standardize: false }).fit(target, fewer))).toEqual([]);
  } finally {
    setWarningHandler((warning) => warnings.push(warning));
  }
});

describe('NormalizeTotal', () => {
  const [a, b] = [
    [
      [1, 3],
      [0, 0],
      [10, 10],
    ],
    [
      [2, 6],
      [0, 5],
    ],
  ];

  test('scales rows to the median sum of both sets, or to a given one, and leaves an empty row empty', () => {
    const step = new NormalizeTotal().fit(toCsr(a), b);
    expect(step.targetSum_).toBe(5);
    for (const copy of [step, load(step.toJSON())]) {
      expect(copy.transform(toCsr(a))).toEqual([
        [1.25, 3.75],
        [0, 0],
        [2.5, 2.5],
      ]);
    }
    expect(new NormalizeTotal({ targetSum: 100 }).fit(a, b).transformBackground(b)).toEqual([
      [25, 75],
      [0, 100],
    ]);
    expect(new NormalizeTotal().fit([a[1], a[1], a[1]], b).targetSum_).toBe(6.5);
  });

  test('refuses what is no count', () => {
    expectRefusal(
      () =>
        new NormalizeTotal().fit(a, [
          [1, 1],
          [2, -2],
        ]),
      /background row 1 has -2 in column 1/,
    );
    expectRefusal(() => new NormalizeTotal().fit([a[1], a[1]], [a[1], a[1]]), /every row of both sets is empty/);
    expectRefusal(() => new NormalizeTotal({ targetSum: 0 }), /targetSum must be/);
  });

  test('leads raw counts through one pipeline', () => {
    const pipeline = new Pipeline([
      ['depth', new NormalizeTotal()],
      ['log', new Log1p()],
      ['top', new TopVariance({ nFeatures: 200 })],
      ['model', new CPCA({ alphaSelection: 'ratio', nComponents: 1 })],
    ]).fit(target, background);
    expect(separation(pipeline.transform(target), labels)).toBeGreaterThan(0.99);
    const deeper = { ...target, data: target.data.map((count) => 7 * count) };
    expectClose(pipeline.transform(deeper), pipeline.transform(target));
  });
});
