// LAPACK's test ratios (dsyt21), in units of n·ε, and the kinds of matrix that it tries (dchkst).
import {
  diagonal,
  eye,
  gaussian,
  mapCells,
  oneNorm,
  subtract,
  table,
  times,
  transpose,
  withSpectrum,
} from './naive.js';

export const THRESHOLD = 50;

/** ‖difference‖ / (‖A‖·n·ε). */
export const ratio = (difference, a) =>
  oneNorm(difference) / (oneNorm(a) || Number.MIN_VALUE) / (Math.max(a.length, a[0].length) * Number.EPSILON);

export const residualRatio = (a, values, vectors) =>
  ratio(
    subtract(
      times(vectors, a),
      mapCells(vectors, (value, _j, i) => values[i] * value),
    ),
    a,
  );

export const orthogonalityRatio = (vectors) =>
  oneNorm(subtract(times(vectors, transpose(vectors)), eye(vectors.length))) / (vectors[0].length * Number.EPSILON);

const spectrum = (n, value) => Array.from({ length: n }, (_, i) => value(i, n > 1 ? i / (n - 1) : 0));
const tridiagonal = (n, on, off) =>
  table(n, n, (i, j) => (i === j ? on(i) : Math.abs(i - j) === 1 ? off(Math.min(i, j)) : 0));

function random(n) {
  const a = gaussian(n, n, n);
  return mapCells(a, (value, j, i) => value + a[j][i]);
}

const KINDS = {
  zero: (n) => table(n, n, () => 0),
  identity: eye,
  diagonal: (n) => diagonal(spectrum(n, (i, t) => (-1) ** i * Number.EPSILON ** t)),
  random,
  'evenly spaced': (n) =>
    withSpectrum(
      spectrum(n, (i, t) => (-1) ** i * (1 - t / 2)),
      1,
    ),
  geometric: (n) =>
    withSpectrum(
      spectrum(n, (i, t) => (-1) ** i * Number.EPSILON ** t),
      2,
    ),
  clustered: (n) =>
    withSpectrum(
      spectrum(n, (i) => (i % 3) + i * 1e-15),
      3,
    ),
  'rank one': (n) => table(n, n, () => 1),
  graded: (n) => mapCells(random(n), (value, j, i) => value * 10 ** ((-100 * (i + j)) / n)),
  'graded upward': (n) => mapCells(random(n), (value, j, i) => value * 10 ** ((100 * (i + j)) / n - 200)),
  huge: (n) => mapCells(random(n), (value) => value * 1e290),
  tiny: (n) => mapCells(random(n), (value) => value * 1e-290),
  'glued Wilkinson': (n) =>
    tridiagonal(
      n,
      (i) => Math.abs(10 - (i % 21)),
      (i) => (i % 21 === 20 ? 1e-9 : 1),
    ),
  Toeplitz: (n) =>
    tridiagonal(
      n,
      () => 2,
      () => -1,
    ),
};

/** Each kind by its order. A matrix is made once, and must not be changed. */
export const SYMMETRIC = Object.fromEntries(
  Object.entries(KINDS).map(([kind, make]) => {
    const made = [];
    return [kind, (n) => (made[n] ??= make(n))];
  }),
);
