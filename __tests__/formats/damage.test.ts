import fc from 'fast-check';
import { ValidationError } from '../../src/index.js';
import { readData } from '../../src/io/index.js';
import { bytesOf, expectRefused, M, read, rowsOf } from './samples.js';

const SETTINGS = { seed: 12, numRuns: 120 };

// The HDF5 library keeps the console's functions as they are when it loads.
const printers = (['log', 'warn', 'error'] as const).map((method) => jest.spyOn(console, method).mockImplementation());
afterEach(() => expect(printers.flatMap(({ mock }) => mock.calls)).toEqual([]));

/** Files whose checksums cover every value. */
const CHECKED = [
  ...['csr', 'csc', 'coo', 'dia', 'bsr', 'named'].map((name) => [`${name}.npz`, undefined]),
  ['zip64.npz', 'b'],
  ['one.mat', 'X'],
  ['v7.mat', 'sparse'],
  ['book.xlsx', 'R&D'],
];
const UNCHECKED = [
  ['matrix.npy', undefined],
  ['v6.mat', 'study.inner.X'],
  ['v6.mat', 'sparse'],
  ['v73.mat', 'sparse'],
  ['v06.h5ad', undefined],
  ['lzf.h5ad', undefined],
  ['ranger2.h5', 'hg19'],
];

/** The rows, or undefined after a proper refusal. */
async function attempt(bytes, key) {
  try {
    return rowsOf(await readData(bytes, { key }));
  } catch (thrown) {
    if (!(thrown instanceof ValidationError)) throw thrown;
    return undefined;
  }
}

describe.each([...CHECKED.map((file) => [...file, true]), ...UNCHECKED.map((file) => [...file, false])])(
  '%s (%s)',
  (name, key, hasChecksums) => {
    const whole = bytesOf(name);

    test('cut anywhere, it is refused, unless the matrix came before the cut', () =>
      fc.assert(
        fc.asyncProperty(fc.noBias(fc.integer({ min: 8, max: whole.length - 1 })), async (length) => {
          expect(name.endsWith('.mat') ? [undefined, M] : [undefined]).toContainEqual(
            await attempt(whole.subarray(0, length), key),
          );
        }),
        SETTINGS,
      ));

    test('with altered bytes, it is refused or well formed; with checksums, never wrong', async () => {
      // Most of an HDF5 file is padding.
      const places = [...whole.keys()].filter((at) => whole.subarray(Math.max(0, at - 3), at + 1).some(Boolean));
      const change = fc.tuple(fc.noBias(fc.nat(places.length - 1)), fc.nat(255));
      await fc.assert(
        fc.asyncProperty(fc.array(change, { minLength: 1, maxLength: 3 }), async (changes) => {
          const bytes = new Uint8Array(whole);
          for (const [place, byte] of changes) bytes[places[place]] = byte;
          const rows = await attempt(bytes, key);
          if (hasChecksums) expect([undefined, M]).toContainEqual(rows);
        }),
        SETTINGS,
      );
      expect(await attempt(whole, key)).toEqual(M);
    });
  },
);

test.each(['matrix.npy', 'csr.npz', 'one.mat', 'v73.mat', 'cells.h5ad', 'book.xlsx'])(
  'the start of %s is called truncated',
  (name) => expectRefused(readData(bytesOf(name).subarray(0, 0.7 * bytesOf(name).length)), /truncated/),
);

test('a changed value in an archive fails its checksum', async () => {
  const bytes = bytesOf('named.npz');
  bytes[bytes.indexOf('\n') + 8] ^= 1;
  await expectRefused(readData(bytes), /checksum of "X.npy"/);
});

test('an HDF5 heap that would hold the library for ever is refused', async () => {
  const bytes = bytesOf('gzip.h5ad');
  const heap = bytes.indexOf('GCOL');
  await expectRefused(readData(bytes.fill(0, heap + 16, heap + 32)), /heap of text/);
});

describe('a declared size is refused before it is allocated', () => {
  test('in .npy', async () => {
    const text = bytesOf('matrix.npy').toString('latin1');
    const claim = (shape, file = text) =>
      readData(Buffer.from(file.replace(`(4, 3), }${' '.repeat(shape.length - 6)}`, `${shape}, }`), 'latin1'));
    await expectRefused(claim('(400000, 300000)'), /truncated/);
    await expectRefused(claim('(0, 3000000000)', text.slice(0, text.indexOf('\n') + 1)), /too large/);
    await expectRefused(claim('(2, 3)'), /Bytes follow/);
  });

  test.each([
    ['csc.npz', 'indices.npy'],
    ['book.xlsx', 'xl/workbook.xml'],
  ])('in the directory of %s', async (name, part) => {
    const bytes = bytesOf(name);
    bytes.writeUInt32LE(4e9, bytes.lastIndexOf('PK\x01\x02', bytes.lastIndexOf(part)) + 24);
    await expectRefused(readData(bytes), /claims/);
  });

  test('in HDF5', () => expectRefused(read('claims.h5ad'), /1000000 × 1000000 values, which is too large/));
  test('in a sheet', () => expectRefused(read('corner.xlsx'), /1,048,576 × 16,384 cells, is too large/));
});
