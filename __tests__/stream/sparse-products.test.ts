import { runKernelOn } from '../../src/backend/plan.js';
import { Random } from '../../src/core/random.js';
import { BLASES } from '../support/blas.js';
import { toCsr } from '../support/data.js';

describe.each(BLASES)('the products of sparse rows on %s', (_, blas) => {
  test.each([
    [300, 200, 0.03],
    [1, 5, 0.3],
    [257, 16, 0.3],
    [600, 37, 0.2],
    [90, 33, 0.9],
  ])('%i × %i, %f full, equal the centred sums, also beside a large mean', (rows, cols, density) => {
    const random = new Random(rows);
    const cell = (j) => {
      if (j === 3) return 1e6 + random.below(9);
      return j !== 2 && random.below(1000) < 1000 * (j === 1 ? 0.7 : density) ? 1 + random.below(9) : 0;
    };
    const x = Array.from({ length: rows }, () => Array.from({ length: cols }, (_, j) => cell(j)));
    const { data, indices, indptr } = toCsr(x);
    const stored = {
      data: Float64Array.from(data),
      indices: Int32Array.from(indices),
      indptr: Int32Array.from(indptr),
    };
    const args = { set: { data: { rows, cols, ...stored } }, withProducts: true };
    const { products } = runKernelOn(blas, { name: 'covariance', args }) as never;
    const mean = x[0].map((_, j) => x.reduce((all, row) => all + row[j], 0) / rows);
    let worst = 0;
    for (let j = 0; j < cols; j++) {
      for (let k = 0; k < cols; k++) {
        const expected = x.reduce((all, row) => all + (row[j] - mean[j]) * (row[k] - mean[k]), 0);
        worst = Math.max(worst, Math.abs(products.data[j * cols + k] - expected));
      }
    }
    expect(worst).toBeLessThan(1e-9);
  });
});
