import { pathToFileURL } from 'node:url';
import { gzipSync } from 'node:zlib';
import fc from 'fast-check';
import { host } from '../../src/host/node.js';
import { parseTable, readTable, readTableChunks, type Table } from '../../src/io/index.js';
import { scratchFile } from './scratch.js';
import { manyLines, plain, refusal } from './tables.js';

const TEXT = `id,a,b\r\n${manyLines((i) => `é${i}€,${i},${i / 8}\r`, 2500)}`;
const EXPECTED = plain(parseTable(TEXT));

afterEach(() => jest.restoreAllMocks());

/** Makes any path give these pieces. */
function serve(pieces: Iterable<Uint8Array>): void {
  jest.spyOn(host, 'readFile').mockImplementation(async function* () {
    yield* pieces;
  });
}

test('reads a path, a URL and gzip', async () => {
  expect(EXPECTED.rows[2499]).toEqual([2499, 312.375]);
  for (const path of [scratchFile(TEXT), pathToFileURL(scratchFile(TEXT)), scratchFile(gzipSync(TEXT))]) {
    expect(plain(await readTable(path))).toEqual(EXPECTED);
  }
});

test('chunks have the size asked for, and add up to the table', async () => {
  const chunks: Table[] = [];
  for await (const chunk of readTableChunks(scratchFile(TEXT), { chunkRows: 600 })) chunks.push(chunk);
  expect(chunks.map(({ shape }) => shape[0])).toEqual([600, 600, 600, 600, 100]);
  expect(chunks.map(({ columns }) => columns)).toEqual(Array(5).fill(['a', 'b']));
  expect(chunks.flatMap((chunk) => plain(chunk).rows)).toEqual(EXPECTED.rows);
  expect(chunks.flatMap(({ rowNames }) => rowNames)).toEqual(EXPECTED.rowNames);
});

test.each([
  ['plain text', Buffer.from],
  ['gzip', gzipSync],
])(
  '%s is read no further than the chunks taken, and is closed on leaving',
  async (_, encode: (text: string) => Uint8Array) => {
    const piece = encode(manyLines(() => '1,2', 1000));
    let served = 0;
    let isClosed = false;
    serve({
      *[Symbol.iterator]() {
        try {
          while (++served < 1000) yield piece;
        } finally {
          isClosed = true;
        }
      },
    });
    for await (const chunk of readTableChunks('long', { chunkRows: 2000 })) if (chunk) break;
    expect({ served, isClosed }).toEqual({ served: 2, isClosed: true });
  },
);

test('the table does not depend on where the bytes are cut', async () => {
  const members = [gzipSync(TEXT.slice(0, 999)), gzipSync(TEXT.slice(999)), gzipSync(''), Buffer.alloc(9)];
  const files = [Buffer.from(TEXT), Buffer.from(`\uFEFF${TEXT}`, 'utf16le'), Buffer.concat(members)];
  const sizes = fc.oneof(
    fc.integer({ min: 1, max: 7 }),
    fc.constant(members[0].length),
    fc.integer({ min: 8, max: 5000 }),
  );
  await fc.assert(
    fc.asyncProperty(fc.constantFrom(...files), sizes, async (bytes, size) => {
      serve(Array.from({ length: Math.ceil(bytes.length / size) }, (_, i) => bytes.subarray(i * size, (i + 1) * size)));
      expect(plain(await readTable('cut'))).toEqual(EXPECTED);
    }),
    { seed: 1, numRuns: 25, examples: files.map((bytes): [typeof bytes, number] => [bytes, members[0].length]) },
  );
});

describe('damaged gzip', () => {
  const bytes = gzipSync(manyLines((i) => `${i},${i * i}`, 40));

  test('is refused wherever it is cut short', () => {
    for (let length = 2; length < bytes.length; length++) {
      expect(() => parseTable(bytes.subarray(0, length))).toThrow(refusal(/gzip data is truncated/));
    }
  });

  test('is refused whichever byte of its data or checksum changes', () => {
    for (let at = 10; at < bytes.length; at++) {
      expect(() => parseTable(bytes.map((byte, i) => (i === at ? byte ^ 1 : byte)))).toThrow(refusal(/gzip/));
    }
  });

  test('is refused where a later member is damaged', () => {
    expect(() => parseTable(Buffer.concat([bytes, Buffer.alloc(4), bytes.subarray(4)]))).toThrow(refusal(/gzip/));
  });
});

test('a fault names the file, and a missing file keeps its code', async () => {
  const path = scratchFile('a,b\n1,2\n3,x\n4,5');
  await expect(readTable(path)).rejects.toThrow(`${path}: Line 3, column 2`);
  await expect(readTable(`${path}.absent`)).rejects.toMatchObject({ code: 'ENOENT' });
});

test('arguments are checked before anything is read', async () => {
  await expect(readTable(3 as never)).rejects.toThrow(refusal(/path must be/));
  expect(() => readTableChunks('x', { transpose: true } as never)).toThrow(refusal(/use readTable/));
  expect(() => readTableChunks('x', { chunkRows: 0 })).toThrow(refusal(/chunkRows must be/));
});

test.each([
  ['memoryBytes', '1,2,3,4'],
  ['freeHeapBytes', 'x,y,z,4'],
] as const)('a table beyond %s is refused with a way out', (limit, line) => {
  jest.spyOn(host, limit).mockReturnValue(2 ** 24);
  expect(() => parseTable(`a,b,c,d\n${`${line}\n`.repeat(400_000)}`)).toThrow(refusal(/readTableChunks/));
});
