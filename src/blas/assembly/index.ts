// The WASM module, in AssemblyScript. Addresses, strides and vector lengths are in bytes.
export { asum, axpy, clear, dot, move, rot, scal, softThreshold } from './vector';
export { gemv, symv, syr2, trsv } from './matrix-vector';
export { multiplyPacked, pack, peak, setThread } from './product';
export { addByOwner, columnSums, distanceSums, nearest, standardize } from './columns';
export { addGram, sparsePass, sparseSyrk } from './rows';
export { addEntries, normalizeRows } from './counts';
export { screen } from './screen';
export { shuffleRows } from './shuffle';
