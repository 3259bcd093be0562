import { shortsOf } from '../../src/blas/blas.js';
import { integersOf } from '../../src/blas/view.js';
import { WasmBlas } from '../../src/blas/wasm.js';
import { ValidationError } from '../../src/core/errors.js';
import { Random } from '../../src/core/random.js';
import { BLASES, get, put } from '../support/blas.js';
import { toCsr } from '../support/data.js';
import { dot, gaussian, mapCells, relativeError, sum, table, times, transpose } from '../support/naive.js';

const GUARD = 777;
const LENGTHS = [1, 2, 3, 4, 5, 7, 8, 9, 17, 34];

describe.each(BLASES)('the %s Blas', (_name, blas) => {
  let frames;
  /** The matrix inside a frame of guard cells, which no routine may touch. */
  function framed(rows) {
    const frame = put(
      blas,
      table(rows.length + 2, rows[0].length + 3, (i, j) => rows[i - 1]?.[j - 1] ?? GUARD),
    );
    frames.push(frame);
    return frame.block(1, 1, rows.length, rows[0].length);
  }
  beforeEach(() => void (frames = []));
  afterEach(() => {
    for (const cells of frames.map(get)) {
      const border = [cells[0], cells.at(-1), cells.map((row) => [row[0], row.at(-2), row.at(-1)])].flat(2);
      expect(new Set(border)).toEqual(new Set([GUARD]));
    }
  });
  const close = (view, want) => expect(relativeError(get(view), want)).toBeLessThan(1e-13);

  test.each([
    [1, 1],
    [5, 9],
    [32, 300],
  ])('shuffleRows permutes %i rows of %i by the draws of the generator, and moves that on', (rows, cols) => {
    const [want, own, random] = [gaussian(rows, cols, 1), new Random(7, 2), new Random(7, 2)];
    const [a, draws] = [framed(want), new Float64Array(rows)];
    for (let j = 0; j < cols; j++) {
      own.fill(draws);
      want.forEach((row, i) => {
        const other = Math.floor(draws[i] * (j + 1));
        [row[j], row[other]] = [row[other], row[j]];
      });
    }
    blas.shuffleRows(a, random);
    expect(get(a)).toEqual(want);
    expect(random.uniform()).toBe(own.uniform());
  });

  test.each([
    [1, 1, 1],
    [3, 5, 2],
    [4, 4, 4],
    [13, 257, 9],
    [6, 3, 197],
    [2051, 2, 5],
  ])('gemm multiplies %i × %i by %i columns, transposed or not', (m, k, n) => {
    const [a, b, c] = [gaussian(m, k, 1), gaussian(k, n, 2), gaussian(m, n, 3)];
    for (const left of [framed(a), framed(transpose(a)).t]) {
      for (const right of [framed(b), framed(transpose(b)).t]) {
        const result = framed(c);
        blas.gemm(2, left, right, -3, result);
        close(
          result,
          mapCells(times(a, b), (value, j, i) => 2 * value - 3 * c[i][j]),
        );
      }
    }
  });

  test('gemm with β = 0 ignores what C held, and an empty product is zero', () => {
    const result = framed(table(5, 5, () => NaN));
    blas.gemm(1, blas.alloc(5, 0), blas.alloc(0, 5), 0, result);
    expect(get(result)).toEqual(table(5, 5, () => 0));
  });

  test.each([1, 3, 4, 10, 199])('gemmUpper of order %i leaves the lower triangle alone', (n) => {
    const [a, c] = [gaussian(7, n, 1), gaussian(n, n, 2)];
    const [view, result] = [framed(a), framed(c)];
    blas.gemmUpper(1, view.t, view, 1, result);
    close(
      result,
      mapCells(times(transpose(a), a), (value, j, i) => c[i][j] + (j >= i ? value : 0)),
    );
  });

  test.each(LENGTHS)('gemv on several vectors, and addGram, with %i columns', (n) => {
    const [a, x, y] = [gaussian(n + 2, n, 1), gaussian(2, n, 2), gaussian(2, n, 3)];
    const images = times(x, transpose(a));
    for (const view of [framed(a), framed(transpose(a)).t]) {
      const result = framed(images);
      blas.gemv(2, view, framed(x), result);
      close(
        result,
        mapCells(images, (value) => 3 * value),
      );
    }
    const result = framed(y);
    blas.addGram(framed(a), framed(x), result);
    close(
      result,
      mapCells(times(images, a), (value, j, i) => value + y[i][j]),
    );
  });

  test.each([2, 4, 8])('sparsePass multiplies %i vectors by some sparse rows, and back', (width) => {
    const a = mapCells(gaussian(9, 7, 1), (value, _j, i) => (value > 0 && i !== 4 ? value : 0));
    const { data, indices, indptr } = toCsr(a);
    const x = { values: put(blas, [data]), indices: blas.alloc(1, data.length), pointers: blas.alloc(1, 5) };
    integersOf(x.indices).set(indices);
    integersOf(x.pointers).set(indptr);
    const [v, start] = [gaussian(7, width, 2), gaussian(6, width, 3)];
    const sums = mapCells(times(a.slice(3), v), (value, j, i) => value + start[i][j]);
    for (const y of [null, put(blas, v)]) {
      const t = put(blas, start);
      blas.sparsePass(x, 3, put(blas, v), t, y);
      close(t, sums);
      if (y) close(y, times(transpose(a.slice(3)), sums));
    }
  });

  test.each([7, 320, 323, 721])('symv of order %i sums its parts, for several vectors', (n) => {
    const [a, x] = [gaussian(n, n, 1), gaussian(3, n, 2)];
    const result = framed(x);
    blas.symv(put(blas, a), framed(x), result);
    close(
      result,
      times(
        x,
        mapCells(a, (value, j, i) => (j < i ? a[j][i] : value)),
      ),
    );
  });

  test.each(LENGTHS)('syr2 of order %i leaves the lower triangle alone', (n) => {
    const [a, [x, y]] = [gaussian(n, n, 1), gaussian(2, n, 2)];
    const result = framed(a);
    blas.syr2(result, framed([x]), framed([y]));
    close(
      result,
      mapCells(a, (value, j, i) => (j < i ? value : value - x[i] * y[j] - y[i] * x[j])),
    );
  });

  test.each(LENGTHS)('gemv, symv and trsv of order %i', (n) => {
    const [a, [x], [y]] = [gaussian(n + 2, n, 1), gaussian(1, n, 2), gaussian(1, n + 2, 3)];
    for (const view of [framed(a), framed(transpose(a)).t]) {
      const result = framed([y]);
      blas.gemv(2, view, framed([x]), result);
      close(result, [a.map((row, i) => y[i] + 2 * dot(row, x))]);
    }
    const upper = table(n, n, (i, j) => (j > i ? a[i][j] : j === i ? 9 : 0));
    const stored = framed(mapCells(upper, (value, j, i) => (j < i ? NaN : value)));
    const result = framed([x]);
    blas.symv(stored, framed([x]), result);
    close(
      result,
      times(
        [x],
        mapCells(upper, (value, j, i) => (j < i ? upper[j][i] : value)),
      ),
    );
    for (const transposed of [false, true]) {
      const solution = framed(times([x], transposed ? upper : transpose(upper)));
      blas.trsv(stored, solution, transposed);
      close(solution, [x]);
    }
  });

  test.each(LENGTHS)('the vector routines at length %i', (n) => {
    const [x, y] = gaussian(2, n, 4);
    const [u, v] = [framed([x]), framed([y])];
    expect(blas.dot(u, v)).toBeCloseTo(dot(x, y), 12);
    expect(blas.asum(u)).toBeCloseTo(sum(x.map(Math.abs)), 12);
    blas.rot(u, v, 0.6, 0.8);
    close(u, [x.map((value, i) => 0.6 * value + 0.8 * y[i])]);
    close(v, [x.map((value, i) => 0.6 * y[i] - 0.8 * value)]);
    const w = framed([y]);
    blas.scal(3, w);
    blas.axpy(-2, framed([x]), w);
    close(w, [x.map((value, i) => 3 * y[i] - 2 * value)]);
    const shrunk = framed([x]);
    blas.softThreshold(shrunk, 0.5);
    expect(get(shrunk)).toEqual([x.map((value) => (Math.abs(value) <= 0.5 ? 0 : value - 0.5 * Math.sign(value)))]);
  });

  test.each(LENGTHS)('the column routines at width %i', (n) => {
    const [a, [shift, factor], [point]] = [gaussian(3, n, 1), gaussian(2, n, 2), gaussian(1, 3, 3)];
    const [view, sums, squares, totals] = [a, [shift], [factor], [shift]].map(framed);
    blas.columnSums(view, sums, squares);
    close(sums, [transpose(a).map((values, j) => shift[j] + sum(values))]);
    close(squares, [transpose(a).map((values, j) => factor[j] + dot(values, values))]);
    const distances = transpose(a).map((values) => Math.hypot(...values.map((value, d) => value - point[d])));
    expect(blas.distanceSums(view, framed([point]), totals)).toBeCloseTo(sum(distances), 12);
    close(totals, [distances.map((distance, j) => shift[j] + distance)]);
    blas.standardize(view, framed([shift]), framed([factor]));
    close(
      view,
      mapCells(a, (value, j) => (value - shift[j]) * factor[j]),
    );
  });

  test.each([1, 2, 3])(
    'nearest and addByOwner sort points of %i dimensions among centres, the first winning ties',
    (dims) => {
      const [points, [first, second]] = [gaussian(12, dims, 1), gaussian(2, dims, 2)];
      const centers = [first, second, second];
      const caps = points.map((_, j) => (j === 5 ? 0 : Infinity));
      const all = points.map((point) =>
        centers.map((center) => sum(point.map((value, d) => (value - center[d]) ** 2))),
      );
      const least = all.map((own, j) => Math.min(caps[j], ...own));
      const places = all.map((own, j) => Math.max(0, own.indexOf(least[j])));
      const [squares, owners] = [framed([caps]), framed([caps])];
      expect(blas.nearest(framed(transpose(points)), put(blas, centers), framed([caps]), squares, owners)).toBeCloseTo(
        sum(least),
        12,
      );
      close(squares, [least]);
      expect(get(owners)).toEqual([places]);
      const [a, sums] = [gaussian(12, 2 * dims, 3), blas.alloc(3, 2 * dims)];
      blas.addByOwner(put(blas, a), owners, sums);
      close(
        sums,
        times(
          table(3, 12, (c, j) => Number(places[j] === c)),
          a,
        ),
      );
    },
  );

  test('screen renews the bounds that have run out, and lists the rows that they cannot clear', () => {
    const [integers, [xs]] = [9, 1].map((rows) =>
      mapCells(gaussian(rows, 32, rows), (value) => Math.round(3000 * value)),
    );
    const [inverseNorms, before] = [integers.map((_, j) => 1 + j), integers.map((_, j) => j % 3)];
    const rows = {
      rows: blas.alloc(9, 8),
      inverseNorms: framed([inverseNorms]),
      safeUntil: framed([before]),
      suspects: framed([[0, 0, 0, 0, 0]]),
    };
    const x = blas.alloc(1, 8);
    shortsOf(rows.rows).set(integers.flat());
    shortsOf(x).set(xs);
    const after = before.map((bound, j) =>
      bound > 1 ? bound : 0.5 + 0.25 * inverseNorms[j] - 3e-8 * Math.abs(dot(integers[j], xs)),
    );
    const count = blas.screen(rows, x, 1, 0.5, 0.25, 3e-8);
    expect(get(rows.safeUntil)).toEqual([after]);
    expect(Array.from(integersOf(rows.suspects).subarray(0, count))).toEqual(
      after.flatMap((bound, j) => (bound <= 1 ? [j] : [])),
    );
    expect(count).toBeGreaterThan(0);
    expect(count).toBeLessThan(6);
  });
});

describe('the WASM heap', () => {
  test('frees a scope that throws, and clears memory that it hands out again', () => {
    const blas = new WasmBlas();
    const before = blas.heap.used;
    const fail = () => {
      blas.alloc(100, 100).fill(1);
      throw new Error('stop');
    };
    expect(() => blas.scope(fail)).toThrow('stop');
    expect(blas.heap.used).toBe(before);
    expect(blas.asum(blas.alloc(1, 20_000))).toBe(0);
  });

  test('refuses a matrix beyond 4 GB, and works afterwards', () => {
    const blas = new WasmBlas();
    expect(() => blas.alloc(30_000, 30_000)).toThrow(ValidationError);
    expect(() => blas.alloc(30_000, 30_000)).toThrow(/30,000 × 30,000.*7\.2 GB/);
    expect(blas.asum(put(blas, [[1, -2]]))).toBe(3);
  });
});
