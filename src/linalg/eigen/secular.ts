// The secular equation of divide and conquer: its roots (LAPACK's dlaed4), and the weights for which they are exact.
import { EPSILON } from '../dense/basics.js';

/** Rational steps need about four; the rest is room for bisection down to a root that all but touches its pole. */
const MAX_STEPS = 400;

/**
 * An eigenvalue of diag(d) + ρ·z·zᵀ, as `d[pole] + offset`. Measured from the nearer pole, its distance to every dⱼ
 * keeps full relative accuracy.
 */
export interface Root {
  pole: number;
  offset: number;
}

/**
 * Root i of f(λ) = 1/ρ + Σ zⱼ²/(dⱼ − λ), for ρ > 0, d strictly ascending and ‖z‖ ≤ 1 with no zero entry. Uses Li's
 * "middle way" interpolation inside a bracket.
 */
export function secularRoot(d: Float64Array, squares: Float64Array, rho: number, i: number): Root {
  const n = d.length;
  const isLast = i === n - 1;
  const width = isLast ? rho * (1 + 4 * n * EPSILON) : d[i + 1] - d[i];
  // prettier-ignore
  let pole = i, offset = width / 2, low = 0, high = width;
  for (let step = 0; step < MAX_STEPS; step++) {
    const origin = d[pole];
    // prettier-ignore
    let below = 0, belowSlope = 0, above = 0, aboveSlope = 0;
    for (let j = 0; j <= i; j++) {
      const inverse = 1 / (d[j] - origin - offset);
      below += squares[j] * inverse;
      belowSlope += squares[j] * inverse * inverse;
    }
    for (let j = n - 1; j > i; j--) {
      const inverse = 1 / (d[j] - origin - offset);
      above += squares[j] * inverse;
      aboveSlope += squares[j] * inverse * inverse;
    }
    const f = 1 / rho + below + above;
    const slope = belowSlope + aboveSlope;
    if (Math.abs(f) <= EPSILON * (4 * (above - below) + 1 / rho + Math.abs(offset) * slope)) return { pole, offset };
    if (step === 0 && f < 0 && !isLast) {
      pole = i + 1;
      offset = -offset;
      high = 0;
    }
    if (f < 0) low = offset;
    else high = offset;

    const left = d[i] - d[pole] - offset;
    let change: number;
    if (isLast) {
      change = (left * f) / (f - slope * left);
    } else {
      const right = d[i + 1] - d[pole] - offset;
      const a = (left + right) * f - left * right * slope;
      const b = left * right * f;
      const c = f - left * belowSlope - right * aboveSlope;
      const radical = Math.sqrt(Math.abs(a * a - 4 * b * c));
      change = a <= 0 ? (a - radical) / (2 * c) : (2 * b) / (a + radical);
    }
    const next = offset + change > low && offset + change < high ? offset + change : (low + high) / 2;
    if (next === low || next === high) return { pole, offset };
    offset = next;
  }
  throw new Error('The secular equation did not converge.');
}

/**
 * The z for which the computed roots are exact, with the signs of the given one. Eigenvectors built from it are
 * orthogonal to working precision (Gu and Eisenstat).
 */
export function exactWeights(d: Float64Array, z: Float64Array, roots: Root[]): Float64Array {
  const squares = d.map((_, j) => d[j] - d[roots[j].pole] - roots[j].offset);
  roots.forEach(({ pole, offset }, i) => {
    for (let j = 0; j < d.length; j++) if (j !== i) squares[j] *= (d[j] - d[pole] - offset) / (d[j] - d[i]);
  });
  return squares.map((square, j) => Math.sign(z[j]) * Math.sqrt(Math.abs(square)));
}
