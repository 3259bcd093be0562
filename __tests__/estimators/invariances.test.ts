import fc from 'fast-check';
import { CPCA, GcPCA, Moments } from '../../src/index.js';
import { Random } from '../../src/core/random.js';
import { planted, toCsr } from '../support/data.js';
import { ESTIMATORS, expectClose, onEachBackend } from '../support/library.js';
import { mapCells } from '../support/naive.js';

const rows = fc.integer({ min: 6, max: 24 });
const data = fc
  .record({ targetRows: rows, backgroundRows: rows, cols: fc.integer({ min: 4, max: 50 }), seed: fc.nat() })
  .map(planted);
const holds = (check) =>
  fc.assert(
    fc.property(data, fc.nat(), (pair, seed) => void check(pair, new Random(seed))),
    { seed: 2018, numRuns: 15 },
  );

onEachBackend(() => {
  describe.each(ESTIMATORS)('%s', (name, make) => {
    const resultOf = (model, rows) => model.loadings_ ?? model.transform(rows);

    test('permuting the columns permutes the loadings', () =>
      holds(({ target, background }, random) => {
        const order = random.permutation(target[0].length);
        const permute = (cells) => order.map((j) => cells[j]);
        const [permuted, plain] = [
          make().fit(target.map(permute), background.map(permute)),
          make().fit(target, background),
        ];
        expectClose(permuted.transform(target.map(permute)), plain.transform(target), 1e-6);
        if (name !== 'KernelCPCA') expectClose(permuted.loadings_, permute(plain.loadings_), 1e-6);
      }));

    test("each set's own shifts and units don't matter", () =>
      holds(({ target, background }, random) => {
        const draw = () => target[0].map(() => [100 * random.normal(), 10 ** random.normal()]);
        // CCPCA compares the sets' places, so they share theirs.
        const common = name === 'CCPCA' ? draw() : null;
        const disguise = (set) => {
          const changes = common ?? draw();
          return mapCells(set, (value, j) => (value + changes[j][0]) * changes[j][1]);
        };
        expectClose(
          make().fitTransform(disguise(target), disguise(background)),
          make().fitTransform(target, background),
          1e-6,
        );
      }));

    test('sparse input and moments give the fit of the rows', () =>
      holds(({ target, background }, random) => {
        const [a, b] = [target, background].map((set) =>
          mapCells(set, (value, j) => (j > 3 && random.uniform() < 0.9 ? 0 : value)),
        );
        const want = resultOf(make().fit(a, b), a);
        expectClose(resultOf(make().fit(toCsr(a), toCsr(b, 'csc')), toCsr(a)), want, 1e-6);
        if (name === 'KernelCPCA' || name === 'CCPCA') return;
        expectClose(make().fitMoments(new Moments().update(a), new Moments().update(b)).loadings_, want, 1e-6);
      }));
  });

  test("swapping the sets mirrors GcPCA's spectrum", () =>
    holds(({ target, background }) => {
      const mirrored = new GcPCA().fit(background, target).objectiveValues_.map((value) => -value);
      expectClose(mirrored.reverse(), new GcPCA().fit(target, background).objectiveValues_, 1e-7);
    }));

  test("CPCA's background variance never rises with α", () =>
    holds(({ target, background }) => {
      const variances = new CPCA({ alphaSelection: 'all', nAlphas: 10 })
        .fit(target, background)
        .path_.map(({ backgroundVariance: [x, y] }) => x + y);
      expect(variances).toEqual(variances.toSorted((x, y) => y - x));
    }));
});
