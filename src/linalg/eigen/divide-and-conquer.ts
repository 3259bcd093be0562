// The eigenpairs of a symmetric tridiagonal matrix by divide and conquer (Cuppen 1981, Gu and Eisenstat 1995). In LAPACK
// it is dstedc, with dlaed2 for the deflation and dlaed3 for the merge. Eigenvectors are rows.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { EPSILON, normalize } from '../dense/basics.js';
import { range } from '../../core/matrix.js';
import { exactWeights, type Root, secularRoot } from './secular.js';
import { gemmInSteps, scoped, type Stepwise, within } from '../../core/stepwise.js';
import type { Ends } from './symmetric-eigen.js';
import { tridiagonalQr } from './tridiagonal-qr.js';

/** Up to this order the QR algorithm is quicker. Dividing down to single rows makes small fits a quarter slower. */
const LEAF = 20;
/** New eigenvectors are formed this many at a time, which bounds the workspace. */
const CHUNK = 512;
/** The halves of the columns in which an eigenvector has non-zero entries, in the order of the merge. */
const [LEFT, BOTH, RIGHT] = [0, 1, 2];

/**
 * Sets aside the eigenpairs that the rank-one change leaves alone: those with a negligible weight, and one of each
 * close pair after a rotation. Returns the others, by ascending eigenvalue.
 */
function deflate(blas: Blas, d: Float64Array, weights: Float64Array, rho: number, z: View, halves: number[]): number[] {
  const tolerance = 2 * EPSILON;
  const kept: number[] = [];
  for (const j of range(d.length).sort((a, b) => d[a] - d[b])) {
    if (rho * Math.abs(weights[j]) <= tolerance) continue;
    if (kept.length > 0) {
      const i = kept[kept.length - 1];
      const r = Math.sqrt(weights[i] ** 2 + weights[j] ** 2);
      const c = weights[j] / r;
      const s = -weights[i] / r;
      if (Math.abs((d[j] - d[i]) * c * s) <= tolerance) {
        blas.rot(z.row(i), z.row(j), c, s);
        const moved = (d[j] - d[i]) * s * s;
        d[i] += moved;
        d[j] -= moved;
        weights[j] = r;
        if (halves[j] !== halves[i]) halves[j] = BOTH;
        kept.pop();
      }
    }
    kept.push(j);
  }
  return kept;
}

/** The values at the given places. */
function pick(values: Float64Array, places: number[]): Float64Array {
  const picked = new Float64Array(places.length);
  for (let j = 0; j < places.length; j++) picked[j] = values[places[j]];
  return picked;
}

/** The places among `rows` of those whose values in d lie at the wanted ends. */
function placesAtEnds(d: Float64Array, rows: number[], { top, bottom }: Ends): number[] {
  const sorted = d.toSorted();
  const high = top > 0 ? sorted[d.length - top] : Infinity;
  const low = bottom > 0 ? sorted[bottom - 1] : -Infinity;
  return range(rows.length).filter((i) => d[rows[i]] >= high || d[rows[i]] <= low);
}

/**
 * Joins the eigensystems of two halves that `coupling` ties together at row `split`. Only the vectors at the given
 * `ends` come out right.
 */
function* merge(blas: Blas, d: Float64Array, z: View, split: number, coupling: number, ends: Ends): Stepwise<void> {
  const rho = 2 * Math.abs(coupling);
  const halves = range(d.length).fill(LEFT).fill(RIGHT, split);
  const edge = d.map(
    (_, i) => Math.SQRT1_2 * (i < split ? z.get(i, split - 1) : Math.sign(coupling) * z.get(i, split)),
  );
  const rows = deflate(blas, d, edge, rho, z, halves);
  const poles = pick(d, rows);
  const weights = pick(edge, rows);
  const squares = weights.map((weight) => weight * weight);
  const roots: Root[] = [];
  for (let i = 0; i < rows.length; i++) if (roots.push(secularRoot(poles, squares, rho, i)) % CHUNK === 0) yield;
  roots.forEach(({ pole, offset }, i) => (d[rows[i]] = poles[pole] + offset));

  // In this order the old eigenvectors make a dense block in each half of the columns, so no zeros are multiplied.
  const order = range(rows.length).sort((a, b) => halves[rows[a]] - halves[rows[b]]);
  const blocks = [RIGHT, LEFT].map((other, h) => {
    const own = order.filter((j) => halves[rows[j]] !== other);
    const old = blas.reserve(own.length, h === 0 ? split : d.length - split);
    own.forEach((j, i) => old.row(i).assign(z.block(rows[j], h * split, 1, old.cols)));
    return old;
  });
  const orderedPoles = pick(poles, order);
  const orderedWeights = pick(exactWeights(poles, weights, roots), order);
  /** Writes the unit eigenvector of a root, in the basis of the old ones. */
  const writeMixing = (row: View, { pole, offset: step }: Root): void => {
    const { data, offset } = row;
    const origin = poles[pole];
    for (let j = 0; j < order.length; j++) data[offset + j] = orderedWeights[j] / (orderedPoles[j] - origin - step);
    normalize(blas, row);
  };
  const wanted = placesAtEnds(d, rows, ends);
  const mixing = blas.reserve(Math.min(CHUNK, wanted.length), rows.length);
  const vectors = blas.reserve(mixing.rows, d.length);
  for (let start = 0; start < wanted.length; start += CHUNK) {
    const count = Math.min(CHUNK, wanted.length - start);
    for (let i = 0; i < count; i++) writeMixing(mixing.row(i), roots[wanted[start + i]]);
    const shareAt = (h: number): number => (start + (h * count) / 2) / wanted.length;
    for (const [h, old] of blocks.entries()) {
      const own = mixing.block(0, h * (rows.length - old.rows), count, old.rows);
      const work = gemmInSteps(blas, 1, own, old, 0, vectors.block(0, h * split, count, old.cols));
      yield* within(shareAt(h), shareAt(h + 1), work);
    }
    for (let i = 0; i < count; i++) z.row(rows[wanted[start + i]]).assign(vectors.row(i));
  }
}

/**
 * Cuppen's divide and conquer, for a tridiagonal matrix of norm about 1. Leaves the eigenvalues in d, unsorted, and
 * the eigenvectors, all or those at the given ends, in their rows of z, which starts as zeros.
 */
export function* divideAndConquer(blas: Blas, d: Float64Array, e: Float64Array, z: View, ends?: Ends): Stepwise<void> {
  const n = d.length;
  if (n <= LEAF) return tridiagonalQr(blas, d, e, z);
  const split = n >> 1;
  const coupling = e[split - 1];
  d[split - 1] -= Math.abs(coupling);
  d[split] -= Math.abs(coupling);
  yield* within(0, 1 / 8, divideAndConquer(blas, d.subarray(0, split), e, z.block(0, 0, split, split)));
  yield* within(1 / 8, 1 / 4, divideAndConquer(blas, d.subarray(split), e.subarray(split), z.block(split, split)));
  const merging = scoped(blas, () => merge(blas, d, z, split, coupling, ends ?? { top: n, bottom: 0 }));
  yield* within(1 / 4, 1, merging);
}
