import { setWarningHandler } from '../../src/index.js';
import { joinSheet } from '../../src/io/index.js';

const words = (text: string) => text.split(' ').map((word) => (word === '_' ? '' : word));
const columnsOf = (columns: Record<string, string>) =>
  Object.fromEntries(Object.entries(columns).map(([name, cells]) => [name, words(cells)]));
/** Four rows. `rows` gives the row names, and a name that starts with = a numeric column. */
function tableOf({ rows, ...columns }: Record<string, string>) {
  const all = Object.entries(columnsOf({ ...columns, '=x': '0.5 1.5 2.5 3.5', '=y': '1.5 0.5 3.5 2.5' }));
  const numeric = all.filter(([name]) => name.startsWith('='));
  return {
    data: Float64Array.from([0, 1, 2, 3].flatMap((i) => numeric.map(([, cells]) => Number(cells[i])))),
    shape: [4, numeric.length] as [number, number],
    columns: numeric.map(([name]) => name.slice(1)),
    rowNames: rows ? words(rows) : null,
    annotations: Object.fromEntries(all.filter(([name]) => !name.startsWith('='))),
  };
}
let warnings = [];
beforeEach(() => {
  warnings = [];
  setWarningHandler((warning) => warnings.push(warning));
});
afterAll(() => setWarningHandler(null));
const join = (table, sheet, on?) => joinSheet(tableOf(table), columnsOf(sheet), { on }).annotations;
const RIGHT = words('a b c d');

test.each([
  ['the row names', { rows: 'S1 S2 S3 S4' }, { is: 'c a d b', who: 'S3 S1 S4 S2' }],
  ['a column of both', { Plate: 'A B A B', ID: 'P1 P2 P3 P4' }, { id: 'P3 P1 P4 P2', is: 'c a d b' }],
  ['columns of different names', { tube: 'P1 P2 P3 P4' }, { vial: 'P3 P1 P4 P2', is: 'c a d b' }],
  ['numeric ids', { '=Mouse': '11 12 13 14' }, { Mouse: '13 11 14 12', is: 'c a d b' }],
  ['numeric ids of different names', { '=ID': '11 12 13 14' }, { sample: '13 11 14 12', is: 'c a d b' }],
  [
    'numbers that cannot meet by chance',
    { rows: '1 2 3 4', '=tube': '101 104 107 110' },
    { V1: '1 2 3 4', is: 'c a d b', vial: '107 101 110 104' },
  ],
  [
    'numbered samples, where both have row numbers',
    { rows: '1 2 3 4', '=ID': '4 3 2 1' },
    { V1: '1 2 3 4', sample: '2 4 1 3', is: 'c a d b' },
  ],
  ["samples, not R's numbers", { rows: '1 2 3 4' }, { V1: '1 2 3 4', sample: '3 1 4 2', is: 'c a d b' }],
  ["samples, not pandas' numbers", { rows: '0 1 2 3' }, { 'Unnamed: 0': '0 1 2 3', sample: '2 0 3 1', is: 'c a d b' }],
  [
    'ids, where both have row numbers',
    { rows: '1 2 3 4', id: 'p q r s' },
    { V1: '1 2 3 4', id: 'r p s q', is: 'c a d b' },
  ],
  ['row numbers that were sorted', { rows: '0 1 2 3' }, { V1: '2 0 3 1', is: 'c a d b', dose: '0 1 0 1' }],
  ['ids that R wrote as row names', { rows: '7 9 5 3' }, { V1: '5 7 3 9', is: 'c a d b' }],
  ['a sheet of more samples', { rows: 'S1 S2 S3 S4' }, { id: 'S9 S3 S1 S8 S4 S2', is: 'x c a x d b' }],
  [
    'ids, not the controls that they point at',
    { rows: 'p q r s' },
    { control: 'p _ q _', id: 'r p s q', is: 'c a d b' },
  ],
  [
    'the shared name, not a partner',
    { rows: 'p q r s', id: 'p q r s' },
    { mate: 's q r p', id: 'r p s q', is: 'c a d b' },
  ],
  [
    'two columns together',
    { mouse: 'm m n n', '=day': '1 2 1 2' },
    { mouse: 'n m n m', day: '1 1 2 2', is: 'c a d b' },
  ],
  ['ids that differ only in case', { rows: 'p P q Q' }, { id: 'q p Q P', is: 'c a d b' }],
  ['the order, without names', {}, { is: 'a b c d', dose: '0 1 0 1' }, 'unchecked-order'],
  ['the order, within subjects', { subject: 'm m n n' }, { subject: 'm m n n', is: 'a b c d' }],
  ["R's spelling", { rows: 'X1.a X1.b X2.a X2.b' }, { id: '2-A 1-A 2-B 1-B', is: 'c a d b' }, 'respelled-ids'],
  ['lost zeros', { rows: '001 002 010 011' }, { id: '10 1 11 2', is: 'c a d b' }, 'respelled-ids'],
  ['lanes', { rows: 'p q r s' }, { id: 'r r p s q', lane: '1 2 1 1 1', is: 'c c a d b' }, 'per-line-columns'],
  ['a value on the first lane only', { rows: 'p q r s' }, { id: 'r r p s q', is: 'c _ a d b' }],
])('matches by %s', (_, table, sheet, ...codes) => {
  expect(join(table, sheet).is).toEqual(RIGHT);
  expect(warnings.map(({ code }) => code)).toEqual(codes.filter((code) => typeof code === 'string'));
});

test.each([
  [{}, { group: 'a a b b' }],
  [{ rows: 'p q r s' }, { group: 'a a b b', depth: '0.1 0.2 0.3 0.4' }],
  [{ rows: 'p q r s' }, { V1: '0 1 2 3', group: 'a a b b' }],
  [{ rows: '0 1 2 3' }, { V1: '1 2 3 4', group: 'a a b b' }],
  [{ rows: '0 1 2 3' }, { group: 'a a b b', dose: '1 0 1 0' }],
  [{ sex: 'f m f m' }, { sex: 'f m f m', group: 'a a b b' }],
  [{ donor: 'D2 D2 D1 D1' }, { donor: 'D1 D2', group: 'b a' }],
  [{ ident: 'D2 D2 D1 D1' }, { sample: 'D1 D2', group: 'b a' }],
  [{ sample: 'D2 D2 D1 D1' }, { sample: 'D1 D1 D2 D2 D2', group: 'b b a a a' }],
])('gives %j the groups of %j', (table, sheet) => {
  expect(join(table, sheet).group).toEqual(words('a a b b'));
  expect(warnings).toEqual([]);
});

test.each([
  [{ id: 'p q r s', well: 'A B C D' }, { id: 'r p s q', well: 'A B C D' }, 'Pass on: "id" or on: "well".'],
  [{ rows: 'p q r s' }, { id: 'r p s q', old: 'p q r s' }, 'Pass on: ["", "id"] or on: ["", "old"].'],
  [{ rows: '1 2 3 4' }, { id: '3 1 4 2', injected: '1 3 2 4' }, 'Pass on: ["", "id"] or'],
  [{ rows: '0 1 2 3' }, { V1: '3 1 4 2' }, 'counts its rows from 0, and the sheet\'s column "V1" from 1'],
  [{ rows: '1 2 3 4' }, { sample: '2 0 3 1' }, 'counts its rows from 1'],
  [{ rows: '0 2 3 5' }, { V1: '1 2 3 4 5 6' }, 'counts its rows from 0'],
  [{ '=ID': '4 3 2 1' }, { V1: '1 2 3 4', group: 'x x y y' }, 'perhaps by chance'],
  [{ rows: '1 2 3 4' }, { group: 'x x y y', injected: '3 1 4 2' }, 'perhaps by chance'],
  [{ rows: '1 2 3 4' }, { V1: '1 2 3 4', sample: 'S3 S1 S4 S2' }, 'or those in its column "sample"'],
  [
    { rows: 'p q r s' },
    { id: 'P1 P2 P3 P4' },
    'names none of the data\'s rows: it starts with "P1", and they with "p"',
  ],
  [{ id: 'p q r s' }, { V1: '1 2 3 4', id: 'P1 P2 P3 P4' }, 'names none'],
  [{ rows: '1 2 3 4', id: 'p q r s' }, { V1: '1 2 3 4', id: 'P1 P2 P3 P4' }, 'names none'],
  [{ rows: 'p q r s' }, { V1: '2 0 3 1' }, 'names none'],
  [{ rows: '1-11 2-22 3-33 4-44' }, { id: '11-1 22-2 33-3 44-4' }, 'names none'],
  [{ sex: 'f m f m' }, { sex: 'f f m m' }, 'row 2 of the data has "m" in "sex", and the sheet has "f"'],
  [{}, { group: 'a a a' }, "needs a line for each of the data's 4 rows; it has 3"],
  [
    { rows: 'p q r s' },
    { id: 'p q r s q', group: 'a a b b b' },
    'names the row "q" twice, with "a" and "b" in its column "group"',
  ],
  [{ rows: 'p q r s' }, { id: 'p p q q r r s s', lane: '1 2 1 2 1 2 1 2', group: 'a a a b b b b b' }, '"q" twice'],
])('refuses %j with %j', (table, sheet, message) => expect(() => join(table, sheet)).toThrow(message));

test('on chooses the columns', () => {
  const table = { rows: 'w x y z', id: 'p q r s', '=well': '1 2 3 4' };
  const sheet = { id: 'r p s q', well: '1 2 3 4', name: 'y w z x', other: 'r p s q', is: 'c a d b' };
  for (const on of ['id', 'ID', ['id'], ['id', 'other'], 'name', ['', 'name']]) {
    expect(join(table, sheet, on).is).toEqual(RIGHT);
  }
  expect(join(table, sheet, 'well').is).toEqual(words('c a d b'));
  expect(() => join(table, sheet, 'tube')).toThrow('"tube", which the sheet lacks. It has "id", "well"');
  expect(() => join(table, sheet, ['tube', 'id'])).toThrow('"tube", which the data lacks');
  expect(() => join(table, sheet, ['id', 'name'])).toThrow('"name" has no value of "id"');
  expect(() => join(table, sheet, ['a', 'b', 'c'])).toThrow('joinSheet: on must be');
});

test("the table's own columns stay, and the table is not changed", () => {
  const table = tableOf({ id: 'p q r s', sex: 'f m f m', site: 'u u v v' });
  const before = structuredClone(table.annotations);
  const joined = joinSheet(table, columnsOf({ id: 'p q r s', sex: 'f m m m', site: 'U U V _', x: '0.5 1.5 2.5 9' }));
  expect(joined.annotations).toEqual({ ...before, 'sex.1': words('f m m m'), 'x.1': words('0.5 1.5 2.5 9') });
  expect([joined.data, table.annotations]).toEqual([table.data, before]);
  expect(warnings[0].message).toMatch(
    '"sex": row 3 has "f", and the sheet says "m". It is kept, and the sheet\'s is called "sex.1".',
  );
});

test('rows that the sheet lacks get empty cells, and a warning', () => {
  expect(join({ rows: 'p q r s' }, { id: 's p r', is: 'd a c' })).toEqual(columnsOf({ id: 'p _ r s', is: 'a _ c d' }));
  expect(warnings).toEqual([
    { code: 'unmatched-rows', message: 'The sheet says nothing of 1 of 4 rows, such as "q".' },
  ]);
});

test('a sheet may be made in code, with numbers', () => {
  const joined = joinSheet(tableOf({ rows: '5 6 7 8' }), { id: Int32Array.of(8, 7, 6, 5), dose: [1.5, NaN, null, 0] });
  expect(joined.annotations.dose).toEqual(['0', '', '', '1.5']);
  for (const sheet of [{}, [['a']], { a: [1], b: [] }, tableOf({}), Promise.resolve({})]) {
    expect(() => joinSheet(tableOf({}), sheet as never)).toThrow('as await readSheet gives');
  }
});
