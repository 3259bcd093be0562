import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { KINDS, makeModel } from '../../src/cli/estimators.js';
import { scoresTable } from '../../src/cli/output/tables.js';
import { papersFor } from '../../src/cli/report/papers.js';
import { matrix, range } from '../../src/core/matrix.js';
import { CPCA, KernelCPCA, Log1p, PCPCA, Pipeline } from '../../src/index.js';
import { formatAnnData } from '../../src/io/anndata/write.js';
import { withHdf5 } from '../../src/io/hdf5/file.js';
import { sourceOf } from '../../src/io/binary/bytes.js';
import { loadH5wasm } from '../../src/io/hdf5/library.js';
import { formatTable, readData, toRows } from '../../src/io/index.js';
import { labelled } from '../../src/io/labelled.js';
import { planted, separation, TALL } from '../support/data.js';
import { relativeError } from '../support/naive.js';
import {
  COLUMNS,
  command,
  expectNumbers,
  fails,
  GROUPS,
  record,
  succeeds,
  table,
  text,
  write,
  writeCsv,
  writePair,
} from './command.js';

const { target, background } = TALL;
const QUICK = '--estimator cpca --alpha 2 --folds 0';

beforeEach(writePair);

describe('several estimators', () => {
  test('one that fails is named, and the others are written under their own names', async () => {
    const { code, out, err } = await command('a.csv b.csv --estimator pcpca,gcpca --gamma 5 --folds 0');
    expect([code, err.match(/^Error: /gm).length]).toEqual([1, 1]);
    expect(err).toMatch(/^Error: PCPCA: .*set --gamma below it/m);
    expect(out).toMatch(/report\.html\n$/);
    expect(readdirSync('output').filter((name) => name.endsWith('scores.csv'))).toEqual([
      'gcpca-background-scores.csv',
      'gcpca-scores.csv',
    ]);
    expect(record().errors).toEqual([expect.stringMatching(/^PCPCA: /)]);
    expect(text('report.html')).toMatch('An estimator failed, and is left out. PCPCA: ');
  });

  test('each takes a γ of its own, and prints it', async () => {
    const both = 'a.csv b.csv --estimator pcpca,kernel-cpca --folds 0';
    expect((await succeeds(`${both} --gamma 0.2`)).err).toMatch(
      '--pcpca-gamma and --kernel-cpca-gamma give each its own',
    );
    expect((await command(`${both} --pcpca-gamma 5`)).err).toMatch('set --pcpca-gamma below it');
    const { out, err } = await succeeds(`${both} --gamma 0.2 --kernel-cpca-gamma 0.03 --no-kernel-cpca-standardize`);
    expectNumbers('scores.csv', new PCPCA({ gamma: 0.2 }).fitTransform(target, background));
    expectNumbers(
      'kernel-cpca-scores.csv',
      new KernelCPCA({ gamma: 0.03, standardize: false }).fitTransform(target, background),
    );
    expect(err).not.toMatch('gamma');
    expect(out).toMatch(/^PCPCA, γ = 0.2,[^]*^KernelCPCA rbf, α = 2, γ = 0.03/m);
    expect(out).toMatch(/^ {2}kernel-cpca +--n-components 2 --no-standardize .*--gamma 0.03/m);
  });

  test('a flag for an estimator that is not fitted, or lacks the option, is refused', async () => {
    await fails('a.csv b.csv --pcpca-gamma 0.1', '--pcpca-gamma needs --estimator pcpca.');
    await fails('a.csv b.csv --cpca-gamma 0.1', '--cpca-gamma has no effect on cpca here.');
  });
});

test('the printed settings, given as flags, repeat the run', async () => {
  await succeeds('a.csv b.csv --estimator gcpca --method v3 --folds 0');
  const [scores, { settings }] = [text('scores.csv'), record().findings[0]];
  expect(settings).toContain('--shrinkage auto');
  await succeeds(`a.csv b.csv --estimator gcpca --folds 0 ${settings.join(' ')}`);
  expect(text('scores.csv')).toBe(scores);
});

test('groups are recovered from the two components that are drawn', async () => {
  await succeeds('a.csv b.csv --estimator cpca --alpha 0 --n-components 6 --folds 0');
  const scores = new CPCA({ alphaValue: 0, nComponents: 6 }).fitTransform(target, background);
  const [drawn, all] = [2, 6].map((k) =>
    separation(
      scores.map((row) => row.slice(0, k)),
      TALL.labels,
    ),
  );
  expect(drawn).toBeLessThan(all);
  expect(record().findings[0].groupsRecovered).toBe(drawn);
});

test.each([
  ['scpca --contrasts 1,5 --penalties 0', '--scale'],
  ['cpca --alpha 2 --no-standardize', '--standardize'],
])('%s says that columns are in very different units', async (flags, advice) => {
  expect((await succeeds(`a.csv b.csv --folds 0 --estimator ${flags}`)).err).not.toMatch('units');
  const widen = (rows) => rows.map((row) => row.with(5, 1000 * row[5]));
  writeCsv('a.csv', widen(target), { annotations: { group: GROUPS } });
  writeCsv('b.csv', widen(background));
  const { err } = await succeeds(`a.csv b.csv --folds 0 --estimator ${flags}`);
  expect(err).toMatch(new RegExp(`very different units: "gene 5" spreads .* Pass ${advice} `));
});

describe('many rows', () => {
  test.each([
    ['names', (names) => ({ rowNames: names, annotations: { 7: names.map(() => 'a,\nb') } })],
    ['names that an annotation repeats', (names) => ({ rowNames: names, annotations: { id: names } })],
    ['names that it repeats at first', (names) => ({ rowNames: names, annotations: { id: names.with(-1, 'z') } })],
    ['no text', () => ({})],
  ])('a table in pieces is the whole table, with %s', (_, labelsOf) => {
    const scores = matrix(20_003, 1, Float64Array.from(range(20_003)));
    const labels = labelsOf(range(scores.rows).map((i) => `r${i}`));
    const pieces = [...scoresTable(scores, ['x'], labels)];
    expect(pieces.length).toBeGreaterThan(2);
    expect(pieces.join('') === formatTable(labelled(scores, { ...labels, columns: ['x'] }))).toBe(true);
  });

  test('the figures show a sample and say so, and the table has every row', async () => {
    const big = planted({ targetRows: 20_400, cols: 2, block: 1 });
    writeCsv('a.csv', big.target, { columns: ['x', 'y'] });
    writeCsv('b.csv', big.background, { columns: ['x', 'y'] });
    await succeeds('a.csv b.csv --estimator uca --folds 0');
    expect(table('scores.csv').shape).toEqual([20_400, 2]);
    for (const name of ['uca.svg', 'explorer.html', 'report.html']) {
      expect(text(name).includes('A random sample of 20,050 of the 20,450 rows')).toBe(true);
    }
  });
});

describe('--model', () => {
  const FIT = `a.csv b.csv ${QUICK} --top-variance 5 --out fit`;

  test('scores every row of a new file, whatever the order of its columns and whatever else it has', async () => {
    await succeeds(FIT);
    const rows = target.map((row, i) => [i % 7, ...row].reverse());
    writeCsv('new.csv', rows, { columns: ['age', ...COLUMNS].reverse(), annotations: { group: GROUPS } });
    const { out } = await succeeds('new.csv --model fit/model.json');
    expect(out).toMatch('left out 1 column that the model was not fitted on: "age"');
    expectNumbers('scores.csv', toRows(await readData('fit/scores.csv')));
    expect(readdirSync('output')).toEqual(['cpca.svg', 'explorer.html', 'report.html', 'run.json', 'scores.csv']);
  });

  test('takes an estimator that a program has saved', async () => {
    const model = new KernelCPCA().fit(target, background);
    write('model.json', JSON.stringify(model));
    await succeeds('b.csv --model model.json');
    expectNumbers('scores.csv', model.transform(background));
  });

  test('refuses what it can not apply, and keeps the fit that made the model', async () => {
    await succeeds(FIT);
    writeCsv(
      'few.csv',
      target.map((row) => row.slice(1)),
      { columns: COLUMNS.slice(1) },
    );
    writeCsv('gap.csv', target.with(2, target[2].with(0, NaN)));
    await fails('gap.csv --model fit/model.json', /row 2, .*"gene 0".* Fill the cell, or remove the row/);
    write('step.json', JSON.stringify(new Pipeline([['log', new Log1p()]])));
    write('unfitted.json', JSON.stringify(new CPCA()));
    await fails(
      'few.csv --model fit/model.json',
      /^Error: few.csv must have the same columns as the model, but it lacks "gene 0"/m,
    );
    await fails('a.csv --model step.json', 'step.json: --model needs an estimator');
    await fails('a.csv --model unfitted.json', 'saved before its fit');
    await fails('a.csv --model b.csv', /^Error: b.csv: /);
    await fails('a.csv b.csv --model fit/model.json', '--model takes one file of new rows; got 2.');
    await fails('a.csv --model fit/model.json --counts', '--counts does not go with --model');
    await fails('a.csv b.csv --model gcpca', 'Use --estimator gcpca.');
    await fails('a.csv --model fit/model.json --out fit', 'Choose another --out.');
  });
});

describe('results.h5ad', () => {
  const rows = [...target, ...background].map((_, i, all) => all[(7 * i) % all.length]);
  const state = rows.map((_, i) => ['on', 'off', 'on', 'other'][i % 4]);
  const obsNames = rows.map((_, i) => `cell é${i}`);
  const varNames = COLUMNS.with(6, COLUMNS[1]);

  async function writeCells(values = rows) {
    write('cells.h5ad', await formatAnnData({ obsNames, varNames, obs: { state }, obsm: {}, varm: {} }));
    const { File, ready } = await loadH5wasm();
    const { FS } = await ready;
    FS.writeFile('/cells', readFileSync('cells.h5ad'));
    const file = new File('/cells', 'a');
    file.create_dataset({ name: 'X', data: Float64Array.from(values.flat()), shape: [rows.length, 8] });
    file.close();
    write('cells.h5ad', FS.readFile('/cells'));
    FS.unlink('/cells');
  }
  const SPLIT = 'cells.h5ad --split state --target on --background off --alpha 2 --folds 0';

  test('has all rows and columns in their order, for each estimator, and so has that of --model', async () => {
    await writeCells();
    await succeeds(`${SPLIT} --top-variance 5 --estimator cpca,kernel-cpca`);
    const cells = await readData('cells.h5ad');
    for (const [key, name] of Object.entries({ X_cpca: 'model.json', X_kernel_cpca: 'kernel-cpca-model.json' })) {
      const got = await readData('output/results.h5ad', { key: `obsm/${key}` });
      expect(relativeError(toRows(got), Pipeline.load(text(name)).transform(cells))).toBeLessThan(1e-12);
      expect(got.rowNames).toEqual(obsNames);
      expect(got.annotations).toEqual({
        set: state.map((value) => ({ on: 'target', off: 'background' })[value] ?? 'neither'),
      });
    }
    const loadings = table('loadings.csv');
    await withHdf5(sourceOf(readFileSync('output/results.h5ad')), (file) => {
      expect([file.has('X'), file.names('varm'), file.texts('var/_index')]).toEqual([false, ['cpca'], varNames]);
      const want = cells.columns.flatMap((name) => toRows(loadings)[loadings.rowNames.indexOf(name)] ?? [0, 0]);
      expect(file.texts('varm/cpca').map(Number)).toEqual(want);
    });

    await succeeds('cells.h5ad --model output/model.json --out again');
    const [first, again] = await Promise.all(
      ['output', 'again'].map((out) => readData(`${out}/results.h5ad`, { key: 'obsm/X_cpca' })),
    );
    expect(relativeError(toRows(again), toRows(first))).toBeLessThan(1e-12);
  });

  test('a gap in a row of neither set costs only this file', async () => {
    await writeCells(rows.with(3, rows[3].with(0, NaN)));
    expect((await succeeds(`${SPLIT} --estimator cpca`)).err).toMatch('results.h5ad is not written');
    expect([existsSync('output/results.h5ad'), existsSync('output/scores.csv')]).toEqual([false, true]);
  });
});

describe('report.html', () => {
  test('has the numbers, every warning and the command, and PCA beside any estimator', async () => {
    const { out } = await succeeds('a.csv b.csv --estimator gcpca --shrinkage 0 --no-normalize');
    const page = text('report.html').replace(/<\/?(code|span)>/g, '');
    const { findings, pca, warnings } = record();
    expect(pca.groupsRecovered).toBe(
      separation(new CPCA({ alphaValue: 0, standardize: false }).fitTransform(target, background), TALL.labels),
    );
    for (const { heldOut } of [...pca.components, ...findings[0].components]) {
      expect(page).toContain(`>${heldOut.toFixed(2)} ± `);
    }
    expect(warnings).toHaveLength(1);
    expect(page).toContain(warnings[0]);
    expect(page).toContain('npx contrastive-pca a.csv b.csv --estimator gcpca --shrinkage 0 --no-normalize');
    expect(page).toMatch(/contrastive-pca 1\.2\.3[^]*de Oliveira/);
    expect(out.trimEnd().split('\n').at(-1).trim()).toBe(join(process.cwd(), 'output/report.html'));
  });

  test('cites the papers of the manual, for every estimator', () => {
    const manual = readFileSync(join(__dirname, '../../docs/citing.md'), 'utf8').replaceAll('_', '');
    const options = { gamma: 0.1, contrasts: 1, penalties: 0, lassoPenalty: 0.01 };
    const papers = papersFor(KINDS.map((kind) => makeModel(kind, options, 4).fit(target, background)));
    expect(papers).toHaveLength(10);
    expect(papers.filter((paper) => !manual.includes(paper))).toEqual([]);
  });
});
