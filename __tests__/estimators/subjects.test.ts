import {
  CPCA,
  crossValidate,
  GcPCA,
  Pipeline,
  SCPCA,
  setWarningHandler,
  SimpleImputer,
  SparseGcPCA,
  UCA,
} from '../../src/index.js';
import { dealFolds } from '../../src/data/folds.js';
import { readSubjects } from '../../src/data/subjects.js';
import { countDeals, dealsOf, designOf, drawsOfDeal } from '../../src/methods/gcpca/deals.js';
import { toCsr } from '../support/data.js';
import { codes, ESTIMATORS, expectClose, expectRefusal } from '../support/library.js';
import { column, mapCells, means, sum, transpose } from '../support/naive.js';
import { DESIGNS, meanOver, subjectData } from '../support/subjects.js';
import { chooseDealRoute } from '../../src/route/deals.js';
import { chooseRoute, slowMinutes } from '../../src/route/route.js';
import { pencilWorkload } from '../../src/route/workloads.js';

const test39 = (options = {}) => new GcPCA({ nComponents: [1, 1], shrinkage: 'auto', nPermutations: 39, ...options });
const read = (subjects) => readSubjects(subjects, [null, null]);
const asTable = (rows, annotations) => ({ data: rows.flat(), shape: [rows.length, rows[0].length], annotations });
const { target, background, subjects } = subjectData({ counts: [6, 5], paired: 2, signal: 5 });

describe('on generated subjects, unpaired, paired and mixed', () => {
  const overDesigns = (trials, more, measure) =>
    meanOver(3 * trials, (seed) => measure(subjectData({ ...DESIGNS[seed % 3][1], ...more, seed }), seed));
  const significant = (bySubject) => (data, randomState) => {
    const options = { subjects: bySubject ? data.subjects : null };
    return test39({ randomState }).fit(data.target, data.background, options).significant_.includes(true);
  };
  const heldOut = (bySubject) => async (data, randomState) => {
    const options = { subjects: bySubject ? data.subjects : null, randomState, workers: 0 };
    const model = new GcPCA({ nComponents: 1, shrinkage: 'auto' });
    return (await crossValidate(model, data.target, data.background, options)).test[0];
  };
  // With few subjects, the true deal is often among the 39, and then p can't reach 0.05.
  const real = { counts: [16, 14], rows: 4, spread: 0.5, signal: 4, cols: 16, width: 14 };

  test('permutations by row find what is not there, and by subject only what is', async () => {
    expect(await overDesigns(2, {}, significant(false))).toBeGreaterThanOrEqual(0.8);
    expect(await overDesigns(17, {}, significant(true))).toBeLessThanOrEqual(0.12);
    expect(await overDesigns(3, real, significant(true))).toBeGreaterThanOrEqual(0.85);
  });

  test('held-out values by row flatter, and by subject are near 0 unless there is something to find', async () => {
    expect(await overDesigns(2, {}, heldOut(false))).toBeGreaterThan(0.3);
    expect(Math.abs(await overDesigns(12, {}, heldOut(true)))).toBeLessThan(0.15);
    expect(await overDesigns(3, real, heldOut(true))).toBeGreaterThan(0.5);
  });
});

describe.each(DESIGNS)('of %s subjects', (_name, design) => {
  test('a fold holds whole subjects, evenly within each set, and a paired one in both', () => {
    const data = subjectData(design);
    const ids = [data.subjects.target, data.subjects.background];
    const foldOf = dealFolds(
      ids.map(({ length }) => ({ rows: length })),
      { folds: 4, seed: 3, subjects: read(data.subjects) },
    );
    const held = [0, 1, 2, 3].map(foldOf).map(({ test, train }) => {
      const [unseen, seen] = [test, train].map((rows) => rows.map((own, side) => own.map((i) => ids[side][i])));
      expect(unseen.flat().filter((id) => seen.flat().includes(id))).toEqual([]);
      return unseen.map((own) => new Set(own).size);
    });
    for (const [side, sizes] of transpose(held).entries()) {
      expect(sum(sizes)).toBe(design.counts[side]);
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
    }
  });
});

describe('permutations by subject', () => {
  test.each([
    [{ counts: [6, 5], paired: 2 }, 2 ** 2 * 35, 200, 140],
    [{ counts: [6, 5], paired: 2 }, 2 ** 2 * 35, 50, 35],
    [{ counts: [20, 15], paired: 10, rows: 1 }, 2 ** 10 * 3003, 50, 50],
  ])('the deals of %j keep the design, and each distinct one is fitted once', (shape, ways, m, distinct) => {
    const design = designOf(read(subjectData(shape).subjects));
    const { runs, deal } = dealsOf(design, m, 1, false);
    const all = runs.map((_, i) => deal(i));
    expect([countDeals(design), sum(runs)]).toEqual([ways, m]);
    expect(new Set(all.map((blocks) => String(blocks.toSorted()))).size).toBe(runs.length);
    expect(runs.length).toBeGreaterThanOrEqual(distinct);
    for (const blocks of all) {
      for (const own of design.paired) expect(own.filter((block) => blocks.includes(block))).toHaveLength(1);
      expect(design.unpaired.filter((block) => blocks.includes(block))).toHaveLength(shape.counts[0] - shape.paired);
    }
  });

  test("a deal's mirror image is not fitted again", () => {
    const design = designOf(read(subjectData({ counts: [4, 4], paired: 2, rows: 1 }).subjects));
    const { runs, mirrored, deal } = dealsOf(design, 24, 1, true);
    expect([runs, mirrored]).toEqual([Array(12).fill(1), Array(12).fill(1)]);
    const others = (blocks) => [...design.blocks.keys()].filter((block) => !blocks.includes(block));
    const all = runs.flatMap((_, i) => [others(deal(i)), others(others(deal(i)))]);
    expect(new Set(all.map(String)).size).toBe(24);
  });

  const median = (values) =>
    means([values.length - 1, values.length].map((n) => [values.toSorted((a, b) => a - b)[n >> 1]]))[0];
  function robustlyScaled(rows, rescales) {
    const centres = transpose(rows).map(median);
    const spreads = means(mapCells(rows, (value, j) => Math.abs(value - centres[j])));
    return mapCells(rows, (value, j) => (value - centres[j]) / (rescales ? spreads[j] || 1 : 1));
  }

  /** Holds the bounds at each rank against the extremes of plain fits of the deals, which say each row's set. */
  function expectNull(options, data, deals, given) {
    const sets = [data.target, data.background];
    const rows = sets.flatMap((set) => (options.normalize === false ? set : robustlyScaled(set, !options.scaling)));
    const ends = deals.map((inTarget) => {
      const dealt = [true, false].map((wanted) => rows.filter((_, row) => inTarget(row) === wanted));
      return test39({ ...options, nPermutations: 0 }).fit(...dealt).objectiveValues_;
    });
    const [highs, lows] = transpose(ends).map((values) => values.sort((a, b) => a - b));
    for (let rank = 1; 2 * rank <= deals.length; rank++) {
      const model = test39({ ...options, nPermutations: deals.length, alphaNull: 1 - rank / (deals.length + 1) });
      expectClose(model.fit(...sets, given).nullBounds_, [lows[rank - 1], highs.at(-rank)]);
    }
  }
  function expectSubjectsNull(options, data) {
    const ids = [...data.subjects.target, ...data.subjects.background];
    const names = [...new Set(ids)];
    const deals = names.flatMap((first, i) =>
      names.slice(i + 1).map((second) => (row) => [first, second].includes(ids[row])),
    );
    expectNull(options, data, deals, { subjects: data.subjects });
  }
  function expectRowsNull(options, data, runs) {
    const [split, all] = [data.target.length, data.target.length + data.background.length];
    const dealt = Array.from({ length: runs }, (_, i) => new Set(drawsOfDeal(0, i).permutation(all).slice(0, split)));
    expectNull(
      options,
      data,
      dealt.map((rows) => (row) => rows.has(row)),
    );
  }

  test.each([
    {},
    { scaling: 'pooled' },
    { shrinkage: 0 },
    { method: 'v1', shrinkage: 0 },
    { method: 'v2', normalize: false },
    { method: 'v3.1', shrinkage: 0 },
    { shrinkage: 0, preprocessWithPcaDim: 5 },
  ])(
    'with %j, the null is that of plain fits of the deals: all six of two against two, or those of rows',
    (options) => {
      const data = subjectData({ counts: [2, 2], rows: 40 });
      expectSubjectsNull(options, data);
      expectRowsNull(options, data, 4);
    },
  );

  test.each(['v4', 'v2.1'])("%s: so it is where Lanczos's method finds the ends", (method) => {
    expectRowsNull({ method }, subjectData({ counts: [2, 2], rows: 80, cols: 256 }), 2);
  });

  test.each([
    ['is constant in some deals', (_value, i) => Number(i === 0)],
    ['is constant in all', () => 3],
    ['has one value that dwarfs the others', (value, i) => (i === 0 ? 1e9 : value)],
  ])('so it is with a column that %s', (_name, change) => {
    const data = subjectData({ counts: [2, 2], rows: 40 });
    data.target = mapCells(data.target, (value, j, i) => (j === 2 ? change(value, i) : value));
    data.background = mapCells(data.background, (value, j) => (j === 2 ? change(value, 1) : value));
    for (const options of [{}, { shrinkage: 0 }, { method: 'v1', alpha: 100, shrinkage: 0 }]) {
      expectSubjectsNull(options, data);
      expectRowsNull(options, data, 4);
    }
  });

  test('a long run is announced by what its deals cost', () => {
    const extent = { rows: 9000, features: 2000, order: 2000, maxRank: 2000, hasRows: true, dense: 0, sparse: 5e6 };
    const job = { limit: 2000, ...pencilWorkload(2, 0.5, false, false) };
    const deal = (blocks, more = {}) =>
      chooseDealRoute(extent, { ...job, ...more }, chooseRoute(extent, { ...job, ...more }), 4000, blocks);
    expect([null, 12, 200].map((blocks) => deal(blocks).route)).toEqual(['rows', 'blocks', 'rows']);
    expect([{ limit: 50 }, { solver: 'iterative' }, { keep: 0.9 }].map((more) => deal(12, more).route)).toEqual(
      Array(3).fill('refit'),
    );
    expect(slowMinutes(199 * deal(null).cost)).toBeGreaterThan(1);

    const data = subjectData({ counts: [2, 2], rows: 80, cols: 256 });
    const model = test39({ nPermutations: 100_000 });
    const stop = ({ code, message }) => {
      if (code === 'slow-fit') throw new Error(message);
    };
    setWarningHandler(stop);
    expect(() => model.fit(data.target, data.background)).toThrow(/will take minutes.*lower nPermutations/);
    expect(codes(model.fit(data.target, data.background, { subjects: data.subjects }))).toEqual(['few-subjects']);
    setWarningHandler(() => undefined);
  });

  test('three against three are warned of, and never significant', () => {
    for (let seed = 1; seed <= 10; seed++) {
      const data = subjectData({ counts: [3, 3], rows: 30, cols: 4, signal: 20, seed });
      const model = test39({ randomState: seed }).fit(data.target, data.background, { subjects: data.subjects });
      expect(Math.min(...model.pValues_)).toBeGreaterThanOrEqual(0.1);
      expect(model.warnings_).toEqual([
        { code: 'few-subjects', message: expect.stringMatching(/20 ways.*below 0\.1,/) },
      ]);
    }
    const enough = subjectData({ counts: [4, 4] });
    expect(codes(test39().fit(enough.target, enough.background, { subjects: enough.subjects }))).toEqual([]);
  });

  test('a deal that leaves a set one row counts against the fit', () => {
    const ids = { target: ['a', 'a', 'a'], background: ['b', 'c', 'd'] };
    const model = test39({ nPermutations: 4, alphaNull: 0.8 }).fit(target.slice(0, 3), background.slice(0, 3), {
      subjects: ids,
    });
    expect(model.pValues_).toEqual([1, 1]);
  });

  test('are the same on sparse rows, in workers, in a pipeline, by an annotation, and for the sparse method', async () => {
    const want = test39().fit(target, background, { subjects });
    expect(want.nullBounds_).not.toEqual(test39().fit(target, background).nullBounds_);
    const steps = [];
    const onProgress = ({ stage, done, total }) => stage === 'permutations' && steps.push([done, total]);
    const last = test39();
    new Pipeline([
      ['fill', new SimpleImputer()],
      ['last', last],
    ]).fitTransform(target, background, { subjects });
    const tables = [asTable(target, { donor: subjects.target }), asTable(background, { donor: subjects.background })];
    for (const model of [
      test39().fit(toCsr(target), toCsr(background), { subjects }),
      await test39().fitAsync(target, background, { subjects, workers: 2, onProgress }),
      last,
      test39().fit(...tables, { subjects: 'donor' }),
      new SparseGcPCA({ nSparse: 1, lassoPenalty: 0.01, shrinkage: 'auto', nPermutations: 39 }).fit(
        target,
        background,
        { subjects },
      ),
    ]) {
      expectClose(model.nullBounds_, want.nullBounds_);
    }
    const { length } = dealsOf(designOf(read(subjects)), 39, 0, true).runs;
    expect(steps.at(-1)).toEqual([length, length]);
    expect(JSON.stringify(want)).not.toContain('both 0');
  });
});

describe('crossValidate by subject', () => {
  test("takes mean squares about the fitted rows' mean score, and gives their standard error", async () => {
    const data = subjectData({ counts: [3, 3], paired: 3, signal: 3 });
    const ids = [data.subjects.target, data.subjects.background];
    const make = () => new CPCA({ alphaValue: 1, nComponents: 1 });
    const want = [...new Set(ids[0])].map((id) => {
      const part = (isHeld) =>
        [data.target, data.background].map((rows, side) => rows.filter((_, i) => (ids[side][i] === id) === isHeld));
      const model = make().fit(...part(false));
      const [a, b] = [model.transform(part(true)[0]), model.transformBackground(part(true)[1])].map(
        (scores) => means(mapCells(scores, (score) => score ** 2))[0],
      );
      return (a - b) / (a + b);
    });
    const result = await crossValidate(make(), data.target, data.background, { subjects: data.subjects, workers: 0 });
    expectClose(column(result.testByFold, 0).sort(), want.sort());
    expectClose(result.standardError, [Math.sqrt(sum(want.map((value) => (value - sum(want) / 3) ** 2)) / 2 / 3)]);
  });

  test.each(ESTIMATORS)(
    '%s: is the same on sparse rows, and a fit accepts subjects that it has no use for',
    async (_name, make) => {
      const run = (a, b) => crossValidate(make(), a, b, { subjects, workers: 0 });
      expectClose(
        (await run(toCsr(target), toCsr(background))).testByFold,
        (await run(target, background)).testByFold,
        1e-7,
      );
      expect(make().fit(target, background, { subjects }).toJSON()).toEqual(make().fit(target, background).toJSON());
    },
  );

  test("takes a list of ids for each of UCA's backgrounds", async () => {
    const other = subjectData({ counts: [0, 3], paired: 1, seed: 5 });
    const lists = { target: subjects.target, background: [subjects.background, other.subjects.background] };
    const run = (given) =>
      crossValidate(new UCA(), target, [background, other.background], { subjects: given, workers: 0 });
    expect((await run(lists)).testByFold).toHaveLength(3);
    await expect(run(subjects)).rejects.toThrow('a list of ids for each background: 2, and not 1');
  });

  test('refuses more folds than subjects, and a single subject', async () => {
    const run = (options) => crossValidate(new CPCA(), target, background, options);
    await expect(run({ subjects, folds: 6 })).rejects.toThrow(/background has 5 subjects.*Set folds to at most 5/);
    await expect(run({ subjects: { ...subjects, target: target.map(() => 1) } })).rejects.toThrow(
      /target has 1 subject, and it takes 2/,
    );
  });
});

describe("SCPCA's cv by subject", () => {
  const make = (more) => new SCPCA({ contrasts: [0.1, 1], penalties: 0, cv: 3, ...more });

  test('holds out whole subjects, so groups that are only subjects lose their silhouette', () => {
    const data = subjectData({ counts: [3, 3], rows: 20 });
    const width = (options) => make({ nCenters: 3 }).fit(data.target, data.background, options).grid_[0].silhouette;
    expect(width({})).toBeGreaterThan(0.55);
    expect(width({ subjects: data.subjects })).toBeLessThan(0.45);
  });

  test('spreads known groups over the folds, and refuses what it cannot score', () => {
    const data = subjectData();
    const clusters = data.subjects.target.map((id) => Number(id.at(-1)) % 2);
    const fit = (more) => make({ clusters, ...more }).fit(data.target, data.background, { subjects: data.subjects });
    for (let randomState = 0; randomState < 5; randomState++) {
      expect(fit({ randomState }).grid_[0].silhouette).not.toBeNull();
    }
    expectRefusal(() => fit({ cv: 6 }), /all of one group of clusters.*Lower cv/);
    expectRefusal(() => fit({ cv: 7 }), /target has 6 subjects.*Set cv to at most 6/);
  });
});

describe('the option', () => {
  const fit =
    (given, a = target, b = background) =>
    () =>
      new CPCA({ alphaValue: 1 }).fit(a, b, { subjects: given });

  test.each([null, undefined, NaN, '', ' '])('refuses the missing id %j', (id) => {
    expectRefusal(
      fit({ ...subjects, background: subjects.background.with(4, id) }),
      /for background row 4, counting from 0/,
    );
  });

  test('refuses a wrong length, a wrong form, and an annotation that is absent or has gaps', () => {
    expectRefusal(
      fit({ ...subjects, target: [1, 2] }),
      `subjects has 2 ids for target, which has ${target.length} rows`,
    );
    expectRefusal(fit(subjects.target), /must be \{ target, background \}/);
    const [a, b] = [asTable(target, { donor: subjects.target }), asTable(background, { mouse: subjects.background })];
    expectRefusal(fit('donor', a, b), /background has no such annotation. It has "mouse"/);
    expectRefusal(
      fit('donor', a, asTable(background, { donor: subjects.background.with(1, 'NA') })),
      /"NA" for background row 1/,
    );
  });

  test('takes a number and its text for one subject', () => {
    expect(read({ target: Int32Array.of(7, 8), background: ['8', '9'] }).codes).toEqual([
      Int32Array.of(0, 1),
      Int32Array.of(1, 2),
    ]);
  });

  test("reaches a user's step", () => {
    const step = { fit: jest.fn(), transform: (rows) => rows };
    new Pipeline([['own', step]]).fit(target, background, { subjects }).fit(target, background);
    expect(step.fit.mock.calls.map((call) => call.slice(2))).toEqual([[{ subjects }], []]);
  });
});
