// report.html of the built command in Chromium, alone in a folder, as a colleague would get it.
import assert from 'node:assert/strict';
import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { exampleData } from 'contrastive-pca';
import { formatTable } from 'contrastive-pca/io';
import { launch } from './chromium.mjs';
import { ROOT, run } from './project.mjs';

/** Text that would run, or end an element or an attribute, if it were taken for markup. */
const MARKUP = `</script>"'><img src=x onerror="document.title='ran'">&amp;`;

const folder = mkdtempSync(join(tmpdir(), 'report-'));
const { target, background, labels } = exampleData();
// The missing column of the background gives a warning.
const rows = [...target, ...background.map((row) => row.with(29, NaN))];
writeFileSync(
  join(folder, 'all.csv'),
  formatTable(rows, {
    columns: rows[0].map((_, j) => (j === 0 ? MARKUP : `f${j}`)),
    rowNames: rows.map((_, i) => `m${Math.floor(i / 40)}_${i % 40}`),
    annotations: { state: rows.map((_, i) => (i < target.length ? ['a', 'b', 'c', 'd'][labels[i]] : MARKUP)) },
  }),
);
const bin = join(ROOT, JSON.parse(readFileSync(join(ROOT, 'package.json'))).bin['contrastive-pca']);
const flags = ['--split', 'state', '--target', 'a,b,c,d', '--background', MARKUP, '--subject-pattern', '^(.+)_'];
run(folder, process.execPath, bin, 'all.csv', ...flags, '--shrinkage', '0');
copyFileSync(join(folder, 'output/report.html'), join(folder, 'sent.html'));
const record = JSON.parse(readFileSync(join(folder, 'output/run.json')));
rmSync(join(folder, 'output'), { recursive: true });

const browser = await launch();
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** Opens the report. When the test ends, the page must have thrown nothing and asked for nothing else. */
async function open(t, width) {
  const context = await browser.newContext({
    viewport: { width, height: 800 },
    permissions: ['clipboard-read', 'clipboard-write'],
  });
  const page = await context.newPage();
  const [address, problems] = [pathToFileURL(join(folder, 'sent.html')).href, []];
  page.on('pageerror', (error) => problems.push(error.message));
  page.on(
    'request',
    (request) => request.url() === address || /^(data|blob):/.test(request.url()) || problems.push(request.url()),
  );
  t.after(async () => {
    await context.close();
    assert.deepEqual(problems, []);
  });
  await page.goto(address);
  return page;
}

async function saved(page, button) {
  const [download] = await Promise.all([page.waitForEvent('download'), button.click()]);
  return { name: download.suggestedFilename(), bytes: readFileSync(await download.path()) };
}

test("it has the run's numbers and warnings, and the user's text stays text", async (t) => {
  const page = await open(t, 1280);
  assert.equal(await page.locator('h1').textContent(), `a, b, c and d against ${MARKUP}`);
  assert.match(await page.locator('#summary').textContent(), /Held-out subjects confirm .* along cPC1/);
  const { heldOut, topFeatures } = record.findings[1].components.find((one) => one.topFeatures.includes(MARKUP));
  const table = await page.locator('table.findings').textContent();
  assert.ok(table.includes(`${heldOut.toFixed(2)} ±`) && table.includes(topFeatures.join(', ')));
  assert.ok(record.warnings.length > 0);
  assert.deepEqual(await page.locator('#warnings p').allTextContents(), record.warnings);
  for (const frame of page.frames()) assert.equal(await frame.locator('img').count(), 0);
});

test('each link brings its heading into view, below the list of contents', async (t) => {
  const page = await open(t, 1280);
  const links = await page.locator('a').all();
  assert.equal(links.length, 8);
  for (const link of links.reverse()) {
    await link.click();
    const heading = await page.locator(`${await link.getAttribute('href')} h2`).boundingBox();
    const nav = await page.locator('nav').boundingBox();
    assert.ok(heading.y >= nav.y + nav.height && heading.y < (await page.evaluate(() => innerHeight)));
  }
});

test('each figure is saved as an SVG that opens', async (t) => {
  const page = await open(t, 1280);
  const names = [];
  for (const button of await page.locator('[data-save]').all()) {
    const { name, bytes } = await saved(page, button);
    const width = await page.evaluate(async (text) => {
      const image = Object.assign(document.createElement('img'), {
        src: `data:image/svg+xml,${encodeURIComponent(text)}`,
      });
      await image.decode();
      return image.naturalWidth;
    }, String(bytes));
    assert.ok(width > 200);
    names.push(name);
  }
  const ofEach = (ending) => ['cpca', 'gcpca'].flatMap((name) => ending.map((end) => `${name}-${end}.svg`));
  assert.deepEqual(names, ['pca-scores.svg', ...ofEach(['scores']), ...ofEach(['loadings-1', 'loadings-2'])]);
});

test('the settings open, and the copied command gives a shell the same words', async (t) => {
  const page = await open(t, 1280);
  const flag = page.locator('#gcpca details code', { hasText: '--shrinkage 0' });
  assert.equal(await flag.isVisible(), false);
  await page.locator('#gcpca summary').press('Enter');
  assert.equal(await flag.isVisible(), true);

  await page.click('#copy');
  await page.getByText('Copied').waitFor();
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  const words = run(folder, 'sh', '-c', copied.replace('npx contrastive-pca', String.raw`printf '%s\n'`));
  assert.deepEqual(words.trimEnd().split('\n'), record.arguments);

  await page.evaluate(() => (navigator.clipboard.writeText = () => Promise.reject(new Error('not allowed'))));
  await page.click('#copy');
  await page.getByText('Selected: press Ctrl+C').waitFor();
  assert.match(await page.evaluate(() => String(getSelection())), /^npx contrastive-pca all.csv/);
});

test('each explorer works in its frame, apart from the other', async (t) => {
  const page = await open(t, 1280);
  const [cpca, gcpca] = ['cpca', 'gcpca'].map((id) => page.frameLocator(`#${id} iframe`));
  await cpca.locator('#slider').fill('0');
  assert.match(await cpca.locator('#entry').textContent(), /PCA/);
  await gcpca.locator('#colour').selectOption({ label: 'subject' });
  await gcpca.locator('#legend').getByText('m19').waitFor();
  assert.equal(await cpca.locator('#legend').getByText('m9').count(), 0);
  await cpca.locator('#select-view').click();
  const { bytes } = await saved(page, cpca.locator('#save-csv'));
  assert.equal(String(bytes).trim().split('\n').length, 1 + target.length);
});

for (const width of [390, 1280]) {
  test(`at ${width} px nothing sticks out sideways, and each frame shows all of its explorer`, async (t) => {
    const page = await open(t, width);
    for (const frame of page.frames()) {
      if (frame !== page.mainFrame()) {
        await (await frame.frameElement()).scrollIntoViewIfNeeded();
        await frame.waitForFunction(() => document.documentElement.scrollHeight <= innerHeight + 1);
      }
      assert.ok(await frame.evaluate(() => document.documentElement.scrollWidth <= innerWidth));
    }
  });
}
