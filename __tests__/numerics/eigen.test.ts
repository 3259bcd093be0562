import { cholesky } from '../../src/linalg/dense/cholesky.js';
import { orthogonalPencilEigen, pencilEigen } from '../../src/linalg/eigen/pencil.js';
import { symmetricEigen } from '../../src/linalg/eigen/symmetric-eigen.js';
import { FULL_PRECISION } from '../../src/linalg/convergence.js';
import { lanczosEigen } from '../../src/linalg/krylov/lanczos.js';
import { inOneStep } from '../../src/linalg/krylov/operator.js';
import { topEigenpairs } from '../../src/linalg/eigen/top-eigen.js';
import { finish } from '../../src/core/stepwise.js';
import { BLASES, get, put } from '../support/blas.js';
import { orthogonalityRatio, ratio, residualRatio, SYMMETRIC, THRESHOLD } from '../support/lapack.js';
import {
  covariance,
  diagonal,
  dot,
  gaussian,
  mapCells,
  maxAbs,
  relativeError,
  subtract,
  times,
  withSpectrum,
} from '../support/naive.js';

describe.each(BLASES)('on the %s Blas', (_name, blas) => {
  function solve(a, solver) {
    const { values, vectors } = blas.scope(() => {
      const pairs = solver(
        put(
          blas,
          mapCells(a, (value, j, i) => (j < i ? NaN : value)),
        ),
      );
      return { values: Array.from(pairs.values), vectors: get(pairs.vectors) };
    });
    expect(values).toEqual(values.toSorted((x, y) => y - x));
    expect(residualRatio(a, values, vectors)).toBeLessThan(THRESHOLD);
    expect(orthogonalityRatio(vectors)).toBeLessThan(THRESHOLD);
    return values;
  }

  describe.each(Object.entries(SYMMETRIC))('a %s matrix', (_kind, make) => {
    test.each([1, 2, 3, 5, 16, 17, 20, 21, 41, 66, 130])(
      'of order %i meets the LAPACK ratios, whole and in part',
      (n) => {
        const a = make(n);
        const all = solve(a, (view) => finish(symmetricEigen(blas, view)));
        const ends = { top: Math.min(3, n), bottom: n > 4 ? 2 : 0 };
        const some = solve(a, (view) => finish(symmetricEigen(blas, view, ends)));
        const expected = [...all.slice(0, ends.top), ...all.slice(n - ends.bottom)];
        expect(ratio(subtract([some], [expected]), a)).toBeLessThan(THRESHOLD);
      },
    );

    test('gives the top-k solver the same eigenvalues as the dense one', () => {
      const a = make(260);
      const dense = solve(a, (view) => finish(symmetricEigen(blas, view, { top: 4, bottom: 0 })));
      const top = solve(a, (view) => finish(topEigenpairs(blas, view, 4)));
      expect(ratio(subtract([top], [dense]), a)).toBeLessThan(THRESHOLD);
    });
  });

  test('divide and conquer meets the ratios across its chunk edge', () => {
    expect(solve(SYMMETRIC.random(530), (view) => finish(symmetricEigen(blas, view)))).toHaveLength(530);
  });

  describe('the Lanczos solver', () => {
    const bulk = (n, low) => Array.from({ length: n }, (_, i) => (low * i) / n);
    function lanczos(a, top, limits = FULL_PRECISION, { bottom = 0, locked } = {}) {
      const [view, vectors] = [put(blas, a), blas.alloc(top + bottom, a.length)];
      const operator = { apply: inOneStep((x, y) => blas.symv(view, x, y)) };
      const found = finish(lanczosEigen(blas, operator, { top, bottom }, vectors, limits, locked && put(blas, locked)));
      return found.converged ? Array.from(found.values) : null;
    }

    test('finds both ends in one run, also beside locked vectors, and notices a repeated eigenvalue at the bottom', () => {
      const spectrum = [7, 3, 2, -5, -6, ...bulk(195, -1)];
      const [a, both] = [diagonal(spectrum), { bottom: 2 }];
      expect(relativeError(lanczos(a, 1, FULL_PRECISION, both), [7, -5, -6])).toBeLessThan(1e-13);
      const locked = [spectrum.map((_, j) => Number(j === 0))];
      expect(relativeError(lanczos(a, 2, FULL_PRECISION, { ...both, locked }), [3, 2, -5, -6])).toBeLessThan(1e-13);
      const repeated = diagonal([30, -9, -9, -8.9, ...bulk(296, 20)]);
      expect(lanczos(repeated, 1, { tolerance: 1e-6, maxSteps: 100 }, both)).toBeNull();
    });

    test('orders by value, not by magnitude', () => {
      expect(relativeError(lanczos(withSpectrum([3, 2, -500, ...bulk(297, -1)], 1), 2), [3, 2])).toBeLessThan(1e-12);
    });

    test('notices the second copy of a repeated eigenvalue, which the dense solver then finds', () => {
      const a = withSpectrum([9, 9, 8.9, ...bulk(297, -20)], 2);
      const limits = { tolerance: 1e-6, maxSteps: 100 };
      expect(lanczos(a, 2, limits)).toBeNull();
      expect(
        relativeError(
          solve(a, (view) => finish(topEigenpairs(blas, view, 2, limits))),
          [9, 9],
        ),
      ).toBeLessThan(1e-13);
    });

    test('gives up at its step limit, and the dense solver takes over', () => {
      const [a, limits] = [withSpectrum(bulk(300, -1), 3), { tolerance: 1e-10, maxSteps: 5 }];
      expect(lanczos(a, 2, limits)).toBeNull();
      expect(solve(a, (view) => finish(topEigenpairs(blas, view, 2, limits)))[1]).toBeCloseTo(-1 / 300, 13);
    });
  });

  describe.each([1, 2, 7, 40])('a pencil of order %i', (n) => {
    const [numerator, denominator] = [SYMMETRIC.random(n), covariance(gaussian(3 * n, n, 5))];
    function run(solver, ends) {
      const r = put(blas, denominator);
      expect(finish(cholesky(blas, r))).toBe(true);
      const { values, vectors } = finish(solver(blas, put(blas, numerator), r, ends));
      const y = get(vectors);
      const residuals = subtract(
        times(y, numerator),
        mapCells(times(y, denominator), (value, _j, i) => values[i] * value),
      );
      return { y, residuals };
    }

    test('is solved to working precision', () => {
      expect(ratio(run(pencilEigen, { top: n, bottom: 0 }).residuals, numerator)).toBeLessThan(THRESHOLD);
    });

    test('has orthonormal picks, each stationary among the directions left to it', () => {
      const { y, residuals } = run(orthogonalPencilEigen, { top: n, bottom: 0 });
      const turn = (place) => (2 * place < n ? 2 * place : 2 * (n - place) - 1);
      expect(orthogonalityRatio(y)).toBeLessThan(THRESHOLD);
      expect(
        maxAbs(residuals.map((row, i) => y.map((other, j) => (turn(j) >= turn(i) ? dot(row, other) : 0)))),
      ).toBeLessThan(1e-12);
      expect(run(orthogonalPencilEigen, { top: 0, bottom: 1 }).y).toEqual(y.slice(-1));
    });
  });
});
