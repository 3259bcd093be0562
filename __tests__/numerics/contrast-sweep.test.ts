import { backTransform, reducePair, topEigenReduced } from '../../src/backend/kernels/contrast-sweep.js';
import { topEigen } from '../../src/backend/kernels/eigen.js';
import { rowCoordinates } from '../../src/backend/kernels/row-coordinates.js';
import { toRows } from '../../src/data/output.js';
import { CPCA } from '../../src/index.js';
import { matrix } from '../../src/core/matrix.js';
import { finish } from '../../src/core/stepwise.js';
import * as eigensolvers from '../../src/route/eigensolvers.js';
import { BLASES } from '../support/blas.js';
import { planted } from '../support/data.js';
import { orthogonalityRatio, residualRatio, THRESHOLD } from '../support/lapack.js';
import { center, covariance, diagonal, gaussian, mapCells, relativeError, times, transpose } from '../support/naive.js';

const asMatrix = (rows) => matrix(rows.length, rows[0].length, Float64Array.from(rows.flat()));
const { target, background } = planted({ targetRows: 200, backgroundRows: 200, cols: 160, block: 14 });
const ramp = (first, last) => diagonal(Array.from({ length: 160 }, (_, j) => first + ((last - first) * j) / 159));
const PAIRS = Object.entries({
  'full covariances': [covariance(target), covariance(background)],
  'a background in a corner': [
    covariance(target),
    mapCells(covariance(background), (x, j, i) => (Math.max(i, j) < 60 ? x : 0)),
  ],
  'eigenvectors that change places': [ramp(10, 1), ramp(3, 0)],
  'a background in one coordinate': [covariance(target), mapCells(ramp(2, 2), (x, j) => (j === 0 ? x : 0))],
  'a singular background': [covariance(target), covariance(background.slice(0, 70))],
  'a repeated top eigenvalue': [mapCells(ramp(3, 1), (x, j, i) => (i === j && i < 2 ? 9 : x)), ramp(1e-3, 1e-3)],
  ...Object.fromEntries(
    [1e-100, 1e100].map((unit) => [
      `units of ${unit}`,
      [target, background].map((rows) => mapCells(covariance(rows), (x) => x * unit)),
    ]),
  ),
  'a constant background': [covariance(target), ramp(0, 0)],
  'a constant target': [ramp(0, 0), covariance(background)],
});

describe.each(BLASES)('on the %s Blas', (_name, blas) => {
  test.each(PAIRS)('the sweep on a tridiagonal background agrees with the plain one for %s', (_kind, [a, b]) => {
    const job = { alphas: [0, 0.5, 20, 1000], k: 2 };
    const reduced = finish(reducePair(blas, { a: asMatrix(a), b: asMatrix(b) }));
    const found = finish(topEigenReduced(blas, { ...reduced, ...job }));
    const want = finish(topEigen(blas, { a: asMatrix(a), b: asMatrix(b), ...job }));
    expect(relativeError(Array.from(found.values), Array.from(want.values))).toBeLessThan(1e-10);
    const vectors = toRows(finish(backTransform(blas, { ...reduced, vectors: found.vectors })).vectors);
    job.alphas.forEach((alpha, i) => {
      const [values, own] = [Array.from(found.values), vectors].map((list) => list.slice(2 * i, 2 * i + 2));
      expect(
        residualRatio(
          mapCells(a, (x, j, row) => x - alpha * b[row][j]),
          values,
          own,
        ),
      ).toBeLessThan(THRESHOLD);
      expect(orthogonalityRatio(own)).toBeLessThan(THRESHOLD);
    });
  });

  test.each([true, false])('a Cholesky factor gives an orthonormal basis of wide rows (centred: %s)', (centred) => {
    const sets = [gaussian(21, 90, 1), gaussian(14, 90, 2)].map((rows) => (centred ? center(rows) : rows));
    const rows = sets.flat();
    const found = finish(
      rowCoordinates(blas, { gram: asMatrix(times(rows, transpose(rows))), counts: [21, 14], centred }),
    );
    const basis = times(toRows(found.weights), rows);
    expect(basis).toHaveLength(centred ? 33 : 35);
    expect(orthogonalityRatio(basis)).toBeLessThan(THRESHOLD);
    sets.forEach((set, s) => {
      const y = times(set, transpose(basis));
      expect(
        relativeError(
          toRows(found.covariances[s]),
          mapCells(times(transpose(y), y), (x) => x / (set.length - 1)),
        ),
      ).toBeLessThan(1e-13);
    });
  });
});

test("a large fit's grid has the components of each α fitted alone", () => {
  // As past order 1,200, every α takes Davidson's method.
  const choice = jest.spyOn(eigensolvers, 'prefersDavidson').mockReturnValue(true);
  const wide = planted({ targetRows: 140, backgroundRows: 130, cols: 300, block: 25 });
  const model = new CPCA({ alphaSelection: 'all', nAlphas: 30 }).fit(wide.target, wide.background);
  expect(choice).toHaveBeenCalledTimes(model.path_.length);
  const { alpha, loadings } = model.path_[18];
  expect(
    relativeError(loadings, new CPCA({ alphaValue: alpha }).fit(wide.target, wide.background).loadings_),
  ).toBeLessThan(1e-9);
});
