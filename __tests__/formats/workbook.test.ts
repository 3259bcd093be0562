import { readData, readSheet } from '../../src/io/index.js';
import { expectRefused, rowsOf } from './samples.js';
import { workbook } from './workbook.cjs';

const _ = null;
const shared = (index) => `<c t="s"><v>${index}</v></c>`;

/** The text of one cell. */
async function textOf(cell, options?) {
  const rows = [
    ['id', 'value'],
    ['a', cell],
    ['b', cell],
  ];
  return (await readSheet(workbook(rows, options))).value[0];
}

/** The text of a number under a format. The conditional format and the named style must not count. */
function shown(value, id, code?, settings?) {
  const format = code === undefined ? '' : `<numFmt numFmtId="${id}" formatCode='${code.replaceAll('<', '&lt;')}'/>`;
  const styles =
    `<numFmts>${format}</numFmts><cellStyleXfs><xf numFmtId="14"/></cellStyleXfs>` +
    `<cellXfs><xf/><xf numFmtId="${id}"/></cellXfs><dxfs><dxf><numFmt numFmtId="${id}" formatCode="ss"/></dxf></dxfs>`;
  return textOf(`<c s="1"><v>${value}</v></c>`, { styles, settings });
}

describe('dates', () => {
  test.each([
    [14],
    [22],
    [31],
    [57],
    [59, 'yyyy-mm-dd'],
    [164, 'yyyymmdd'],
    [164, 'DD.MM.YYYY'],
    [164, 'mmmm'],
    [164, '[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy'],
    [164, 'yyyy"年"m"月"d"日";@'],
    [164, 'yyyy-mm-dd"T"hh:mm:ss.000'],
    [164, 'h:mm AM/PM'],
  ])('the format %i, %s shows a date', async (id, code = undefined) =>
    expect(await shown(45350, id, code)).toBe('2024-02-28'),
  );

  test.each([
    [2],
    [49],
    [59],
    [71, '0.000'],
    [14, '0.0'],
    [164, 'General'],
    [164, 'Standard'],
    [164, '#,##0_M_M_M;#,##0_M_M_M;_(@_M_M_M'],
    [164, '0.00E+00'],
    [164, '0 "days"'],
    [164, 'General\\ \\m\\s'],
    [164, '0.0 mg'],
    [164, '[Red][<5]General'],
    [164, '[$DM-407] General'],
  ])('the format %i, %s shows a number', async (id, code = undefined) =>
    expect(await shown(3.25, id, code)).toBe('3.25'),
  );

  test.each([
    ['1', '2028-02-29'],
    ['true', '2028-02-29'],
    ['0', '2024-02-28'],
    ['false', '2024-02-28'],
  ])('date1904="%s"', async (flag, date) => expect(await shown(45350, 14, undefined, `date1904="${flag}"`)).toBe(date));

  test.each([
    [45350.545138888, 'm/d/yy h:mm', '2024-02-28 13:05:00'],
    [0.5, 'h:mm', '12:00:00'],
    [1, 'm/d/yy', '1900-01-01'],
    [61, 'm/d/yy', '1900-03-01'],
    [1.5, '[h]:mm', '36:00:00'],
    [1e12, 'm/d/yy', '1000000000000'],
  ])('%d as %s is %s', async (value, code, text) => expect(await shown(value, 164, code)).toBe(text));

  test.each([
    ['2024-02-28T00:00:00.000Z', '2024-02-28'],
    ['2024-02-28T13:05:00', '2024-02-28 13:05:00'],
    ['13:05:00', '13:05:00'],
  ])('the stored date %s', async (stored, text) => expect(await textOf(`<c t="d"><v>${stored}</v></c>`)).toBe(text));
});

describe('merged ranges', () => {
  const BODY = [
    ['s1', 1.5, 2.5],
    ['s2', 3.5, 4.5],
    ['s3', 5.5, 6.5],
  ];

  test('a label or a number fills the rows that it spans, and makes none of its own', async () => {
    const rows = [
      ['group', 'dose', 'x'],
      ['treated', 5, 1.5],
      [_, _, 2.5],
      ['control', 0, 3.5],
      ['unseen', _, 4.5],
      [],
      ['none', 1, 5.5],
    ];
    const table = await readData(workbook(rows, { merged: ['A2:A3', 'B2:B3', 'A4:A6', 'B4:B5', 'A7:A99'] }));
    expect(table.annotations.group).toEqual(['treated', 'treated', 'control', 'control', 'none']);
    expect(rowsOf(table).map(([dose]) => dose)).toEqual([5, 5, 0, 0, 1]);
  });

  test('a label fills the named columns that it spans', async () => {
    const rows = [
      ['id', 'drug', 'dose'],
      ['a', 'x', 'high'],
      ['b', 'none', _],
      ['c', _, _],
    ];
    expect(await readSheet(workbook(rows, { merged: ['B3:C4'] }))).toEqual({
      id: ['a', 'b', 'c'],
      drug: ['x', 'none', 'none'],
      dose: ['high', 'none', 'none'],
    });
  });

  test.each([
    ['a title', [['Plate 7'], [], ['id', 'a', 'b'], ...BODY], ['A1:C2']],
    ['a heading above the names', [['id', 'Genes'], [_, 'a', 'b'], ...BODY], ['A1:A2', 'B1:C1']],
    ['a header of two rows', [['id', 'a', 'b'], [], ...BODY], ['A1:A2', 'B1:B2', 'C1:C2']],
  ])('%s is only layout', async (_, rows, merged) => {
    const table = await readData(workbook(rows, { merged }));
    expect([table.columns, rowsOf(table)]).toEqual([['a', 'b'], BODY.map((row) => row.slice(1))]);
  });

  test('a heading names each column that it spans, unless a header stands below it', async () => {
    const rows = [['gene', 'treated', _, 'control', _], ...BODY.map((row) => [...row, ...row.slice(1)])];
    const merged = ['B1:C1', 'D1:E1'];
    expect((await readData(workbook(rows, { merged }))).columns).toEqual([
      'treated',
      'treated.1',
      'control',
      'control.1',
    ]);
    const below = [[_, 'treated', _, 'control'], [_, 400, 410, 420, 430], ...rows.slice(1)];
    expect((await readData(workbook(below, { merged }))).columns).toEqual(['400', '410', '420', '430']);
  });

  test('a second row of the header is never data', async () => {
    const rows = [['gene', 'treated', _, 'control'], [_, 1, 2, 1, 2], ...BODY.map((row) => [...row, ...row.slice(1)])];
    const bytes = workbook(rows, { merged: ['A1:A2', 'B1:C1', 'D1:E1'] });
    await expectRefused(readData(bytes), /line 2 a second row of the header. Pass skipLines: \[2\]/);
    expect((await readData(bytes, { skipLines: [2] })).rowNames).toEqual(['s1', 's2', 's3']);
  });

  test('a widened column is not doubled', async () => {
    const rows = [['id', 'a', 'b'], ...BODY].map(([id, a, b]) => [id, a, _, b]);
    const table = await readData(workbook(rows, { merged: rows.map((_, i) => `B${i + 1}:C${i + 1}`) }));
    expect([table.columns, rowsOf(table)]).toEqual([['a', 'b'], BODY.map((row) => row.slice(1))]);
  });
});

describe('the ways to write a cell', () => {
  test.each([
    ['<r><t>R&amp;</t></r><r><rPr><b/></rPr><t>D</t></r>', 'R&D'],
    ['<t>東京</t><rPh><t>トウキョウ</t></rPh>', '東京'],
    ['<t>a_x000D_\nb _x005F_x0041_</t>', 'a b _x0041_'],
    ['<t><![CDATA[<5 "mg"\tx]]></t>', '<5 "mg"\tx'],
    ['<t>a\x01b</t>', 'a\x01b'],
  ])('%j, shared or inline', async (xml, text) => {
    expect(await textOf(shared(1), { strings: ['<t/>', xml] })).toBe(text);
    expect(await textOf(`<c t="inlineStr"><is>${xml}</is></c>`)).toBe(text);
  });

  test('with prefixes and indentation', async () => {
    const edit = (xml) => xml.replace(/<(\/?)/g, '<$1x:').replaceAll('><', '>\n  <');
    expect(await textOf(shared(0), { strings: ['<t>one</t>'], edit })).toBe('one');
  });
});

describe('refusals', () => {
  const long = `<t>${'x'.repeat(30_000)}</t>`;
  const many = (rowAt) => Array.from({ length: 20_000 }, (_, i) => rowAt(i));

  test.each([
    ['one long string in many cells', many(() => [shared(0), 1]), {}, /too large.*characters/],
    [
      'one long string over many merged cells',
      many((i) => [i ? _ : shared(0), 1]),
      { merged: ['A1:A20000'] },
      /too large/,
    ],
    [
      'ranges that overlap',
      [
        ['a', 1],
        [_, 2],
      ],
      { merged: Array(9).fill('A1:B2') },
      /overlap/,
    ],
    ['a string that is not there', [[1, shared(1)]], {}, /cell B1 of the sheet "data"/],
    ['a cell outside the grid', [['<c r="XFE1"><v>1</v></c>']], {}, /outside Excel's grid/],
    ['a tag that is not closed', [['<c><v>1</c>', 2]], {}, /not valid XML/],
    ['endless nesting', [['<a>'.repeat(1000)]], {}, /nested too deeply/],
  ])('%s', (_, rows, options, message) =>
    expectRefused(readData(workbook(rows, { strings: [long], ...options })), message),
  );
});
