import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { defaultsOf, KINDS } from '../../src/cli/estimators.js';
import { flagOf, FLAGS, namesOf } from '../../src/cli/flags.js';
import { inFlags } from '../../src/cli/wording.js';
import { fails, succeeds, write } from './command.js';

test.each([
  ['', /Give a target and a background.*\nUsage: /],
  ['a.csv', 'Give a target and a background'],
  ['a.csv b.csv', /^Error: a.csv: no such file or directory.\n$/],
  ['a.csv b.csv --split x', '--split takes one file; got 2.'],
  ['a.csv b.csv --target x', 'values of the column that --split names'],
  ['a.csv --example', '--example takes no file.'],
  ['--example --transpose', '--transpose needs a file'],
  ['--example --componets 3', 'Did you mean "--n-components"?'],
  ['--example --seed 3', 'Use "--random-state".'],
  ['--example --zzzzzz', 'no option "--zzzzzz". --help lists them.'],
  ['a.csv b.csv --join-on id', '--join-on needs --metadata'],
  ['a.csv b.csv --metadata m.csv --join-on a,b,c', '--join-on takes one column, or two'],
  ['--example --out', '--out needs a value.'],
  ['--example --out a --out b', '--out is given twice.'],
  ['--example --counts=3', '--counts takes no value'],
  ['--example --folds 1', '--folds must be 0, or an integer of at least 2; got 1.'],
  ['--example --estimator ica', 'no estimator "ica". Choose from cpca, gcpca'],
  ['--example --method gcpca', 'Use --estimator gcpca.'],
  ['--example --estimator cpca --shrinkage 0.1', 'It goes with --estimator gcpca or sparse-gcpca.'],
  ['--example --estimator gcpca --alpha 2', '--alpha has no effect on gcpca here.'],
  ['--example --alpha 1 --alpha-value 2', 'two flags set --alpha-value'],
  ['a.csv b.csv --shrinkage 2', 'GcPCA: --shrinkage must be "auto", or a number from 0 to below 1; got 2.'],
  ['a.csv b.csv --read {', '--read needs JSON'],
  ['a.csv b.csv --read 3', 'takes its options as an object'],
  ['--example --estimator pcpca --gamma 5', /the limit of γ is [\d.]+: set --gamma below it/],
  ['--example --n-components 31', 'Set --n-components to at most 30.'],
])('"%s" is refused', (args, message) => fails(args, message));

test('a file where the folder should be is refused before the work', async () => {
  write('taken', 'mine');
  await fails('--example --out taken/below', /^Error: --out needs a folder, and .*taken is a file.\n$/);
});

test('--help names every flag, and --version the version', async () => {
  const words = (await succeeds('-h')).out.split(/[\s,]+/);
  expect([...FLAGS.keys()].map((name) => flagOf(name)).filter((flag) => !words.includes(flag))).toEqual([]);
  expect((await succeeds('--version')).out).toBe('1.2.3\n');
});

test("no estimator's option hides another flag", () => {
  const names = [...namesOf('command'), ...namesOf('reader')];
  expect(names).toHaveLength(39);
  expect(KINDS.flatMap((kind) => Object.keys(defaultsOf(kind))).filter((name) => names.includes(name))).toEqual([]);
});

test("the manual names the command's own flags and every estimator, and no flag that does not exist", () => {
  const page = readFileSync(join(__dirname, '../../docs/command.md'), 'utf8');
  const named = page.match(/--[a-z][a-z\d-]*/g).map((flag) => flag.replace('--no-', '--'));
  expect(
    namesOf('command')
      .map((name) => flagOf(name))
      .filter((flag) => !named.includes(flag)),
  ).toEqual([]);
  const known = [...FLAGS.keys()].flatMap((name) => [flagOf(name), ...KINDS.map((kind) => flagOf(name, kind.name))]);
  expect(named.filter((flag) => !known.includes(flag))).toEqual([]);
  expect(KINDS.filter(({ name }) => !page.includes(`\`${name}\``))).toEqual([]);
});

test.each([
  ['Pass header: true or header: false.', 'Pass --header or --no-header.'],
  ['Pass rowNames: 0, or decimal: ",".', 'Pass --row-names 0, or --decimal ,.'],
  ['Pass skipLines: [2, 5], or skipLines: 2.', 'Pass --skip-lines 2,5, or --skip-lines 2.'],
  ['Pass thousands: "\'".', String.raw`Pass --thousands ''\'''.`],
  ['pass annotations: ["2020"]', `pass --read '{"annotations":["2020"]}'`],
  ['pass missing: ["a, b"]', `pass --read '{"missing":["a, b"]}'`],
  [
    'set preprocessWithPcaDim: 50, or keep fewer columns with TopVariance.',
    'set --preprocess-with-pca-dim 50, or keep fewer columns with --top-variance.',
  ],
  ['needs nCenters or clusters to choose', 'needs --n-centers or --clusters to choose'],
  [
    'runs/nAlphas/rowNames.csv: it lacks "nAlphas" and has 3 columns',
    'runs/nAlphas/rowNames.csv: it lacks "nAlphas" and has 3 columns',
  ],
])('advice is given in flags: %s', (message, want) => expect(inFlags(message)).toBe(want));
