import { ElasticNet } from '../../src/linalg/elastic-net.js';
import { BLASES, get, put } from '../support/blas.js';
import { dot, gaussian, maxAbs, times } from '../support/naive.js';

const RIDGE = 1e-6;
const DESIGNS = {
  'full rank': gaussian(90, 120, 1),
  'low rank': gaussian(300, 7, 2),
  'strongly correlated': times(
    gaussian(80, 30, 3),
    gaussian(30, 30, 4).map((row, i) => row.map((value) => value * 0.6 ** i)),
  ),
  'repeated and zero features': gaussian(60, 10, 5).map((row, j, all) =>
    j % 7 === 0 ? row.map(() => 0) : all[j % 20],
  ),
};

describe.each(BLASES)('on the %s Blas, the elastic net', (_name, blas) => {
  test.each(Object.entries(DESIGNS))('meets the optimality conditions on a %s design, warm or cold', (_kind, z) => {
    const design = { z: put(blas, z), norms: Float64Array.from(z, (row) => Math.hypot(...row)), ridge: RIDGE };
    const warm = new ElasticNet(blas, design);
    [5, 0.5, 1e-3, 1e-7, 2, 1e4].forEach((penalty, seed) => {
      const [q] = gaussian(1, z[0].length, seed);
      for (const net of [warm, new ElasticNet(blas, design)]) {
        expect(net.solve(put(blas, [q]), penalty)).toBe(true);
        const out = blas.alloc(1, z.length);
        net.write(out);
        const [b] = get(out);
        const residual = times([b], z)[0].map((fitted, i) => q[i] - fitted);
        // Minus the smooth part's gradient equals λ·sign(bⱼ) on the support, and is at most λ in size off it.
        const violations = z.map((feature, j) => {
          const pull = 2 * (dot(feature, residual) - RIDGE * b[j]);
          return b[j] === 0 ? Math.max(0, Math.abs(pull) - penalty) : pull - penalty * Math.sign(b[j]);
        });
        expect(maxAbs(violations)).toBeLessThan(1e-10);
      }
    });
  });
});
