import { ElasticNet } from '../../src/solvers/elastic-net.js';
import { quantize, Screen } from '../../src/solvers/screen.js';
import { finish } from '../../src/core/stepwise.js';
import { BLASES, put } from '../support/blas.js';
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

const listed = ({ rows, count }) => Array.from<number>(rows.subarray(0, count));

function quantized(blas, z) {
  const scales = z[0].map((_, i) => Math.hypot(...z.map((row) => row[i])));
  return quantize(
    blas,
    put(
      blas,
      z.map((row) => row.map((value, i) => value / scales[i])),
    ),
    put(blas, [scales]),
  );
}

describe.each(BLASES)('on the %s Blas, the screen', (_name, blas) => {
  test.each(Object.entries(DESIGNS))('misses no row of a %s design, however near the threshold', (_kind, z) => {
    const screen = new Screen(blas, quantized(blas, z));
    let [r] = gaussian(1, z[0].length, 1);
    gaussian(120, r.length, 2).forEach((move, step) => {
      r = r.map((value, i) => (value + move[i] * 0.1 ** (step % 5)) * (step === 60 ? 1e-90 : step === 61 ? 1e90 : 1));
      const sizes = z.map((row) => Math.abs(dot(row, r)));
      const threshold = sizes.toSorted((a, b) => b - a)[5] * (1 - 1e-12);
      const suspects = listed(screen.suspects(put(blas, [r]), threshold));
      expect(suspects).toEqual(expect.arrayContaining(z.flatMap((_, j) => (sizes[j] > threshold ? [j] : []))));
      for (const j of suspects) {
        expect(sizes[j]).toBeGreaterThan(0.98 * threshold);
        expect(screen.excess(j)).toBeGreaterThanOrEqual(sizes[j] - threshold);
      }
    });
  });

  test('allows for roundings that all fall the same way', () => {
    // At the length of the integers, all entries but the last lie just under a half above a whole number.
    const row = Array(399).fill(1590.49);
    row.push(Math.sqrt(32_000 ** 2 - dot(row, row)));
    const screen = new Screen(blas, quantize(blas, put(blas, [row]), put(blas, [row.map(() => 1)])));
    expect(listed(screen.suspects(put(blas, [row]), dot(row, row) * (1 - 1e-12)))).toEqual([0]);
  });
});

describe.each(BLASES)('on the %s Blas, the elastic net', (_name, blas) => {
  test.each(Object.entries(DESIGNS))(
    'meets the optimality conditions on a %s design, warm, cold or set back',
    (_kind, z) => {
      const design = { z: put(blas, z), quantized: quantized(blas, z), ridge: RIDGE };
      const [warm, setBack] = [0, 1].map(() => new ElasticNet(blas, design));
      const earlier = [warm.solution()];
      [5, 0.5, 1e-3, 1e-7, 2, 1e4].forEach((penalty, seed) => {
        const [q] = gaussian(1, z[0].length, seed);
        finish(setBack.returnTo(earlier[seed >> 1]));
        expect(setBack.solution().support.toSorted()).toEqual(earlier[seed >> 1].support.toSorted());
        for (const net of [warm, new ElasticNet(blas, design), setBack]) {
          expect(finish(net.solve(put(blas, [q]), penalty))).toBe(true);
          const { support, coefficients } = net.solution();
          const b = z.map((_, j) => coefficients[support.indexOf(j)] ?? 0);
          const residual = times([b], z)[0].map((fitted, i) => q[i] - fitted);
          // Minus the smooth part's gradient equals λ·sign(bⱼ) on the support, and is at most λ in size off it.
          const violations = z.map((feature, j) => {
            const pull = 2 * (dot(feature, residual) - RIDGE * b[j]);
            return b[j] === 0 ? Math.max(0, Math.abs(pull) - penalty) : pull - penalty * Math.sign(b[j]);
          });
          expect(maxAbs(violations)).toBeLessThan(1e-10);
        }
        earlier.push(warm.solution());
      });
    },
  );

  test('pauses within one long solve', () => {
    const z = gaussian(400, 300, 6);
    const net = new ElasticNet(blas, { z: put(blas, z), quantized: quantized(blas, z), ridge: RIDGE });
    expect([...net.solve(put(blas, gaussian(1, 300, 7)), 0.01)].length).toBeGreaterThan(2);
  });
});
