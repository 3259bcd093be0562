// Compiles every TypeScript sample of the manual, and runs it as pasted, in an empty folder.
import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { transformSync } from 'esbuild';
import ts from 'typescript';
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

const home = process.cwd();

beforeAll(() => {
  for (const method of ['log', 'table']) jest.spyOn(console, method).mockImplementation(() => undefined);
});

test('the samples compile under strict TypeScript', () => {
  const files = new Map(
    samples.map(({ name, code }) => [join(ROOT, `${name.replace(/\W+/g, '-')}.ts`), `${code}\nexport {};`]),
  );
  const paths = Object.fromEntries(Object.entries(ENTRIES).map(([name, file]) => [name, [join(ROOT, file)]]));
  const config = {
    ...JSON.parse(read('tsconfig.json')).compilerOptions,
    paths,
    noUnusedLocals: false,
    typeRoots: ['node_modules/@types'],
  };
  const { options } = ts.convertCompilerOptionsFromJson(config, ROOT);
  const host = ts.createCompilerHost(options);
  host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeErrors;
  host.readFile = (file) => files.get(file) ?? ts.sys.readFile(file);
  const program = ts.createProgram([...files.keys()], options, host);
  const problems = [...files.keys()].flatMap((file) => {
    const source = program.getSourceFile(file);
    return [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  });
  expect(samples.length).toBeGreaterThan(20);
  expect(ts.formatDiagnostics(problems, host)).toBe('');
});

test.each(samples)('$name is valid JavaScript too', ({ code }) => {
  expect(() => transformSync(code, { loader: 'js' })).not.toThrow();
});

test.each(samples)('$name runs', async ({ name, code }) => {
  const { outputText } = ts.transpileModule(code, { compilerOptions: { module: 'CommonJS', target: 'ES2022' } });
  const run = new Function('require', 'exports', `return (async () => {${outputText}})()`);
  const load = (name) => jest.requireActual(ENTRIES[name] ? join(ROOT, ENTRIES[name]) : name);
  const folder = mkdtempSync(join(tmpdir(), 'sample-'));
  process.chdir(folder);
  try {
    // The tutorial's first step makes its file.
    if (name.includes('tutorial')) execFileSync(process.execPath, [join(ROOT, 'examples/study.mjs')], { cwd: folder });
    await expect(run(load, {})).resolves.toBeUndefined();
  } finally {
    process.chdir(home);
    rmSync(folder, { recursive: true });
  }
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
