// Checks by subject, where gaps run through whole subjects.
import { CPCA, crossValidate, Pipeline, SimpleImputer, stability } from '../../src/index.js';
import { warnings } from '../support/library.js';
import { subjectData } from '../support/subjects.js';

const { target, background, subjects } = subjectData({ counts: [3, 3] });
const options = { subjects, workers: 0 };
const make = (strategy) =>
  new Pipeline([
    ['fill', new SimpleImputer({ strategy })],
    ['model', new CPCA({ alphaValue: 1 })],
  ]);
const onlyIn = (id) => background.map((row, i) => (subjects.background[i] === id ? row : row.with(2, NaN)));

test.each(['median', 'mean'])(
  'a column that only one subject has takes its %s from all rows, with one warning',
  async (strategy) => {
    const rows = onlyIn(subjects.background[0]);
    const filled = new SimpleImputer({ strategy }).fit(target, rows).transformBackground(rows);
    const want = await crossValidate(make(strategy), target, filled, options);
    expect(await crossValidate(make(strategy), target, rows, options)).toEqual(want);
    expect((await stability(make(strategy), target, rows, { ...options, nSplits: 2 })).holds).toHaveLength(2);
    expect(warnings.map(({ code }) => code)).toEqual(['empty-column', 'empty-column']);
  },
);

test('a column that a whole set lacks is still refused', async () => {
  await expect(crossValidate(make('median'), target, onlyIn('nobody'), options)).rejects.toThrow(
    /background has no value in column 2/,
  );
});
