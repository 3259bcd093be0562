// Which job takes which route. The choice rests on shapes alone, so no data is needed.
import { ValidationError } from '../../src/core/errors.js';
import {
  prefersDavidson,
  prefersKernelPreconditioner,
  prefersLanczos,
  reducesBackground,
} from '../../src/route/eigensolvers.js';
import { chooseRoute, slowMinutes } from '../../src/route/route.js';
import {
  contrastWorkload,
  gridWorkload,
  pencilWorkload,
  ratioWorkload,
  scpcaWorkload,
  ucaWorkload,
} from '../../src/route/workloads.js';
import { densityForPasses } from '../../src/route/densities.js';

function extent(rows, features, density = 1) {
  const [cells, order] = [rows * features * density, Math.min(rows, features)];
  const stored = density < 1 ? { dense: 0, sparse: cells } : { dense: cells, sparse: 0 };
  return { rows, features, order, maxRank: Math.min(features, rows - 2), hasRows: true, ...stored };
}

const DATA = {
  small: extent(800, 30),
  cells: extent(8900, 1000),
  genes: extent(350, 20_000),
  counts: extent(900, 8000, 0.03),
  droplets: extent(9000, 18_000, 0.06),
  atlas: extent(50_000, 20_000, 0.06),
  tall: extent(60_000, 30),
  moments: { ...extent(8900, 1000), hasRows: false, dense: 0 },
};

const GRID = Array.from({ length: 41 }, (_, i) => (i === 0 ? 0 : 10 ** (i / 10 - 1)));
const JOBS = {
  'α = 2': contrastWorkload(2, 2),
  'α = 10': contrastWorkload(10, 2),
  'α = 1000': contrastWorkload(1000, 2),
  '600 components': contrastWorkload(2, 600),
  'a grid': gridWorkload(GRID, 2),
  'a grid in 50 axes': { ...gridWorkload(GRID, 2), limit: 50 },
  'the ratio': ratioWorkload(2),
  PCPCA: contrastWorkload(0.5, 2, 5),
  UCA: ucaWorkload(1, 2),
  'UCA of 8 backgrounds': ucaWorkload(8, 9),
  'shrunk gcPCA': pencilWorkload(2, 0.5, false, false),
  'plain gcPCA': pencilWorkload(Infinity, 0, false, false),
  rPcaKeep: { ...pencilWorkload(2, 0.5, false, false), keep: 0.5 },
  SCPCA: scpcaWorkload(GRID, 20, 2, true, { rows: 400, clustering: 'kmeans' }),
  'SCPCA on 30,000 rows': scpcaWorkload(GRID, 20, 2, true, { rows: 30_000, clustering: 'kmeans' }),
};

const routeOf = (job, data, { isCoarse, ...options } = {}) =>
  chooseRoute(DATA[data], { limit: Infinity, ...JOBS[job], ...options }, isCoarse);

test.each([
  ['α = 2', 'small', {}, 'dense'],
  ['α = 2', 'cells', {}, 'iterative'],
  ['α = 2', 'genes', {}, 'dense'],
  ['α = 2', 'counts', {}, 'iterative'],
  ['α = 2', 'droplets', {}, 'iterative'],
  ['α = 2', 'atlas', {}, 'iterative only'],
  ['α = 2', 'moments', {}, 'dense'],
  ['α = 10', 'counts', {}, 'dense'],
  ['α = 10', 'counts', { isCoarse: true }, 'iterative'],
  ['α = 1000', 'cells', {}, 'dense'],
  ['α = 1000', 'atlas', {}, 'iterative only, slow'],
  ['600 components', 'atlas', {}, 'reduced'],
  ['a grid', 'cells', {}, 'dense'],
  ['a grid', 'droplets', {}, 'dense, slow'],
  ['a grid', 'counts', { isCoarse: true }, 'dense'],
  ['a grid', 'atlas', {}, 'reduced'],
  ['a grid in 50 axes', 'cells', {}, 'dense'],
  ['a grid in 50 axes', 'droplets', {}, 'iterative'],
  ['the ratio', 'genes', {}, 'dense'],
  ['the ratio', 'droplets', {}, 'iterative'],
  ['PCPCA', 'cells', {}, 'dense'],
  ['PCPCA', 'droplets', {}, 'iterative'],
  ['UCA', 'small', {}, 'dense'],
  ['UCA', 'droplets', {}, 'iterative'],
  ['UCA of 8 backgrounds', 'genes', {}, 'dense'],
  ['shrunk gcPCA', 'cells', {}, 'dense'],
  ['shrunk gcPCA', 'droplets', {}, 'iterative'],
  ['plain gcPCA', 'droplets', {}, 'dense, slow'],
  ['plain gcPCA', 'atlas', {}, 'reduced'],
  ['rPcaKeep', 'cells', {}, 'dense'],
  ['SCPCA', 'small', {}, 'dense'],
  ['SCPCA on 30,000 rows', 'tall', {}, 'dense, slow'],
  ['α = 2', 'small', { solver: 'iterative' }, 'iterative only'],
  ['α = 2', 'counts', { solver: 'dense', isCoarse: true }, 'dense'],
  ['a grid in 50 axes', 'cells', { solver: 'iterative' }, 'iterative only'],
  ['a grid', 'atlas', { solver: 'iterative' }, 'reduced'],
])('%s on %s with %j is %s', (job, data, options, expected) => {
  const { iteration, reduced, cost } = routeOf(job, data, options);
  const way = reduced ? 'reduced' : !iteration ? 'dense' : iteration.mayGiveWay ? 'iterative' : 'iterative only';
  expect(slowMinutes(cost) > 0 ? `${way}, slow` : way).toBe(expected);
});

test.each([
  ['α = 2', 'atlas', 'dense', /with solver 'dense' is too large.*limit is 10,000 a side. Leave solver out/],
  ['α = 2', 'moments', 'iterative', /moments have no rows to iterate on. Leave solver out\.$/],
  ['a grid', 'small', 'iterative', /can't search a grid of α.*set preprocessWithPcaDim below 30\.$/],
  ['600 components', 'cells', 'iterative', /can't find 600 components, since its limit is 500/],
  ['plain gcPCA', 'cells', 'iterative', /needs nComponents and a shrinkage/],
  ['rPcaKeep', 'cells', 'iterative', /rPcaKeep needs each set's whole decomposition/],
  ['rPcaKeep', 'atlas', 'auto', /with rPcaKeep is too large/],
])('%s on %s is refused with solver %s', (job, data, solver, message) => {
  expect(() => routeOf(job, data, { solver })).toThrow(ValidationError);
  expect(() => routeOf(job, data, { solver })).toThrow(message);
});

test('a formed matrix takes the eigensolver that suits its order and its α', () => {
  expect([prefersLanczos(200, 2), prefersLanczos(1000, 2), prefersLanczos(1000, 100)]).toEqual([false, true, false]);
  expect([200, 1000].map((order) => reducesBackground(order, GRID, 2))).toEqual([false, true]);
  expect(reducesBackground(1000, [2, 1000], 2)).toBe(false);
  expect([prefersDavidson(1000, 2), prefersDavidson(1000, 50), prefersDavidson(2000, 2)]).toEqual([false, true, true]);
  const kernel = (size, spread) => prefersKernelPreconditioner(3200, 1600, size, spread);
  expect([kernel(100, 700), kernel(40, 1e6), kernel(100, 1e6)]).toEqual([false, false, true]);
});

test('sparse rows are multiplied by their non-zeros up to a density that falls with the passes', () => {
  expect([0, 1, 2, 10, Infinity].map((passes) => densityForPasses(passes).toFixed(3))).toEqual([
    '0.600',
    '0.600',
    '0.425',
    '0.285',
    '0.250',
  ]);
});
