import { GcPCA, UCA, ValidationError } from '../../src/index.js';
import { plotScores, type ScoresOptions } from '../../src/plot/index.js';
import { legend, MARKUP, marks, parse, sample, swatches, table, withClass } from './fixtures.js';

const rows = sample(80);
const target = table(rows.target, {
  kind: (i) => 'ab'[i % 2],
  depth: (i) => (i === 0 ? 'NA' : i / 20),
  id: (i) => `0${i % 3}`,
});
const background = table(rows.background, { kind: (i) => ['b', 'c', ''][i % 3], depth: (i) => 5 * (i % 2) + 0.5 });
const model = new GcPCA().fit(target, background);
const draw = (options: ScoresOptions) => parse(plotScores(model, target, options));
const titles = (options: ScoresOptions) => withClass(draw(options), 'legend-title').map(({ text }) => text);

it('takes labels from an annotation, which titles the legend unless legendTitle does', () => {
  expect(draw({ labels: 'kind' })).toEqual(draw({ labels: target.annotations.kind, legendTitle: 'kind' }));
  expect(legend(draw({ labels: 'kind' }))).toEqual(['kind', 'a', 'b']);
  expect(titles({ labels: 'kind', legendTitle: MARKUP })).toEqual([MARKUP]);
  expect(titles({ labels: 'kind', legendTitle: '' })).toEqual([]);
  expect(titles({ labels: rows.labels })).toEqual([]);
});

it('reads an annotation as numbers only if it is a measurement', () => {
  const names = legend(draw({ labels: 'depth' }));
  expect([names[1], names.at(-1)]).toEqual(['0.05 to 0.5', '(missing)']);
  expect(legend(draw({ labels: 'id' }))).toEqual(['id', '00', '01', '02']);
});

it("draws the background's groups hollow, in the colour that the same label has in the target", () => {
  const figure = draw({ labels: 'kind', background, backgroundLabels: 'kind' });
  expect(legend(figure)).toEqual(['kind', 'a', 'b', 'b (background)', 'c (background)', 'background']);
  const [a, b, hollowB, hollowC] = swatches(figure);
  expect([hollowB.stroke, hollowB.fill]).toEqual([b.fill, 'white']);
  expect(new Set([a.fill, b.fill, hollowC.stroke]).size).toBe(3);
  const count = (fill, stroke) =>
    marks(figure, 'dot').filter(({ attributes: dot }) => dot.fill === fill && dot.stroke === stroke).length;
  expect([
    count(b.fill, 'none'),
    count('none', b.fill),
    count('none', hollowC.stroke),
    count('#999999', 'none'),
  ]).toEqual([40, 17, 17, 16]);
});

it('cuts a measurement of both sets into the same ranges', () => {
  const names = legend(draw({ labels: 'depth', background, backgroundLabels: 'depth' }));
  expect(names).toEqual(expect.arrayContaining(['5 to 5.5', '5 to 5.5 (background)', '0.05 to 1 (background)']));
});

it('labels the background alone, and each of several', () => {
  expect(legend(draw({ background, backgroundLabels: 'kind' })).slice(0, 3)).toEqual([
    'kind',
    'target',
    'b (background)',
  ]);
  const halves = [rows.background.slice(0, 20), rows.background.slice(20)];
  const uca = new UCA().fit(rows.target, halves);
  const backgroundLabels = [new Array(20).fill('x'), new Array(30).fill(null)];
  const svg = plotScores(uca, rows.target, { background: halves, backgroundLabels });
  expect(legend(parse(svg))).toEqual(['target', 'x (background)', 'background 1']);
  expect(plotScores(uca, rows.target, { background: halves, backgroundLabels: backgroundLabels.flat() })).toBe(svg);
});

it.each<[object, RegExp]>([
  [{ labels: 'constructor' }, /the target has no annotation "constructor". Its annotations are "kind", "depth", "id"/],
  [{ background: rows.background, backgroundLabels: 'kind' }, /background has no annotation "kind". Give a list/],
  [{ backgroundLabels: 'kind' }, /Pass them as background/],
  [{ background, backgroundLabels: [1] }, /1 value, but the background has 50 rows/],
  [{ background, backgroundLabels: [[1], [2]] }, /2 lists, for 1 background/],
  [{ labels: 'kind', background, backgroundLabels: 'kind', colors: { a: 'r', b: 'g' } }, /no colour for the label "c"/],
])('refuses labels that do not fit: %#', (options, message) => {
  expect(() => draw(options)).toThrow(ValidationError);
  expect(() => draw(options)).toThrow(message);
});
