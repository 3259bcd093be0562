import { polar } from '../../src/linalg/dense/svd.js';
import { BLASES, get, put } from '../support/blas.js';
import { gaussian, relativeError } from '../support/naive.js';

describe.each(BLASES)('on the %s Blas', (_name, blas) => {
  const factorOf = (rows) => {
    const result = blas.alloc(rows.length, rows[0].length);
    polar(blas, put(blas, rows), result);
    return get(result);
  };

  // A third row of zeros changes nothing but the route.
  test.each([1, 1e-30, 1e-160, 1e160])(
    'the polar factor of two rows in units of %d is that of the general route',
    (unit) => {
      const [x, y] = gaussian(2, 7, 1);
      for (const ratio of [0, 1e-18, 1e-9, 0.3, 1]) {
        for (const lean of [0, 0.5, -3, 1e6]) {
          const pair = [x.map((value) => unit * value), y.map((value, j) => unit * ratio * (value + lean * x[j]))];
          for (const rows of [pair, pair.toReversed()]) {
            expect(relativeError(factorOf(rows), factorOf([...rows, x.map(() => 0)]).slice(0, 2))).toBeLessThan(1e-14);
          }
        }
      }
    },
  );
});
