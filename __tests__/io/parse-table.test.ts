import { gzipSync } from 'node:zlib';
import { filterRows, parseTable, type TableOptions } from '../../src/io/index.js';
import { manyLines, plain, refusal } from './tables.js';

const CLEAN = 'id,a,b,group\ns1,1.5,-2,café\ns2,,1234.25,y\ns3,0.125,7,café\n';
const EXPECTED = {
  rows: [
    [1.5, -2],
    [NaN, 1234.25],
    [0.125, 7],
  ],
  columns: ['a', 'b'],
  rowNames: ['s1', 's2', 's3'],
  annotations: { id: ['s1', 's2', 's3'], group: ['café', 'y', 'café'] },
};
const read = (input: string | Uint8Array, options?: TableOptions) => plain(parseTable(input, options));
const european = CLEAN.replaceAll(',', ';').replaceAll('.', ',');
const quoted = CLEAN.replace(/[^,\n]+/g, '"$&"');

describe('a file as people save it gives the clean table', () => {
  test.each<[string, string | Uint8Array, TableOptions?]>([
    ['clean', CLEAN],
    ['byte-order mark in a string', `\uFEFF${quoted}`],
    ['byte-order mark in bytes, over the option', Buffer.from(`\uFEFF${CLEAN}`), { encoding: 'windows-1252' }],
    ['UTF-16LE', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le')],
    ['UTF-16BE', Buffer.from(`\uFEFF${CLEAN}`, 'utf16le').swap16()],
    ['UTF-16 without a mark', Buffer.from(CLEAN, 'utf16le')],
    ['a named code page', Buffer.from(CLEAN, 'latin1'), { encoding: 'windows-1252' }],
    ['decomposed accents', CLEAN.normalize('NFD')],
    ['gzip', gzipSync(CLEAN)],
    ['semicolons and decimal commas', european],
    ['quoted decimal commas', quoted.replaceAll('.', ',')],
    ['tabs', CLEAN.replaceAll(',', '\t')],
    ['bars', CLEAN.replaceAll(',', '|')],
    ['aligned with spaces', CLEAN.replace(',,', ',NA,').replaceAll(',', '   ').replace(/^s/gm, ' s')],
    ['a named delimiter', CLEAN.replaceAll(',', ':'), { delimiter: ':' }],
    ["Excel's sep line", `sep=:\n${CLEAN.replaceAll(',', ':')}`],
    ['CRLF', CLEAN.replaceAll('\n', '\r\n')],
    ['CR', CLEAN.replaceAll('\n', '\r')],
    ['no last line end', CLEAN.trimEnd()],
    ['blank rows', `\n${CLEAN.replaceAll('\n', '\n  \n,,,\n')}`],
    ['trailing delimiters', CLEAN.replaceAll('\n', ',\n')],
    ['trailing delimiters on the data alone', CLEAN.replace(/(é|y)\n/g, '$1,\n')],
    ['spaces around quoted cells', quoted.replaceAll(',', ' , ').replaceAll('\n', ' \n')],
    ['a title', `Results, 2024\n\n${CLEAN}`],
    ['padded export details', `Report,,,\nVersion,3,,\n,,,\n${CLEAN}`],
    ['comments', `# made by\n#a tool, v2\n${CLEAN}`],
    ['a header that starts with #', `# about\n#${CLEAN}`],
    ['a row of units, skipped', CLEAN.replace('\n', '\n,kg,m,\n'), { skipLines: [2] }],
    ['lines skipped by count', `w,x,y,z\n${CLEAN}`, { skipLines: 1 }],
    ['the typographic minus', CLEAN.replace('-', '−')],
    ['exponents', CLEAN.replace('1.5', '+15E-1').replace('0.125', '.125e0')],
    ['thousands commas', CLEAN.replace('1234.25', '"1,234.25"'), { thousands: ',' }],
    ['thousands points', european.replace('1234', '1.234'), { thousands: '.' }],
    ['thousands spaces', european.replace('1234', '1\u00a0234'), { thousands: ' ' }],
    ...['NA', 'n/a', 'NaN', '#N/A', 'NULL', '<NA>'].map((na): [string, string] => [na, CLEAN.replace(',,', `,${na},`)]),
    ['a word of its own for missing', CLEAN.replace(',,', ',?,'), { missing: ['?'] }],
    ['a number for missing', CLEAN.replace(',,', ',-999.0,'), { missing: ['-999'] }],
  ])('%s', (...[, input, options]) => expect(read(input, options)).toEqual(EXPECTED));

  test('an ArrayBuffer', () => {
    expect(plain(parseTable(Uint8Array.from(Buffer.from(CLEAN)).buffer))).toEqual(EXPECTED);
  });
});

describe('headers and row names', () => {
  test.each<[string, string, string[] | null, string[] | null]>([
    ['no header', '1,2\n3,4', null, null],
    ['no header, with names', 's1,1,2\ns2,3,4', null, ['s1', 's2']],
    ['no header, under a comment', '# a long comment here\n1 2\n3 4', null, null],
    ["pandas' index", ',a,b\n0,1,2\n1,3,4', ['a', 'b'], ['0', '1']],
    ["pandas' index and default names", ',0,1\n0,1,2\n1,3,4', ['0', '1'], ['0', '1']],
    ["pandas' index after a round trip", 'Unnamed: 0,a,b\n5,1,2\n9,3,4', ['a', 'b'], ['5', '9']],
    ["R's write.csv", '"","a","b"\n"1",1,2\n"2",3,4', ['a', 'b'], ['1', '2']],
    ["R's write.table", '"a b" "c"\n"r 1" 1 2\n"r 2" 3 4', ['a b', 'c'], ['r 1', 'r 2']],
    ["NumPy's savetxt", '# a b\n1e0 2e0\n3e0 4e0', ['a', 'b'], null],
    ['spaces and digits in cells', 'my id,a,b\nrun 100 x,1,2\nrun 200 x,3,4', ['a', 'b'], ['run 100 x', 'run 200 x']],
    ['repeated names', 'a,a\n1,2\n3,4', ['a', 'a.1'], null],
    ['row names that start with #', 'id,a,b\n#1,1,2\n#2,3,4', ['a', 'b'], ['#1', '#2']],
    ['a first column of classes', 'class,a,b\nx,1,2\nx,3,4', ['a', 'b'], null],
  ])('%s', (_, text, columns, rowNames) => {
    expect(read(text)).toMatchObject({
      rows: [
        [1, 2],
        [3, 4],
      ],
      columns,
      rowNames,
    });
  });

  test('first rows without numbers are data, not titles', () => {
    expect(read(',a,b\ns1,NA,NA\ns2,,\ns3,1,2').rowNames).toEqual(['s1', 's2', 's3']);
    expect(read('s1,,,\ns2,x,,\ns3,x,1,2\ns4,y,3,4').rowNames).toEqual(['s1', 's2', 's3', 's4']);
  });

  test('the header option settles a first row of numbers', () => {
    expect(read('id,2019,2020\ns1,1,2', { header: true }).columns).toEqual(['2019', '2020']);
    expect(read('x,1,2\ny,3,4', { header: false }).rows).toHaveLength(2);
  });

  test('one column', () => {
    expect(read('my value\n1\n""\n3')).toMatchObject({ rows: [[1], [NaN], [3]], columns: ['my value'] });
    expect(read('x\n1,5\n2,5', { decimal: ',' }).rows).toEqual([[1.5], [2.5]]);
  });

  test('names of Object.prototype are ordinary names', () => {
    const table = filterRows(
      parseTable('__proto__,constructor,toString\nx,1,y\nz,2,y'),
      (row) => row['__proto__'] === 'z',
    );
    expect(Object.entries(table.annotations)).toEqual([
      ['__proto__', ['z']],
      ['toString', ['y']],
    ]);
    expect(table.columns).toEqual(['constructor']);
  });

  test('quoted cells hold delimiters, quotes and line ends', () => {
    expect(read('a,note\n1,"x, ""y""\n\nz"\n2,5" disk').annotations.note).toEqual(['x, "y"\n\nz', '5" disk']);
  });

  test('labels with digits or semicolons stay text', () => {
    const { annotations } = read('id,time,terms,x\n309_1,24h,a;b,1\n309_2,48h,c;d,2\n3E12,24h,e;f,3');
    expect(Object.keys(annotations)).toEqual(['id', 'time', 'terms']);
  });

  test("R's infinities are kept", () => expect(read('a,b\nInf,-Inf').rows).toEqual([[Infinity, -Infinity]]));
});

describe('choosing columns', () => {
  const text = 'id,a,b,label\ns1,1,2,0\ns2,3,4,1';

  test('columns picks and orders, and does not judge the rest', () => {
    expect(read(`${text}\ns3,5,oops,1`, { columns: ['label', 1] })).toMatchObject({
      rows: [
        [0, 1],
        [1, 3],
        [1, 5],
      ],
      columns: ['label', 'a'],
    });
  });

  test('drop and annotations', () => {
    expect(read(text, { drop: ['id', 2], annotations: ['label'] })).toEqual({
      rows: [[1], [3]],
      columns: ['a'],
      rowNames: null,
      annotations: { label: ['0', '1'] },
    });
  });

  test('rowNames', () => {
    expect(read(text, { rowNames: 'label' })).toMatchObject({ rowNames: ['0', '1'], columns: ['a', 'b'] });
    expect(read(text, { rowNames: false }).rowNames).toBeNull();
  });

  test('transpose swaps numbers and names', () => {
    jest.spyOn(console, 'warn').mockImplementationOnce(() => {});
    expect(read('gene,c1,c2,about\nA,1,2,x\nB,3,4,y\nA,5,6,z', { transpose: true })).toEqual({
      rows: [
        [1, 3, 5],
        [2, 4, 6],
      ],
      columns: ['A', 'B', 'A.1'],
      rowNames: ['c1', 'c2'],
      annotations: {},
    });
  });

  test('transpose across chunks', () => {
    const { data, shape } = parseTable(`a,b\n${manyLines((i) => `${i},-${i}`, 300_000)}`, { transpose: true });
    expect(shape).toEqual([2, 300_000]);
    expect(data.every((value, i) => value === (i < 300_000 ? i : 300_000 - i))).toBe(true);
  });
});

describe('what is wrong or ambiguous is refused with its cause', () => {
  const long = `a,b\n${manyLines((i) => `${i},1`)}`;

  test.each<[string, string | Uint8Array, RegExp, object?]>([
    ['a stray word', 'a,b\n1,2\n3,oops\n5,6', /Line 3, column 2 \("b"\): "oops".*missing.*annotations: \["b"\]/],
    ['a stray word far down', `${long}1,12abc`, /Line 1502, column 2/],
    ['a stray word in the first row', 'a\noops\n1\n2', /Line 2, column 1/],
    ['a stray word in the first row, with no header', '1,oops,3\n4,5,6\n7,8,9', /Line 1, with "oops" in column 2/],
    ['a spreadsheet error in the first cell', '#DIV/0!,2,3\n4,5,6\n7,8,9', /Line 1, with "#DIV/],
    ['a stray word after a cell of two lines', 'a,n\n1,"x\ny"\n2,z\nq,z', /Line 5, column 1/],
    ['mostly one word', 'a,b\n1,low\n2,low\n3,low\n4,0.5', /Line 2, column 2/],
    ['numbers after many words', `a,b\n${manyLines(() => '1,low')}1,0.5`, /Line 1502, column 2.*was text/],
    ['a value in a column thought empty', `a,\n${manyLines(() => '1,')}1,2`, /Line 1502, column 2.*empty/],
    ['units on every number', 'a,b\n1,2 kg\n3,4.5kg', /"2 kg" is not a number. Correct/],
    ['percentages', 'a,b\n1,2%\n3,4%', /"2%" is not a number/],
    ['hexadecimal', 'a,b\n1,2\n3,0x10\n4,5', /"0x10"/],
    ['a comma that could be either', 'a;b\n1,234;2\n3;4', /Line 2.*decimal: ",".*thousands: ","/],
    ['a point that could be either', 'a;b\n1.234;2\n3;4', /Line 2.*decimal: "\.".*thousands: "\."/],
    ['misplaced thousands', 'a;b\n12,34;2', /"12,34" is not a number/, { thousands: ',' }],
    ['one column with decimal commas', 'x\n1,5\n2,5', /line 1.*decimal: ","/],
    ['a title with no header under it', 'Report,,\n1,2,3\n4,5,6', /Line 1.*skipLines: \[1\]/],
    ['years as names', 'id,2019,2020\ns1,1,2\ns2,3,4', /Line 1.*header: true/],
    ["pandas' default names", '0,1,2\n0.5,1.5,3\n2,7,1', /Line 1.*header: true/],
    ['a short row', 'a,b,c\n1,2,3\n4,5\n6,7,8', /Line 3 has 2 cells.*3 columns/],
    ['a long row far down', `${long}1,2,3`, /Line 1502 has 3 cells/],
    ['a short row far down', `${long}1`, /Line 1502 has 1 cell/],
    ['a header far too short', 'a,b\n1,2,3,4\n5,6,7,8', /header on line 1 has 2 cells/],
    ['totals', 'id,a\nx,1\ny,2\nTotal,3', /Line 4.*totals.*skipLines: \[4\]/],
    ['an open quote', 'a,b\n1,"x\n2,y', /Line 2 opens a quote/],
    ['an open quote in a long file', `${long}1,"2\n${manyLines(() => '1,2')}`, /Line 1502 opens a quote/],
    ['text after a quote', 'a,b\n1,"x"y"\n', /Line 2 has a quote/],
    [
      'a code page other than the one named',
      Buffer.from(CLEAN, 'latin1'),
      /Line 2 is not valid UTF-8.*encoding/,
      { encoding: 'utf-8' },
    ],
    [
      'a bad byte far down',
      Buffer.concat([Buffer.from(`ä,b\n${manyLines(() => '1,2', 40_000)}`), Buffer.from('é,1', 'latin1')]),
      /Line 40002 is not/,
    ],
    ['a workbook', Buffer.from('PK\x03\x04\x14\0\0\0'), /Excel.*readData/],
    ['nothing', '\n \n', /empty/],
    ['no bytes', new Uint8Array(), /empty/],
    ['a header alone', 'a,b\n', /no rows/],
    ['a path', 'data/mice.csv', /readTable/],
    ['text alone', 'a,b\nx,y\nz,w', /no numeric column/],
    ['an endless line', 'x'.repeat(2 ** 26 + 1), /Line 1 has more than/],
    ['neither text nor bytes', [[1]] as never, /takes a string/],
    ['a misspelt option', CLEAN, /Did you mean "delimiter"/, { delimeter: ',' }],
    ["pandas' option", CLEAN, /Use "delimiter"/, { sep: ',' }],
    ['an ill-typed option', CLEAN, /header must be true or false/, { header: 0 }],
    ['an unknown encoding', CLEAN, /encoding must be/, { encoding: 'ansi' }],
    ['equal marks', CLEAN, /must differ/, { decimal: ',', thousands: ',' }],
    ['an unknown column', CLEAN, /Did you mean "group"/, { drop: ['Group'] }],
    ['an index beyond the columns', CLEAN, /It has 4 columns/, { columns: [4] }],
    ['a column picked twice', CLEAN, /"a" twice/, { columns: ['a', 1] }],
    ['a column in two parts', CLEAN, /both columns and drop/, { columns: ['a'], drop: ['a'] }],
  ])('%s', (...[, input, message, options]) => expect(() => parseTable(input, options)).toThrow(refusal(message)));

  test('a row that is only called Total is data', () => expect(read('id,a\nx,1\ny,2\nTotal,9').rows).toHaveLength(3));
});

describe('filterRows', () => {
  const table = parseTable(CLEAN);

  test('picks by annotation and by index, and leaves the table as it was', () => {
    expect(plain(filterRows(table, (row, index) => row.group === 'café' && index > 0))).toEqual({
      rows: [[0.125, 7]],
      columns: ['a', 'b'],
      rowNames: ['s3'],
      annotations: { id: ['s3'], group: ['café'] },
    });
    expect(plain(table)).toEqual(EXPECTED);
  });

  test('may keep nothing', () => expect(filterRows(table, () => false).shape).toEqual([0, 2]));

  test('refuses a promise of a table, and an answer that is not true or false', () => {
    expect(() => filterRows(Promise.resolve(table) as never, () => true)).toThrow(refusal(/await readTable/));
    expect(() => filterRows(table, () => undefined as never)).toThrow(refusal(/true or false/));
  });
});
