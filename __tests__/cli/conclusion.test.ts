import { conclusionOf, remarksOn } from '../../src/cli/output/explain.js';
import { gaussian } from '../support/naive.js';
import { COLUMNS, succeeds, writeCsv } from './command.js';

const component = { name: 'gcPC1', specificity: 0.9, heldOut: 0.6, standardError: 0.1, pValue: null };
const analysisOf = (more, rest = {}) => ({
  fits: { results: [{ kind: {} }] },
  findings: [{ folds: 5, components: [{ ...component, ...more }] }],
  sets: { subjects: [['a'], ['b']] },
  ...rest,
});
const conclusion = (more) => conclusionOf(analysisOf(more)).join(' ');

test('a component is confirmed only if no check speaks against it', () => {
  expect(conclusion({ pValue: 0.01, stability: { holds: true } })).toMatch(
    /^Held-out subjects confirm.*\(p ≤ 0.05\).$/,
  );
  for (const against of [{ pValue: 0.18 }, { stability: { holds: false } }, { pValue: 0.01, heldOut: 0.1 }]) {
    expect(conclusion(against)).toMatch(/^The checks disagree on gcPC1/);
    expect(conclusion(against)).not.toMatch('confirm');
  }
});

test('one check alone is called that', () => {
  expect(conclusion({})).toMatch(/confirm.*That is one check.*--stability/);
  expect(conclusion({ heldOut: 0.1 })).not.toMatch('one check');
});

test('a background that lacks the largest variation is pointed out', () => {
  const remarks = (specificity) => remarksOn(analysisOf({}, { pca: { components: [{ specificity }] } }));
  expect([remarks(0.8), remarks(0.1)]).toEqual([[expect.stringContaining('more like the target')], []]);
});

test("--subjects with the rows' own ids does not pass for a check by subject", async () => {
  for (const [seed, name] of ['a', 'b'].entries()) {
    const ids = Array.from({ length: 20 }, (_, i) => `${name}${i >> 2}_${i % 4}`);
    writeCsv(`${name}.csv`, gaussian(20, COLUMNS.length, seed), { annotations: { MouseID: ids } });
  }
  const flags = 'a.csv b.csv --estimator gcpca --subjects MouseID';
  const { out, err } = await succeeds(flags);
  expect(err).toMatch(/No subject has two rows.*--subject-pattern/);
  expect(out).toMatch(/speak only of new rows[^]*What follows may be false/);
  expect((await succeeds(`${flags} --subject-pattern ^(.+)_`)).out).toMatch(
    /5 subjects in the target[^]*speak of new subjects/,
  );
});
