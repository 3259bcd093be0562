import { parseTable, selectColumns, toRows } from '../../src/io/index.js';

const dense = parseTable('id,a,b,c\nr1,1,0,3\nr2,0,5,6');
const sparse = {
  ...dense,
  format: 'csr' as const,
  data: Float64Array.of(1, 3, 5, 6),
  indices: Int32Array.of(0, 2, 1, 2),
  indptr: Int32Array.of(0, 2, 4),
};

describe.each([
  ['dense', dense],
  ['sparse', sparse],
])('a %s table', (_, table) => {
  test('toRows gives its numbers', () => {
    expect(toRows(table)).toEqual([
      [1, 0, 3],
      [0, 5, 6],
    ]);
  });

  test.each([[['c', 'a']], [[2, 0]], [Int32Array.of(2, 0)], [['c', 0]]])(
    'selectColumns follows the list %j',
    (list) => {
      const picked = selectColumns(table, list);
      expect(toRows(picked).flat()).toEqual([3, 1, 6, 0]);
      expect(picked).toMatchObject({ columns: ['c', 'a'], rowNames: ['r1', 'r2'], annotations: dense.annotations });
      expect('indptr' in picked).toBe('indptr' in table);
    },
  );

  test('selectColumns asks a function about each name and index', () => {
    expect(toRows(selectColumns(table, (name, j) => name !== 'a' && j < 2))).toEqual([[0], [5]]);
    expect(selectColumns(table, () => false).shape).toEqual([2, 0]);
  });

  test('columns without names stay so', () => {
    const picked = selectColumns({ ...table, columns: null }, (name) => name === 'x2');
    expect([picked.columns, toRows(picked)]).toEqual([null, [[3], [6]]]);
  });
});

test.each([
  [['A'], 'Did you mean "a"?'],
  [[3], 'names the column 3, which the table lacks'],
  [['a', 0], '"a" twice'],
  [['id'], '"id" is an annotation'],
  [[true, false, true], 'columns must be a list'],
  ['a', 'columns must be a list'],
  [() => 1, 'must be true or false'],
])('selectColumns refuses %j', (columns, message) => {
  expect(() => selectColumns(dense, columns as never)).toThrow(message);
});

test('toRows refuses what is no table, and a sparse one that would fill the heap', () => {
  expect(() => toRows([[1]] as never)).toThrow('must be a Table');
  expect(() => toRows({ ...sparse, shape: [2, 2 ** 31 - 1] })).toThrow(/needs about .* selectColumns/);
});
