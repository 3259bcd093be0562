import { Script } from 'node:vm';
import { CPCA, GcPCA, Log1p, Pipeline, SCPCA, SimpleImputer, SparseGcPCA, ValidationError } from '../../src/index.js';
import { press } from '../../src/plot/explorer/client/raster.js';
import { decode } from '../../src/plot/explorer/data.js';
import { levelsOf, MISSING_LEVEL, TOP_LEVEL } from '../../src/plot/explorer/levels.js';
import { alignSigns } from '../../src/plot/explorer/signs.js';
import { explorer } from '../../src/plot/index.js';
import { dataOf, MARKUP, named, near, sample, scoresAt, scripts, table } from './fixtures.js';

const { target, background, labels } = sample(81);
const cpca = new CPCA().fit(target, background);
const gcpca = new GcPCA().fit(target, background);

const dot = (a: number[], b: number[]): number => a.reduce((sum, value, i) => sum + value * b[i], 0);

const offered = (html: string): string[] => dataOf(html).components.map(({ name }) => name);

describe('explorer', () => {
  it('is one page that loads nothing, with the documented ids', () => {
    const html = explorer(cpca, target, { labels });
    expect(html).toMatch(/^<!doctype html>/);
    expect(html).not.toMatch(/https?:|src=|url\(|@import/);
    for (const id of [
      'slider',
      'entry',
      'reset',
      'canvas',
      'tooltip',
      'highlight',
      'legend',
      'features',
      'colour',
      'x',
      'y',
      'search',
    ]) {
      expect(html).toContain(` id="${id}"`);
    }
    expect(() => new Script(scripts(html)[1])).not.toThrow();
  });

  it("runs over the whole grid, and starts at the model's own scores", () => {
    const data = dataOf(explorer(cpca, target));
    const { stops, selected } = data;
    expect(stops).toHaveLength(41);
    expect(cpca.withAllAlphas().alphas_[selected]).toBe(cpca.alpha_);
    for (const j of [0, 1]) {
      expect(scoresAt(data, selected, j)).toEqual(near(cpca.transform(target).map((row) => row[j])));
    }
  });

  it('aligns signs between neighbours, and turns the loadings with the points', () => {
    const data = dataOf(explorer(cpca, target));
    const whole = cpca.withAllAlphas();
    const signs = whole.transformPath(target).flatMap((scores, i) =>
      [0, 1].map((j) => {
        const shown = scoresAt(data, i, j);
        if (i > 0) expect(dot(shown, scoresAt(data, i - 1, j))).toBeGreaterThan(0);
        const sign = Math.sign(
          dot(
            shown,
            scores.map((row) => row[j]),
          ),
        );
        const [{ name, loading }] = whole.select(i).topFeatures(j);
        const [[feature, drawn]] = data.stops[i].scores[j].top;
        expect([data.features[feature].name, drawn]).toEqual([name, expect.closeTo(sign * loading, 3)]);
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
    const { stops, labels: groups } = dataOf(explorer(pipeline, gappy, { background }));
    expect([stops.length, groups.ofPoint.length]).toEqual([41, target.length + background.length]);
    expect(pipeline.namedSteps.cpca.alphas_).toEqual(cpca.alphas_);
  });

  it("names samples by the option, or else by a table's rows", () => {
    const rowNames = target.map((_, i) => `mouse ${i}`);
    const mice = table(target, {});
    expect(dataOf(explorer(gcpca, mice)).sets[0].rowNames).toEqual(rowNames);
    expect(dataOf(explorer(gcpca, mice, { names: labels })).sets[0].rowNames).toEqual(labels.map(String));
    expect(dataOf(explorer(gcpca, target)).sets[0].rowNames).toBeNull();
  });

  it('keeps markup as text wherever it is given', () => {
    const columns = [...'abcdef'].map((letter) => MARKUP + letter);
    const model = new GcPCA().fit(named(target, columns), named(background, columns));
    const each = target.map(() => MARKUP);
    const html = explorer(model, target, {
      title: MARKUP,
      subtitle: MARKUP,
      legendTitle: MARKUP,
      labels: each,
      names: each,
    });
    expect(html.match(/<\/?script|<!--|<b /gi)).toEqual(['<script', '</script', '<script', '</script']);
    const data = dataOf(html);
    expect([data.sets[0].rowNames, data.labels.groups[0].name]).toEqual([each, MARKUP]);
    expect(data.features.map(({ name }) => name).sort()).toEqual(columns);
  });

  it('offers every component of a small fit, and otherwise those shown, the first, and some of the last', () => {
    expect(offered(explorer(gcpca, target))).toHaveLength(6);
    const html = explorer(gcpca, target, { which: [4, 0], nComponents: 5 });
    expect(offered(html)).toEqual(['gcPC1', 'gcPC2', 'gcPC3', 'gcPC5', 'gcPC6']);
    expect(dataOf(html).which).toEqual([3, 0]);
    expect(scoresAt(dataOf(html), 0, 3)).toEqual(near(gcpca.transform(target).map((row) => row[4])));
    expect(offered(explorer(gcpca, target, { nComponents: 1 }))).toEqual(['gcPC1', 'gcPC2']);
  });

  it("holds a table's annotations, or only those that are asked for", () => {
    const mice = table(target, { sex: (i) => 'fm'[i % 2], patient: (i) => `private ${i}` });
    const others = table(background, { sex: () => 'x' });
    const held = (options) =>
      dataOf(explorer(gcpca, mice, { background: others, ...options })).annotations.map(({ name, cells, ofPoint }) => [
        name,
        cells[ofPoint[1]],
        cells[ofPoint[81]],
      ]);
    expect(held({})).toEqual([
      ['sex', 'm', 'x'],
      ['patient', 'private 1', ''],
    ]);
    expect(held({ annotations: ['sex'], labels })).toEqual([
      ['sex', 'm', 'x'],
      ['labels', '1', ''],
    ]);
    expect(held({ annotations: { batch: labels } })).toEqual([['batch', '1', '']]);
    expect(explorer(gcpca, mice, { annotations: [] })).not.toContain('private');
  });

  it("holds the features' values as they reach the estimator, matched by name, unless it is told not to", () => {
    const [counts, others] = [target, background].map((rows) => rows.map((row) => row.map(Math.abs)));
    const model = new Pipeline([
      ['log', new Log1p()],
      ['gcpca', new GcPCA()],
    ]).fit(table(counts, {}), others);
    const reversed = named(
      counts.map((row) => row.toReversed()),
      [...'fedcba'],
    );
    const { scale, levels } = dataOf(explorer(model, reversed, { background: others })).features.find(
      ({ name }) => name === 'b',
    ).values;
    const wanted = levelsOf([...counts, ...others].map((row) => Math.log1p(row[1])));
    expect({ scale, levels: new Uint8Array(decode(levels, 131)) }).toEqual(wanted);
    expect(dataOf(explorer(model, counts, { featureValues: false })).features.map(({ values }) => values)).toEqual(
      new Array(6).fill(null),
    );
  });

  it('holds the same values for sparse rows as for dense ones', () => {
    const rows = target.map((row) => row.map((value) => Math.max(0, value)));
    const indices = rows.map((row) => [...row.keys()].filter((j) => row[j] > 0));
    const indptr = indices.reduce((starts, { length }) => [...starts, starts.at(-1) + length], [0]);
    const sparse = {
      format: 'csr',
      shape: [81, 6],
      data: rows.flat().filter(Boolean),
      indices: indices.flat(),
      indptr,
    };
    expect(dataOf(explorer(gcpca, sparse)).features).toEqual(dataOf(explorer(gcpca, rows)).features);
  });

  it('ends a colour scale before far outliers, but not before the few rows that have a feature at all', () => {
    const { scale, levels } = levelsOf([...Array.from({ length: 200 }, (_, i) => i % 101), 1e9, NaN]);
    expect(scale).toEqual({ ends: [0, expect.closeTo(108.8)], isClipped: [false, true] });
    expect([...levels.slice(-2), levels[50]]).toEqual([TOP_LEVEL, MISSING_LEVEL, 117]);
    expect(levelsOf([...new Array(500).fill(0), 3]).scale.ends).toEqual([0, 3]);
    expect([...levelsOf([2, 2]).levels, ...levelsOf([NaN]).levels]).toEqual([0, 0, MISSING_LEVEL]);
  });

  it.each([
    { names: ['a'] },
    { labels: ['a'] },
    { nFeatures: 0 },
    { gui: true },
    { annotations: ['a'] },
    { annotations: { a: [1] } },
    { annotations: 'a' },
  ])('refuses %j', (options) => {
    expect(() => explorer(cpca, target, options as object)).toThrow(ValidationError);
  });

  it('holds 100,000 points, each with its own label', () => {
    const large = sample(100_000).target;
    expect(dataOf(explorer(gcpca, large, { labels: large.map((_, i) => `s${i}`) })).labels.groups).toHaveLength(
      100_000,
    );
  });

  it('blends each channel of a marker by its opacity', () => {
    const pixels = new Int32Array(3).fill(-1);
    press(pixels, 1, { offsets: Int32Array.of(0, 1), weights: Int32Array.of(256, 128) }, 0xff8040ff | 0);
    expect([...new Uint32Array(pixels.buffer)]).toEqual([0xffffffff, 0xff8040ff, 0xffbf9fff]);
  });
});
