import { Script } from 'node:vm';
import { CPCA, GcPCA, Pipeline, SCPCA, SimpleImputer, SparseGcPCA, ValidationError } from '../../src/index.js';
import { press } from '../../src/plot/explorer/client/raster.js';
import { type ExplorerData, RESOLUTION, type Stop } from '../../src/plot/explorer/data.js';
import { alignSigns } from '../../src/plot/explorer/signs.js';
import { explorer } from '../../src/plot/index.js';
import { MARKUP, named, near, sample } from './fixtures.js';

const { target, background, labels } = sample(81);
const cpca = new CPCA().fit(target, background);
const gcpca = new GcPCA().fit(target, background);

const scripts = (html: string): string[] => [...html.matchAll(/<script[^>]*>(.*?)<\/script/gs)].map(([, body]) => body);
const dataOf = (html: string): ExplorerData => JSON.parse(scripts(html)[0]);
const dot = (a: number[], b: number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);

function scoresAt({ positions, axes }: Stop, component: number): number[] {
  const bytes = Buffer.from(positions, 'base64');
  const [low, high] = axes[component].domain;
  return target.map(
    (_, i) => low + ((high - low) * bytes.readUInt16LE(2 * (component * target.length + i))) / RESOLUTION,
  );
}

describe('explorer', () => {
  it('is one page that loads nothing, with the documented ids', () => {
    const html = explorer(cpca, target, { labels });
    expect(html).toMatch(/^<!doctype html>/);
    expect(html).not.toMatch(/https?:|src=|url\(|@import/);
    for (const id of ['slider', 'entry', 'reset', 'canvas', 'tooltip', 'highlight', 'legend', 'features']) {
      expect(html).toContain(` id="${id}"`);
    }
    expect(() => new Script(scripts(html)[1])).not.toThrow();
  });

  it("runs over the whole grid, and starts at the model's own scores", () => {
    const { stops, selected } = dataOf(explorer(cpca, target));
    expect(stops).toHaveLength(41);
    expect(cpca.withAllAlphas().alphas_[selected]).toBe(cpca.alpha_);
    for (const j of [0, 1]) {
      expect(scoresAt(stops[selected], j)).toEqual(near(cpca.transform(target).map((row) => row[j])));
    }
  });

  it('aligns signs between neighbours, and turns the loadings with the points', () => {
    const { stops } = dataOf(explorer(cpca, target));
    const whole = cpca.withAllAlphas();
    const signs = whole.transformPath(target).flatMap((scores, i) =>
      [0, 1].map((j) => {
        const shown = scoresAt(stops[i], j);
        if (i > 0) expect(dot(shown, scoresAt(stops[i - 1], j))).toBeGreaterThan(0);
        const sign = Math.sign(
          dot(
            shown,
            scores.map((row) => row[j]),
          ),
        );
        const [{ name, loading }] = whole.select(i).topFeatures(j);
        expect(stops[i].features[j][0]).toEqual([name, expect.closeTo(sign * loading, 3)]);
        return sign;
      }),
    );
    expect(signs).toContain(-1);
  });

  it('carries a sign across an emptied component', () => {
    const scores = [
      [-1, 1],
      [1, -1],
      [0, 0],
      [-1, 1],
      [1, -1],
    ].map((values) => Float64Array.from(values));
    expect(alignSigns(scores, 1)).toEqual([-1, 1, 1, -1, 1]);
  });

  it('runs over the lasso path and the medoids, and hides the slider for one solution', () => {
    const sparse = new SparseGcPCA({ nSparse: 2, lassoPenalty: [0.01, 0.1, 0.2] }).fit(target, background);
    expect(explorer(sparse.select(1), target)).toMatch(/id="slider"[^>]* max="2" value="1"/);
    const medoids = new SCPCA({ nCenters: 1, nMedoids: 3 }).fit(target, background);
    expect(dataOf(explorer(medoids, target)).stops).toHaveLength(3);
    expect(explorer(gcpca, target)).toMatch(/id="slider"[^>]* hidden>/);
  });

  it('widens the path of a pipeline without changing the pipeline', () => {
    const pipeline = new Pipeline([
      ['impute', new SimpleImputer()],
      ['cpca', new CPCA()],
    ]).fit(target, background);
    const gappy = target.with(0, target[0].with(0, NaN));
    const { stops, order } = dataOf(explorer(pipeline, gappy, { background }));
    expect([stops.length, order.length]).toEqual([41, target.length + background.length]);
    expect(pipeline.namedSteps.cpca.alphas_).toEqual(cpca.alphas_);
  });

  it("names samples by the option, or else by a table's rows", () => {
    const rowNames = target.map((_, i) => `mouse ${i}`);
    const table = { ...named(target, [...'abcdef']), rowNames };
    expect(dataOf(explorer(gcpca, table)).names[0]).toEqual(rowNames);
    expect(dataOf(explorer(gcpca, table, { names: labels })).names[0]).toEqual(labels.map(String));
    expect(dataOf(explorer(gcpca, target)).names[0]).toBeNull();
  });

  it('keeps markup as text wherever it is given', () => {
    const columns = [...'abcdef'].map((letter) => MARKUP + letter);
    const model = new GcPCA().fit(named(target, columns), named(background, columns));
    const each = target.map(() => MARKUP);
    const html = explorer(model, target, { title: MARKUP, labels: each, names: each });
    expect(html.match(/<\/?script|<!--|<b /gi)).toEqual(['<script', '</script', '<script', '</script']);
    const { names, groups, stops } = dataOf(html);
    expect([names[0], groups[0].name]).toEqual([each, MARKUP]);
    expect(stops[0].features[0].map(([name]) => name).sort()).toEqual(columns);
  });

  it.each([{ names: ['a'] }, { labels: ['a'] }, { nFeatures: 0 }, { gui: true }])('refuses %j', (options) => {
    expect(() => explorer(cpca, target, options as object)).toThrow(ValidationError);
  });

  it('holds 100,000 points, each with its own label', () => {
    const large = sample(100_000).target;
    expect(dataOf(explorer(gcpca, large, { labels: large.map((_, i) => `s${i}`) })).order).toHaveLength(100_000);
  });

  it('blends each channel of a marker by its opacity', () => {
    const pixels = new Int32Array(3).fill(-1);
    press(pixels, 1, { offsets: Int32Array.of(0, 1), weights: Int32Array.of(256, 128), color: 0xff8040ff | 0 });
    expect([...new Uint32Array(pixels.buffer)]).toEqual([0xffffffff, 0xff8040ff, 0xffbf9fff]);
  });
});
