// Every kernel: a whole covariance, eigenproblem or solver run, written once over either Blas.
export { multiply, pseudoInverse, qr, quadraticForms, restrict, subspaceAffinity } from './algebra.js';
export { addToTotals } from './column-totals.js';
export { backTransform, reducePair, topEigenReduced } from './contrast-sweep.js';
export { covariance, gram, gramAlong, shuffledProducts, sparseGram } from './covariance.js';
export { dealEnds } from './deal-ends.js';
export { bounds, definiteness, eigen, generalizedEigen, gramContrast, ratioEigen, topEigen } from './eigen.js';
export { normalize } from './normalize.js';
export { combineRows, project } from './projection.js';
export { rowCoordinates } from './row-coordinates.js';
export { searchRows } from './search-rows.js';
export { silhouette } from './silhouette.js';
export { elasticNet, proximalGradient } from './sparse.js';
