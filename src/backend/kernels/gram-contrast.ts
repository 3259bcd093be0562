import type { Blas } from '../../blas/blas.js';
import { type GramSolution, topGramContrast } from '../../linalg/krylov/gram-contrast.js';
import type { Limits } from '../../linalg/convergence.js';
import { download, type Matrix, upload } from '../../core/matrix.js';
import type { Stepwise } from '../../core/stepwise.js';

/** The top k eigenpairs of Fᵀ·diag(weights)·F, from G = F·Fᵀ: each as coefficients c on F's rows, and as scores G·c. */
export function* gramContrast(
  blas: Blas,
  { gram, weights, k, ...limits }: Limits & { gram: Matrix; weights: Float64Array; k: number },
): Stepwise<GramSolution & { coefficients: Matrix; scores: Matrix }> {
  const [coefficients, scores] = [blas.alloc(k, gram.rows), blas.alloc(k, gram.rows)];
  const found = yield* topGramContrast(blas, { gram: upload(blas, gram), weights }, coefficients, scores, limits);
  return { ...found, coefficients: download(coefficients), scores: download(scores) };
}
