import { CPCA, load, Log1p, Moments, Pipeline } from '../../src/index.js';
import { expectRefusal } from '../support/library.js';

const HEAD = '"format":"contrastive-pca","version":2';
const nested = (levels) => '['.repeat(levels) + ']'.repeat(levels);
const TEXTS = {
  kind: `{${HEAD},"kind":${nested(20_000)}}`,
  options: `{${HEAD},"kind":"CPCA","params":{"alphaValue":${nested(20_000)}},"state":null}`,
  steps: `{${HEAD},"kind":"Pipeline","state":{"steps":[{"name":"a","step":`.repeat(5000) + '1' + '}]}}'.repeat(5000),
};
const LOADERS = [load, (json) => CPCA.load(json), (json) => Moments.load(json), (json) => Pipeline.load(json)];

test.each(Object.keys(TEXTS))('deeply nested %s are refused, as text and as an object', (name) => {
  for (const json of [TEXTS[name], JSON.parse(TEXTS[name])]) {
    for (const open of LOADERS) expectRefusal(() => open(json), /nested too deeply/);
  }
});

test('deep text is refused before it is parsed, which could fill the heap', () => {
  const parse = jest.spyOn(JSON, 'parse');
  for (const text of [nested(1000), '{"a\\\\":'.repeat(1000)]) expectRefusal(() => load(text), /nested too deeply/);
  expect(parse).not.toHaveBeenCalled();
  parse.mockRestore();
});

test('a cycle, and a kind that is no name, are refused', () => {
  const saved = new CPCA().toJSON();
  expectRefusal(() => load({ ...saved, kind: { toString: 1 } }), /its kind is an object/);
  saved.state = saved;
  expectRefusal(() => load(saved), /nested too deeply/);
});

test('brackets and quotes in a name are no nesting, and the deepest pipeline that saves also opens', () => {
  const name = `\\"${'[{'.repeat(100)}\\`;
  const wrap = (levels) => new Pipeline([[name, levels > 1 ? wrap(levels - 1) : new Log1p()]]);
  const text = JSON.stringify(wrap(15));
  expect(JSON.stringify(load(text))).toBe(text);
  expectRefusal(() => wrap(16).toJSON(), /nested too deeply/);
});
