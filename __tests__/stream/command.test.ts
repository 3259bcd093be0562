import { readdirSync, rmSync } from 'node:fs';
import { STREAMED_BYTES } from '../../src/cli/input/streaming.js';
import * as io from '../../src/io/text/read-table.js';
import { expectNumbers, succeeds, table, write } from '../cli/command.js';
import { formatTable, toRows } from '../../src/io/index.js';
import { namesFor } from '../support/data.js';
import { counts, withSmallSizes } from './chunks.js';

withSmallSizes();
afterEach(() => jest.restoreAllMocks());

const rows = counts(240, 16, 3);
const columns = namesFor(rows);

/** Runs the command in memory and from disk, expects the same, and returns how often a file was read through. */
async function expectSame(args) {
  const inMemory = await succeeds(args);
  const names = readdirSync('output');
  const tables = names.filter((name) => name.endsWith('.csv')).map((name) => [name, toRows(table(name))]);
  rmSync('output', { recursive: true });
  jest.replaceProperty(STREAMED_BYTES, 'text', 0);
  const readings = jest.spyOn(io, 'readTableChunks');
  expect((await succeeds(args)).out).toBe(inMemory.out);
  expect(readdirSync('output')).toEqual(names);
  for (const [name, numbers] of tables) expectNumbers(name, numbers);
  return readings.mock.calls.length;
}

test('all estimators and figures share four passes, after the one that opens a text file', async () => {
  write('all.csv', formatTable(rows, { columns, annotations: { set: rows.map((_, i) => 'aabx'[i % 4]) } }));
  const args = 'all.csv --split set --target a --background b --counts --top-variance 6 --folds 0';
  expect(await expectSame(args)).toBe(5);
});

test('several files with gaps, numeric groups and another order of columns give the same from disk', async () => {
  const target = rows.slice(0, 100).map((row, i) => [...row.with(2, i % 9 ? row[2] : NaN), i % 3]);
  write('a.csv', formatTable(target, { columns: [...columns, 'group'] }));
  write('b.csv', formatTable(rows.slice(100, 170), { columns }));
  write(
    'c.csv',
    formatTable(
      rows.slice(170).map((row) => row.toReversed()),
      { columns: columns.toReversed() },
    ),
  );
  expect(await expectSame('a.csv b.csv c.csv --estimator cpca,uca --labels group --folds 2')).toBeGreaterThan(3);
});
