import { CPCA, Pipeline, SparseGcPCA } from '../../src/index.js';
import { explorer } from '../../src/plot/index.js';
import { pickComponents } from '../../src/plot/components.js';
import { readFit } from '../../src/plot/model.js';
import { prepareSets, project } from '../../src/plot/scatter.js';
import { near, sample } from './fixtures.js';

const { target, background } = sample(40);

test.each([
  ['CPCA', () => new CPCA({ nComponents: 3 })],
  ['SparseGcPCA', () => new SparseGcPCA({ nSparse: 3, lassoPenalty: [0.01, 0.05, 0.1] })],
  ['a nested pipeline', () => new Pipeline([['inner', new Pipeline([['cpca', new CPCA({ nComponents: 3 })]])]])],
])("the points of %s at several entries are each entry's own scores", (_, make) => {
  const model = make().fit(target, background);
  const [entries, which] = [
    [2, 0],
    [2, 0],
  ];
  const fit = readFit('test', model);
  const sets = prepareSets('test', model, fit, target, background);
  const { scores } = project('test', fit, sets, entries, pickComponents('test', fit, which));
  const want = entries.map((entry) => {
    const rows = [...model.select(entry).transform(target), ...model.select(entry).transformBackground(background)];
    return which.map((j) =>
      near(
        rows.map((row) => row[j]),
        10,
      ),
    );
  });
  expect(scores.map((columns) => columns.map((column) => Array.from(column)))).toEqual(want);
});

test("each set passes through a pipeline's earlier steps once, however long the path", () => {
  const transform = jest.fn((rows) => rows);
  const model = new Pipeline([
    ['own', { fit: () => undefined, transform }],
    ['cpca', new CPCA()],
  ]).fit(target, background);
  transform.mockClear();
  explorer(model, target, { background });
  expect(transform.mock.calls).toEqual([[target], [background]]);
});
