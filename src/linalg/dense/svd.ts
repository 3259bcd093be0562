// The singular value decomposition of a few rows by one-sided Jacobi rotations (LAPACK's dgesvj), and what follows from
// it: the polar factor (Higham 1986) and the pseudo-inverse.
import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { copyOf, EPSILON, identityView, multiply, powerOfTwo } from './basics.js';
import { finish } from '../../core/stepwise.js';
import { symmetricEigen } from '../eigen/symmetric-eigen.js';

const MAX_SWEEPS = 60;
/** From this many rows on, the eigenvectors of Z·Zᵀ save more Jacobi sweeps than they cost. */
const PRECONDITION_FROM = 10;

/** Rotates pairs of rows of z, and of u alike, until all are orthogonal or negligible. Returns their squared norms. */
function jacobi(blas: Blas, z: View, u: View): number[] {
  const rows: View[] = [];
  const squares: number[] = [];
  let total = 0;
  for (let i = 0; i < z.rows; i++) {
    rows.push(z.row(i));
    squares.push(blas.dot(rows[i], rows[i]));
    total += squares[i];
  }
  const negligible = EPSILON * EPSILON * total;
  const tolerance = (4 + z.cols) * EPSILON * EPSILON;
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    let rotated = false;
    for (let i = 0; i < rows.length; i++) {
      for (let j = i + 1; j < rows.length; j++) {
        if (squares[i] <= negligible || squares[j] <= negligible) continue;
        const overlap = blas.dot(rows[i], rows[j]);
        if (overlap * overlap <= tolerance * squares[i] * squares[j]) continue;
        const cotangent = (squares[i] - squares[j]) / (2 * overlap);
        const t = (cotangent < 0 ? -1 : 1) / (Math.abs(cotangent) + Math.sqrt(1 + cotangent * cotangent));
        const c = 1 / Math.sqrt(1 + t * t);
        blas.rot(rows[i], rows[j], c, c * t);
        blas.rot(u.row(i), u.row(j), c, c * t);
        squares[i] = blas.dot(rows[i], rows[i]);
        squares[j] = blas.dot(rows[j], rows[j]);
        rotated = true;
      }
    }
    if (!rotated) return squares;
  }
  throw new Error('The Jacobi singular value decomposition did not converge.');
}

/**
 * The singular value decomposition by one-sided Jacobi (Hestenes). Overwrites Z with U·Z, whose rows are orthogonal and
 * have the singular values for norms, in no particular order.
 */
export function orthogonalizeRows(blas: Blas, z: View): { u: View; values: number[] } {
  const k = z.rows;
  let size = 0;
  for (let i = 0; i < k; i++) size += blas.asum(z.row(i));
  const unit = size > 1e-40 && size < 1e40 ? 1 : powerOfTwo(size);
  if (unit !== 1) for (let i = 0; i < k; i++) blas.scal(1 / unit, z.row(i));
  const u = identityView(blas, k);
  if (k >= PRECONDITION_FROM) {
    blas.scope(() => {
      blas.gemmUpper(1, z, z.t, 0, u);
      u.assign(finish(symmetricEigen(blas, u)).vectors);
    });
    blas.scope(() => blas.gemm(1, u, copyOf(blas, z), 0, z));
  }
  const values = jacobi(blas, z, u);
  for (let i = 0; i < k; i++) {
    values[i] = unit * Math.sqrt(values[i]);
    if (unit !== 1) blas.scal(unit, z.row(i));
  }
  return { u, values };
}

/** Writes Uᵀ·Σ^(1 − power)·V for Z = Uᵀ·Σ·V, leaving out the singular values at rounding level. Overwrites Z. */
function rescaleSingularValues(blas: Blas, z: View, power: 1 | 2, result: View): void {
  blas.scope(() => {
    const k = z.rows;
    const zeroRows: number[] = [];
    for (let i = 0; i < k; i++) if (blas.asum(z.row(i)) === 0) zeroRows.push(i);
    const { u, values } = orthogonalizeRows(blas, z);
    const floor = (k + 4) * EPSILON * values.reduce((a, b) => Math.max(a, b));
    for (let i = 0; i < k; i++) {
      blas.scal(values[i] > floor ? 1 / (power === 1 ? values[i] : values[i] ** 2) : 0, u.row(i));
    }
    multiply(blas, copyOf(blas, u.t), z, result);
    for (const i of zeroRows) result.row(i).fill(0);
  });
}

/**
 * The polar factor (Z·Zᵀ)^(−½)·Z of two rows, the usual number, in closed form. It declines rows that are nearly
 * parallel or of very different lengths, for which their Gram matrix is too coarse.
 */
function polarOfTwo(blas: Blas, z: View, result: View): boolean {
  const x = z.row(0);
  const y = z.row(1);
  const a = blas.dot(x, x);
  const b = blas.dot(x, y);
  const d = blas.dot(y, y);
  const isSound = a * d === 0 || (2 * b * b < a * d && Math.min(a, d) > 1e-20 * (a + d));
  if (!(isSound && a + d > 1e-80 && a + d < 1e80)) return false;
  const root = Math.sqrt(Math.max(0, a * d - b * b));
  const scale = 1 / Math.sqrt(a + d + 2 * root);
  // With a zero row, the other is only normalized.
  const xx = scale * (root > 0 ? 1 + d / root : Number(a > d));
  const xy = root > 0 ? (-scale * b) / root : 0;
  const yy = scale * (root > 0 ? 1 + a / root : Number(d > a));
  const from = z.data;
  const to = result.data;
  for (let j = 0; j < z.cols; j++) {
    const first = from[x.offset + j];
    const second = from[y.offset + j];
    to[result.offset + j] = xx * first + xy * second;
    to[result.offset + result.stride + j] = xy * first + yy * second;
  }
  return true;
}

/** Writes the polar factor of Z: the nearest matrix with orthonormal rows. A zero row stays zero. Overwrites Z. */
export function polar(blas: Blas, z: View, result: View): void {
  if (z.rows !== 2 || !polarOfTwo(blas, z, result)) rescaleSingularValues(blas, z, 1, result);
}

/** Writes the transpose of Z's pseudo-inverse. Overwrites Z. */
export function transposedPseudoInverse(blas: Blas, z: View, result: View): void {
  rescaleSingularValues(blas, z, 2, result);
}
