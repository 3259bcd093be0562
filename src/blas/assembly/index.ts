// The WASM module, in AssemblyScript. Addresses, strides and vector lengths are in bytes.
export { asum, axpy, dot, rot, scal, softThreshold } from './vector';
export { addCombination, addDots, symv, trsv } from './matrix-vector';
export { multiplyPacked, pack, peak } from './product';
export { columnSums, distanceSums, standardize } from './columns';
