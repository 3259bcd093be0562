// Drives each control of the explorer in Chromium, offline. It needs the build in dist.
import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { after, afterEach, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { CPCA, exampleData, KernelCPCA } from 'contrastive-pca';
import { explorer } from 'contrastive-pca/plot';
import Papa from 'papaparse';
import { launch } from './chromium.mjs';

const [BLUE, ORANGE, GREEN] = ['#0072b2', '#d55e00', '#009e73'];
const PHONE = { viewport: { width: 390, height: 800 }, hasTouch: true, isMobile: true, deviceScaleFactor: 2 };

const example = exampleData();
const columns = example.target[0].map((_, j) => `gene ${j}`);
const tableOf = (rows, name, annotations) => ({
  data: rows.flat(),
  shape: [rows.length, columns.length],
  columns,
  rowNames: rows.map((_, i) => `${name} ${i}`),
  annotations,
});
const target = tableOf(example.target, 'Cell', {
  kind: example.labels.map((label) => 'abcd'[label]),
  batch: example.labels.map((_, i) => `batch ${i % 2}`),
  depth: example.labels.map((_, i) => String(i / 4)),
});
const background = tableOf(example.background, 'Control', { batch: example.background.map(() => 'batch 1') });
const model = new CPCA({ nComponents: 3 }).fit(target, background);
const scores = model.transform(target);
const html = explorer(model, target, { labels: 'kind', title: 'Cells' });
const rows = [...scores.keys()];

const folder = mkdtempSync(join(tmpdir(), 'explorer-'));
const browser = await launch();
const complaints = [];
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(complaints.splice(0), []);
});
after(() => browser.close().then(() => rmSync(folder, { recursive: true })));

/** Waits until the plot has come to rest. */
async function settle(page) {
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve))));
  await page.waitForSelector('#canvas[data-entry]');
}

async function open(text = html, options = {}) {
  const page = await browser.newPage({ offline: true, viewport: { width: 1280, height: 760 }, ...options });
  page.on('pageerror', (error) => complaints.push(String(error)));
  page.on('request', (request) => /^(file|blob|data):/.test(request.url()) || complaints.push(request.url()));
  writeFileSync(join(folder, 'page.html'), text);
  await page.goto(pathToFileURL(join(folder, 'page.html')).href);
  await settle(page.frames().at(-1));
  return page;
}

const texts = (page, selector) => page.locator(selector).allTextContents();
const picture = (page) => settle(page).then(() => page.locator('#canvas').evaluate((canvas) => canvas.toDataURL()));

/** The middle of the ring, from the top left of the page. */
async function ring(page) {
  await settle(page);
  const { x, y, width, height } = await page.locator('#highlight').boundingBox();
  return [x + width / 2, y + height / 2 + (await page.evaluate(() => scrollY))];
}

/** Where some rows are on the page, found by their names. */
async function placesOf(page, ...wanted) {
  const places = [];
  for (const row of wanted) {
    await page.fill('#search', `cell ${row}`);
    places.push(await ring(page));
  }
  await page.fill('#search', '');
  return places;
}

/** The place on the page of any pair of scores, from those of the rows at the ends of each axis. */
async function projection(page, which = [0, 1]) {
  const ends = which.map((j) => rows.toSorted((a, b) => scores[a][j] - scores[b][j])).map((by) => [by[0], by.at(-1)]);
  const places = [await placesOf(page, ...ends[0]), await placesOf(page, ...ends[1])];
  return (pair) =>
    which.map((j, axis) => {
      const [[low, high], [from, to]] = [ends[axis].map((row) => scores[row][j]), places[axis].map((at) => at[axis])];
      return from + ((to - from) * (pair[j] - low)) / (high - low);
    });
}

/** For each colour, whether the canvas has points of it. */
async function hasColors(page, ...colors) {
  await settle(page);
  return page.locator('#canvas').evaluate((canvas, wanted) => {
    const { data } = canvas.getContext('2d').getImageData(0, 0, canvas.width, canvas.height);
    return wanted.map((hex) => {
      // A lone point covers 80% of the white under it.
      const rgb = hex.match(/\w\w/g).map((pair) => 0.8 * parseInt(pair, 16) + 0.2 * 255);
      return data.some((_, at) => at % 4 === 0 && rgb.every((value, k) => Math.abs(data[at + k] - value) < 3));
    });
  }, colors);
}

async function saved(page, button, frame = page) {
  const [download] = await Promise.all([page.waitForEvent('download'), frame.click(button)]);
  return readFileSync(await download.path());
}
const savedRows = async (page, frame) =>
  Papa.parse(String(await saved(page, '#save-csv', frame)), { header: true, skipEmptyLines: true }).data;
const savedNumbers = async (page) => (await savedRows(page)).map(({ row }) => Number(row));

async function drag(page, [first, ...others]) {
  await page.mouse.move(...first);
  await page.mouse.down();
  for (const place of others) await page.mouse.move(...place, { steps: 3 });
  await page.mouse.up();
}

/** Moves fingers from one list of places to another. */
async function touch(page, from, to) {
  const session = await page.context().newCDPSession(page);
  for (let step = 0; step <= 8; step++) {
    const at = (id, axis) => from[id][axis] + ((to[id][axis] - from[id][axis]) * step) / 8;
    const touchPoints = from.map((_, id) => ({ id, x: at(id, 0), y: at(id, 1) }));
    await session.send('Input.dispatchTouchEvent', { type: step === 0 ? 'touchStart' : 'touchMove', touchPoints });
  }
  await session.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
  await settle(page);
}

const assertNear = (found, wanted, tolerance) =>
  assert.ok(
    found.length === wanted.length && wanted.every((value, i) => Math.abs(found[i] - value) < tolerance),
    `${found} is not ${wanted}`,
  );
const spread = ([a, b]) => Math.hypot(a[0] - b[0], a[1] - b[1]);

test('the slider moves the points and the features, and its button comes back', async () => {
  const page = await open();
  const state = async () => [
    await picture(page),
    await page.textContent('#features'),
    await page.textContent('#entry'),
  ];
  const before = await state();
  await page.press('#slider', 'Home');
  const atPca = await state();
  assert.ok(atPca.every((part, i) => part !== before[i]));
  assert.equal(atPca[2], 'α = 0 (PCA)');
  await page.click('#reset');
  assert.deepEqual(await state(), before);
});

test('it colours by any annotation, in both sets, and by a measurement on a scale', async () => {
  const page = await open(explorer(model, target, { labels: 'kind', legendTitle: 'Kind of cell', background }));
  assert.deepEqual(await texts(page, '#colour > option'), ['kind', 'batch', 'depth', 'target and background']);
  assert.deepEqual(await texts(page, '#legend-title, #legend li'), ['Kind of cell', ...'abcd', 'background']);
  assert.deepEqual(await hasColors(page, BLUE, GREEN), [true, true]);
  await page.selectOption('#colour', 'batch');
  assert.deepEqual(await texts(page, '#legend li'), ['batch 0', 'batch 1', 'batch 1 (background)']);
  assert.deepEqual(await hasColors(page, BLUE, GREEN), [true, false]);
  await page.selectOption('#colour', 'depth');
  assert.deepEqual(await texts(page, '#scale span'), ['0', '100']);
  await page.fill('#search', 'cell 7');
  assert.deepEqual(await texts(page, '#tooltip div'), ['Cell 7', target.annotations.kind[7], 'depth: 1.75']);
});

test('a click on a feature colours by it, along the whole path, and another goes back', async () => {
  const page = await open();
  const before = await picture(page);
  const [{ name, index }] = model.topFeatures(0);
  await page.click('#features li');
  assert.equal(await page.inputValue('#colour'), name);
  const values = example.target.map((row) => row[index]);
  for (const [value, color] of [
    [Math.min(...values), '#440154'],
    [Math.max(...values), '#bddf26'],
  ]) {
    await page.fill('#search', `cell ${values.indexOf(value)}`);
    assert.deepEqual(await hasColors(page, color), [true]);
  }
  await page.fill('#search', 'cell 5');
  const shown = (await texts(page, '#tooltip div'))[2].replace(`${name}: `, '').replace('−', '-');
  assertNear([Number(shown)], [values[5]], 0.1);
  await page.fill('#search', '');
  await page.click('#features li');
  assert.equal(await picture(page), before);

  await page.press('#slider', 'Home');
  await page.click('#features li');
  assert.equal(await page.inputValue('#colour'), model.select(0).topFeatures(0)[0].name);
});

test('x and y choose the components, and their features follow', async () => {
  const page = await open();
  await page.selectOption('#x', 'cPC3');
  assert.deepEqual(await texts(page, '#features h2'), ['Top features of cPC3', 'Top features of cPC2']);
  assert.equal((await texts(page, '#features .name'))[0], model.topFeatures(2)[0].name);
  assertNear((await placesOf(page, 11))[0], (await projection(page, [2, 1]))(scores[11]), 0.5);
  await page.selectOption('#y', 'cPC3');
  assert.deepEqual(await texts(page, ':is(#x, #y) :checked'), ['cPC2', 'cPC3']);
});

test('one component has a strip for each group of the colouring', async () => {
  const page = await open(explorer(model, target, { labels: 'kind', which: 0 }));
  await page.selectOption('#colour', 'batch');
  const [even, odd, laterEven] = (await placesOf(page, 0, 1, 398)).map(([, y]) => y);
  assert.ok(Math.max(even, laterEven) < odd);
});

test('the legend hides a group, also under other colourings, or shows one alone', async () => {
  const page = await open();
  const [place] = await placesOf(page, example.labels.indexOf(0));
  await page.click('#legend li');
  assert.deepEqual(await hasColors(page, BLUE, ORANGE), [false, true]);
  await page.mouse.move(...place);
  assert.ok(await page.isHidden('#tooltip'));
  await page.selectOption('#colour', 'batch');
  assert.deepEqual(
    await savedNumbers(page),
    rows.filter((row) => example.labels[row] !== 0),
  );
  await page.click('#show-all');
  await page.selectOption('#colour', 'kind');
  await page.click('#legend li:nth-child(2)', { modifiers: ['Shift'] });
  assert.deepEqual(await hasColors(page, BLUE, ORANGE, GREEN), [false, true, false]);
  await page.click('#legend li');
  assert.equal(await page.textContent('#status'), '400 rows, 200 hidden');
});

test('the wheel zooms around the pointer, a drag pans, and the buttons do the same', async () => {
  const page = await open();
  const whole = await picture(page);
  const [place] = await placesOf(page, 3);
  await page.mouse.move(...place);
  await page.mouse.wheel(0, -300);
  await page.waitForFunction((before) => document.getElementById('canvas').toDataURL() !== before, whole);
  assertNear((await placesOf(page, 3))[0], place, 1);
  await drag(page, [
    [400, 400],
    [410, 385],
  ]);
  assertNear((await placesOf(page, 3))[0], [place[0] + 10, place[1] - 15], 1);
  await page.mouse.dblclick(400, 400);
  assert.equal(await picture(page), whole);

  const near = rows
    .filter((row) => example.labels[row] === 0)
    .toSorted((a, b) => Math.hypot(...scores[a].slice(0, 2)) - Math.hypot(...scores[b].slice(0, 2)))
    .slice(0, 2);
  const before = spread(await placesOf(page, ...near));
  await page.click('#zoom-in');
  assertNear([spread(await placesOf(page, ...near))], [1.5 * before], 0.5);
  await page.click('#zoom-out');
  assert.equal(await picture(page), whole);
  await page.click('#zoom-in');
  await page.click('#zoom-reset');
  assert.equal(await picture(page), whole);
});

test('the search finds a whole name first, steps through the others, and brings each into view', async () => {
  const page = await open();
  for (let press = 0; press < 8; press++) await page.click('#zoom-in');
  await page.fill('#search', ' CELL 39');
  assert.match(await page.textContent('#found'), /^1 of 11/);
  assert.deepEqual([await page.isVisible('#tooltip'), (await texts(page, '#tooltip div'))[0]], [true, 'Cell 39']);
  await page.press('#search', 'Enter');
  assert.deepEqual([await page.isVisible('#tooltip'), (await texts(page, '#tooltip div'))[0]], [true, 'Cell 390']);
  await page.click('#zoom-reset');
  await page.click('#select-view');
  assert.deepEqual(await savedNumbers(page), [39, ...rows.slice(390)]);
  await page.fill('#search', '.*');
  assert.deepEqual([await page.textContent('#found'), await page.isHidden('#tooltip')], ['No such name', true]);
});

test('a box or a lasso selects the rows inside it, which are saved with their annotations and scores', async () => {
  const page = await open();
  const at = await projection(page);
  const far = 1.05 * Math.max(...scores.flatMap((row) => row.slice(0, 2).map(Math.abs)));
  await page.keyboard.down('Shift');
  await drag(page, [at([0, 0]), at([far, far])]);
  await page.keyboard.up('Shift');
  const inBox = rows.filter((row) => scores[row][0] > 0 && scores[row][1] > 0);
  const table = await savedRows(page);
  assert.ok(inBox.length > 50);
  assert.deepEqual(Object.keys(table[0]), ['name', 'set', 'row', 'kind', 'batch', 'depth', 'cPC1', 'cPC2', 'cPC3']);
  assert.deepEqual(
    table.map(({ name, depth }) => [name, depth]),
    inBox.map((row) => [`Cell ${row}`, String(row / 4)]),
  );
  assertNear(
    table.flatMap(({ cPC1, cPC2, cPC3 }) => [cPC1, cPC2, cPC3]),
    inBox.flatMap((row) => scores[row]),
    1e-4 * far,
  );
  assert.equal((await hasColors(page, BLUE, ORANGE, GREEN, '#e69f00')).filter(Boolean).length, 1);

  await page.click('#lasso');
  await drag(
    page,
    [
      [0, 0],
      [0, far],
      [far, far],
      [far, -far],
      [-far, -far],
      [-far, 0],
    ].map(at),
  );
  assert.deepEqual(
    await savedNumbers(page),
    rows.filter((row) => scores[row][0] > 0 || scores[row][1] < 0),
  );
  await page.click('#box');
  await page.keyboard.down('Control');
  await drag(page, [at([0, 0]), at([-far, far])]);
  await page.keyboard.up('Control');
  assert.equal(await page.textContent('#status'), '400 rows, 400 selected');
  await page.click('#clear');
  assert.equal(await page.textContent('#status'), '400 rows');
});

test('the picture is a PNG of the view, with room for its title and legend', async () => {
  const page = await open();
  const { width, height } = await page.locator('#canvas').boundingBox();
  const png = await saved(page, '#save-png');
  assert.equal(png.toString('latin1', 1, 4), 'PNG');
  assert.ok(png.readUInt32BE(16) > 3 * width && png.readUInt32BE(20) > 3 * height);
  await page.click('#zoom-in');
  assert.ok(!png.equals(await saved(page, '#save-png')));
});

test('the keyboard alone reaches every control, and zooms, pans, selects and hides', async () => {
  const page = await open();
  const press = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
  };
  const controls = await page.locator(':is(button, select, input, canvas, summary):visible:not(:disabled)').count();
  for (let i = 0; i < controls; i++) {
    await press('Tab');
    await page.evaluate(() => document.activeElement.setAttribute('data-reached', ''));
  }
  assert.equal(await page.locator('[data-reached]').count(), controls);

  await page.focus('#canvas');
  const whole = await picture(page);
  await press('ArrowRight');
  const [x, y] = await ring(page);
  await press(scores[0][0] > 0 ? 'Shift+ArrowRight' : 'Shift+ArrowLeft');
  assertNear(await ring(page), [x - 50 * Math.sign(scores[0][0]), y], 0.5);
  await press('0', '+');
  assert.notEqual(await picture(page), whole);
  await press('-', 'Enter', 'End', 'Enter', 'ArrowLeft', 'Enter', 'Enter');
  assert.deepEqual(await savedNumbers(page), [0, 399]);
  await page.focus('#canvas');
  await press('Escape', 'Escape');
  assert.equal(await picture(page), whole);

  await page.focus('#legend button');
  await press('Space');
  assert.equal(await page.textContent('#status'), '400 rows, 100 hidden');
  await press('Enter');
  assert.equal(await page.textContent('#status'), '400 rows');
});

test('on a phone nothing sticks out, a tap names, two fingers zoom, and one scrolls, pans or selects', async () => {
  const page = await open(html, PHONE);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
  await page.locator('#canvas').press('ArrowRight');
  const place = await ring(page);
  await page.locator('#canvas').press('Escape');
  await page.touchscreen.tap(...place);
  assertNear(await ring(page), place, 2);

  const at = await projection(page);
  await page.evaluate(() => scrollTo(0, 0));
  const box = await page.locator('#canvas').boundingBox();
  const [x, y] = [box.x + box.width / 2, box.y + box.height / 2];
  const selectedInView = () => page.tap('#select-view').then(() => savedNumbers(page));
  await touch(
    page,
    [
      [x, y - 40],
      [x, y + 40],
    ],
    [
      [x, y - 55],
      [x, y + 55],
    ],
  );
  const zoomed = await selectedInView();
  assert.ok(zoomed.length > 0 && zoomed.length < 400);
  await touch(page, [[x, y]], [[x, y - 80]]);
  assert.notDeepEqual(await selectedInView(), zoomed);
  await page.tap('#zoom-reset');
  await page.tap('#box');
  await touch(page, [[box.x + 20, box.y + 2]], [[box.x + box.width, at([0, 0])[1]]]);
  assert.deepEqual(
    await savedNumbers(page),
    rows.filter((row) => scores[row][1] > 0),
  );
  assert.deepEqual(await page.evaluate(() => [scrollY, visualViewport.scale]), [0, 1]);

  await page.tap('#pan');
  await touch(page, [[x, y]], [[x, y - 150]]);
  await page.waitForFunction(() => scrollY > 50);
});

test('in a frame it sets the height, lets the wheel scroll until it is clicked, and saves', async () => {
  const escaped = html.replaceAll('&', '&amp;').replaceAll('"', '&quot;');
  const frame = `<iframe data-fit-height style="width:100%;border:0" srcdoc="${escaped}"></iframe>`;
  const page = await open(`<!doctype html><meta charset="utf-8">${frame}<p style="height:2000px">`);
  const inner = page.frames()[1];
  const whole = await picture(inner);
  await page.mouse.move(400, 400);
  await page.mouse.wheel(0, 50);
  await page.waitForFunction(() => scrollY === 50);
  await page.mouse.click(400, 300);
  await page.mouse.wheel(0, -50);
  await inner.waitForFunction((before) => document.getElementById('canvas').toDataURL() !== before, whole);
  assert.equal(await page.evaluate(() => scrollY), 50);
  assert.equal((await savedRows(page, inner)).length, 400);
  for (const width of [390, 1280]) {
    await page.setViewportSize({ width, height: 760 });
    await inner.waitForFunction(
      (most) => innerWidth <= most && innerWidth > most - 40 && Math.abs(innerHeight - document.body.offsetHeight) <= 1,
      width,
    );
  }
});

test("users' text stays text in every control, and in a spreadsheet", async () => {
  const markup = '=</script><img src=x onerror="document.title=`run`">,';
  const each = rows.map(() => markup);
  const marked = {
    ...target,
    columns: columns.map((name) => markup + name),
    rowNames: each,
    annotations: { [markup]: each },
  };
  const fitted = new CPCA({ alphaValue: 2 }).fit(marked, example.background);
  const page = await open(
    explorer(fitted, marked, { labels: markup, title: markup, subtitle: markup, legendTitle: `${markup}.` }),
    PHONE,
  );
  const assertText = async (selector) => assert.ok((await page.textContent(selector)).includes(markup), selector);
  await page.fill('#search', '<img');
  for (const selector of ['h1', 'header p', '#colour', '#legend-title', '#legend', '#features']) {
    await assertText(selector);
  }
  await page.click('#features li');
  await assertText('#tooltip :nth-child(3)');
  await saved(page, '#save-png');
  const [first] = await savedRows(page);
  assert.deepEqual([first.name, first[`'${markup}`]], [`'${markup}`, `'${markup}`]);
  assert.deepEqual([await page.locator('img').count(), await page.title()], [0, markup]);
  assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 390);
});

test('plain rows and a model without loadings get a page too', async () => {
  const plain = example.target.slice(0, 60);
  const page = await open(explorer(new KernelCPCA().fit(plain, example.background.slice(0, 60)), plain));
  assert.deepEqual(await texts(page, '#colour option, #legend li, #features *'), ['nothing']);
  await page.fill('#search', 'row 7');
  assert.deepEqual(await texts(page, '#tooltip div'), ['row 7']);
});
