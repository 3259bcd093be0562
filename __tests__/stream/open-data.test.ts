import { appendFileSync, readdirSync, truncateSync, writeFileSync } from 'node:fs';
import { host } from '../../src/host/current.js';
import { CPCA } from '../../src/index.js';
import { filterRows, formatTable, joinSheet, openData, readData, selectColumns, toRows } from '../../src/io/index.js';
import { bytesOf, expectRefused, M, pathOf } from '../formats/samples.js';
import { scratchFile } from '../io/scratch.js';
import { namesFor, TALL } from '../support/data.js';
import { expectClose } from '../support/library.js';
import { withSmallSizes } from './chunks.js';

withSmallSizes();

async function gather(data) {
  const chunks = [];
  for await (const chunk of data.chunks()) chunks.push(chunk);
  return chunks;
}
const cellsOf = async (data) => (await gather(data)).flatMap((chunk) => toRows(chunk));
const labelsOf = ({ shape, columns, rowNames, annotations }) => ({ shape, columns, rowNames, annotations });

/** Each matrix of a file, by the keys that the refusal of a wrong one lists. */
async function keysOf(path) {
  const message = await readData(path, { key: '?' }).catch((error) => error.message);
  return [undefined, ...[...String(message).matchAll(/"([^"?]+)"/g)].map(([, key]) => key)];
}

const FILES = readdirSync(pathOf('')).filter(
  (name) => /\.(h5ad|h5|npy)$|^csc/.test(name) && !/^(long|claims)/.test(name),
);

test.each(FILES)('%s opens as it is read, with every key and transposed', async (name) => {
  for (const key of await keysOf(pathOf(name))) {
    for (const transpose of [false, true]) {
      const opening = () => openData(pathOf(name), { key, transpose, chunkRows: 3 });
      const table = await readData(pathOf(name), { key, transpose }).catch((error) => error);
      if (table instanceof Error) await expectRefused(opening().then(gather), table.message);
      else {
        const data = await opening();
        expect(labelsOf(data)).toEqual(labelsOf(table));
        expect(await cellsOf(data)).toEqual(toRows(table));
      }
    }
  }
});

const csv = () => {
  const rows = [...TALL.target, ...TALL.background];
  const set = rows.map((_, i) => (i < TALL.target.length ? 'a' : 'b'));
  return scratchFile(formatTable(rows, { columns: namesFor(rows), annotations: { set } }));
};
const setsOf = (data) => ['a', 'b'].map((name) => filterRows(data, (row) => row.set === name));

test('a text table is fitted from disk, after cuts that keep it there', async () => {
  const cut = (data) => setsOf(selectColumns(data, [5, 0, 1, 2]));
  const [onDisk, inMemory] = [cut(await openData(csv(), { chunkRows: 7 })), cut(await readData(csv()))];
  expect(onDisk[1]).not.toHaveProperty('data');
  expect(labelsOf(onDisk[1])).toEqual(labelsOf(inMemory[1]));
  const model = await new CPCA({ alphaValue: 2 }).fitAsync(...onDisk, { workers: 0 });
  expectClose(await model.transformAsync(onDisk[0]), model.clone().fitTransform(...inMemory));
});

test("chunks are the caller's to keep, with their rows' labels", async () => {
  const data = await openData(pathOf('gzip.h5ad'), { chunkRows: 3 });
  const joined = joinSheet(data, { id: data.rowNames, dose: data.rowNames.map((_, i) => `d${i}`) });
  const chunks = await gather(joined);
  expect(chunks.flatMap(({ rowNames }) => rowNames)).toEqual(data.rowNames);
  expect(chunks[1].annotations.dose[0]).toBe('d3');
});

test.each([
  ['written again', (path) => writeFileSync(path, bytesOf('matrix.npy'))],
  ['cut short', (path) => truncateSync(path, 140)],
  ['made longer', (path) => appendFileSync(path, '0')],
])('a file that is %s is an error, between passes and within one', async (_, change) => {
  const path = scratchFile(bytesOf('matrix.npy'));
  const data = await openData(path, { chunkRows: 1 });
  expect(await cellsOf(data)).toEqual(M);
  const reading = data.chunks();
  await reading.next();
  // File times are as coarse as the system's tick.
  await new Promise((resolve) => setTimeout(resolve, 20));
  change(path);
  await expectRefused(reading.next(), /has changed since it was opened/);
  await expectRefused(gather(data), /has changed since it was opened/);
});

test('close ends a reading, and those of the tables cut from it', async () => {
  const data = await openData(csv(), { chunkRows: 5 });
  const [[part], reading] = [setsOf(data), data.chunks()];
  await reading.next();
  data.close();
  await expectRefused(reading.next(), /has been closed/);
  await expectRefused(gather(part), /has been closed/);
});

test('a matrix by columns that does not fit is refused with the way to convert it', async () => {
  const header = "{'descr': '|u1', 'fortran_order': True, 'shape': (2000, 1000), }\n";
  const start = Buffer.from(`\x93NUMPY\x01\0${String.fromCharCode(header.length)}\0${header}`, 'latin1');
  const path = scratchFile(Buffer.concat([start, Buffer.alloc(2e6)]));
  const memory = jest.spyOn(host, 'memoryBytes').mockReturnValue(2e7);
  await expectRefused(openData(path), /stored by columns.*np.ascontiguousarray/);
  expect((await openData(path, { transpose: true })).shape).toEqual([1000, 2000]);
  memory.mockRestore();
});
