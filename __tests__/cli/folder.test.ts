import fs from 'node:fs';
import { command, record, succeeds, text, write, writePair } from './command.js';

const contents = () => Object.fromEntries(fs.readdirSync('output').map((name) => [name, text(name)]));
const AGAIN = 'a.csv b.csv --estimator cpca --alpha 1 --folds 0';

beforeEach(async () => {
  writePair();
  write('output/notes.txt', 'mine');
  await succeeds('a.csv b.csv --folds 0');
});
afterEach(() => jest.restoreAllMocks());

test('the same run gives the same files', async () => {
  const before = contents();
  await succeeds('a.csv b.csv --folds 0');
  expect(contents()).toEqual(before);
});

test("a new run removes the last one's other results, but none that was edited, and no other file", async () => {
  const before = contents();
  write('output/gcpca.svg', 'edited');
  const { out } = await succeeds(AGAIN);
  const own = [
    'background-scores.csv',
    'report.html',
    'cpca-loadings.svg',
    'cpca.svg',
    'explorer.html',
    'loadings.csv',
    'model.json',
    'run.json',
    'scores.csv',
  ];
  expect(Object.keys(contents()).sort()).toEqual([...own, 'gcpca.svg', 'notes.txt'].sort());
  expect([text('gcpca.svg'), text('notes.txt')]).toEqual(['edited', 'mine']);
  expect(text('scores.csv')).not.toBe(before['scores.csv']);
  expect(out).toMatch(/Removed the last run's .*gcpca-scores.csv/);
});

test('a record that names a file outside the folder removes nothing there', async () => {
  write('kept.svg', text('gcpca.svg'));
  write('output/run.json', JSON.stringify({ sha256: { '../kept.svg': record().sha256['gcpca.svg'] } }));
  await succeeds(AGAIN);
  expect(fs.existsSync('kept.svg')).toBe(true);
});

test.each([
  ['a run in which no estimator succeeds', 'a.csv b.csv --estimator scpca --n-centers 500', /Error: SCPCA/],
  ['a result that would replace an input', 'output/scores.csv output/scores.csv', /scores.csv is an input/],
])('%s leaves the folder as it was', async (_, args, message) => {
  const before = contents();
  expect(await command(args)).toMatchObject({ code: 1, err: expect.stringMatching(message) });
  expect(contents()).toEqual(before);
});

test.each([
  ['writeFileSync', 3],
  ['renameSync', 4],
  ['renameSync', 15],
])('a disk that fails at %s number %i leaves the folder as it was', async (method, failing) => {
  const [before, real] = [contents(), fs[method]];
  let calls = 0;
  jest.spyOn(fs, method as 'renameSync').mockImplementation((...args) => {
    if (++calls === failing) throw Object.assign(new Error('ENOSPC'), { errno: -28, path: 'output' });
    return real(...args);
  });
  expect(await command(AGAIN)).toMatchObject({ code: 1, err: 'Error: output: no space left on device.\n' });
  expect(contents()).toEqual(before);
});

test("a folder in a result's place is not removed", async () => {
  fs.rmSync('output/model.json');
  write('output/model.json/inner', 'mine');
  expect((await command(AGAIN)).err).toMatch('model.json is a folder');
  expect(text('model.json/inner')).toBe('mine');
});
