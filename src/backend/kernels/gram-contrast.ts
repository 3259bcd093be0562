import type { Blas } from '../../blas/blas.js';
import { type GramProblem, type GramSolution, topGramContrast } from '../../linalg/krylov/gram-contrast.js';
import { download, type Matrix, upload } from '../../core/matrix.js';
import type { Stepwise } from '../../core/stepwise.js';

/** The top k eigenpairs of Fᵀ·diag(weights)·F, from G = F·Fᵀ: each as coefficients c on F's rows, and as scores G·c. */
export function* gramContrast(
  blas: Blas,
  { gram, k, ...problem }: Omit<GramProblem, 'gram'> & { gram: Matrix; k: number },
): Stepwise<GramSolution & { coefficients: Matrix; scores: Matrix }> {
  const [coefficients, scores] = [blas.alloc(k, gram.rows), blas.alloc(k, gram.rows)];
  const found = yield* topGramContrast(blas, { ...problem, gram: upload(blas, gram) }, coefficients, scores);
  return { ...found, coefficients: download(coefficients), scores: download(scores) };
}
