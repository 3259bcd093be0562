// Times the scores' figure, with its four panels, and the explorer's page for 41 α, which it writes to `path`.
import { writeFileSync } from 'node:fs';
import { CPCA } from 'contrastive-pca';
import { explorer, plotScores } from 'contrastive-pca/plot';
import { generate } from '../inputs/dense.mjs';
import { answer, meter, request } from './meter.mjs';

const { points, path } = request;
const { target, background } = generate({ targetRows: points, backgroundRows: 1000, cols: 30 });
const each = (make) => Array.from({ length: points }, (_, i) => make(i));
const labels = each((i) => i % 4);
const annotations = { batch: each((i) => `batch ${i % 12}`) };
const model = new CPCA().fit(target, background);

const svg = await meter(() => plotScores(model, target, { labels }));
const page = await meter(() => explorer(model, target, { labels, annotations }));
writeFileSync(path, page.result);
const cost = ({ seconds, result }) => ({ seconds, bytes: Buffer.byteLength(result) });
answer({ svg: cost(svg), page: cost(page), entries: model.withAllAlphas().alphas_.length });
