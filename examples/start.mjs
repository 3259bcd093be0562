// What `npm start` runs: PCA, CPCA and GcPCA on the classic test, or on your own two files.
import { mkdirSync, writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { CPCA, GcPCA, getBackend, Pipeline, setBackend, SimpleImputer, ValidationError } from 'contrastive-pca';
import { explorer, plotScores } from 'contrastive-pca/plot';
import { classicData } from './classic-data.mjs';
import { progressBar } from './progress-bar.mjs';
import { fromUser, readFiles } from './user-files.mjs';

const USAGE = `npm start -- [target.csv background.csv] [options]
  --labels COLUMN   the target's column of groups
  --read JSON       options of readTable, such as '{"decimal":",","drop":["id"]}'
  --out FOLDER      where the pictures go (default: output)`;

/** The share of rows that lie nearest to their own group's mean. */
function recovered(scores, labels) {
  const groups = [...new Set(labels)];
  const means = groups.map((group) => {
    const rows = scores.filter((_, i) => labels[i] === group);
    return rows[0].map((_, j) => rows.reduce((sum, row) => sum + row[j], 0) / rows.length);
  });
  const isHome = (row, i) => {
    const distances = means.map((mean) => Math.hypot(...row.map((value, j) => value - mean[j])));
    return groups[distances.indexOf(Math.min(...distances))] === labels[i];
  };
  return scores.filter(isHome).length / scores.length;
}

async function fit(estimator, { target, background }) {
  const pipeline = new Pipeline([
    ['impute', new SimpleImputer()],
    ['model', estimator],
  ]);
  const { onProgress, clear } = progressBar(estimator.constructor.name);
  return pipeline.fitAsync(target, background, { onProgress }).finally(clear);
}

function report(fits, { target, labels }) {
  const heading = labels ? 'groups recovered' : '';
  console.log(`\n${''.padEnd(20)}${heading.padEnd(20)}top features of the first component`);
  for (const [name, pipeline] of Object.entries(fits)) {
    const share = labels ? `${(100 * recovered(pipeline.transform(target), labels)).toFixed(0)}%` : '';
    const top = pipeline.topFeatures(0, 5).map((feature) => feature.name);
    console.log(`${name.padEnd(20)}${share.padEnd(20)}${top.join(', ')}`);
  }
}

function readArguments() {
  const text = { type: 'string' };
  try {
    const { values, positionals } = parseArgs({
      allowPositionals: true,
      options: { labels: text, read: text, out: text, help: { type: 'boolean' } },
    });
    if (positionals.length !== 0 && positionals.length !== 2) throw new Error('Give two files, or none');
    return { ...values, files: positionals, read: JSON.parse(values.read ?? '{}') };
  } catch (error) {
    throw new ValidationError(`${error.message}.\n${USAGE}`);
  }
}

async function main() {
  const { files, labels: labelColumn, read, out, help } = readArguments();
  if (help) return console.log(USAGE);
  await setBackend('wasm');
  const data = files.length > 0 ? await readFiles(files, labelColumn, read) : classicData();
  if (files.length === 0) {
    console.log('The classic test: four target groups, hidden under variance that the background shares.');
  }

  const [cpca, gcpca] = [await fit(new CPCA(), data), await fit(new GcPCA({ nComponents: 2 }), data)];
  const { nTarget, nBackground, nFeatures, settings } = cpca.namedSteps.model.summary();
  console.log(`${nTarget} target and ${nBackground} background rows of ${nFeatures} features, on ${getBackend()}.`);
  report({ PCA: cpca.select(0), [`CPCA, α = ${settings.alpha_.toPrecision(3)}`]: cpca, 'GcPCA v4': gcpca }, data);

  const { target, background, labels } = data;
  const folder = out ? fromUser(out) : resolve('output');
  const pictures = {
    'cpca.svg': plotScores(cpca, target, { labels }),
    'gcpca.svg': plotScores(gcpca, target, { labels, background }),
    'explorer.html': explorer(cpca, target, { labels }),
  };
  mkdirSync(folder, { recursive: true });
  console.log('\nOpen these in a browser:');
  for (const [name, content] of Object.entries(pictures)) {
    writeFileSync(resolve(folder, name), content);
    console.log(`  ${resolve(folder, name)}`);
  }
}

try {
  await main();
} catch (error) {
  if (!(error instanceof ValidationError) && !error.syscall) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
