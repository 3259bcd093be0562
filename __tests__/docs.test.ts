// Compiles and runs every TypeScript sample of the manual. A sample may use `target`, `background` and `labels`, and the
// files that are written below.
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';
import ts from 'typescript';
import { namesFor, planted } from './support/data.js';
import './support/library.js';

const ROOT = join(__dirname, '..');
const ENTRIES = {
  'contrastive-pca': 'src/index.ts',
  'contrastive-pca/io': 'src/io/index.ts',
  'contrastive-pca/plot': 'src/plot/index.ts',
};
const pages = [
  'README.md',
  ...readdirSync(join(ROOT, 'docs'))
    .filter((file) => file.endsWith('.md'))
    .map((file) => `docs/${file}`),
];
const read = (page) => readFileSync(join(ROOT, page), 'utf8');
const samples = pages.flatMap((page) =>
  [...read(page).matchAll(/```ts\n(.*?)```/gs)].map(([, code], i) => ({ name: `${page}, sample ${i + 1}`, code })),
);

const data = planted({ targetRows: 400, backgroundRows: 400, cols: 30, block: 5 });
const [home, folder] = [process.cwd(), mkdtempSync(join(tmpdir(), 'samples-'))];

beforeAll(() => {
  process.chdir(folder);
  const names = namesFor(data.target);
  for (const set of ['target', 'background']) {
    const text = [names, ...data[set]].join('\n');
    writeFileSync(`${set}.csv`, text);
    writeFileSync(`${set}.csv.gz`, gzipSync(text));
  }
  // Made-up rows in the layout of the mice table.
  const kinds = [
    ...data.labels.map((group) => (group % 2 ? ['Ts65Dn', 't-SC-s'] : ['Control', 'c-SC-s'])),
    ...data.background.map(() => ['Control', 'c-CS-s']),
  ];
  const rows = [...data.target, ...data.background].map((row, i) => [
    `m${i}`,
    ...(i % 50 ? row : row.with(3, '')),
    ...kinds[i],
  ]);
  writeFileSync('Data_Cortex_Nuclear.csv', [['MouseID', ...names, 'Genotype', 'class'], ...rows].join('\n'));
  writeFileSync('matrix.mtx.gz', gzipSync('%%MatrixMarket matrix coordinate integer general\n2 3 2\n1 1 4\n2 3 5\n'));
  writeFileSync('features.tsv.gz', gzipSync('id1\tA\tGene Expression\nid2\tB\tGene Expression\n'));
  for (const method of ['log', 'table']) jest.spyOn(console, method).mockImplementation(() => undefined);
});
afterAll(() => {
  process.chdir(home);
  rmSync(folder, { recursive: true });
});

test('the samples compile under strict TypeScript', () => {
  const files = new Map(
    samples.map(({ name, code }) => [join(ROOT, `${name.replace(/\W+/g, '-')}.ts`), `${code}\nexport {};`]),
  );
  files.set(join(ROOT, 'given.d.ts'), 'declare const target: number[][], background: number[][], labels: number[];');
  const paths = Object.fromEntries(Object.entries(ENTRIES).map(([name, file]) => [name, [join(ROOT, file)]]));
  const config = {
    ...JSON.parse(read('tsconfig.json')).compilerOptions,
    paths,
    noUnusedLocals: false,
    typeRoots: ['node_modules/@types'],
  };
  const { options } = ts.convertCompilerOptionsFromJson(config, ROOT);
  const host = ts.createCompilerHost(options);
  host.readFile = (file) => files.get(file) ?? ts.sys.readFile(file);
  const program = ts.createProgram([...files.keys()], options, host);
  const problems = [...files.keys()].flatMap((file) => {
    const source = program.getSourceFile(file);
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  });
  expect(samples.length).toBeGreaterThan(20);
  expect(ts.formatDiagnostics(problems, host)).toBe('');
});

test.each(samples)('$name runs', async ({ code }) => {
  const { outputText } = ts.transpileModule(code, { compilerOptions: { module: 'CommonJS', target: 'ES2022' } });
  const run = new Function(
    'require',
    'exports',
    'target',
    'background',
    'labels',
    `return (async () => {${outputText}})()`,
  );
  const load = (name) => jest.requireActual(ENTRIES[name] ? join(ROOT, ENTRIES[name]) : name);
  await expect(run(load, {}, data.target, data.background, data.labels)).resolves.toBeUndefined();
});

test.each(pages)('the links of %s lead somewhere', (page) => {
  const slugs = (file) =>
    [...read(file).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
      title
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = [...read(page).matchAll(/\]\((?!https:)([^)#]*)#?([^)]*)\)/g)].filter(([, path, heading]) => {
    const file = path ? join(dirname(page), path) : page;
    return !existsSync(join(ROOT, file)) || (heading && !slugs(file).includes(heading));
  });
  expect(broken.map(([link]) => link)).toEqual([]);
});
