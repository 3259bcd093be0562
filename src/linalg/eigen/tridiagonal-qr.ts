import type { Blas } from '../../blas/blas.js';
import type { View } from '../../blas/view.js';
import { EPSILON } from '../dense/basics.js';

/** Two sweeps an eigenvalue are usual. */
const MAX_SWEEPS = 60;

/**
 * The implicit QR algorithm with Wilkinson's shift (LAPACK's dsteqr; Golub and Van Loan, 8.3), for a small tridiagonal
 * matrix of norm at most about 1.
 * Leaves the eigenvalues in d, unsorted, and the eigenvectors in the rows of z, which starts as zeros.
 */
export function tridiagonalQr(blas: Blas, d: Float64Array, offDiagonal: Float64Array, z: View): void {
  const n = d.length;
  const e = offDiagonal.slice(0, n);
  const rows = Array.from({ length: n }, (_, i) => z.row(i));
  rows.forEach((row, i) => row.set(0, i, 1));
  const isSplit = (i: number): boolean =>
    Math.abs(e[i]) <= 0.5 * EPSILON * (Math.abs(d[i]) + Math.abs(d[i + 1]) + EPSILON);

  for (let last = n - 1; last > 0; last--) {
    for (let sweep = 0; !isSplit(last - 1); sweep++) {
      if (sweep === MAX_SWEEPS) throw new Error('The tridiagonal QR algorithm did not converge.');
      let first = last - 1;
      while (first > 0 && !isSplit(first - 1)) first--;
      const gap = (d[last - 1] - d[last]) / 2;
      const square = e[last - 1] ** 2;
      const shift = d[last] - square / (gap + (gap < 0 ? -1 : 1) * Math.sqrt(gap * gap + square));
      let x = d[first] - shift;
      let bulge = e[first];
      for (let k = first; k < last && bulge !== 0; k++) {
        const r = Math.sqrt(x * x + bulge * bulge) || Math.hypot(x, bulge);
        const c = x / r;
        const s = bulge / r;
        if (k > first) e[k - 1] = r;
        const t = s * (d[k + 1] - d[k]) + 2 * c * e[k];
        d[k] += s * t;
        d[k + 1] -= s * t;
        x = e[k] = c * t - e[k];
        if (k + 1 < last) {
          bulge = s * e[k + 1];
          e[k + 1] *= c;
        }
        blas.rot(rows[k], rows[k + 1], c, s);
      }
    }
  }
}
