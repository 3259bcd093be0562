import fc from 'fast-check';
import { parseTable } from '../../src/io/index.js';
import { manyLines, plain, refusal } from './tables.js';

const SETTINGS = { seed: 4, numRuns: 200 };

const value = fc.oneof(
  fc.double({ noDefaultInfinity: true }).map((x) => x + 0),
  fc.integer({ min: -1e7, max: 1e7 }).map((x) => x / 1e4),
  fc.constant(NaN),
);
const label = fc.string({ unit: fc.constantFrom(...'ab é漢,;"\t\n|'), maxLength: 6 }).map((text) => `x${text}y`);
const records = fc
  .integer({ min: 1, max: 5 })
  .chain((cols) =>
    fc.array(fc.tuple(label, fc.array(value, { minLength: cols, maxLength: cols })), { minLength: 1, maxLength: 8 }),
  );
const dialect = fc.record({
  delimiter: fc.constantFrom(',', ';', '\t', ' ', '|'),
  lineEnd: fc.constantFrom('\n', '\r\n', '\r'),
  quoteAll: fc.boolean(),
  decimal: fc.constantFrom('.' as const, ',' as const),
  // Enough rows before them make the records take the path for long files.
  filler: fc.constantFrom(2, 1100),
});

test('what is written in any dialect is read back bit for bit', () => {
  fc.assert(
    fc.property(records, dialect, (given, { delimiter, lineEnd, quoteAll, decimal, filler }) => {
      const columns = given[0][1].map((_, i) => `c${i}`);
      const rows = [...Array<(typeof given)[0]>(filler).fill(['first', columns.map(() => 0.5)]), ...given];
      const write = (cell: string) =>
        quoteAll || /["\n\t]/.test(cell) || cell.includes(delimiter) ? `"${cell.replaceAll('"', '""')}"` : cell;
      const text = [
        [...columns, 'label'],
        ...rows.map(([name, values]) => [...values.map((x) => String(x).replace('.', decimal)), name]),
      ]
        .map((cells) => cells.map(write).join(delimiter))
        .join(lineEnd);
      const table = plain(parseTable(text));
      expect(table.columns).toEqual(columns);
      expect(table.rows.slice(filler)).toEqual(given.map(([, values]) => values));
      expect(table.annotations.label.slice(filler)).toEqual(given.map(([name]) => name));
    }),
    SETTINGS,
  );
});

test('every spelling of a number gives the double that Number does', () => {
  const spelling = fc.stringMatching(/^[+-]?(\d{1,20}\.?\d{0,20}|\.\d{1,25})([eE][+-]?\d{1,3})?$/);
  const cells = fc.sample(spelling, { seed: 4, numRuns: 20_000 });
  cells.push('9007199254740991', '9007199254740993', '1e22', '1e23', '4.9e-324', '-0', '0e999');
  expect(Array.from(parseTable(`x\n${cells.join('\n')}`).data)).toEqual(cells.map(Number));
});

test('one stray word is reported at its line and column', () => {
  const word = fc.constantFrom('oops', '1e', '-', '1.2.3', '1 2', '#REF!', '--1', '.');
  fc.assert(
    fc.property(fc.nat(1199), fc.nat(2), word, (row, column, stray) => {
      const body = manyLines(
        (i) => ['1', '2.5', '3'].map((cell, j) => (i === row && j === column ? stray : cell)).join(),
        1200,
      );
      expect(() => parseTable(`a,b,c\n${body}`)).toThrow(
        refusal(new RegExp(`^Line ${row + 2}, column ${column + 1} `)),
      );
    }),
    {
      ...SETTINGS,
      numRuns: 60,
      examples: [
        [0, 0, '#REF!'],
        [998, 2, 'oops'],
        [999, 2, 'oops'],
      ],
    },
  );
});

test('any text gives a consistent table or a ValidationError', () => {
  const unit = fc.constantFrom(...'12,,,;\n\n\n" \t.-#ex', 'NA', '\r', '1,2\n');
  fc.assert(
    fc.property(fc.string({ unit, maxLength: 40, size: 'max' }), (text) => {
      let table;
      try {
        table = plain(parseTable(text));
      } catch (thrown) {
        expect(thrown).toEqual(refusal(/^(?!.*undefined)/));
        return;
      }
      for (const cells of [table.rowNames ?? table.rows, ...Object.values(table.annotations)]) {
        expect(cells).toHaveLength(table.rows.length);
      }
      expect(table.columns ?? table.rows[0]).toHaveLength(table.rows[0].length);
    }),
    { ...SETTINGS, numRuns: 5000 },
  );
});
