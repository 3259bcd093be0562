import { readdirSync, readFileSync } from 'node:fs';
import * as library from '../../src/index.js';
import { CPCA, GcPCA, load, Pipeline, SimpleImputer } from '../../src/index.js';
import { TALL } from '../support/data.js';
import { expectClose, expectRefusal } from '../support/library.js';

const folderOf = (version) => `${__dirname}/../fixtures/format-${version}`;
const read = (version, file) => JSON.parse(readFileSync(`${folderOf(version)}/${file}`, 'utf8'));
const FILES = [1, 2, 3].flatMap((version) => readdirSync(folderOf(version)).map((file) => [version, file]));

// Each file holds what a release saved, and what the object showed at the time.
test.each(FILES)('format %i: %s opens whole', (version, file) => {
  const { saved, params, attributes, rows, scores, calls = [] } = read(version, file);
  expect(saved.version).toBe(version);
  const opened = load(saved);
  for (const copy of [opened, load(JSON.stringify(opened))]) {
    expect(Object.fromEntries(Object.keys(attributes).map((name) => [name, copy[name]]))).toEqual(attributes);
    if (!params) continue;
    expect(copy.getParams()).toMatchObject(params);
    expectClose([copy.transform(rows), copy.transformBackground(rows)], scores, 1e-14);
    for (const { method, args, result } of calls) expectClose(copy[method](...args), result, 1e-14);
  }
});

test.each([1, 2])("a model of format %i doesn't know its solver, and has its own scaling", (version) => {
  const model = load(JSON.stringify(load(read(version, 'cpca.json').saved)));
  expect([model.solver_, model.getParams().scaling]).toEqual([null, 'own']);
});

test('the newest folder has every class that can be saved', () => {
  const kinds = readdirSync(folderOf(3)).map((file) => read(3, file).saved.kind);
  expect(new Set(kinds)).toEqual(new Set(Object.keys(library).filter((name) => library[name].load)));
});

describe('load', () => {
  const text = JSON.stringify(new CPCA({ nAlphas: 4 }).fit(TALL.target, TALL.background));
  const edited = (change) => () => {
    const saved = JSON.parse(text);
    change(saved);
    return load(saved);
  };

  test('takes reformatted text with reordered keys and a byte-order mark', () => {
    const reordered = (_key, value) =>
      value?.constructor === Object ? Object.fromEntries(Object.entries(value).reverse()) : value;
    expect(JSON.stringify(load(`\uFEFF${JSON.stringify(JSON.parse(text), reordered, 2)}`))).toBe(text);
  });

  test('refuses a newer version, another kind, and what is no model', () => {
    expectRefusal(
      edited((saved) => (saved.version = 4)),
      /format version 4, newer than the version 3.*Upgrade/,
    );
    expectRefusal(() => GcPCA.load(text), /GcPCA.load was given a saved "CPCA"/);
    for (const other of [null, 7, '{}', [], { version: 1 }]) {
      expectRefusal(() => load(other), /is not a saved contrastive-pca model/);
    }
    expectRefusal(
      edited((saved) => (saved.kind = 'constructor')),
      /unknown kind "constructor"/,
    );
  });

  test('names the damage', () => {
    expectRefusal(() => load(text.slice(0, -40)), /damaged: it is not valid JSON/);
    expectRefusal(
      edited(({ state }) => delete state.sets.background),
      /state.sets.background must be an object/,
    );
    expectRefusal(
      edited(({ state }) => (state.selected = 9)),
      /state.selected must be an integer from 0 to 3/,
    );
    expectRefusal(
      edited(({ state }) => state.path[1].components.shape.reverse()),
      /path.1.components has 8 for its components, where others have 2/,
    );
    expectRefusal(
      edited(({ state }) => (state.path[0].values.float64 = '!'.repeat(24))),
      /doesn't decode to finite numbers/,
    );
  });

  test('refuses an absurd size without allocating it', () => {
    expectRefusal(
      edited(({ state }) => (state.path[0].components.shape = [1e9, 1e9])),
      /claims the size 1,000,000,000 × 1,000,000,000, but holds 16 numbers/,
    );
    expectRefusal(
      edited(({ state }) => (state.features = 1e15)),
      /where others have 1,000,000,000,000,000/,
    );
  });

  test('notices one changed character anywhere in a pipeline', () => {
    const pipeline = new Pipeline([
      ['fill', new SimpleImputer()],
      ['model', new CPCA({ alphaValue: 2 })],
    ]);
    const saved = JSON.stringify(pipeline.fit(TALL.target, TALL.background));
    for (let at = 0; at < saved.length; at += 3) {
      expectRefusal(() => load(saved.slice(0, at) + (saved[at] === '1' ? '2' : '1') + saved.slice(at + 1)), /./);
    }
  });
});
