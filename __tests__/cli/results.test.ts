import { readdirSync } from 'node:fs';
import { KINDS } from '../../src/cli/estimators.js';
import * as library from '../../src/index.js';
import { readData } from '../../src/io/index.js';
import { separation, TALL } from '../support/data.js';
import { COLUMNS, expectNumbers, GROUPS, record, succeeds, table, text, writePair } from './command.js';

const { CPCA, crossValidate, GcPCA, load, SCPCA, SparseGcPCA } = library;
const { target, background } = TALL;
const stops = () => JSON.parse(/id="data"[^>]*>(.*?)<\/script>/s.exec(text('explorer.html'))[1]);

beforeEach(writePair);

test('by default it writes what the ratio and automatic shrinkage give, and says why', async () => {
  const { out, err } = await succeeds('a.csv b.csv');
  const cpca = new CPCA({ alphaSelection: 'ratio' }).fit(target, background);
  expectNumbers('scores.csv', cpca.transform(target));
  expectNumbers('loadings.csv', cpca.loadings_);
  expectNumbers('gcpca-scores.csv', new GcPCA({ nComponents: 2, shrinkage: 'auto' }).fitTransform(target, background));
  expect(table('scores.csv')).toMatchObject({ columns: ['cPC1', 'cPC2'], annotations: { group: GROUPS } });
  expect(table('loadings.csv').rowNames).toEqual(COLUMNS);
  expect(out).toMatch(/ratio and automatic shrinkage: .* hold on new rows/);
  expect(err).toBe('');
  expect(record()).toMatchObject({ version: '1.2.3', arguments: ['a.csv', 'b.csv', '--workers', '0'] });
});

test('the saved model gives the written scores from the raw file', async () => {
  await succeeds('a.csv b.csv --top-variance 5');
  expect(table('loadings.csv').shape).toEqual([5, 2]);
  expectNumbers('scores.csv', (load(text('model.json')) as library.Pipeline).transform(await readData('a.csv')));
});

test('the figure sets the chosen α beside PCA, and the explorer slides along the whole grid from it', async () => {
  await succeeds('a.csv b.csv --alpha 2.5');
  expect(text('cpca.svg').match(/α = [^<]*/g)).toEqual(['α = 0 (PCA)', 'α = 2.5, selected']);
  const { stops: all, selected } = stops();
  expect([all.length, all[selected].heading]).toEqual([42, 'α = 2.5']);
});

test('the table has the numbers of crossValidate, with the steps refitted, and the groups recovered', async () => {
  const { out } = await succeeds('a.csv b.csv --estimator cpca --alpha 2 --top-variance 6 --folds 3 --random-state 4');
  for (const [i, alphaValue] of [0, 2].entries()) {
    const model = new library.Pipeline([
      ['top', new library.TopVariance({ nFeatures: 6 })],
      ['cpca', new CPCA({ alphaValue })],
    ]).fit(target, background);
    const { test, standardError } = await crossValidate(model, target, background, {
      folds: 3,
      randomState: 4,
      workers: 0,
    });
    const fitted = model.specificity(target, background);
    expect(out).toMatch(
      new RegExp(
        ` ${i ? 'c' : ''}PC2 +${fitted[1].toFixed(2)} +${test[1].toFixed(2)} ± ${standardError[1].toFixed(2)} +gene`,
      ),
    );
    expect(record().findings[i].components[0].heldOut).toBeCloseTo(test[0], 9);
    expect(record().findings[i].groupsRecovered).toBe(separation(model.transform(target), TALL.labels));
  }
});

test('slow folds are skipped unless they are asked for', async () => {
  let now = 0;
  const clock = jest.spyOn(Date, 'now').mockImplementation(() => (now += 20_000));
  try {
    const { out, err } = await succeeds('a.csv b.csv');
    expect(out).toMatch('Cross-validation was skipped: it would not be quick; --folds 5 asks for it.');
    expect(err).toMatch(/^Fitting CPCA: \w+ \d+\/\d+$/m);
    expect(err).not.toMatch('\r');
    expect((await succeeds('a.csv b.csv --folds 5')).out).toMatch('held out');
  } finally {
    clock.mockRestore();
  }
});

test('folds that the rows are too few for cost only the cross-validation', async () => {
  const { out, err } = await succeeds('a.csv b.csv --estimator gcpca --folds 40');
  expect(err).toMatch(/^Warning: GcPCA: .*each of 40 folds needs 2. Set --folds to at most 30/);
  expect(out).not.toMatch('held out');
  expect(table('scores.csv').shape).toEqual([60, 2]);
});

test('on a terminal, progress stays on one line, which is erased', async () => {
  const term = jest.replaceProperty(process, 'env', { ...process.env, TERM: 'xterm' });
  const { err } = await succeeds('a.csv b.csv', { isTTY: true });
  term.restore();
  const lines = err.split('\r\x1b[K');
  expect(lines).toContain('Reading a.csv …');
  expect(lines.filter((line) => line.length >= 40 || line.includes('\n'))).toEqual([]);
  expect(lines.at(-1)).toBe('');
});

test('every estimator of the library is offered', () => {
  const exported = Object.values(library).filter(
    (value) => typeof value === 'function' && value !== library.Pipeline && value.prototype?.specificity,
  );
  expect(new Set(KINDS.map(({ Class }) => Class))).toEqual(new Set(exported));
});

test.each([
  [
    'kernel-cpca --kernel poly --degree 3 --alpha 1.5',
    () => new library.KernelCPCA({ kernel: 'poly', degree: 3, alpha: 1.5 }),
  ],
  ['pcpca --gamma 0.2', () => new library.PCPCA({ gamma: 0.2 })],
  ['uca --n-components 3', () => new library.UCA({ nComponents: 3 })],
  ['ccpca --variance-ratio 0.1', () => new library.CCPCA({ varianceRatio: 0.1 })],
  ['cpca --alpha auto --no-standardize', () => new CPCA({ standardize: false })],
  [
    'cpca --alpha-value 3 --standardize false --n-components 1',
    () => new CPCA({ alphaValue: 3, standardize: false, nComponents: 1 }),
  ],
  ['gcpca --method v1 --alpha 3', () => new GcPCA({ method: 'v1', alpha: 3, nComponents: 2 })],
  ['gcpca --shrinkage 0 --n-components 2,1', () => new GcPCA({ nComponents: [2, 1] })],
  [
    'scpca --alpha 1,5 --penalties 0,0.1 --scale',
    () => new SCPCA({ contrasts: [1, 5], penalties: [0, 0.1], scale: true, nCenters: 4 }),
  ],
  [
    'SCPCA --contrasts 1,5 --penalties 0.1 --clusters group',
    () => new SCPCA({ contrasts: [1, 5], penalties: 0.1, clusters: GROUPS }),
  ],
  [
    'sparse-gcpca --n-components 3 --lasso-penalty 0.02',
    () => new SparseGcPCA({ nSparse: 3, lassoPenalty: 0.02, shrinkage: 'auto' }),
  ],
])('--estimator %s', async (flags, make) => {
  const { err } = await succeeds(`a.csv b.csv --estimator ${flags}`);
  const model = make().fit(target, background);
  expectNumbers('scores.csv', model.transform(target));
  expect(load(text('model.json')).getParams()).toMatchObject(
    Object.fromEntries(Object.entries(model.getParams()).map(([name, value]) => [`model__${name}`, value])),
  );
  expectNumbers('background-scores.csv', model.transformBackground(background));
  expect(err.replace(/^.*--scaling pooled.*\n/m, '')).toBe('');
});

test("an estimator without loadings leaves none of an earlier run's behind", async () => {
  await succeeds('a.csv b.csv --estimator pcpca --gamma 0.2');
  expect((await succeeds('a.csv b.csv --estimator kernel-cpca')).out).not.toMatch('top features');
  expect(readdirSync('output').sort()).toEqual([
    'background-scores.csv',
    'explorer.html',
    'kernel-cpca.svg',
    'model.json',
    'report.html',
    'run.json',
    'scores.csv',
  ]);
});

test('a permutation test gives p-values and a spectrum, and a grid gives its map', async () => {
  const { out } = await succeeds(
    'a.csv b.csv --estimator gcpca,scpca --n-permutations 39 --contrasts 1,5 --penalties 0',
  );
  expect(out).toMatch(/gcPC1 .* 0\.050 /);
  expect(readdirSync('output')).toEqual(
    expect.arrayContaining(['gcpca-spectrum.svg', 'scpca-grid.svg', 'scpca-scores.csv']),
  );
});

test("a fit's warning is shown once, in terms of flags, and recorded", async () => {
  const { err } = await succeeds('a.csv b.csv --estimator gcpca --shrinkage 0 --no-normalize');
  expect(err).toMatch(/^Warning: GcPCA: [^\n]*Set --normalize, or --shrinkage auto\. \[unequal-rows\]\n$/);
  expect(record().warnings).toEqual([err.slice('Warning: '.length, -1)]);
});

test('without a file, npm start fits the classic test, whose groups PCA misses', async () => {
  await succeeds('', { hasExample: true });
  const [pca, cpca, gcpca] = record().findings.map(({ groupsRecovered }) => groupsRecovered);
  expect(pca).toBeLessThan(0.4);
  expect(Math.min(cpca, gcpca)).toBeGreaterThan(0.98);
  expect(readdirSync('output')).toEqual(expect.arrayContaining(['cpca.svg', 'gcpca.svg', 'explorer.html']));
});
