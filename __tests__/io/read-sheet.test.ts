import { readFileSync } from 'node:fs';
import { gzipSync } from 'node:zlib';
import { readSheet } from '../../src/io/index.js';
import { pathOf } from '../formats/samples.js';
import { scratchFile } from './scratch.js';

const read = (text: string, options?) => readSheet(Buffer.from(text), options);
const sample = ['S1', 'S2', 'S10', 'S11'];
const condition = ['treated', 'control', 'control', 'treated'];
/** A line for each sample: I is its id, C its condition and N its number. */
const body = (pattern: string) =>
  sample
    .map((id, i) => `${pattern.replace(/\b[ICN]\b/g, (key) => ({ I: id, C: condition[i], N: `${i + 1}` })[key])}\n`)
    .join('');

test.each([
  ['sample,condition\n', 'I,C', ''],
  ['sample;condition;weight, g\n', 'I;C;N,5', ''],
  ['sample,condition,tags\n', 'I,C,a;b', ''],
  ['sample\tcondition\tnote\n', 'I\tC\ta, b; c', ''],
  ['sample|condition\n', 'I|C', ''],
  ['sample,\tcondition\n', 'I,\tC', ''],
  ['sample, condition\n', 'I, C', ''],
  ['sample   condition\n', 'I   C', ''],
  ['sample condition weight\n', 'I C N,5', ''],
  ['"sample" "condition"\n', '"N" "I" "C"', ''],
  ['sep=;\nsample;condition\n', 'I;C', ''],
  ['\n\nsample,condition,,\n', 'I,C,,', ',,,\n'],
  ['sample,condition\n', 'I,C,', ''],
  [',sample,condition\n', ',I,C', ''],
  ['Spring run\nsample,condition\n', 'I,C', ''],
  ['Spring run\nsample\tcondition\n', 'I\tC', ''],
  ['Samples of the spring run\n\nsample condition\n', 'I C', ''],
  ['Spring run, second try\n\nsample;condition\n', 'I;C', ''],
  ['Spring run,\n,\nsample,condition\n', 'I,C', ''],
  ['Project,Spring\nDate,2024-05-01\nsample,condition\n', 'I,C', ''],
  ['Sample list,,\nBy,the lab,\nsample,condition,day\n', 'I,C,N', ''],
  ['Design,,Measures,\nsample,condition,age,weight\n', 'I,C,N,N', ''],
  ['# exported today, by hand\n# version 2\nsample,condition\n', 'I,C', ''],
  ['# sample,condition\n', 'I,C', ''],
  ['#sample\tcondition\n#q2:types\tcategorical\n', 'I\tC', ''],
  ['sample,condition\n', 'I,C', '\nS12 was lost\nso was S13\n'],
  ['sample\tcondition\tnote\n', 'I\tC', ''],
  ['sample,condition,note\n', 'I,C,"one\ntwo, three"', ''],
  [`[Header]\n${'Key,Value\n'.repeat(9)}[Reads]\n151\n[Data],\nsample,condition\n`, 'I,C', '[Cloud]\na,b,c\n'],
])('finds the table in %j, %j', async (top, pattern, bottom) => {
  expect(await read(top + body(pattern) + bottom)).toMatchObject({ sample, condition });
});

test('every cell stays text, and columns get distinct names', async () => {
  expect(await read(',dose,dose,__proto__\n007,1.50,NA,a\n008,,1e3,b')).toEqual(
    Object.fromEntries([
      ['V1', ['007', '008']],
      ['dose', ['1.50', '']],
      ['dose.1', ['NA', '1e3']],
      ['__proto__', ['a', 'b']],
    ]),
  );
});

test.each([
  [
    'cell type\nT cell\nB cell\nT cell\nB cell\nT cell',
    { 'cell type': ['T cell', 'B cell', 'T cell', 'B cell', 'T cell'] },
  ],
  ['day\nday 1\nday 1\nday 2\nday 3', { day: ['day 1', 'day 1', 'day 2', 'day 3'] }],
  ['name\nAda L\nAlan T\nEmmy N', { name: ['Ada L', 'Alan T', 'Emmy N'] }],
  ['dose\n0,5\n1,5\n2,5', { dose: ['0,5', '1,5', '2,5'] }],
  ['id,group\n1,0\n2,1\n3,0', { id: ['1', '2', '3'], group: ['0', '1', '0'] }],
  ['who,kind\nBlank,QC\nAda,a\nAlan,a', { who: ['Blank', 'Ada', 'Alan'], kind: ['QC', 'a', 'a'] }],
  [
    'who,kind,\nAda,a,late\nAlan,b,\nEmmy,a,',
    { who: ['Ada', 'Alan', 'Emmy'], kind: ['a', 'b', 'a'], V3: ['late', '', ''] },
  ],
  ['who,kind\nAda,\nAlan,b\nEmmy,b', { who: ['Ada', 'Alan', 'Emmy'], kind: ['', 'b', 'b'] }],
  ['who,2020\nAda,1\nAlan,2', { who: ['Ada', 'Alan'], 2020: ['1', '2'] }],
  ['kind\nS1\ta\nS2\ta', { V1: ['S1', 'S2'], kind: ['a', 'a'] }],
  ['"kind"\n"S1" "a b"\n"S2" "a b"', { V1: ['S1', 'S2'], kind: ['a b', 'a b'] }],
  [
    'kind\tday\nBlank\tQC\tnone\nS1\ta\t1\nS2\ta\t2',
    { V1: ['Blank', 'S1', 'S2'], kind: ['QC', 'a', 'a'], day: ['none', '1', '2'] },
  ],
  ['a,b\nx,y', { a: ['x'], b: ['y'] }],
])('reads %j', async (text, sheet) => expect(await read(text)).toEqual(sheet));

test('takes a path, gzip, UTF-16, a code page, a delimiter and lines to skip', async () => {
  const text = `sample,condition\n${body('I,C')}`;
  for (const source of [scratchFile(gzipSync(text)), Buffer.from(`\ufeff${text}`, 'utf16le'), new Blob([text])]) {
    expect(await readSheet(source)).toEqual({ sample, condition });
  }
  const cyrillic = Buffer.from('site\n\xe0\xe1\n\xe2\n', 'latin1');
  expect(await readSheet(cyrillic, { encoding: 'windows-1251' })).toEqual({ site: ['аб', 'в'] });
  expect(await read('x:y\na:b\nu:v\nw:z', { delimiter: ':', skipLines: [1, 3] })).toEqual({ a: ['w'], b: ['z'] });
});

test('reads a workbook as its text', async () => {
  const sheet = await readSheet(readFileSync(`${__dirname}/../fixtures/sheets/sheet.xlsx`));
  expect([Object.keys(sheet), sheet.sample.length, sheet.sample[0], sheet.condition[2]]).toEqual([
    ['sample', 'condition'],
    18,
    'S10',
    'treated',
  ]);
  await expect(readSheet(pathOf('book.xlsx'))).rejects.toThrow('Pass one of these as key');
  expect(await readSheet(pathOf('book.xlsx'), { key: 'hidden' })).toEqual({ 1: ['2'] });
});

test.each([
  ['', {}, 'It needs a header'],
  ['sample,condition', {}, 'It needs a header'],
  ['sample,condition\nS1,a\nS2\nS3,b', {}, 'Line 3 has 1 cell, and the header has 2'],
  ['sample,condition\nS1,a\nS2,T, naive\nS3,b', {}, 'Line 3 has 3 cells'],
  ['sample,condition\nS1,"a\nS2,b', {}, 'Line 2 opens a quote'],
  ['[{"sample":"S1"}]', {}, 'This is JSON'],
  ['a\nb', { key: 'x' }, 'key does not apply to delimited text'],
  ['a\nb', { sheet_name: 'x' }, 'Use "key"'],
])('refuses %j with %j', (text, options, message) => expect(read(text, options)).rejects.toThrow(message));

test.each(['matrix.npy', 'csr.npz'])('refuses %s', (name) =>
  expect(readSheet(pathOf(name))).rejects.toThrow('this is neither'),
);
