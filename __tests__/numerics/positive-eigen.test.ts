import { positiveEigen } from '../../src/linalg/eigen/positive-part.js';
import { finish } from '../../src/core/stepwise.js';
import { symmetricEigen } from '../../src/linalg/eigen/symmetric-eigen.js';
import { BLASES, get, put } from '../support/blas.js';
import { gaussian, mapCells, relativeError, table, times, transpose } from '../support/naive.js';

describe.each(BLASES)('on the %s Blas, the positive part', (_name, blas) => {
  test.each([
    [1, 1, 1],
    [40, 0, 1],
    [40, 1, 1e-150],
    [40, 4, 1e150],
    [40, 25, 1],
    [40, 40, 1],
  ])('of order %i with %i positive values in units of %d has just those, and at least one', (n, above, unit) => {
    const noise = gaussian(n, n, n + above);
    const q = get(finish(symmetricEigen(blas, put(blas, noise))).vectors);
    // Repeated values, and a null space between the positive and the negative ones.
    const spectrum = q.map((_, i) => (i < above ? 1 + ((above - i) >> 1) : i < above + 5 ? 0 : -i));
    const rebuild = (vectors, values) =>
      times(
        transpose(vectors),
        mapCells(vectors, (v, _j, i) => v * values[i]),
      );
    const a = mapCells(rebuild(q, spectrum), (value) => value * unit);
    const found = finish(positiveEigen(blas, put(blas, a), 1e-11 * unit, 1));
    const [values, vectors] = [Array.from(found.values, (value) => value / unit), get(found.vectors)];
    expect(values).toEqual(spectrum.slice(0, Math.max(1, above)).map((value) => value && expect.closeTo(value, 11)));
    const identity = table(values.length, values.length, (i, j) => Number(i === j));
    expect(relativeError(times(vectors, transpose(vectors)), identity)).toBeLessThan(1e-13);
    if (above > 0) {
      expect(relativeError(rebuild(vectors, values), rebuild(q.slice(0, above), spectrum))).toBeLessThan(1e-12);
    }
  });
});
