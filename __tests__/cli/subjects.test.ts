import { Random } from '../../src/core/random.js';
import { CPCA, crossValidate, GcPCA, stability } from '../../src/index.js';
import { column, sum } from '../support/naive.js';
import { COLUMNS, expectNumbers, fails, record, succeeds, text, write, writeCsv, writePair } from './command.js';

/** Six rows of each subject, which has an offset of its own. `spread` widens the offsets in the first two columns. */
function subjectsOf(prefix, count, seed, spread = 0) {
  const random = new Random(seed);
  const offsets = Array.from({ length: count }, (_, s) =>
    COLUMNS.map((_, j) => 2 * random.normal() + (j < 2 ? spread * (s % 2) : 0)),
  );
  const rows = offsets.flatMap((offset) => Array.from({ length: 6 }, () => offset.map((at) => at + random.normal())));
  const ids = rows.map((_, i) => `${prefix}${Math.floor(i / 6)}`);
  return { rows, ids, names: ids.map((id, i) => `${id}_${i % 6}`) };
}

const [A, B] = [subjectsOf('a', 5, 1), subjectsOf('b', 5, 2)];
const subjects = { target: A.ids, background: B.ids };

function writeSets(optionsOf, sets = [A, B]) {
  sets.forEach((set, i) => writeCsv(`${'abc'[i]}.csv`, set.rows, optionsOf(set)));
}
const inColumn = (name) => (set) => ({ annotations: { [name]: set.ids } });
const inNames = (set) => ({ rowNames: set.names });
const QUICK = '--estimator gcpca --folds 0';

test('with nothing to find, rows confirm a component, subjects do not, and each says which it speaks of', async () => {
  writeSets(inColumn('who'));
  const byRow = await succeeds('a.csv b.csv --estimator gcpca --n-permutations 39');
  expect(byRow.out).toMatch('the held-out values and p-values speak only of new rows, not of new subjects');
  expect(byRow.out).toMatch(/Held-out rows confirm that the target varies more than the background along gcPC1/);

  const { out } = await succeeds('a.csv b.csv --estimator gcpca --n-permutations 39 --subjects who');
  expect(out).toMatch('5 subjects in the target and 5 in the background');
  expect(out).toMatch('the held-out values and p-values speak of new subjects');
  expect(out).toMatch('Held-out subjects do not confirm gcPC1 and gcPC2');
  expect(out).toMatch('does not show gcPC1 and gcPC2 to be stronger than chance');
  expect(out).not.toMatch('disagree');
  expect(out).not.toMatch('Groups are from');
  const model = new GcPCA({ nComponents: 2, shrinkage: 'auto', nPermutations: 39 }).fit(A.rows, B.rows, { subjects });
  const { test, standardError } = await crossValidate(model, A.rows, B.rows, { subjects, workers: 0 });
  expect(record().bySubject).toBe(true);
  expect(record().findings[0].components).toMatchObject(
    test.map((value, j) => ({
      heldOut: expect.closeTo(value, 9),
      standardError: expect.closeTo(standardError[j], 9),
      pValue: model.pValues_[j],
    })),
  );
});

test('a planted contrast is confirmed by subjects, and --stability names its features', async () => {
  const sets = [subjectsOf('a', 20, 3, 40), subjectsOf('b', 20, 4)];
  writeSets(inNames, sets);
  const flags = '--subject-pattern ^[ab]\\d+ --estimator cpca --alpha 1 --n-components 1 --scaling pooled --stability';
  const { out } = await succeeds(`a.csv b.csv ${flags}`);
  const model = new CPCA({ alphaValue: 1, nComponents: 1, scaling: 'pooled' });
  const [a, b] = sets.map(({ rows }) => rows);
  const want = await stability(model, a, b, { subjects: { target: sets[0].ids, background: sets[1].ids }, workers: 0 });
  expectNumbers('scores.csv', model.fitTransform(a, b));
  expect(record().findings[1].components[0].stability).toMatchObject({
    agreement: expect.closeTo(want.agreement[0], 9),
  });
  expect(out).toMatch(/^ +holds in halves, agreement [\d.]+; stable features: gene [01], gene [01]/m);
  expect(out).toMatch('Held-out subjects confirm that the target varies more than the background along cPC1.');
});

test.each([
  ['a column', inColumn('orig.ident'), '--subjects orig.ident'],
  ['numbers', (set) => ({ annotations: { DonorID: set.ids.map((id) => parseInt(id, 16)) } }), '--subjects DonorID'],
  ['row names', inNames, "--subject-pattern '^(.+)_'"],
  [
    'barcodes',
    (set) => ({
      rowNames: set.ids.map(
        (id, i) =>
          `AAAA${i
            .toString(4)
            .padStart(4, '0')
            .replace(/\d/g, (d) => 'ACGT'[d])}-${id}`,
      ),
    }),
    "--subject-pattern '^[ACGT]{8,}[-_](.+)'",
  ],
  [
    'a part of a column',
    (set) => ({ rowNames: set.ids.map((_, i) => `r${i}`), annotations: { mouse: set.names } }),
    "--subjects mouse --subject-pattern '^(.+)_'",
  ],
])('subjects in %s are suggested with flags that work', async (_, optionsOf, flags) => {
  writeSets(optionsOf);
  const { out, err } = await succeeds(`a.csv b.csv ${QUICK}`);
  expect(/^Warning: Rows are taken as independent, .* add (.*)$/m.exec(err)[1]).toBe(flags);
  expect(out).toMatch('No conclusion yet');
  const followed = await succeeds(`a.csv b.csv ${QUICK} ${flags.replaceAll("'", '')}`);
  expect(followed.out).toMatch('5 subjects in the target and 5 in the background');
  expect(followed.out + followed.err).not.toMatch('independent');
});

test('names that only number the rows suggest nothing', async () => {
  writeSets((set) => ({
    rowNames: set.ids.map((id, i) => `${id[0]}_${i}`),
    annotations: { sample: set.ids.map((id, i) => id + i) },
  }));
  const { out, err } = await succeeds(`a.csv b.csv ${QUICK}`);
  expect(out).toMatch('Rows were taken as independent.');
  expect(err).not.toMatch('subject');
});

test('ids in both sets are said to be one subject, also over several backgrounds', async () => {
  writeSets(inColumn('who'), [A, B, subjectsOf('a', 3, 5)]);
  const { out } = await succeeds('a.csv b.csv c.csv --subjects who --estimator uca,gcpca');
  expect(out).toMatch('3 ids are in both sets');
  expect(record().findings.map(({ folds }) => folds)).toEqual([3, 5]);
  expect(text('background-scores.csv')).toMatch(/^file,who,UC1,UC2\nb.csv,b0,[^]*\nc.csv,a2,/);
});

test('one subject in a set is no evidence, and costs only the checks', async () => {
  writeSets(inColumn('who'), [A, subjectsOf('b', 1, 2)]);
  const { out } = await succeeds('a.csv b.csv --subjects who --estimator gcpca --stability');
  expect(out).toMatch('Cross-validation was skipped: a set has only one subject.');
  expect(out).toMatch('Stability was skipped: a set has only one subject.');
  expect(out).not.toMatch('new subjects');
});

test('a column that only one subject has does not cost the cross-validation', async () => {
  const rows = A.rows.map((row, i) => (i < 6 ? row : row.with(3, NaN)));
  writeSets(inColumn('who'), [{ ...A, rows }, B]);
  const { err } = await succeeds('a.csv b.csv --subjects who --estimator gcpca');
  expect(err.match(/filled that column from all rows/g)).toHaveLength(1);
  expect(record().findings[0].folds).toBe(5);
});

test('subjects that are wrong or missing are refused', async () => {
  writePair();
  await fails('a.csv b.csv --subjects group', /--subjects, in b.csv: there is no column "group"/);
  await fails('a.csv b.csv --subject-pattern x', /looks in the rows' names, and a.csv has none/);
  await fails('a.csv --split group --target a --background b --subject-pattern .', /and a.csv has none/);
  await fails('a.csv b.csv --subject-pattern (', '--subject-pattern needs a regular expression');
  writeSets(inNames);
  await fails('a.csv b.csv --subject-pattern ^a\\d', /finds no subject in "b0_0", of b.csv/);
  writeSets(inColumn('who'));
  write('b.csv', `who,${COLUMNS}\n${B.rows.map((row, i) => `${i === 7 ? 'NA' : B.ids[i]},${row}`).join('\n')}`);
  await fails('a.csv b.csv --subjects who', /row 7, counting from 0, of b.csv has no subject/);
});

test('a component that is specific only by its scaling gets a warning, and its advice ends it', async () => {
  const random = new Random(6);
  const draw = (shared, unit) =>
    Array.from({ length: 80 }, () => random.normal()).map((factor) =>
      COLUMNS.map(() => unit * (shared * factor + random.normal())),
    );
  const [a, b] = [draw(2, 1), draw(0, 10)];
  writeCsv('a.csv', a);
  writeCsv('b.csv', b);
  const flags = 'a.csv b.csv --estimator cpca --alpha 1 --n-components 1 --folds 0';
  const model = new CPCA({ alphaValue: 1, nComponents: 1 }).fit(a, b);
  const variance = (rows) => {
    const scores = column(model.transform(rows), 0);
    return sum(scores.map((score) => (score - sum(scores) / 80) ** 2));
  };
  const times = Number((variance(b) / variance(a)).toPrecision(2));
  expect((await succeeds(flags)).err).toMatch(
    new RegExp(`^Warning: CPCA: cPC1 looks specific.*\\(${times} times .*--scaling pooled`),
  );
  expect((await succeeds(`${flags} --scaling pooled`)).err).toBe('');
});
