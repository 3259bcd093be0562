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

const LEAF = 20;
/** New eigenvectors are formed this many at a time, which bounds the workspace. */
const CHUNK = 512;
/** The halves of the columns in which an eigenvector has non-zero entries. */
const [LEFT, RIGHT] = [1, 2];

/**
 * Sets aside the eigenpairs that the rank-one change leaves alone: those with a negligible weight, and one of each
 * close pair after a rotation. Returns the others, by ascending eigenvalue.
 */
function deflate(
  blas: Blas,
  d: Float64Array,
  weights: Float64Array,
  rho: number,
  z: View,
  halves: Int32Array,
): number[] {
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
        halves[j] |= halves[i];
        kept.pop();
      }
    }
    kept.push(j);
  }
  return kept;
}

/** What is left of a rank-one change after deflation: for each row of z that it mixes, its pole and its weight. */
interface Change {
  rho: number;
  rows: Int32Array;
  poles: Float64Array;
  weights: Float64Array;
  /** The halves of each row of z. */
  halves: Int32Array;
}

/** The values at the given places. */
function pick(values: Float64Array, places: Int32Array): Float64Array {
  const picked = new Float64Array(places.length);
  for (let j = 0; j < places.length; j++) picked[j] = values[places[j]];
  return picked;
}

function changeOf(blas: Blas, d: Float64Array, z: View, split: number, coupling: number): Change {
  const weights = new Float64Array(d.length);
  const halves = new Int32Array(d.length).fill(LEFT).fill(RIGHT, split);
  for (let i = 0; i < d.length; i++) {
    weights[i] = Math.SQRT1_2 * (i < split ? z.get(i, split - 1) : Math.sign(coupling) * z.get(i, split));
  }
  const rho = 2 * Math.abs(coupling);
  const rows = Int32Array.from(deflate(blas, d, weights, rho, z, halves));
  return { rho, rows, poles: pick(d, rows), weights: pick(weights, rows), halves };
}

/** The old eigenvectors in an order in which they make two dense blocks, so that their zeros are never multiplied. */
interface Blocks {
  order: Int32Array;
  left: View;
  right: View;
}

/** The order is left-only, both, right-only. */
function blocksOf(blas: Blas, z: View, split: number, { rows, halves }: Change): Blocks {
  const order = new Int32Array(rows.length);
  const ends: number[] = [];
  let count = 0;
  for (const kind of [LEFT, LEFT | RIGHT, RIGHT]) {
    for (let j = 0; j < rows.length; j++) if (halves[rows[j]] === kind) order[count++] = j;
    ends.push(count);
  }
  const left = blas.reserve(ends[1], split);
  const right = blas.reserve(count - ends[0], z.cols - split);
  for (let j = 0; j < left.rows; j++) left.row(j).assign(z.row(rows[order[j]], 0, split));
  for (let j = 0; j < right.rows; j++) right.row(j).assign(z.row(rows[order[ends[0] + j]], split));
  return { order, left, right };
}

/** Writes the roots to their rows of d, and returns the places of those that lie at the wanted ends. */
function placeRoots(d: Float64Array, { rows, poles }: Change, roots: Root[], { top, bottom }: Ends): number[] {
  for (let i = 0; i < roots.length; i++) d[rows[i]] = poles[roots[i].pole] + roots[i].offset;
  const sorted = d.toSorted();
  const high = top > 0 ? sorted[d.length - top] : Infinity;
  const low = bottom > 0 ? sorted[bottom - 1] : -Infinity;
  const wanted: number[] = [];
  for (let i = 0; i < roots.length; i++) if (d[rows[i]] >= high || d[rows[i]] <= low) wanted.push(i);
  return wanted;
}

/** Writes the unit eigenvector of a root, in the basis of the old eigenvectors with these poles and weights. */
function writeMixing(
  blas: Blas,
  row: View,
  poles: Float64Array,
  weights: Float64Array,
  origin: number,
  step: number,
): void {
  const { data, offset } = row;
  for (let j = 0; j < poles.length; j++) data[offset + j] = weights[j] / (poles[j] - origin - step);
  normalize(blas, row);
}

/**
 * Joins the eigensystems of two halves that `coupling` ties together at row `split`. Only the vectors at the given
 * `ends` come out right.
 */
function* merge(blas: Blas, d: Float64Array, z: View, split: number, coupling: number, ends: Ends): Stepwise<void> {
  const change = changeOf(blas, d, z, split, coupling);
  const { rho, rows, poles, weights } = change;
  const squares = weights.map((weight) => weight * weight);
  const roots: Root[] = [];
  for (let i = 0; i < rows.length; i++) if (roots.push(secularRoot(poles, squares, rho, i)) % CHUNK === 0) yield;

  const { order, left, right } = blocksOf(blas, z, split, change);
  const orderedPoles = pick(poles, order);
  const orderedWeights = pick(exactWeights(poles, weights, roots), order);
  const wanted = placeRoots(d, change, roots, ends);
  const mixing = blas.reserve(Math.min(CHUNK, wanted.length), rows.length);
  const vectors = blas.reserve(mixing.rows, d.length);
  for (let start = 0; start < wanted.length; start += CHUNK) {
    const count = Math.min(CHUNK, wanted.length - start);
    for (let i = 0; i < count; i++) {
      const { pole, offset } = roots[wanted[start + i]];
      writeMixing(blas, mixing.row(i), orderedPoles, orderedWeights, poles[pole], offset);
    }
    const middle = (start + count / 2) / wanted.length;
    yield* within(
      start / wanted.length,
      middle,
      gemmInSteps(blas, 1, mixing.block(0, 0, count, left.rows), left, 0, vectors.block(0, 0, count, split)),
    );
    yield* within(
      middle,
      (start + count) / wanted.length,
      gemmInSteps(blas, 1, mixing.block(0, rows.length - right.rows, count), right, 0, vectors.block(0, split, count)),
    );
    for (let i = 0; i < count; i++) z.row(rows[wanted[start + i]]).assign(vectors.row(i));
  }
}

/**
 * Cuppen's divide and conquer, for a tridiagonal matrix of norm about 1. Leaves the eigenvalues in d, unsorted, and
 * the eigenvectors at the given ends in their rows of z, which starts as zeros.
 */
export function* divideAndConquer(
  blas: Blas,
  d: Float64Array,
  e: Float64Array,
  z: View,
  ends: Ends = { top: d.length, bottom: 0 },
): Stepwise<void> {
  const n = d.length;
  if (n <= LEAF) {
    tridiagonalQr(blas, d, e, z);
    return;
  }
  const split = n >> 1;
  const coupling = e[split - 1];
  d[split - 1] -= Math.abs(coupling);
  d[split] -= Math.abs(coupling);
  yield* within(0, 1 / 8, divideAndConquer(blas, d.subarray(0, split), e, z.block(0, 0, split, split)));
  yield* within(1 / 8, 1 / 4, divideAndConquer(blas, d.subarray(split), e.subarray(split), z.block(split, split)));
  yield* within(
    1 / 4,
    1,
    scoped(blas, () => merge(blas, d, z, split, coupling, ends)),
  );
}
