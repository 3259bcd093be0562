// The command, started as npx starts it, with the peak memory of its process.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { answer, meter, request } from './meter.mjs';

const { args, out } = request;
const require = createRequire(import.meta.url);
process.argv.splice(2, Infinity, ...args, '--out', out);
const { peakBytes } = await meter(() => {
  require(`../../${require('../../package.json').bin['contrastive-pca']}`);
  return once(process, 'beforeExit');
});
if (!process.exitCode) {
  const model = require('contrastive-pca').load(readFileSync(join(out, 'model.json'), 'utf8'));
  answer({ peakBytes, alpha: model.summary().settings.alpha_, top: model.topFeatures(0, 5).map(({ name }) => name) });
}
