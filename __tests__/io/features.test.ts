import { readMatrixMarket } from '../../src/io/index.js';
import { scratchFile } from './scratch.js';
import { refusal } from './tables.js';

const matrix = scratchFile('%%MatrixMarket matrix coordinate integer general\n1 3 1\n1 1 8\n');
const read = async (text: string, featureNames?: 'id') =>
  (await readMatrixMarket(matrix, { features: scratchFile(text), featureNames })).columns;

const IDS = ['ENSG00000141510', 'ENSG00000146648', 'ENSG00000136997'];
const SYMBOLS = ['TP53', 'EGFR', 'MYC'];
/** The header, then the pattern for each feature: I is its id, S its symbol and N its number. */
const file = (header: string, pattern: string) =>
  header +
  IDS.map(
    (id, i) => `${pattern.replace(/\b[ISN]\b/g, (key) => ({ I: id, S: SYMBOLS[i], N: `${i + 1}` })[key])}\n`,
  ).join('');

test.each([
  ['', 'I,S'],
  ['', 'I;S;Gene Expression'],
  ['', '"I"\t"S"\t"Gene Expression"'],
  ['', '"I","S","a, b"'],
  ['', 'I S'],
  ['', 'S\tI'],
  ['', 'N,I,S'],
  ['', 'I\tS\tGene Expression\tchr1\t100\t200'],
  ['# made by hand\n#gene_id\tgene_name\n', 'I\tS'],
  ['gene_id,gene_name,genome\r\n', 'I,S,hg38\r'],
  ['Symbol\tBiotype\tEnsembl ID\n', 'S\tcoding\tI'],
  ['id name\n', 'I S'],
  ['"","gene_id","gene_short_name"\n', '"N","I","S"'],
  ['"gene_id" "symbol"\n', '"N" "I" "S"'],
  ['"","V1","V2"\n', '"N","I","S"'],
  ['0,1\n', 'I,S'],
  [',gene_ids,feature_types\n', 'S,I,Gene Expression'],
  [',gene_symbols\n', 'I,S'],
])('ids and symbols: %j above %j', async (header, pattern) => {
  expect(await read(file(header, pattern))).toEqual(SYMBOLS);
  expect(await read(file(header, pattern), 'id')).toEqual(IDS);
});

test.each([
  ['', '"S"'],
  ['gene\n', 'S'],
  ['x\n', 'S'],
  ['"","x"\n', '"N","S"'],
  ['"x"\n', '"N" "S"'],
  [',0\n', 'N,S'],
  ['', 'S\tGene Expression'],
])('one kind of name: %j above %j', async (header, pattern) => {
  expect(await read(file(header, pattern))).toEqual(SYMBOLS);
});

test.each([
  [['1,3-propanediol', 'citrate', 'malate']],
  [['CD4 antibody', 'CD8 antibody', 'IgG 1']],
  [['x', 'y', 'z']],
  [['0', '1', '2']],
])('the list %j stays whole', async (names) => expect(await read(names.join('\n'))).toEqual(names));

test('a feature without a symbol has its id, and a peak its place', async () => {
  expect(await read('E1\tNA\nE2\nE3\tnan')).toEqual(['E1', 'E2', 'nan']);
  expect(await read('chr1\t10\t90\nchr1\t200\t300\nchrX\t5\t8')).toEqual(['chr1:10-90', 'chr1:200-300', 'chrX:5-8']);
});

test.each([
  [file('', 'S,1.5,2'), /Line 1.*no known layout/],
  [file('locus,genome\n', 'S,hg38'), /Line 1.*no known layout/],
  [file('foo,bar\n', 'I,S'), /do not belong together/],
  ['E1\nE2,B\nE3,D', /Line 2 has 2 cells/],
  ['E1,A\nE2,B,C\nE3,D', /Line 2 has 3 cells/],
  ['["A", "B", "C"]', /JSON/],
  ['\n', /empty/],
])('%j is refused', (text, message) => expect(read(text)).rejects.toThrow(refusal(message)));

test('encoding names the code page of the features file', async () => {
  const features = scratchFile(Uint8Array.of(0xe0, 10, 0xe1, 0xe2, 10, 0xe3, 10));
  await expect(readMatrixMarket(matrix, { features })).rejects.toThrow(/name its code page, as in encoding:/);
  expect((await readMatrixMarket(matrix, { features, encoding: 'windows-1251' })).columns).toEqual(['а', 'бв', 'г']);
});

test('peaks are named by their place on chromosomes without "chr" too', async () => {
  expect(await read('1\t10\t20\n1\t30\t40\n1\t50\t60\n')).toEqual(['1:10-20', '1:30-40', '1:50-60']);
});
