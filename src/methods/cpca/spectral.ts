import { kernel, type Plan } from '../../backend/plan.js';
import { download, type Matrix, range, rowOf, scaleRows, stack, sum, view } from '../../core/matrix.js';
import { type Clustering, kMeans } from '../../cluster/kmeans.js';

/** Normalized spectral clustering (Shi and Malik) of a symmetric affinity matrix, whose diagonal is ignored. */
export function* spectralClustering(affinity: Matrix, groups: number, seed: number): Plan<Clustering> {
  const n = affinity.rows;
  const weights = stack([affinity]);
  for (let i = 0; i < n; i++) rowOf(weights, i)[i] = 0;
  // A node with no edge counts as having degree 1, as in SciPy.
  const roots = range(n).map((i) => Math.sqrt(sum(rowOf(weights, i))) || 1);
  const a = { ...weights, data: weights.data.map((value, at) => value / roots[Math.floor(at / n)] / roots[at % n]) };
  const { vectors } = yield* kernel('eigen', { a, ends: { top: groups, bottom: 0 } });
  const embedding = scaleRows(download(view(vectors).t), (i) => 1 / roots[i]);
  return yield* kMeans(embedding, { groups, restarts: 10, maxSteps: 300, tolerance: 0, seed });
}
