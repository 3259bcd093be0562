import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { host } from '../../src/host/node.js';
import { readMatrixMarket, type CsrMatrix, type MatrixMarketOptions } from '../../src/io/index.js';
import { scratchFile } from './scratch.js';
import { refusal } from './tables.js';

const read = (text: string, options?: MatrixMarketOptions) =>
  readMatrixMarket(scratchFile(`%%MatrixMarket matrix ${text}`), options);

/** The matrix as rows, having checked that it is in canonical form. */
function dense({ data, indices, indptr, shape: [rows, cols] }: CsrMatrix): number[][] {
  expect([indptr.length, indptr[0], indptr[rows], indices.length]).toEqual([rows + 1, 0, data.length, data.length]);
  return Array.from({ length: rows }, (_, i) => {
    const row = Array<number>(cols).fill(0);
    for (let k = indptr[i]; k < indptr[i + 1]; k++) {
      if (k > indptr[i]) expect(indices[k]).toBeGreaterThan(indices[k - 1]);
      row[indices[k]] = data[k];
    }
    return row;
  });
}

afterEach(() => jest.restoreAllMocks());

test.each([
  ['coordinate real general\r\n% note\r\n\r\n2 2 2\r\n 2\t1  -1.5e0 \r\n1 2 3', '0 3; -1.5 0'],
  ['Coordinate Integer General\n1 2 2\n1 2 3\n1 2 4\n', '0 7'],
  ['coordinate pattern symmetric\n2 2 2\n1 1\n2 1\n', '1 1; 1 0'],
  ['coordinate real symmetric\n2 2 1\n1 2 5\n', '0 5; 5 0'],
  ['coordinate real skew-symmetric\n2 2 1\n2 1 5\n', '0 -5; 5 0'],
  ['coordinate real general\n2 1 0\n', '0; 0'],
  ['array real general\n2 3\n1\n2\n0\n4\n5\n6\n', '1 0 5; 2 4 6'],
  ['array integer symmetric\n3 3\n1\n2\n3\n4\n5\n6\n', '1 2 3; 2 4 5; 3 5 6'],
  ['array real skew-symmetric\n3 3\n1\n2\n3\n', '0 -1 -2; 1 0 -3; 2 3 0'],
])('reads %j', async (text, rows) => {
  expect(dense(await read(text))).toEqual(rows.split('; ').map((row) => row.split(' ').map(Number)));
});

test('entries in any order, repeated, gzipped or transposed, add up to the matrix', async () => {
  const entry = fc.tuple(fc.nat(4), fc.nat(6), fc.integer({ min: -9, max: 9 }));
  await fc.assert(
    fc.asyncProperty(
      fc.array(entry, { maxLength: 35, size: 'max' }),
      fc.boolean(),
      fc.boolean(),
      async (entries, transpose, gzip) => {
        const expected = Array.from({ length: transpose ? 7 : 5 }, () => Array<number>(transpose ? 5 : 7).fill(0));
        for (const [i, j, value] of entries) expected[transpose ? j : i][transpose ? i : j] += value / 4;
        const lines = entries.map(([i, j, value]) => `${i + 1} ${j + 1} ${value / 4}\n`).join('');
        const text = `%%MatrixMarket matrix coordinate real general\n5 7 ${entries.length}\n${lines}`;
        expect(dense(await readMatrixMarket(scratchFile(gzip ? gzipSync(text) : text), { transpose }))).toEqual(
          expected,
        );
      },
    ),
    { seed: 7 },
  );
});

test('storage grows with the entries', async () => {
  const values = Array.from({ length: 10_000 }, (_, i) => i + 1);
  expect(Array.from((await read(`array real general\n10000 1\n${values.join('\n')}`)).data)).toEqual(values);
});

describe('10x features', () => {
  const matrix = 'coordinate integer general\n3 2 1\n3 1 8\n';
  const features = scratchFile(gzipSync('E1\tA\tGene Expression\nE2\tB\tGene Expression\nE3\tA\tGene Expression\n'));

  test('name the columns, by symbol or by id', async () => {
    expect(await read(matrix, { transpose: true, features })).toMatchObject({
      format: 'csr',
      shape: [2, 3],
      columns: ['A', 'B', 'A.1'],
    });
    expect((await read(matrix, { transpose: true, features, featureNames: 'id' })).columns).toEqual(['E1', 'E2', 'E3']);
  });

  test('must match the matrix', async () => {
    await expect(read(matrix, { features })).rejects.toThrow(refusal(/transpose: true/));
    await expect(read(matrix, { features: scratchFile('A\n') })).rejects.toThrow(refusal(/do not belong together/));
    await expect(read(matrix, { featureNames: 'id' })).rejects.toThrow(refusal(/needs features/));
  });
});

test.each([
  ['coordinate complex general\n1 1 0', /Line 1: the field must be/],
  ['array pattern general\n1 1', /Line 1: the field must be/],
  ['coordinate real general\n% only a comment', /ends at line 2, before/],
  ['coordinate real general\n2 -2 1', /Line 2 should be "rows columns entries"/],
  ['coordinate real general\n2000000000 2000000000 1\n1 1 1', /Line 2 claims.*too large/],
  ['coordinate real general\n1000000 1000000 999999999999', /Line 2 claims.*too large/],
  ['array real general\n1000000 1000000\n1', /Line 2 claims.*too large/],
  ['coordinate real general\n2 2 5', /more than it has cells/],
  ['coordinate real symmetric\n2 3 1', /square/],
  ['coordinate real general\n9999 9999 9000000\n1 1 1\n', /ends at line 3, after 1 of the 9,000,000/],
  ['coordinate real general\n2 2 1\n1 1 1\n2 2 1', /Line 4 goes beyond/],
  ['coordinate real general\n2 2 1\n0 1 1', /Line 3 has the row 0/],
  ['coordinate real general\n2 2 1\n1 3 1', /Line 3 has the column 3/],
  ['coordinate real general\n2 2 1\n1.5 1 1', /Line 3 has the row 1.5/],
  ['coordinate real general\n2 2 1\n1 1', /Line 3 should be "row column value"/],
  ['coordinate real general\n2 2 1\n1 1 nan', /Line 3 should be/],
  ['coordinate real general\n2 2 1\n1 1 1,5', /Line 3 should be/],
  ['coordinate pattern general\n2 2 1\n1 1 1', /Line 3 should be "row column"/],
  ['coordinate integer general\n2 2 1\n1 1 0.5', /Line 3 has the value 0.5/],
  ['coordinate real symmetric\n2 2 2\n2 1 1\n1 2 1', /Line 4 is across the diagonal/],
  ['coordinate real skew-symmetric\n2 2 1\n1 1 1', /Line 3 is on the diagonal/],
])('refuses %j', (text, message) => expect(read(text)).rejects.toThrow(refusal(message)));

test('refuses at the header what memory cannot hold', async () => {
  jest.spyOn(host, 'memoryBytes').mockReturnValue(1e9);
  await expect(read('coordinate real general\n99999 99999 100000000')).rejects.toThrow(refusal(/Line 2.*3.2 GB/));
});

test('refuses other files, and unknown options', async () => {
  await expect(readMatrixMarket(scratchFile('a,b\n1,2'))).rejects.toThrow(refusal(/use readTable/));
  await expect(readMatrixMarket(scratchFile(''))).rejects.toThrow(refusal(/empty/));
  await expect(read('', { transposed: true } as never)).rejects.toThrow(refusal(/Did you mean "transpose"/));
});
