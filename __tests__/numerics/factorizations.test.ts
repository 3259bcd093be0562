import { cholesky, solveTriangular } from '../../src/linalg/dense/cholesky.js';
import { qrOfRows } from '../../src/linalg/dense/qr.js';
import { orthogonalizeRows, polar, transposedPseudoInverse } from '../../src/linalg/dense/svd.js';
import { finish } from '../../src/core/stepwise.js';
import { BLASES, get, put } from '../support/blas.js';
import { orthogonalityRatio, ratio, THRESHOLD } from '../support/lapack.js';
import { eye, gaussian, mapCells, relativeError, subtract, times, transpose, withSpectrum } from '../support/naive.js';

const SIZES = [1, 2, 3, 5, 16, 17, 20, 33, 70];
const RECTANGULAR = {
  random: (a) => a,
  zero: (a) => mapCells(a, () => 0),
  'repeated rows': (a) => a.map((_, i) => a[i % 2]),
  graded: (a) => mapCells(a, (value, _j, i) => value * 1e-14 ** (i / a.length)),
  huge: (a) => mapCells(a, (value) => value * 1e290),
  tiny: (a) => mapCells(a, (value) => value * 1e-290),
};

describe.each(BLASES)('on the %s Blas', (_name, blas) => {
  describe.each(SIZES)('at order %i', (n) => {
    test.each([1, 1e280, 1e-280])('Cholesky and its solves meet the LAPACK ratios at scale %d', (scale) => {
      const a = withSpectrum(
        Array.from({ length: n }, (_, i) => scale * 1e-10 ** (i / n)),
        n,
      );
      const view = put(blas, a);
      expect(finish(cholesky(blas, view))).toBe(true);
      const r = mapCells(get(view), (value, j, i) => (j < i ? 0 : value));
      expect(ratio(subtract(times(transpose(r), r), a), a)).toBeLessThan(THRESHOLD);
      for (const transposed of [false, true]) {
        const triangle = transposed ? transpose(r) : r;
        const b = times(triangle, gaussian(n, 3, 1));
        const x = put(blas, b);
        finish(solveTriangular(blas, view, x, transposed));
        expect(ratio(subtract(times(triangle, get(x)), b), r)).toBeLessThan(THRESHOLD);
      }
    });

    test('Cholesky refuses an indefinite matrix', () => {
      expect(finish(cholesky(blas, put(blas, withSpectrum([...Array(n - 1).fill(1), -1e-9], 1))))).toBe(false);
    });

    test.each(Object.entries(RECTANGULAR))('QR and the SVD of a %s matrix meet the LAPACK ratios', (_kind, make) => {
      const a = make(gaussian(n, n + (n % 3) * 7, n));
      const { l, q } = finish(qrOfRows(blas, put(blas, a)));
      expect(ratio(subtract(times(get(l), get(q)), a), a)).toBeLessThan(THRESHOLD);
      expect(orthogonalityRatio(get(q))).toBeLessThan(THRESHOLD);

      const z = put(blas, a);
      const { u, values } = orthogonalizeRows(blas, z);
      expect(ratio(subtract(times(transpose(get(u)), get(z)), a), a)).toBeLessThan(THRESHOLD);
      expect(orthogonalityRatio(get(u))).toBeLessThan(THRESHOLD);
      const right = mapCells(get(z), (value, _j, i) => value / values[i]).filter(
        (_, i) => values[i] > 1e-14 * Math.max(...values),
      );
      if (right.length > 0) expect(orthogonalityRatio(right)).toBeLessThan(THRESHOLD);
    });

    test('the polar factor P has orthonormal rows, makes Z·Pᵀ symmetric, and keeps a zero row zero', () => {
      const a = [...gaussian(n, n + 4, 2), Array(n + 4).fill(0)];
      const result = blas.alloc(n + 1, n + 4);
      polar(blas, put(blas, a), result);
      const p = get(result);
      expect(p[n]).toEqual(a[n]);
      expect(orthogonalityRatio(p.slice(0, n))).toBeLessThan(THRESHOLD);
      expect(relativeError(times(a, transpose(p)), times(p, transpose(a)))).toBeLessThan(1e-13);
    });

    test('the pseudo-inverse inverts a matrix of full row rank', () => {
      const a = gaussian(n, 2 * n, 3);
      const result = blas.alloc(n, 2 * n);
      transposedPseudoInverse(blas, put(blas, a), result);
      expect(relativeError(times(a, transpose(get(result))), eye(n))).toBeLessThan(1e-13);
    });
  });
});
