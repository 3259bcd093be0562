// Which rows end up in which set. Most of these tests stop before the fit.
import { gzipSync } from 'node:zlib';
import { readSets } from '../../src/cli/input/sets.js';
import { parseFlags } from '../../src/cli/parse-flags.js';
import { requestOf } from '../../src/cli/request.js';
import { Terminal } from '../../src/cli/terminal.js';
import { Random } from '../../src/core/random.js';
import { host } from '../../src/host/current.js';
import { CPCA, setWarningHandler } from '../../src/index.js';
import { toRows } from '../../src/io/index.js';
import { pathOf } from '../formats/samples.js';
import { workbook } from '../formats/workbook.cjs';
import { table as tableOf } from '../support/naive.js';
import { command, expectNumbers, fails, succeeds, text, write } from './command.js';

const random = new Random(7);
const VALUES = tableOf(12, 3, () => Number((10 * random.uniform()).toFixed(2)));
const IDS = VALUES.map((_, i) => `S${i + 1}`);
const CONDITIONS = IDS.map((_, i) => (i % 3 === 0 ? 'contrôle' : 'traité'));
const [TARGET, BACKGROUND] = ['traité', 'contrôle'].map((one) => VALUES.filter((_, i) => CONDITIONS[i] === one));
const SPLIT = '--split condition --target traité --background contrôle';
const JOIN = `data.csv --metadata sheet ${SPLIT}`;
const QUICK = '--estimator cpca --alpha 1 --n-alphas 2 --folds 0';

const csv = (rows, mark = ',') => rows.map((row) => row.join(mark)).join('\n');
/** A header, and a line for each sample. Those of a sheet are in another order than the data's. */
const lines = (header, line) => [header.split(' '), ...IDS.map((_, i) => line(i))];
const sheetOf = (header, line) => lines(header, (i) => line((5 * i + 2) % 12));
const DATA = lines('sample a b c', (i) => [IDS[i], ...VALUES[i]]);
const SHEET = sheetOf('sample condition', (i) => [IDS[i], CONDITIONS[i]]);
const mapCells = (rows, change) => rows.map((row) => row.map(change));

beforeEach(() => {
  write('data.csv', csv(DATA));
  write('sheet', csv(SHEET));
});
afterEach(() => setWarningHandler(null));

const wordsOf = (args: string) => args.match(/'[^']*'|\S+/g).map((word) => word.replace(/^'(.*)'$/, '$1'));

async function read(args: string) {
  const printed = { out: '', err: '' };
  const [out, err] = ['out', 'err'].map((name) => ({ write: (words) => (printed[name] += words) }));
  setWarningHandler(({ message }) => err.write(message));
  const sets = await readSets(requestOf(parseFlags(wordsOf(args)), false), new Terminal(out, err));
  return { ...printed, ...sets, rows: [sets.target, ...sets.backgrounds].map(toRows) };
}

async function expectSets(args: string) {
  const result = await read(args);
  expect(result.rows).toEqual([TARGET, BACKGROUND]);
  return result;
}

/** The flags that the command's refusal advises, as they would be pasted. */
async function adviceOf(args: string) {
  const { code, err } = await command(wordsOf(args));
  expect(code).toBe(1);
  return err.match(/--[a-z-]+ ('[^']*'|[^\s;]*[^\s.,;:])/g);
}

test('the whole command fits the rows that a workbook names, and writes no ids twice', async () => {
  write('sheet', workbook(SHEET));
  const { out, err } = await succeeds(`${JOIN} ${QUICK}`);
  expectNumbers('scores.csv', new CPCA({ alphaValue: 1 }).fitTransform(TARGET, BACKGROUND));
  expect(text('scores.csv')).toMatch(/^sample,condition,cPC1/);
  expect(out).toMatch('sheet is matched to the rows by its column "sample".\n0 of 12 rows are in neither set.');
  expect(err).not.toMatch('sheet');
});

describe('saved in other ways', () => {
  const upper = (cell) => (typeof cell === 'string' ? cell.toUpperCase() : cell);
  const LAYOUTS = {
    plain: (rows) => rows,
    'a title': (rows) => [['Spring run'], [], ...rows],
    'details above': (rows) => [['Project', 'Spring'], ['Operator', 'lab 2'], [], ...rows],
    'capitals in the header': (rows) => rows.with(0, rows[0].map(upper)),
    'capitals throughout': (rows) => mapCells(rows, upper),
    'padded cells': (rows) => mapCells(rows, (cell) => (typeof cell === 'string' ? ` ${cell} ` : cell)),
    'decomposed accents': (rows) => mapCells(rows, (cell) => (typeof cell === 'string' ? cell.normalize('NFD') : cell)),
    'columns in reverse': (rows) => rows.map((row) => row.toReversed()),
    'row numbers': (rows) => rows.map((row, i) => [i === 0 ? '' : i, ...row]),
    'blank rows': (rows) => rows.flatMap((row, i) => (i % 5 === 4 ? [[], row] : [row])),
  };
  const FORMATS = {
    commas: (rows) => csv(rows),
    'semicolons and CRLF': (rows) => csv(rows, ';').replaceAll('\n', '\r\n'),
    'tabs in UTF-16': (rows) => Buffer.from(`\ufeff${csv(rows, '\t')}`, 'utf16le'),
    'quotes and spaces': (rows) =>
      csv(
        mapCells(rows, (cell) => `"${cell}"`),
        ' ',
      ),
    'Windows-1252': (rows) => Buffer.from(csv(rows).normalize(), 'latin1'),
    gzip: (rows) => gzipSync(csv(rows)),
    workbook: (rows) => workbook(rows),
  };

  test.each(Object.keys(LAYOUTS))('a sheet with %s gives the same sets in every format', async (layout) => {
    for (const format of Object.values(FORMATS)) {
      write('sheet', format(LAYOUTS[layout](SHEET)));
      await expectSets(JOIN);
    }
  });

  test.each(Object.keys(LAYOUTS).filter((name) => !name.includes('reverse')))(
    'so does a workbook of data with %s',
    async (layout) => {
      write(
        'data.xlsx',
        workbook(LAYOUTS[layout](lines('sample condition a b c', (i) => [IDS[i], CONDITIONS[i], ...VALUES[i]]))),
      );
      await expectSets(`data.xlsx ${SPLIT}`);
    },
  );

  test('merged cells give their value to every row, in a sheet and in the data', async () => {
    const sorted = IDS.map((_, i) => i).sort((a, b) => Number(b % 3 > 0) - Number(a % 3 > 0));
    const rows = sorted.map((i, place) => [place % 8 === 0 ? CONDITIONS[i] : null, IDS[i], ...VALUES[i]]);
    const merged = ['A2:A9', 'A10:A13'];
    write('data.xlsx', workbook([['condition', ...DATA[0]], ...rows], { merged }));
    await expectSets(`data.xlsx ${SPLIT}`);
    write('sheet', workbook([['condition', 'sample'], ...rows.map((row) => row.slice(0, 2))], { merged }));
    await expectSets(JOIN);
  });
});

describe('numeric ids', () => {
  beforeEach(() => {
    write('data.csv', csv(lines('ID a b c', (i) => [101 + i, ...VALUES[i]])));
    write('sheet', csv(sheetOf('ID condition', (i) => [101 + i, CONDITIONS[i]])));
  });

  test.each(['', '--drop ID', '--row-names ID', '--join-on ID'])('join, and stay out of the fit %s', (flag) =>
    expectSets(`${JOIN} ${flag}`),
  );

  test('are not confused with a feature that counts up', async () => {
    write('data.csv', csv(lines('time a b c', (i) => [i + 1, ...VALUES[i]])));
    write('sheet', csv(lines('sample condition', (i) => [i + 1, CONDITIONS[i]])));
    const { target, out } = await read(JOIN);
    expect([target.columns[0], target.shape]).toEqual(['time', [8, 4]]);
    expect(out).toMatch('by their order');
  });

  test('give the subjects of a background too', async () => {
    write('other.csv', csv(lines('ID a b c', (i) => [201 + i, ...VALUES[i]])));
    const donors = [101, 201].flatMap((start) => IDS.map((_, i) => [start + i, `d${(start + i) >> 2}`]));
    write('sheet', csv([['ID', 'Donor'], ...donors.toReversed()]));
    const { rows, subjects } = await read('data.csv other.csv --metadata sheet --subjects donor');
    expect([rows, subjects.flat()]).toEqual([[VALUES, VALUES], donors.map(([, donor]) => donor)]);
  });

  test("a background does not get the target's subjects by order", async () => {
    write('data.csv', csv(DATA.map((row) => row.slice(1))));
    write('sheet', csv(lines('donor', (i) => [`d${i >> 2}`])));
    await fails('data.csv data.csv --metadata sheet --subjects donor', 'only by their names');
  });
});

test('a column that differs between lanes is left out, unless a flag needs it', async () => {
  const lanes = SHEET.slice(1).flatMap((row) => [1, 2].map((lane) => [...row, lane]));
  write('sheet', csv([['sample', 'condition', 'lane'], ...lanes]));
  expect((await expectSets(JOIN)).err).toMatch('are left out: "lane"');
  await fails(`${JOIN} --labels lane`, 'names the row "S1" twice, with "1" and "2" in its column "lane"');
});

test("a flag means the sheet's column sooner than a feature that is spelled alike", async () => {
  write('sheet', csv(sheetOf('sample condition A', (i) => [IDS[i], CONDITIONS[i], i % 2 ? 'x' : 'y'])));
  write('data.csv', csv(DATA.with(0, ['sample', 'a_', 'b', 'c'])));
  expect((await expectSets(`${JOIN} --labels a`)).labelsName).toBe('A');
});

describe('rows in neither set', () => {
  const withLabels = (...labels) =>
    write(
      'data.csv',
      csv([
        ...lines('condition a b c', (i) => [CONDITIONS[i], ...VALUES[i]]),
        ...labels.map((label) => [label, 1, 2, 3]),
      ]),
    );

  test('are counted by their values', async () => {
    withLabels('autre', '', 'autre');
    const { out, err } = await expectSets(`data.csv ${SPLIT}`);
    expect([out.split('\n')[0], err]).toEqual([
      '3 of 15 rows are in neither set: 2 with "autre", 1 with no value.',
      '',
    ]);
  });

  test.each(['Traité', 'trai té', 'ｔｒａｉｔé', 'traité.', 'traité\u200b'])(
    '%j is pointed out, with advice that works',
    async (slip) => {
      withLabels(slip);
      const { err } = await expectSets(`data.csv ${SPLIT}`);
      const [, advice] = /is not in the target, although "traité" is\. Add (.*) if they mean the same/.exec(err);
      expect(await read(`data.csv ${SPLIT} ${advice}`)).toMatchObject({
        err: '',
        rows: [[...TARGET, [1, 2, 3]], BACKGROUND],
      });
      expect((await read('data.csv --split condition --target traité --estimator ccpca')).err).toMatch('although');
    },
  );

  test('numbers are near misses only if they are equal, and signs are never taken for each other', async () => {
    withLabels('1.5', '15', '-1.5', '1.50', 'CD4-');
    const { err } = await read(
      'data.csv --split condition --target 1.5 --background contrôle --read \'{"annotations":[0]}\'',
    );
    expect(err.match(/"[^"]*"/g)).toEqual(['"1.50"', '"1.5"']);
    await fails('data.csv --split condition --target CD4+ --background contrôle', 'no row has "CD4+"');
  });
});

describe('advice works as it is given', () => {
  test.each([
    [
      'two shared columns',
      lines('sample well a b c', (i) => [IDS[i], `W${i}`, ...VALUES[i]]),
      sheetOf('sample well condition', (i) => [IDS[i], `W${11 - i}`, CONDITIONS[i]]),
    ],
    [
      'two columns with the row names',
      DATA.with(0, ['', 'a', 'b', 'c']),
      sheetOf('tube pair condition', (i) => [IDS[i], IDS[11 - i], CONDITIONS[i]]),
    ],
    [
      'counts from 0 and from 1',
      lines(' a b c', (i) => [i, ...VALUES[i]])
        .with(1, [0, 1, 1, 1])
        .concat([[12, ...VALUES[0]]]),
      sheetOf(' condition', (i) => [i || 12, CONDITIONS[i]]),
    ],
    [
      'numbers that may meet by chance',
      lines(' a b c', (i) => [i + 1, ...VALUES[i]]),
      sheetOf('condition tube', (i) => [CONDITIONS[i], i + 1]),
    ],
    [
      'numbers of lines or of samples',
      lines(' a b c', (i) => [i + 1, ...VALUES[i]]),
      lines(' sample condition', (i) => [i + 1, IDS[11 - i], CONDITIONS[i]]),
    ],
  ])('on %s', async (_, data, sheet) => {
    write('data.csv', csv(data));
    write('sheet', csv(sheet));
    const [advice] = await adviceOf(JOIN);
    expect(advice).toMatch('--join-on');
    const { rows } = await read(`${JOIN} ${advice}`);
    expect(rows.map((set) => set.toSorted())).toEqual([TARGET.toSorted(), BACKGROUND.toSorted()]);
  });

  test('on a code page, whatever the data is in', async () => {
    const cyrillic = sheetOf('sample group site', (i) => [IDS[i], i % 3 ? 't' : 'c', '\xe0\xe1']);
    const args = 'data.csv --metadata sheet --split group --target t --background c';
    write('sheet', Buffer.from(csv(cyrillic), 'latin1'));
    write('data.csv', csv(DATA.with(0, ['sample', 'α', 'β', 'γ'])));
    expect(await adviceOf(args)).toEqual([expect.stringMatching(/^--encoding \S+$/)]);
    const { target } = await expectSets(`${args} --encoding windows-1251`);
    expect([target.columns, target.annotations.site[0]]).toEqual([['α', 'β', 'γ'], 'аб']);
    write('data.csv', workbook(DATA));
    await expectSets(`${args} --encoding windows-1251`);
    // And the reverse.
    write('data.csv', Buffer.from(csv(DATA.with(0, ['sample', '\xe0', '\xe1', '\xe2'])), 'latin1'));
    write('sheet', csv(SHEET));
    expect((await expectSets(`${JOIN} --encoding windows-1251`)).target.columns).toEqual(['а', 'б', 'в']);
  });

  test('on a workbook with several sheets, and no flag is advised that would go to the data', async () => {
    await fails(
      ['data.csv', 'data.csv', '--metadata', pathOf('book.xlsx')],
      'Pass one of these as --metadata FILE:SHEET: "',
    );
    await fails(['data.csv', 'data.csv', '--metadata', `${pathOf('book.xlsx')}:hidden`], /book.xlsx:hidden: The sheet/);
    write('sheet', csv(SHEET.with(3, ['"S1" or "S2"', 'traité'])));
    await fails(JOIN, /Write a quote inside a cell as ""\.\n/);
  });

  test('on a column that may describe the features', async () => {
    const genes = IDS.map((_, i) => [`g${i}`, 1e6 + i ** 2, ...VALUES[i], VALUES[11 - i][0]]);

    write(
      'data.csv',
      csv([
        ['gene', 'Odd one', 'liver', 'heart', 'lung', 'skin', 'gut'],
        ...genes.map((row, i) => [...row, VALUES[11 - i][1]]),
      ]),
    );
    const args = 'data.csv data.csv --transpose';
    const [drop, keep] = await adviceOf(args);
    expect((await read(`${args} ${drop} --drop g3`)).target.shape).toEqual([5, 11]);
    expect((await read(`${args} ${keep}`)).target.shape).toEqual([6, 12]);
  });
});

test.each([
  ['20 2000000', /^Error: vast.mtx, of 20 × 2,000,000, is too large/],
  ['2000000 20', /^Error: vast.mtx, of 2,000,000 × 20, is too large/],
  ['20 500000', /^Error: The fit, of 40 × 500,000, is too large.* --top-variance/],
  ['500000 20', /^Error: The fit, of 1,000,000 × 20, is too large/],
])('a sparse shape of %s that would overrun the heap is refused at once', async (shape, message) => {
  const heap = jest.spyOn(host, 'freeHeapBytes').mockReturnValue(1e8);
  write('vast.mtx', `%%MatrixMarket matrix coordinate real general\n${shape} 1\n1 1 1\n`);
  await fails('vast.mtx vast.mtx', message).finally(() => heap.mockRestore());
});
