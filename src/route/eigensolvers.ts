// Which eigensolver takes a formed matrix, and how large a basis the iterative ones keep.

/**
 * Whether k eigenpairs of a matrix are sought by Lanczos's method first. The dense solver's reduction costs as much as
 * 2/3·order products. Lanczos's method takes about a hundred, and a dozen more for each eigenpair, so it wins only above
 * both bounds.
 */
export function prefersLanczos(order: number, k: number): boolean {
  return order >= 256 && 24 * k <= order;
}

/**
 * The steps that Lanczos's method takes before it looks at its k Ritz pairs again. Usually a look costs several steps.
 * For one or two pairs of a large matrix it costs a small part of one, so that no step need be taken in vain.
 */
export function stepsBetweenChecks(order: number, k: number, steps: number): number {
  return order >= 1500 && k <= 2 ? 2 : 4 + (steps >> 3);
}

/** Up to this α the spectrum of A − α·B is so little spread that a preconditioner saves fewer steps than it costs. */
const WEAK_ALPHA = 10;

/**
 * Whether a sweep over α first makes B tridiagonal, so that it can serve as a preconditioner. A dozen strong α repay
 * that, if the order is one for Lanczos's method and the basis stays small beside it.
 */
export function reducesBackground(order: number, alphas: readonly number[], k: number): boolean {
  return prefersLanczos(order, k) && 100 * k <= order && alphas.filter((alpha) => alpha > WEAK_ALPHA).length >= 12;
}

/**
 * Whether one α of such a sweep takes Davidson's method, which has fewer and dearer steps than Lanczos's. Past order
 * 1,200 a step of either costs what its product does, so the fewer steps win at any α.
 */
export function prefersDavidson(order: number, alpha: number): boolean {
  return alpha > WEAK_ALPHA || order > 1200;
}

/** The vectors in a step, after a restart, and before one. */
export interface BasisSizes {
  block: number;
  kept: number;
  capacity: number;
}

/** One pass over sparse rows takes up to this many vectors, so as many solutions are all improved in every step. */
export const MOST_AT_ONCE = 8;

/**
 * The sizes for `count` solutions of a problem with so many matrices. Kernels take vectors in twos. For many solutions
 * of one matrix, a narrow block reaches a higher degree with the same products.
 */
export function basisSizes(count: number, matrices: number, block?: number): BasisSizes {
  const step = block ?? (count <= MOST_AT_ONCE || matrices > 1 ? 2 * Math.ceil(count / 2) : 4 * Math.ceil(count / 64));
  // Lanczos's method loses more at a restart than Davidson's, and pays less for a large basis.
  const kept = count + Math.max(matrices > 1 ? 6 : 22, Math.ceil(0.4 * count));
  return { block: step, kept, capacity: 2 * kept + 4 * step };
}

/**
 * Whether KernelCPCA's Krylov search, now at `size` vectors, goes on with the background as a preconditioner. `spread` is
 * the background's weighted variance over the eigenvalue, and from 10,000 on the search would take hundreds more. It first
 * spends what the Cholesky factor costs, at four times the speed of its products, and 64 vectors to find that eigenvalue.
 */
export function prefersKernelPreconditioner(order: number, background: number, size: number, spread: number): boolean {
  return spread > 1e4 && size >= 64 + background ** 3 / 3 / (4 * 2 * order * order);
}
