import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import {
  CCPCA,
  CPCA,
  load,
  Log1p,
  NormalizeTotal,
  Pipeline,
  SimpleImputer,
  TopVariance,
  UCA,
} from '../../src/index.js';
import { formatTable, readData } from '../../src/io/index.js';
import { Random } from '../../src/core/random.js';
import { M, pathOf, transposed } from '../formats/samples.js';
import { near } from '../plot/fixtures.js';
import { TALL } from '../support/data.js';
import { table as tableOf } from '../support/naive.js';
import { COLUMNS, expectNumbers, fails, GROUPS, succeeds, table, text, write, writeCsv, writePair } from './command.js';

const { target, background } = TALL;
const QUICK = '--estimator cpca --alpha 2 --n-alphas 2 --folds 0';
const quickly = (args) => succeeds([...(Array.isArray(args) ? args : args.split(' ')), ...QUICK.split(' ')]);
const cpca = () => new CPCA({ alphaValue: 2 });
const expectScores = (a = target, b = background, model: { fitTransform } = cpca()) =>
  expectNumbers('scores.csv', model.fitTransform(a, b));
const BOTH = [...target, ...background];
const sets = (groups, other) => [...groups, ...background.map(() => other)];

describe('--split', () => {
  test('picks rows by text, which may hold commas, and numbers them as in the file', async () => {
    const kind = [...background.map(() => 'control'), ...GROUPS.map((group) => (group < 'c' ? 'T, naive' : group))];
    writeCsv('all.csv', [...background, ...target], { annotations: { kind } });
    const { out } = await quickly([
      'all.csv',
      '--split=kind',
      '--target',
      'T, naive',
      '--target=c,d',
      '--background=control',
    ]);
    expectScores();
    expect(table('scores.csv').rowNames).toEqual(target.map((_, i) => String(background.length + i)));
    expect(out).toMatch('Groups are from the column "kind"');
  });

  test.each([
    ['numbers', -1, '-1.0'],
    ['numbers and a word', 'none given', 'none given'],
  ])('keeps a column of %s out of the fit', async (_, other, typed) => {
    writeCsv('all.csv', BOTH, { annotations: { dose: sets(TALL.labels, other), age: BOTH.map((_, i) => i / 7) } });
    const { out } = await quickly([
      ...'all.csv --split dose --target 0,1,2,3 --labels age --background'.split(' '),
      typed,
    ]);
    expectScores();
    expect(text('cpca.svg')).toMatch('2 to 3');
    expect(out).not.toMatch('recovered');
  });

  test.each([
    ['--split sort --target a --background z', 'there is no column "sort". The text columns are "kind".'],
    ['--split kind --background z', '--split needs --target. The column "kind" has "a", "b", "c", "d", "z".'],
    ['--split kind --target a', '--split needs --background.'],
    ['--split kind --target a,e --background z', '--target: no row has "e".'],
    ['--split kind --target a,z --background z', '"z" is in both'],
    ['--split kind --target a --background z --labels sex', '--labels: there is no column "sex"'],
  ])('refuses %s', async (flags, message) => {
    writeCsv('all.csv', BOTH, { annotations: { kind: sets(GROUPS, 'z') } });
    await fails(`all.csv ${flags}`, message);
  });
});

describe('sets for UCA and CCPCA', () => {
  const holed = background.map((row, i) => (i % 11 ? row : row.with(2, NaN)));
  const parts = [holed.slice(0, 22), holed.slice(22)];
  const filled = (model) =>
    new Pipeline([
      ['impute', new SimpleImputer()],
      ['model', model],
    ]);

  beforeEach(() => {
    writePair();
    parts.forEach((rows, i) => writeCsv(`b${i}.csv`, rows));
    const kind = [...target.map(() => 't'), ...holed.map((_, i) => (i < 22 ? 'x' : 'y'))];
    writeCsv('all.csv', [...target, ...holed], { annotations: { kind } });
  });

  test.each(['a.csv b0.csv b1.csv', 'all.csv --split kind --target t --background x,y'])(
    'UCA takes each background of "%s" on its own, while others get them pooled',
    async (args) => {
      const { out } = await succeeds(`${args} --estimator uca,cpca --alpha 2`);
      const want = filled(new UCA()).fit(target, parts);
      expectNumbers('scores.csv', want.transform(target));
      const saved = load(text('model.json')) as Pipeline;
      expect(saved.transformBackground(parts[1], 1)).toEqual(
        want.transformBackground(parts[1], 1).map((row) => near(row, 8)),
      );
      expectNumbers('cpca-scores.csv', filled(cpca()).fitTransform(target, holed));
      expect(out).toMatch(/22 \+ 28 background rows.*\n {2}UC1 +[\d.]+ +[\d.]+ /s);
    },
  );

  test('CCPCA takes all other rows for the rest, unless another estimator needs a background', async () => {
    await fails('all.csv --split kind --target t --estimator ccpca,cpca', '--split needs --background');
    await succeeds('all.csv --split kind --target t --estimator ccpca');
    const model = new CCPCA();
    expectNumbers('scores.csv', filled(model).fitTransform(target, holed));
    expectNumbers(
      'contributions.csv',
      model.contributions_.map((value) => [value]),
    );
  });
});

describe('several files', () => {
  beforeEach(writePair);

  test('backgrounds are pooled, whatever the order of their columns', async () => {
    writeCsv('b.csv', background.slice(0, 20));
    writeCsv(
      'c.csv',
      background.slice(20).map((row) => row.toReversed()),
      { columns: COLUMNS.toReversed() },
    );
    await quickly('a.csv b.csv c.csv');
    expectScores();
  });

  test("the target's own numeric column gives the groups", async () => {
    writeCsv('a.csv', target, { annotations: { label: TALL.labels } });
    expect((await quickly('a.csv b.csv')).out).toMatch(
      /label kept out of the fit.\nGroups are from the column "label"/,
    );
    expectScores();
  });

  test('other columns are refused, until --intersect keeps those in common', async () => {
    writeCsv('b.csv', background, { columns: COLUMNS.with(0, 'other') });
    await fails('a.csv b.csv', /b.csv must have the same columns as a.csv, but it lacks "gene 0".* --intersect/);
    await quickly('a.csv b.csv --intersect');
    expectScores(...[target, background].map((rows) => rows.map((row) => row.slice(1))));
  });

  test('genes in rows are noticed, and read with --transpose', async () => {
    for (const [name, rows] of Object.entries({ a: target, b: background })) {
      writeCsv(`${name}.csv`, transposed(rows), { rowNames: COLUMNS, columns: rows.map((_, i) => `${name}${i}`) });
    }
    await fails('a.csv b.csv', 'if those are the features, pass --transpose');
    await quickly('a.csv b.csv --transpose');
    expectScores();
    expect(table('scores.csv').rowNames[1]).toBe('a1');
  });

  test('a column of ids is pointed out, with advice that works', async () => {
    writeCsv('a.csv', target, { annotations: { 'Sample ID': target.map((_, i) => 900 - 3 * i) } });
    writeCsv('b.csv', background, { annotations: { 'Sample ID': background.map((_, i) => 7 * i) } });
    expect((await quickly('a.csv b.csv')).err).toMatch(
      "looks like ids, and is fitted as a feature. If so, pass --drop 'Sample ID'.",
    );
    expect((await quickly(['a.csv', 'b.csv', '--drop', 'Sample ID'])).err).toBe('');
    expectScores();
  });

  test("the reader's advice names flags, which join those of --read", async () => {
    writeCsv('a.csv', target.with(3, target[3].with(1, -999)).with(5, target[5].with(2, 12345)));
    write('a.csv', readFileSync('a.csv', 'utf8').replace(',12345,', ',?,'));
    await fails('a.csv b.csv', /^Error: a.csv: Line 7.* pass --missing '\?' .* --skip-lines 7,/);
    const { out } = await quickly(['a.csv', 'b.csv', '--missing', '-999,?', '--read', '{"drop":["gene 7"]}']);
    expect(out).toMatch('of 7 features, on wasm.\nFilling 2 missing cells');
  });

  test.each([
    ['', {}],
    ['--impute mean', { strategy: 'mean' }],
    ['--impute -3', { fillValue: -3 }],
  ])('missing cells are filled %s', async (flag, options) => {
    const holed = target.map((row, i) => (i % 9 ? row : row.with(i % 8, NaN)));
    writeCsv('a.csv', holed);
    await quickly(`a.csv b.csv ${flag}`.trim());
    expectScores(
      holed,
      background,
      new Pipeline([
        ['impute', new SimpleImputer(options as never)],
        ['cpca', cpca()],
      ]),
    );
  });

  test('a column that one set has no value in is left out, with a warning', async () => {
    writeCsv(
      'b.csv',
      background.map((row) => row.with(0, NaN)),
    );
    expect((await quickly('a.csv b.csv')).err).toMatch('Left out 1 column with no value in one of the sets: "gene 0"');
    expectScores(...[target, background].map((rows) => rows.map((row) => row.slice(1))));
  });

  test('names from a file do not steer the terminal, or run in a spreadsheet', async () => {
    const columns = COLUMNS.map((name) => `=\x1b[2J${name}`);
    writeCsv('a.csv', target, { columns });
    writeCsv('b.csv', background, { columns });
    const { out } = await quickly('a.csv b.csv');
    expect(out).toMatch('␛[2Jgene');
    expect(out).not.toContain('\x1b');
    expect(text('loadings.csv')).not.toMatch(/^"?=/m);
  });
});

describe('a 10x folder of raw counts', () => {
  const random = new Random(3);
  const counts = tableOf(40, 120, (i, j) =>
    Math.floor(random.uniform() ** 6 * (20 + (j < 9 && i < 24 ? 90 * (i % 2) : 0))),
  );
  const barcodes = counts.map((_, i) => `cell${i}-1`);
  const condition = counts.map((_, i) => (i < 24 ? 'treated' : 'control'));
  const SPLIT = 'tenx --metadata cells.csv --split condition --target treated --background control';
  const sheet = (lines) => write('cells.csv', lines.join('\r\n'));
  const lines = barcodes.map((barcode, i) => `${barcode},${condition[i]}`);

  beforeEach(() => {
    const entries = counts.flatMap((row, i) => row.flatMap((count, j) => (count ? `${j + 1} ${i + 1} ${count}` : [])));
    const header = ['%%MatrixMarket matrix coordinate integer general', `120 40 ${entries.length}`];
    write('tenx/matrix.mtx.gz', gzipSync([...header, ...entries, ''].join('\n')));
    write('tenx/features.tsv', counts[0].map((_, j) => `id${j}\tG${j}\tGene Expression`).join('\n'));
    write('tenx/barcodes.tsv', barcodes.join('\n'));
    sheet(['\ufeffbarcode,condition', ...lines.toReversed()]);
  });

  test('goes through depth, log and top variance, by the barcodes of a sheet', async () => {
    const { err } = await quickly(`${SPLIT} --counts --top-variance 30`);
    const steps = [
      ['a', new NormalizeTotal()],
      ['b', new Log1p()],
      ['c', new TopVariance({ nFeatures: 30 })],
      ['d', cpca()],
    ];
    expectScores(counts.slice(0, 24), counts.slice(24), new Pipeline(steps as never));
    expect(table('scores.csv').rowNames).toEqual(barcodes.slice(0, 24));
    expectNumbers('scores.csv', (load(text('model.json')) as Pipeline).transform(await readData('tenx')).slice(0, 24));
    expect(err).toBe('');
  });

  test('without --counts, it is suggested', async () => {
    expect((await quickly(SPLIT)).err).toMatch(/look like raw counts.* pass --counts/);
  });

  test.each([
    [
      "R's short header",
      ['condition', ...lines]
        .map((line) => line.replace(',', '\t'))
        .with(0, 'condition\tlane')
        .map((line, i) => (i ? `${line}\t1` : line)),
    ],
    ['no names, by order', ['condition', ...condition]],
    ['a measurement and no names, by order', ['condition,depth', ...condition.map((one, i) => `${one},${i}.5`)]],
    [
      "pandas' numbers before the barcodes",
      [',barcode,condition', ...lines.map((line, i) => `${i},${line}`).toReversed()],
    ],
  ])('a sheet may have %s', async (_, content) => {
    sheet(content);
    await quickly(SPLIT);
    expectScores(counts.slice(0, 24), counts.slice(24));
  });

  test('barcodes that match none are refused in a later column too', async () => {
    sheet(['condition,barcode', ...condition.map((one, i) => `${one},cell${i}`).toReversed()]);
    await fails(SPLIT, /names none of the data's rows: it starts with "cell39", and they with "cell0-1"/);
  });

  test('rows that the sheet lacks are counted, and in neither set', async () => {
    sheet(['barcode,condition', ...lines.slice(2)]);
    expect((await quickly(SPLIT)).err).toMatch('cells.csv: The sheet says nothing of 2 of 40 rows');
    expectScores(counts.slice(2, 24), counts.slice(24));
  });

  test.each([
    [
      ['barcode,condition', ...lines.map((line) => line.replace('-1', ''))],
      'names none of the data\'s rows: it starts with "cell0", and they with "cell0-1"',
    ],
    [['barcode,condition', ...lines, 'cell3-1,control'], 'names the row "cell3-1" twice'],
    [['condition', ...condition.slice(1)], "needs a line for each of the data's 40 rows; it has 39"],
    [['barcode,condition', ...lines.with(4, 'x')], 'cells.csv: Line 6 has 1 cell, and the header has 2'],
    [['barcode,condition'], 'cells.csv: It needs a header'],
  ])('a sheet that does not fit is refused, %#', async (content, message) => {
    sheet(content);
    await fails(SPLIT, message);
  });
});

describe('binary formats', () => {
  const other = M.map((row, i) => row.map((value, j) => value + ((i * i + j) % 3)));

  test.each(['cells.h5ad', 'cells.h5ad:csc', 'matrix.npy', 'csr.npz', 'one.mat'])('%s is a target', async (file) => {
    write('b.csv', formatTable(other));
    await quickly([pathOf(file), 'b.csv']);
    expectScores(M, other);
  });

  test('several matrices are listed, and a key picks one', async () => {
    write('b.csv', formatTable(other));
    await fails([pathOf('ranger2.h5'), 'b.csv'], 'Pass one of these as --key, or as FILE:KEY: "hg19", "mm10".');
    await quickly([`${pathOf('ranger2.h5')}:mm10`, 'b.csv']);
    expectScores(M, other);
  });

  test('a flag that the format has no use for is refused', async () => {
    await fails(
      [pathOf('cells.h5ad'), '--split', 'group', '--decimal', ','],
      'The option --decimal does not apply to an .h5ad',
    );
  });
});
