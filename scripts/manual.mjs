// Runs the manual's samples on the built package, and writes what they print and draw into its pages. With --check it
// only fails if a page or a picture is out of date.
//
// A block marked `text output` holds what the sample above it prints, and one marked `text table` the command's table
// alone. `pictures/a-b.svg` is the file a-b.svg or a/b.svg that a sample of the page writes.
import { execFileSync } from 'node:child_process';
import {
  cpSync,
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const isCheck = process.argv.includes('--check');
const { bin } = JSON.parse(readFileSync('package.json', 'utf8'));
const stale = [];

function update(file, text) {
  if (existsSync(file) && readFileSync(file, 'utf8') === text) return;
  stale.push(file);
  if (!isCheck) writeFileSync(file, text);
}

/** An empty project in which the package is installed. */
function makeProject() {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'manual-')));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/contrastive-pca'));
  cpSync('examples', join(folder, 'examples'), { recursive: true });
  return folder;
}

/** What a sample prints, without the lines of progress that a slow machine adds. */
function run(language, code, folder) {
  if (language === 'ts') writeFileSync(join(folder, 'sample.mjs'), code);
  const command =
    language === 'ts' ? 'node sample.mjs' : code.trim().replace(/^npx contrastive-pca/, 'node "$COMMAND"');
  const env = { ...process.env, COMMAND: resolve(bin['contrastive-pca']), NO_COLOR: '1' };
  const text = execFileSync('sh', ['-c', `${command} 2>&1`], { cwd: folder, env, encoding: 'utf8' });
  return text.replaceAll(`${folder}/`, '').replace(/^[A-Z].*: .*( \d+\/\d+|solver \d+%)\n/gm, '');
}

const tableOf = (text) => `${text.split('\n\n').find((paragraph) => /^ +specificity/.test(paragraph))}\n`;

function refresh(page, folder) {
  const text = readFileSync(page, 'utf8');
  let printed = '';
  const rewritten = text.replace(/```(\w+) ?(\w*)\n(.*?)```/gs, (block, language, kind, code) => {
    // Only the tutorial's commands come with their files.
    if (language === 'ts' || (language === 'sh' && page.endsWith('tutorial.md'))) printed = run(language, code, folder);
    return kind ? `\`\`\`text ${kind}\n${kind === 'table' ? tableOf(printed) : printed}\`\`\`` : block;
  });
  update(page, rewritten);
  const drawn = readdirSync(folder)
    .filter((name) => name !== 'node_modules')
    .flatMap((name) =>
      name === 'output' ? readdirSync(join(folder, name), { recursive: true }).map((file) => join(name, file)) : name,
    );
  for (const [, name] of text.matchAll(/\]\(pictures\/([\w-]+\.svg)\)/g)) {
    const file = drawn.find((path) => path.replace(/[\\/]/g, '-') === name);
    if (!file) throw new Error(`${page} shows ${name}, which none of its samples writes.`);
    update(`docs/pictures/${name}`, readFileSync(join(folder, file), 'utf8'));
  }
}

/** The README's picture of the tutorial's report. Its pixels depend on the browser, so it is never checked. */
async function photograph(folder) {
  const { launch } = await import('../__tests__/package/chromium.mjs');
  const browser = await launch();
  const page = await browser.newPage({ viewport: { width: 880, height: 1190 } });
  await page.goto(`file://${folder}/output/checked/report.html`);
  await page.screenshot({ path: 'docs/pictures/report.png' });
  await browser.close();
}

mkdirSync('docs/pictures', { recursive: true });
const pages = ['README.md', ...readdirSync('docs').map((name) => `docs/${name}`)];
for (const page of pages.filter((name) => name.endsWith('.md'))) {
  if (!/```text \w|\]\(pictures\/[\w-]+\.svg/.test(readFileSync(page, 'utf8'))) continue;
  const folder = makeProject();
  try {
    refresh(page, folder);
    if (!isCheck && page.endsWith('tutorial.md')) await photograph(folder);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
if (stale.length > 0) console.log(`${isCheck ? 'Out of date; run npm run manual' : 'Wrote'}: ${stale.join(', ')}`);
if (isCheck && stale.length > 0) process.exitCode = 1;
