// Each kernel's rate, against what this machine's 128-bit SIMD can do from registers alone.
import { CpuBlas } from '../dist/esm/src/blas/cpu.js';
import { WasmBlas } from '../dist/esm/src/blas/wasm.js';
import { cholesky, solveTriangular } from '../dist/esm/src/linalg/dense/cholesky.js';
import { qrOfRows } from '../dist/esm/src/linalg/dense/qr.js';
import { symmetricEigen } from '../dist/esm/src/linalg/eigen/symmetric-eigen.js';
import { tridiagonalize } from '../dist/esm/src/linalg/eigen/tridiagonalize.js';
import { Random } from '../dist/esm/src/core/random.js';
import { finish } from '../dist/esm/src/core/stepwise.js';
import { figure, printHead, printRow } from './report.mjs';

const N = 1000;
const repeat = (times, work) => Array.from({ length: times }, work);

/** Flops by the usual counts, and the work, given a positive definite A, a spare copy of it, and two vectors. */
const KERNELS = {
  gemm: [2 * N ** 3, (blas, { a, spare }) => blas.gemm(1, a, a, 0, spare)],
  syrk: [N ** 3, (blas, { a, spare }) => blas.gemmUpper(1, a.t, a, 0, spare)],
  'triangular solve': [N ** 3, (blas, { a, spare }) => finish(solveTriangular(blas, a, spare, true))],
  Cholesky: [N ** 3 / 3, (blas, { spare }) => finish(cholesky(blas, spare))],
  'QR, with Q': [(10 / 3) * N ** 3, (blas, { spare }) => finish(qrOfRows(blas, spare))],
  tridiagonalization: [(4 / 3) * N ** 3, (blas, { spare }) => finish(tridiagonalize(blas, spare))],
  'all eigenpairs': [(14 / 3) * N ** 3, (blas, { spare }) => finish(symmetricEigen(blas, spare))],
  symv: [100 * N ** 2, (blas, { a, x, y }) => repeat(50, () => blas.symv(a, x, y))],
  gemv: [100 * N ** 2, (blas, { a, x, y }) => repeat(50, () => blas.gemv(1, a, x, y))],
};

/** GFLOP/s at the best of several runs. */
function rate(flops, work, prepare = () => undefined) {
  const times = repeat(9, () => {
    prepare();
    const start = performance.now();
    work();
    return performance.now() - start;
  });
  return flops / Math.min(...times) / 1e6;
}

function rateOn(blas, [flops, work]) {
  return blas.scope(() => {
    const random = new Random(0);
    const [a, spare, x, y] = [N, N, 1, 1].map((rows) => blas.alloc(rows, N).fill(1));
    for (let i = 0; i < N; i++) for (let j = i; j < N; j++) a.set(i, j, i === j ? N / 10 : random.normal());
    return rate(
      flops,
      () => blas.scope(() => work(blas, { a, spare, x, y })),
      () => spare.assign(a),
    );
  });
}

export function benchKernels() {
  const [wasm, cpu] = [new WasmBlas(), new CpuBlas()];
  const rates = Object.entries(KERNELS).map(([name, kernel]) => ({
    name,
    peak: rate(24e7, () => wasm.wasm.peak(1e7, 1)),
    onWasm: rateOn(wasm, kernel),
    onCpu: rateOn(cpu, kernel),
  }));
  const peak = Math.max(...rates.map((entry) => entry.peak));
  printHead(
    `Kernels at order ${N}, in GFLOP/s; the SIMD peak is ${figure(peak)}`,
    'kernel',
    'wasm',
    'share of the peak',
    'cpu',
  );
  for (const { name, onWasm, onCpu } of rates) {
    printRow(name, figure(onWasm), `${((100 * onWasm) / peak).toFixed(0)}%`, figure(onCpu));
  }
}
