import { silhouette } from '../../src/backend/kernels/silhouette.js';
import { numberGroups } from '../../src/cluster/distance.js';
import { hierarchical, LINKAGES } from '../../src/cluster/hierarchical.js';
import { kMeans } from '../../src/cluster/kmeans.js';
import { pam } from '../../src/cluster/pam.js';
import { bestTrial } from '../../src/cluster/kmeans-trials.js';
import { matrix } from '../../src/core/matrix.js';
import { finish } from '../../src/core/stepwise.js';
import { BLASES } from '../support/blas.js';
import { gaussian, mapCells, sum } from '../support/naive.js';

const asMatrix = (rows) => matrix(rows.length, rows[0].length, Float64Array.from(rows.flat()));
const distance = (x, y) => Math.hypot(...x.map((value, d) => value - y[d]));

describe.each(BLASES)('on the %s Blas', (_name, blas) => {
  test.each([
    [3, 0],
    [2, 0],
    [2, 2],
    [2, 30],
    [1, 4],
  ])(
    'the silhouette follows its definition in %i dimensions, for groups %d apart, a lone point and an unused label',
    (dims, gap) => {
      const used = [0, 1, 2, 3, 5];
      const labels = Array.from({ length: 61 }, (_, i) => (i === 9 ? 5 : i % 4));
      const points = mapCells(
        gaussian(61, dims, 1),
        (value, j, i) => value * (1 + (labels[i] % 2)) + (j === 0 ? gap * labels[i] : 0),
      );
      const widths = points.map((point, i) => {
        const meanTo = (group) => {
          const others = points.filter((_, j) => j !== i && labels[j] === group);
          return sum(others.map((other) => distance(point, other))) / others.length;
        };
        const [a, b] = [meanTo(labels[i]), Math.min(...used.filter((group) => group !== labels[i]).map(meanTo))];
        return i === 9 ? 0 : (b - a) / Math.max(a, b);
      });
      const { width } = finish(silhouette(blas, { points: asMatrix(points), labels: Int32Array.from(labels) }));
      expect(width).toBeCloseTo(sum(widths) / 61, 13);
    },
  );

  test("the trials of k-means end on ml-kmeans's groups, settled or not, and among ties", () => {
    for (let seed = 0; seed < 60; seed++) {
      const cells = gaussian(3 + 5 * seed, 1 + (seed % 4), seed);
      const points = asMatrix(seed % 3 === 0 ? mapCells(cells, (value) => Math.round(value)) : cells);
      const settings = {
        groups: 2 + (seed % 7),
        restarts: 3,
        maxSteps: 1 + (seed % 11),
        tolerance: seed % 2 ? 0 : 1e-2,
        seed,
      };
      const { labels } = finish(kMeans(points, settings));
      expect(numberGroups(finish(bestTrial(blas, points, settings)).labels)).toEqual(labels);
      expect(finish(silhouette(blas, { points, labels: settings })).width).toBeCloseTo(
        finish(silhouette(blas, { points, labels })).width,
        13,
      );
    }
  });
});

test.each([
  ['PAM', (points) => pam(points, 2)],
  ['hierarchical clustering', (points) => hierarchical(points, 2, 'average')],
  ['k-means', (points) => kMeans(points, { groups: 8, restarts: 5, maxSteps: 10, tolerance: 0, seed: 0 })],
])('%s pauses', (_name, run) => {
  expect([...run(asMatrix(gaussian(400, 2, 5)))].length).toBeGreaterThan(10);
});

test.each(Object.keys(LINKAGES))('%s linkage merges as a search of all pairs does', (linkage) => {
  const points = gaussian(45, 2, 2);
  const d = points.map((x) => points.map((y) => distance(x, y) ** (linkage === 'ward.D2' ? 2 : 1)));
  let groups = points.map((_, i) => i);
  for (let left = 44; left >= 2; left--) {
    const alive = [...new Set(groups)];
    const size = (group) => groups.filter((other) => other === group).length;
    const [i, j] = alive
      .flatMap((x) => alive.filter((y) => y > x).map((y) => [x, y]))
      .reduce((a, b) => (d[b[0]][b[1]] < d[a[0]][a[1]] ? b : a));
    for (const k of alive) {
      if (k !== i && k !== j) {
        d[i][k] = d[k][i] = LINKAGES[linkage](d[i][k], d[j][k], d[i][j], size(i), size(j), size(k));
      }
    }
    groups = groups.map((group) => (group === j ? i : group));
    expect(finish(hierarchical(asMatrix(points), left, linkage)).labels).toEqual(numberGroups(groups));
  }
});

test('PAM ends where no swap helps', () => {
  const points = gaussian(40, 2, 3);
  const { labels, converged } = finish(pam(asMatrix(points), 4));
  const cost = (medoids, over = points) =>
    sum(over.map((point) => Math.min(...medoids.map((medoid) => distance(point, medoid)))));
  const medoids = [0, 1, 2, 3].map((group) => {
    const members = points.filter((_, i) => labels[i] === group);
    return members.reduce((a, b) => (cost([b], members) < cost([a], members) ? b : a));
  });
  expect(converged).toBe(true);
  expect(Math.min(...points.flatMap((point) => medoids.map((_, m) => cost(medoids.with(m, point)))))).toBeCloseTo(
    cost(medoids),
    12,
  );
});

test('k-means finds nine separate groups from every seed, and fewer where there are fewer points', () => {
  const points = mapCells(
    gaussian(180, 2, 4),
    (value, j, i) => value / 12 + (j === 0 ? i % 3 : Math.floor((i % 9) / 3)),
  );
  for (let seed = 0; seed < 10; seed++) {
    const { labels } = finish(
      kMeans(asMatrix(points), { groups: 9, restarts: 5, maxSteps: 10, tolerance: 1e-6, seed }),
    );
    expect(Array.from(labels)).toEqual(points.map((_, i) => i % 9));
  }
  const { labels } = finish(
    kMeans(asMatrix([[1], [2], [1], [2], [2]]), { groups: 4, restarts: 2, maxSteps: 10, tolerance: 0, seed: 0 }),
  );
  expect(Array.from(labels)).toEqual([0, 1, 0, 1, 1]);
});
