import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import { parseTable, readData } from '../../src/io/index.js';
import { warnings } from '../support/library.js';
import { bytesOf, CELLS, expectRefused, M, mapCells, pathOf, read, rowsOf, transposed } from './samples.js';

const root = mkdtempSync(join(tmpdir(), 'formats-'));
afterAll(() => rmSync(root, { recursive: true }));

function folderOf(contents) {
  const folder = mkdtempSync(join(root, 'folder-'));
  for (const [name, text] of Object.entries<string>(contents)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), name.endsWith('.gz') ? gzipSync(text) : text);
  }
  return folder;
}

const MASK = mapCells(M, Math.sign);
const NEGATED = mapCells(M, (x) => 0 - x);
const MARKET =
  '%%MatrixMarket matrix coordinate integer general\n3 4 7\n3 1 2\n1 1 1\n3 2 3\n1 3 4\n2 3 5\n2 4 6\n3 4 7\n';

describe.each([
  ['matrix.npy', undefined, undefined],
  ['named.npz', undefined, undefined],
  ['zip64.npz', 'b', undefined],
  ...['csr', 'csc', 'coo', 'dia', 'bsr', 'unsorted'].map((layout) => [`${layout}.npz`, undefined, 'csr']),
  ['one.mat', undefined, undefined],
  ...['v6.mat', 'v7.mat', 'v73.mat'].flatMap((name) => [
    ...['dense', 'single', 'whole', 'study.inner.X', 'study.inner'].map((key) => [name, key, undefined]),
    [name, 'sparse', 'csr'],
  ]),
  ...['cells', 'gzip', 'lzf', 'v06'].map((name) => [`${name}.h5ad`, undefined, 'csr']),
  ['cells.h5ad', 'csc', 'csr'],
  ...['dense', 'half', 'layers/dense'].map((key) => ['cells.h5ad', key, undefined]),
  ['v07.h5ad', undefined, undefined],
  ['ranger2.h5', 'hg19', 'csr'],
  ['book.xlsx', 'R&D', undefined],
])('%s with the key %s', (name, key, format) => {
  test('gives its matrix, sparse only if it was, by path and from bytes that stay untouched', async () => {
    const table = await read(name, { key });
    expect([rowsOf(table), table.format]).toEqual([M, format]);
    const shifted = new Uint8Array([0, ...bytesOf(name)]).subarray(1);
    expect(await readData(shifted, { key })).toEqual(table);
    expect(bytesOf(name).equals(shifted)).toBe(true);
  });

  test('transposes', async () => {
    const [table, turned] = await Promise.all([read(name, { key }), read(name, { key, transpose: true })]);
    expect([rowsOf(turned), turned.columns, turned.annotations]).toEqual([transposed(M), table.rowNames, {}]);
  });
});

describe('sources and options', () => {
  test.each(['matrix.npy', 'gzip.h5ad'])('%s comes as a URL, a Blob, an ArrayBuffer or gzipped', async (name) => {
    const bytes = new Uint8Array(bytesOf(name));
    for (const source of [pathToFileURL(pathOf(name)), new Blob([bytes]), bytes.buffer, gzipSync(bytes)]) {
      expect(rowsOf(await readData(source))).toEqual(M);
    }
  });

  test('text and Matrix Market are known by content, and take their options', async () => {
    const csv = 'a,b,c\n1,2,3\n4,5,6\n';
    const folder = folderOf({ 'table.npy': csv, 'counts.gz': MARKET, names: 'A\nB\nC\n' });
    for (const source of [join(folder, 'table.npy'), gzipSync(csv)]) {
      expect((await readData(source, { drop: ['b'] })).columns).toEqual(['a', 'c']);
    }
    for (const source of [join(folder, 'counts.gz'), Buffer.from(MARKET)]) {
      const table = await readData(source, { transpose: true, features: join(folder, 'names') });
      expect([rowsOf(table), table.columns, table.rowNames, table.annotations]).toEqual([M, ['A', 'B', 'C'], null, {}]);
    }
  });

  test('an error names the file once', async () => {
    const path = join(folderOf({ ragged: 'a,b\n1,2\n3,4\n5\n' }), 'ragged');
    const { message } = await readData(path).catch((error) => error);
    expect(message.split(path)).toEqual(['', expect.stringContaining('Line 4')]);
    await expectRefused(read('v4.mat'), `${pathOf('v4.mat')}: `);
    await expect(read('absent')).rejects.toMatchObject({ code: 'ENOENT' });
  });

  test.each([
    ['matrix.npy', { key: 'a' }, /key does not apply to a .npy/],
    ['cells.h5ad', { drop: ['A'] }, /drop does not apply/],
    ['book.xlsx', { delimiter: ',' }, /delimiter does not apply/],
    ['book.xlsx', { sheet_name: 'a' }, /Use "key"/],
    ['book.xlsx', { key: 1 }, /key must be a string/],
    ['book.xlsx', 'R&D', /options as an object/],
    ['other.h5', {}, /not supported.*"readings"/],
    ['v4.mat', {}, /level 4/],
  ])('%s with %j is refused', (name, options, message) => expectRefused(read(name, options), message));

  test.each([
    ['# Created by Octave 8.4.0\n# name: a\n# type: matrix\n# rows: 2\n# columns: 2\n 1 2\n 3 4\n', /Octave.*save -v7/],
    ['# name: a\r\n# type: matrix\r\n# rows: 1\r\n# columns: 2\r\n 1 2\r\n', /Octave.*save -v7/],
    ['\xef\xbb\xbf# Created by Octave 8.4.0\n 1 2\n 3 4\n', /Octave.*save -v7/],
    ['Octave-1-L\0\x01\0\0\0a', /Octave.*save -v7/],
    ['X\n\0\0\0\x03\0\x04\x02\x02', /\.rds.*write\.csv/],
    ['RDX2\nX\n\0\0\0\x02', /\.rda.*write\.csv/],
    ['A\n3\n262658\n197888\n5\nUTF-8\n', /\.rds.*write\.csv/],
    ['\xfd7zXZ\0', /xz.*\.rda.*write\.csv/],
  ])('%j is refused with the way to export it, by every reader and inside gzip', async (text, message) => {
    const bytes = Buffer.from(text, 'latin1');
    for (const source of [bytes, gzipSync(bytes)]) {
      await expectRefused(readData(source), message);
      expect(() => parseTable(source)).toThrow(message);
    }
  });

  test.each(['A\n3\n262658\n', '# name: run 1\nA\n3\n262658\n'])('%j is a table', async (text) => {
    expect(rowsOf(await readData(Buffer.from(text)))).toEqual([[3], [262658]]);
  });

  test('what is no source, and a pickle, are refused', async () => {
    await expectRefused(readData([[1]] as never), /takes a path/);
    await expectRefused(readData(Uint8Array.of(0x80, 4, 0x95, 0, 0)), /pickle/);
  });
});

describe('NumPy', () => {
  const codes = 'i1 i2 i4 i8 u1 u2 u4 u8 f2 f4 f8 f16'.split(' ');
  test.each(codes.flatMap((code) => [`<${code}`, `>${code}`]))('the type %s', async (key) => {
    const rows = rowsOf(await read('types.npz', { key }));
    expect(mapCells(rows, (x) => x + 0)).toEqual(key[1] === 'u' ? M : NEGATED);
  });

  test("long doubles are x86's whatever pads them, and quadruples are refused", async () => {
    const npy = (cells: string[]) => {
      const header = `{'descr': '<f16', 'fortran_order': False, 'shape': (${cells.length},), }\n`;
      const start = Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, 'latin1');
      return Buffer.concat([start, Buffer.from(cells.join(''), 'hex')]);
    };
    const padded = ['000000', '80ff3f', '800040', 'c00040', '800140'].map(
      (top) => `${'00'.repeat(7)}${top}00000000f03f`,
    );
    expect(Array.from((await readData(npy(padded))).data)).toEqual([0, 1, 2, 3, 4]);
    const quadruples = ['000000', '00ff3f', '000040', '800040', '000140'].map((top) => `${'00'.repeat(13)}${top}`);
    await expectRefused(readData(npy(quadruples)), /not x86's/);
  });

  test.each([
    ['bool', MASK],
    ['vector', [[1], [0], [4], [0]]],
    ['halves', [[2 ** -24, 65504, Infinity, NaN]]],
    ['wide', [[-(2 ** 53), 2 ** 40 + 1]]],
  ])('%s', async (key, rows) => expect(rowsOf(await read('types.npz', { key }))).toEqual(rows));

  test.each([
    ['scalar', /0 dimensions/],
    ['cube', /3 dimensions \(2 × 3 × 4\)/],
    ['complex', /complex/],
    ['objects', /pickled/],
    ['records', /records/],
    ['text', /text/],
    ['absent', /no array "absent".*"<i1"/],
    [undefined, /more than one.*"<i1", "<i2"/],
  ])('%s is refused', (key, message) => expectRefused(read('types.npz', { key }), message));
});

describe.each(['v6.mat', 'v7.mat', 'v73.mat'])('%s', (name) => {
  test.each(['mask', 'sparseMask'])('%s', async (key) => expect(rowsOf(await read(name, { key }))).toEqual(MASK));

  test.each([
    ['complex', /is complex/],
    ['empty', /is empty/],
    ['cube', /3 dimensions \(2 × 3 × 4\)/],
    ['text', /text|char/],
    ['cell', /is .*cell.*, not a matrix/],
    ['study', /more than one(?=.*"study.inner.X")(?=.*"study.last")/],
    [undefined, /^(?!.*"text").*more than one.*"dense"/],
  ])('%s is refused', (key, message) => expectRefused(read(name, { key }), message));
});

describe('AnnData', () => {
  const group = ['b', '', 'é', 'b'];

  test('every kind of column in obs becomes text', async () => {
    const { annotations, columns, rowNames } = await read('cells.h5ad');
    expect([columns, rowNames]).toEqual([['A', 'Bé', 'A.1'], CELLS]);
    expect(Object.entries(annotations)).toEqual([
      ['group', group],
      ['dose', ['10', '20', '10', '20']],
      ['count', ['1', '', '3', '4']],
      ['flag', ['True', 'False', '', 'True']],
      ['kept', ['True', 'False', 'True', 'True']],
      ['share', ['0.1', '', '2', '1e-7']],
      ['id', ['4611686018427387905', '-1', '0', '1']],
      ['note', ['w', '', '', 'z']],
    ]);
  });

  test.each(['v06', 'v07'])('the labels of the layout %s', async (name) => {
    expect(await read(`${name}.h5ad`)).toMatchObject({
      annotations: { group },
      rowNames: CELLS,
      columns: ['A', 'Bé', 'A.1'],
    });
  });

  test('raw has its own variables, and an embedding has none', async () => {
    const [raw, embedding] = [
      await read('cells.h5ad', { key: 'raw' }),
      await read('cells.h5ad', { key: 'obsm/X_pca' }),
    ];
    expect([rowsOf(raw), raw.columns]).toEqual([M.map((row) => [...row, row[0]]), [...'pqrs']]);
    expect([rowsOf(embedding), embedding.columns]).toEqual([M.map((row) => row.slice(0, 2)), null]);
    await expectRefused(read('cells.h5ad', { key: 'counts' }), /"X", "raw", "csc", "dense", "half", "obsm\/X_pca"/);
  });

  test('LZF reads as gzip does, and another filter is refused', async () => {
    expect(await read('lzf.h5ad')).toEqual(await read('gzip.h5ad'));
    expect(rowsOf(await read('lzf.h5ad', { key: 'obsm/tiled' }))).toEqual(M.map((row) => Array(200).fill(row).flat()));
    await expectRefused(read('lzf.h5ad', { key: 'zstd' }), /compressed with 32015/);
  });
});

describe('10x', () => {
  const barcodes = CELLS.join('\n');
  const features = 'E1\tCD4\tGene Expression\nE2\tCD4\tAntibody Capture\nE3\tB\tGene Expression\n';
  const genes = 'E1\tA\nE2\tB\nE3\tA\n';
  const sample = (prefix) => ({
    [`${prefix}matrix.mtx`]: MARKET,
    [`${prefix}genes.tsv`]: genes,
    [`${prefix}barcodes.tsv`]: barcodes,
  });

  test.each([
    ['file', () => pathOf('ranger3.h5')],
    ['folder', () => folderOf({ 'matrix.mtx.gz': MARKET, 'features.tsv.gz': features, 'barcodes.tsv.gz': barcodes })],
  ])('a %s gives the features of one type', async (_, make) => {
    const path = make();
    const [expressed, captured] = [await readData(path), await readData(path, { featureType: 'Antibody Capture' })];
    expect([rowsOf(expressed), expressed.columns, expressed.rowNames]).toEqual([
      M.map(([a, , c]) => [a, c]),
      ['CD4', 'B'],
      CELLS,
    ]);
    expect([rowsOf(captured), captured.columns]).toEqual([M.map(([, b]) => [b]), ['CD4']]);
    expect((await readData(path, { featureNames: 'id', transpose: true })).rowNames).toEqual(['E1', 'E3']);
    await expectRefused(readData(path, { featureType: 'Peaks' }), /"Gene Expression", "Antibody Capture"/);
  });

  test.each([
    ['groups', () => pathOf('ranger2.h5')],
    ['folders', () => folderOf({ ...sample('hg19/'), ...sample('mm10/') })],
    ['prefixes', () => folderOf({ ...sample('hg19_'), ...sample('mm10_'), '._hg19_matrix.mtx': '' })],
  ])('key chooses among %s', async (_, make) => {
    const path = make();
    const table = await readData(path, { key: 'hg19' });
    expect([rowsOf(table), table.columns]).toEqual([M, ['A', 'B', 'A.1']]);
    await expectRefused(readData(path), /key: "hg19", "mm10"\.$/);
  });

  test('barcodes lose the quotes that R writes', async () => {
    const path = folderOf({ ...sample(''), 'barcodes.tsv': barcodes.replace(/.+/g, '"$&"') });
    expect((await readData(path)).rowNames).toEqual(CELLS);
  });

  test.each([
    ['peaks.bed', 'chr1\t0\t9\nchr1\t20\t29\nchrX\t5\t8\n', ['chr1:0-9', 'chr1:20-29', 'chrX:5-8'], 'Peaks'],
    [
      'motifs.tsv',
      'Arnt_MA0004.1\tArnt\nAhr_MA0006.1\tAhr\nDdit3_MA0019.1\tDdit3\n',
      ['Arnt', 'Ahr', 'Ddit3'],
      'Motifs',
    ],
  ])("Cell Ranger ATAC's %s names the features", async (name, text, columns, featureType) => {
    const path = folderOf({ 'matrix.mtx': MARKET, 'barcodes.tsv': barcodes, [name]: text });
    const table = await readData(path);
    expect([rowsOf(table), table.columns, table.rowNames]).toEqual([M, columns, CELLS]);
    expect(await readData(path, { featureType })).toEqual(table);
  });

  test.each([
    ['count_matrix.mtx', 'all_genes.csv', 'cell_metadata.csv'],
    ['DGE_filtered/DGE.mtx', 'DGE_filtered/genes.csv', 'DGE_filtered/cell_metadata.csv'],
    ['GSM1_count_matrix.mtx.gz', 'GSM1_all_genes.csv.gz', 'GSM1_cell_metadata.csv.gz'],
  ])("Parse's %s has cells in its rows, and their metadata", async (matrix, features, cells) => {
    const table = await readData(
      folderOf({
        [matrix]: MARKET.replace(/^(\d) (\d)/gm, '$2 $1'),
        [features]: 'gene_id,gene_name,genome\nE1,A,hg38\nE2,B,hg38\nE3,C,hg38\n',
        [cells]: `bc_wells,sample\n${CELLS.map((cell, i) => `${cell},0${i % 2}\n`).join('')}`,
      }),
    );
    expect([rowsOf(table), table.columns, table.rowNames]).toEqual([M, [...'ABC'], CELLS]);
    expect(table.annotations).toEqual({ sample: ['00', '01', '00', '01'] });
  });

  test("a prefix that makes Parse's name is still a prefix", async () => {
    expect(rowsOf(await readData(folderOf(sample('count_'))))).toEqual(M);
  });

  test('encoding reaches the list of features', async () => {
    const path = folderOf({ ...sample(''), 'genes.tsv': Buffer.from('E1\t\xe0\nE2\tB\nE3\tC\n', 'latin1') });
    const options = { encoding: 'windows-1251' };
    expect((await readData(path, options)).columns).toEqual(['а', 'B', 'C']);
    const alone = await readData(join(path, 'matrix.mtx'), {
      ...options,
      features: join(path, 'genes.tsv'),
      transpose: true,
    });
    expect(alone.columns).toEqual(['а', 'B', 'C']);
  });

  test.each([
    [{ 'notes.txt': '' }, /no matrix.mtx/],
    [{ 'matrix.mtx': MARKET, 'genes.tsv': genes }, /lacks barcodes.tsv/],
    [{ ...sample(''), 'barcodes.tsv': 'c0\n' }, /4 cells.*1 barcode/],
    [{ ...sample(''), 'matrix.mtx': MARKET.slice(0, -6) }, /matrix.mtx: .*truncated/],
  ])('a faulty folder is refused (%#)', (contents, message) => expectRefused(readData(folderOf(contents)), message));
});

describe('Excel', () => {
  test('a title and a margin are passed over, formulas give their stored values, and dates are text', async () => {
    expect(await read('book.xlsx', { key: 'R&D' })).toMatchObject({
      columns: ['a', 'b (mg)', 'c'],
      rowNames: CELLS,
      annotations: {
        day: ['2024-02-28', '2024-02-28 00:10:00', '2024-02-28 00:20:00', '2024-02-28 00:30:00'],
        ok: ['FALSE', 'TRUE', 'TRUE', 'TRUE'],
      },
    });
    expect(warnings).toEqual([]);
  });

  test("skipLines counts the sheet's rows", async () => {
    expect((await read('book.xlsx', { key: 'R&D', skipLines: [5] })).rowNames).toEqual(['c0', 'c2', 'c3']);
  });

  test('blank and hidden sheets are no candidates', async () => {
    await expectRefused(read('book.xlsx'), /key: "R&D", "faults"\.$/);
    expect(rowsOf(await read('book.xlsx', { key: 'hidden' }))).toEqual([[1], [2]]);
  });

  test('a number in text follows the options, and an error is missing, with a warning', async () => {
    const table = await read('book.xlsx', { key: 'faults', decimal: ',' });
    expect(Array.from(table.data)).toEqual([0.3, 2.5, 1e-30, 4, NaN, 5]);
    expect(warnings).toEqual([
      { code: 'unreadable-cell', message: expect.stringMatching(/1 cell with an error.*\(A4\)/) },
    ]);
    await expectRefused(read('book.xlsx', { key: 'faults' }), /sheet "faults": Line 2, column 2.*decimal/);
  });

  test('a formula without a stored value is missing, with a warning', async () => {
    expect(Array.from((await read('uncalculated.xlsx')).data)).toEqual([1, 2, 3, NaN]);
    expect(warnings).toEqual([{ code: 'unreadable-cell', message: expect.stringMatching(/never calculated \(B3\)/) }]);
  });
});
