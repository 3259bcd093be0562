import { runKernelOn } from '../../src/backend/plan.js';
import { momentsOfTotals, noTotals } from '../../src/backend/kernels/column-totals.js';
import { Random } from '../../src/core/random.js';
import { matrix } from '../../src/core/matrix.js';
import { sliceRows, toSparse } from '../../src/data/dataset.js';
import { toRows } from '../../src/data/output.js';
import { meanOf } from '../../src/data/scatter.js';
import { Scratch } from '../../src/data/scratch.js';
import { BLASES } from '../support/blas.js';
import { counts } from './chunks.js';

const dense = (rows) => matrix(rows.length, rows[0].length, Float64Array.from(rows.flat()));
const sparse = (rows) => toSparse(dense(rows));
const total = (values) => values.reduce((all, value) => all + value, 0);

describe.each(BLASES)('on %s', (_, blas) => {
  const normalize = (data, how) =>
    runKernelOn(blas, { name: 'normalize', args: { set: { data }, scratch: new Scratch(), total: 70, ...how } }).set
      ?.data ?? null;
  const addTo = (totals, data) => runKernelOn(blas, { name: 'addToTotals', args: { set: { data }, totals } });

  describe('the kernel normalize', () => {
    // Counts on both sides of those that are looked up, fractions, an empty row, and one with a single count.
    const x = [
      ...counts(6, 41, 5),
      [31, 32, 33, 64, 0.5, 1.25, 2 ** 32, 2 ** 40 + 1, 1, 1, ...Array(31).fill(0)],
      Array(41).fill(0),
      Array(41).fill(0).with(40, 3),
    ];
    const scaled = x.map((row) => row.map((value) => (value / (total(row) || 1)) * 70));
    const [rows, columns] = [
      [0, 2, 3, 6, 7, 8],
      [0, 1, 2, 4, 7, 8, 20, 40],
    ];
    const picked = rows.map((i) => columns.map((j) => Math.log1p(scaled[i][j])));

    test.each([dense, sparse])("gives the formula's bits for %p rows", (form) => {
      expect(toRows(normalize(form(x), {}))).toEqual(scaled);
      expect(toRows(normalize(form(x), { rows, log1p: true }))).toEqual(rows.map((i) => scaled[i].map(Math.log1p)));
    });

    test('counts the dropped columns for the sum', () => {
      expect(toRows(normalize(sparse(x), { rows, log1p: true, columns }))).toEqual(picked);
    });

    test("adds to the totals what the result's rows would", () => {
      const [joined, apart] = [noTotals(8), noTotals(8)];
      normalize(sparse(x), { rows, log1p: true, columns, totals: joined });
      addTo(apart, sparse(picked));
      expect(joined.some(Boolean)).toBe(true);
      expect(joined).toEqual(apart);
    });

    test.each([-1, -1e-300, NaN, Infinity, 1e200])('gives null at %p in any place, and changes nothing', (value) => {
      for (let j = 0; j < 41; j++) {
        const [data, totals] = [sparse(x.with(1, x[1].with(j, value))), noTotals(41)];
        expect(normalize(data, { largest: 1e150, totals })).toBeNull();
        expect(totals).toEqual(noTotals(41));
        expect(normalize(data, { largest: 1e150, rows })).not.toBeNull();
      }
    });
  });

  describe('the totals of sparse columns', () => {
    const [random, n] = [new Random(1), 5000];
    const noise = () => random.below(1024) / 1024;
    // A large mean, a constant, nothing, a rare value, a first value that is far off, and one zero among large values.
    const x = Array.from({ length: n }, (_, i) => [
      1e9 + noise(),
      0.1,
      0,
      i % 997 === 500 ? 3 + noise() : 0,
      i === 0 ? 1e8 : noise(),
      i === 77 ? 0 : 1e6 + noise(),
    ]);
    const inPieces = (size) => {
      const [totals, data] = [noTotals(6), sparse(x)];
      for (let at = 0; at < n; at += size) addTo(totals, sliceRows(data, at, Math.min(n, at + size)));
      return momentsOfTotals(totals, n);
    };

    test('give the moments of two passes', () => {
      const found = inPieces(n);
      x[0].forEach((_, j) => {
        const gaps = x.map((row) => row[j] - x[1][j]);
        const mean = total(gaps) / n;
        const squares = total(gaps.map((gap) => (gap - mean) ** 2));
        expect(Math.abs(found.squares[j] - squares)).toBeLessThanOrEqual(1e-12 * squares);
        expect(Math.abs(meanOf(found)[j] - x[1][j] - mean)).toBeLessThanOrEqual(1e-14 * (x[1][j] + Math.abs(mean)));
      });
    });

    test('have the same bits whatever the pieces', () => expect(inPieces(37)).toEqual(inPieces(n)));
  });
});
