// Whether a fit's answers hold on rows that it has not seen, on target/background problems with known groups.
// --problems names a folder with a folder for each: target.csv.gz and background.csv.gz, which hold numbers alone, and
// labels.csv, with a group for each target row. All three have a header.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { CPCA, GcPCA, setWarningHandler } from 'contrastive-pca';
import { flags, wanted } from '../flags.mjs';
import { printHead, printRow } from '../report.mjs';

const mean = (values) => values.reduce((a, b) => a + b) / values.length;
const body = (bytes) => String(bytes).trim().split(/\r?\n/).slice(1);

function loadProblems(folder) {
  const rows = (file) => body(gunzipSync(readFileSync(file))).map((line) => line.split(',').map(Number));
  const entries = readdirSync(folder, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  if (entries.length === 0) throw new Error(`${folder} holds no folder of a problem.`);
  return entries.map(({ name }) => ({
    name,
    target: rows(join(folder, name, 'target.csv.gz')),
    background: rows(join(folder, name, 'background.csv.gz')),
    labels: body(readFileSync(join(folder, name, 'labels.csv'))),
  }));
}

/** Balanced accuracy of five nearest neighbours in the scores, for a third of the target at a time that the fit lacked. */
function heldOutAccuracy(model, { target, background, labels }) {
  return mean(
    [0, 1, 2].map((fold) => {
      const [kept, held] = [
        (list) => list.filter((_, i) => i % 3 !== fold),
        (list) => list.filter((_, i) => i % 3 === fold),
      ];
      const known = model.fitTransform(kept(target), background);
      const [knownLabels, truth] = [kept(labels), held(labels)];
      const guesses = model.transform(held(target)).map((x) => {
        const distances = known.map((y) => Math.hypot(...x.map((value, j) => value - y[j])));
        const near = [...known.keys()]
          .sort((a, b) => distances[a] - distances[b])
          .slice(0, 5)
          .map((i) => knownLabels[i]);
        const votes = (label) => near.filter((other) => other === label).length;
        return near.reduce((best, label) => (votes(label) > votes(best) ? label : best));
      });
      return mean(
        [...new Set(truth)].map((label) =>
          mean(guesses.filter((_, i) => truth[i] === label).map((guess) => +(guess === label))),
        ),
      );
    }),
  );
}

/** How often `fires` holds for two random parts of one background, which differ by chance alone. Half the splits are 3 : 1. */
function falseAlarmRate(fires, { background }, trials = 20) {
  let state = 12345;
  const uniform = () => (state = (state * 48271) % 2147483647) / 2147483647;
  return mean(
    Array.from({ length: trials }, (_, trial) => {
      const rows = background
        .map((row) => [uniform(), row.slice(0, 40)])
        .sort((a, b) => a[0] - b[0])
        .slice(0, 300)
        .map(([, row]) => row);
      const cut = Math.round(rows.length * (trial % 2 ? 0.75 : 0.5));
      return +fires(rows.slice(0, cut), rows.slice(cut), trial);
    }),
  );
}

const FITS = {
  PCA: () => new CPCA({ alphaValue: 0 }),
  CPCA: () => new CPCA(),
  ratio: () => new CPCA({ alphaSelection: 'ratio' }),
  GcPCA: () => new GcPCA({ nComponents: 2 }),
  shrunk: () => new GcPCA({ nComponents: 2, shrinkage: 'auto' }),
};

const anySignificant = (options) => (a, b, randomState) =>
  new GcPCA({ nComponents: [1, 1], randomState, ...options }).fit(a, b).significant_.includes(true);
const TESTS = {
  shuffles: anySignificant({ nShuffle: 39 }),
  permutations: anySignificant({ shrinkage: 'auto', nPermutations: 39 }),
};

const ROWS = [
  ...Object.entries(FITS).map(([name, make]) => ['accuracy', name, (problem) => heldOutAccuracy(make(), problem)]),
  ...Object.entries(TESTS).map(([name, fires]) => ['false alarms', name, (problem) => falseAlarmRate(fires, problem)]),
];

/** A difference in accuracy that is smaller than this is a draw. */
const DRAW = 0.02;

function printGains({ PCA, ...others }) {
  printHead('Gain over PCA', 'method', 'mean', 'standard error', 'wins', 'losses');
  for (const [name, values] of Object.entries(others)) {
    const gains = values.map((value, i) => value - PCA[i]);
    const error = Math.sqrt(mean(gains.map((gain) => (gain - mean(gains)) ** 2)) / (gains.length - 1));
    const [wins, losses] = [1, -1].map((sign) => gains.filter((gain) => sign * gain > DRAW).length);
    printRow(name, mean(gains).toFixed(3), error.toFixed(3), wins, losses);
  }
}

export function benchHolds() {
  const rows = ROWS.filter(([, name]) => wanted(`holds-${name.toLowerCase()}`));
  if (rows.length === 0) return;
  if (!flags.problems) return console.log('\n- Held-out accuracy and false alarms: skipped (no --problems FOLDER)');
  setWarningHandler(() => undefined);
  const problems = loadProblems(flags.problems);
  printHead('Held-out accuracy and false alarms', 'measure', 'method', 'mean', ...problems.map(({ name }) => name));
  const accuracies = {};
  for (const [title, name, measure] of rows) {
    const values = problems.map(measure);
    if (title === 'accuracy') accuracies[name] = values;
    printRow(title, name, mean(values).toFixed(3), ...values.map((value) => value.toFixed(2)));
  }
  if (accuracies.PCA) printGains(accuracies);
}
