// Matrices inside other structures. make_nested.py writes the files.
import { expectRefused, M, mapCells, read, rowsOf } from './samples.js';

const times = (factor) => mapCells(M, (x) => factor * x);

describe.each(['nested6.mat', 'nested7.mat', 'nested73.mat'])('%s', (name) => {
  test.each([
    ['cells{1}', 1],
    ['cells{4}{1}', 2],
    ['cells{4}{2}.X', 3],
    ['cells{4}{2}(1).X', 3],
    ['cells{4}{2}', 3],
    ['days(3).rates', 3],
    ['days(1,2).rates', 2],
    ['grid{4}', 4],
    ['grid{2, 1}', 2],
    ['grid{1,3}', 5],
    ['study.more{1}', 2],
    [`deep${'{1}'.repeat(20)}`, 1],
  ])('%s is read as in MATLAB', async (key, factor) =>
    expect(rowsOf(await read(name, { key }))).toEqual(times(factor)),
  );

  test('a matrix outside all arrays is chosen before those inside, and a vector is not', async () => {
    expect(rowsOf(await read(name, { key: 'study' }))).toEqual(M);
    await expectRefused(read(name, { key: 'recording' }), /key: (?=.*"recording.trials\{2\}")(?=.*"recording.time")/);
  });

  test('every key that an error lists can be read', async () => {
    const { message } = await read(name, { key: 'absent' }).catch((error) => error);
    const keys = JSON.parse(`[${/as key: (.*)\.$/.exec(message)[1]}]`);
    expect(keys).toHaveLength(22);
    for (const key of keys) expect((await read(name, { key, sampleAxes: [0] })).data.length).toBeGreaterThan(0);
  });

  test.each([
    [
      'cells',
      /is a cell array, not a matrix.*key: "cells\{1\}", "cells\{4\}\{1\}", "cells\{4\}\{2\}.X", "cells\{5\}"\.$/,
    ],
    ['days', /is a struct array.*"days\(3\).rates", "days\(1\).dose"/],
    ['days.rates', /no variable "days.rates".*key: "days\(1\).rates"/],
    ['days(2)', /more than one.*key: "days\(2\).rates", "days\(2\).dose"\.$/],
    ['cells{0}', /no variable "cells\{0\}".*"cells\{1\}"/],
    ['cells{6}', /no variable/],
    ['cells(1)', /no variable/],
    ['grid{3,1}', /no variable/],
    ['cells{1}{1}', /no variable.*key: "cells\{1\}"\.$/],
    ['cells{2}', /"cells\{2\}" is (text|.*char)/],
    ['cells{3}', /is empty/],
  ])('%s is refused', (key, message) => expectRefused(read(name, { key }), message));
});

test('a cell array that holds itself is searched only so far', async () => {
  await expectRefused(read('cycle.mat'), /more than one.*"cells\{2\}\{1\}"/);
  expect(rowsOf(await read('cycle.mat', { key: `cells${'{2}'.repeat(300)}{1}` }))).toEqual(M);
});

describe.each([
  ['axes.npz', 'byRows'],
  ['axes.npz', 'byColumns'],
  ['nested7.mat', 'cells{5}'],
  ['nested73.mat', 'cells{5}'],
])('sampleAxes of %s, %s', (name, key) => {
  // An entry's digits are its indices, in an array of 2 × 3 × 4 × 2.
  const sums = (rows, columns) => rows.map((row) => columns.map((column) => row + column));

  test('the last axis runs fastest, in the rows and in the columns', async () => {
    const table = await read(name, { key, sampleAxes: [0, 1] });
    expect(rowsOf(table)).toEqual(sums([0, 100, 200, 1000, 1100, 1200], [0, 1, 10, 11, 20, 21, 30, 31]));
    expect(table.annotations).toEqual({ axis0: [...'000111'], axis1: [...'012012'] });
  });

  test('axes are taken in the order given, and keep their numbers', async () => {
    const table = await read(name, { key, sampleAxes: [3, 1] });
    expect(rowsOf(table)).toEqual(sums([0, 100, 200, 1, 101, 201], [0, 10, 20, 30, 1000, 1010, 1020, 1030]));
    expect(table.annotations).toEqual({ axis3: [...'000111'], axis1: [...'012012'] });
  });

  test.each([
    [undefined, /4 dimensions \(2 × 3 × 4 × 2\).*sampleAxes: \[0, 1, 2\] gives 24 rows of 2 columns/],
    [[4], /from 0 to 3/],
    [[1, 1], /at most once/],
    [[0, 1, 2, 3], /leave one for the columns/],
    [[-1], /sampleAxes must be/],
    [[], /sampleAxes must be/],
  ])('%j is refused', (sampleAxes, message) => expectRefused(read(name, { key, sampleAxes }), message));
});

test.each([
  ['csr.npz', undefined],
  ['v7.mat', 'sparse'],
  ['v73.mat', 'sparse'],
  ['cells.h5ad', undefined],
])('sampleAxes does not apply to %s', (name, key) =>
  expectRefused(read(name, { key, sampleAxes: [0] }), /sampleAxes does not apply/),
);

describe('AnnData', () => {
  test('a null raw or layer is no part of the file', async () => {
    expect(rowsOf(await read('frames.h5ad'))).toEqual(M);
    await expectRefused(read('frames.h5ad', { key: 'raw' }), /key: "X", "obsm\/table"\.$/);
  });

  test("a frame in obsm gives its columns of numbers, and no category's codes", async () => {
    const table = await read('frames.h5ad', { key: 'obsm/table' });
    expect([table.columns, rowsOf(table)]).toEqual([['u', 'count'], M.map(([u, , n], i) => [u, i === 1 ? NaN : n])]);
  });

  test('obsm as records gives each embedding', async () => {
    expect(rowsOf(await read('records.h5ad', { key: 'obsm/X_pca' }))).toEqual(M.map((row) => row.slice(0, 2)));
    expect(rowsOf(await read('records.h5ad', { key: 'obsm/X_umap' }))).toEqual(M);
  });
});

test('key picks a genome of a version 3 10x file, whose only type of feature needs no naming', async () => {
  const table = await read('genomes.h5', { key: 'GRCh38' });
  expect([table.columns, rowsOf(table)]).toEqual([['A', 'C'], M.map(([a, , c]) => [a, c])]);
  for (const key of [undefined, 'matrix']) expect(rowsOf(await read('genomes.h5', { key }))).toEqual(M);
  await expectRefused(read('genomes.h5', { key: 'hg19' }), /key: "GRCh38", "mm10"\.$/);
});

test.each([
  ['long-obs.h5ad', /"obs\/group\/codes" has 4,194,304 values, where the matrix needs 4/],
  ['long-var.h5ad', /"var\/_index" has 4,194,304 values, where the matrix needs 3/],
  ['long-barcodes.h5', /"matrix\/barcodes" has 4,194,304 values/],
  ['long-category.h5ad', /"obs\/note\/codes" is too large/],
  ['long-text.h5ad', /"obs\/note" is too large/],
])('the labels of %s are refused before they are held', (name, message) => expectRefused(read(name), message));
