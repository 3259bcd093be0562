/* global app */
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { copyFileSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { basename, extname, join } from 'node:path';
import { after, test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { launch } from './chromium.mjs';
import { pack, project, ROOT, run, tool } from './project.mjs';

const TYPES = {
  '.html': 'text/html',
  '.js': 'text/javascript',
  '.mjs': 'text/javascript',
  '.wasm': 'application/wasm',
};

const ISOLATION = { 'cross-origin-opener-policy': 'same-origin', 'cross-origin-embedder-policy': 'require-corp' };

const folder = project('page', pack());
const buildLog = run(folder, tool('vite'), 'build');
for (const file of ['standalone.html', 'classic-data.mjs', 'node_modules/contrastive-pca/dist/standalone.mjs']) {
  copyFileSync(join(folder, file), join(folder, 'dist', basename(file)));
}
const server = createServer((request, response) => {
  const { pathname, searchParams } = new URL(request.url, 'http://localhost');
  const file = join(folder, 'dist', pathname);
  if (!TYPES[extname(file)] || !existsSync(file)) return void response.writeHead(404).end();
  const policy = searchParams.has('policy') && { 'content-security-policy': searchParams.get('policy') };
  const isolation = searchParams.has('isolated') && ISOLATION;
  response.writeHead(200, { 'content-type': TYPES[extname(file)], ...policy, ...isolation }).end(readFileSync(file));
});
await once(server.listen(0, '127.0.0.1'), 'listening');
const browser = await launch();
after(() => Promise.all([browser.close(), server.close()]));

/** Opens a page, and records its workers and whatever it prints. */
async function open(address = 'index.html') {
  const page = await browser.newPage();
  const seen = { printed: [], workers: 0 };
  page.on('console', (message) => seen.printed.push(message.text()));
  page.on('pageerror', (error) => seen.printed.push(String(error)));
  page.on('worker', () => seen.workers++);
  await page.goto(`http://127.0.0.1:${server.address().port}/${address}`);
  await page.waitForFunction(() => globalThis.app);
  return { page, seen };
}

const expected = await (await open()).page.evaluate(() => new app.CPCA().fit(app.target, app.background).eigenvalues_);
const assertFit = (values) =>
  assert.ok(values.length === 2 && values.every((value, i) => Math.abs(value / expected[i] - 1) < 1e-10));

test("Vite finds none of Node's modules in the library", () =>
  assert.doesNotMatch(buildLog, /node:|imported by .*node_modules\/contrastive-pca/));

test('with no set-up it fits on wasm, reads a table and draws, and prints nothing', async () => {
  const { page, seen } = await open();
  const { backend, values } = await page.evaluate(async () => {
    const model = app.load(JSON.stringify(new app.CPCA().fit(app.parseTable(app.target.join('\n')), app.background)));
    document.body.innerHTML = app.plotScores(model, app.target, { labels: app.labels, entries: 'selected' });
    return { backend: app.getBackend(), values: model.eigenvalues_ };
  });
  assertFit(values);
  assert.deepEqual([backend, seen.printed], ['wasm', []]);
  assert.ok((await page.locator('svg').first().boundingBox()).width > 200);
  assert.match(await page.locator('body').textContent(), /cPC1/);
});

test('the standalone module, served alone, has every export, fits in place and in workers, reads and draws', async () => {
  const { page, seen } = await open('standalone.html');
  const { backend, fits, names } = await page.evaluate(async () => {
    const table = app.parseTable(app.target.join('\n'));
    const models = [
      new app.CPCA().fit(table, app.background),
      await new app.CPCA().fitAsync(table, app.background, { workers: 2 }),
    ];
    document.body.innerHTML = app.plotScores(models[0], table, { labels: app.labels });
    const backend = app.getBackend();
    await app.setBackend('cpu');
    await app.setBackend('wasm');
    return { backend, fits: models.map((model) => model.eigenvalues_), names: Object.keys(app) };
  });
  fits.forEach(assertFit);
  assert.deepEqual([backend, seen.workers > 0, seen.printed], ['wasm', true, []]);
  assert.match(await page.locator('svg').first().textContent(), /cPC1/);
  const bundled = await (await open()).page.evaluate(() => Object.keys(app));
  assert.deepEqual(
    bundled.filter((name) => !names.includes(name)),
    ['tf', 'wasmPaths'],
  );
});

test('under cross-origin isolation a helper joins a first fit, and one after a rest, and changes no bit', async () => {
  const fitLarge = async () => {
    const make = (seed) => ({
      data: new Float64Array(3000 * 500).map((_, at) => Math.sin(seed * at * at)),
      shape: [3000, 500],
    });
    const [a, b, checksums, joined] = [make(1), make(2), [], []];
    // A helper counts in shared memory when it gets its invitation, which the page can read without taking a turn.
    const count = globalThis.crossOriginIsolated && new Int32Array(new SharedArrayBuffer(4));
    const [PlainBlob, post] = [Blob, Worker.prototype.postMessage];
    const spy =
      'addEventListener("message", ({ data }) => data.module && data.count && Atomics.add(data.count, 0, 1));';
    globalThis.Blob = function (parts, options) {
      return new PlainBlob([spy, ...parts], options);
    };
    Worker.prototype.postMessage = function (message, transfer) {
      post.call(this, { ...message, count }, transfer);
    };
    await app.setBackend('wasm', { threads: 2 });
    for (const rest of count ? [4500, 0] : [0, 0]) {
      checksums.push(new app.GcPCA().fit(a, b).toJSON().checksum);
      joined.push(count && Atomics.load(count, 0));
      await new Promise((resolve) => setTimeout(resolve, rest));
    }
    return { checksums, joined };
  };
  const [plain, isolated] = [await open('standalone.html'), await open('standalone.html?isolated')];
  const [helped, alone] = [await isolated.page.evaluate(fitLarge), await plain.page.evaluate(fitLarge)];
  assert.deepEqual([helped.checksums, helped.joined], [alone.checksums, [1, 2]]);
  assert.deepEqual([plain.seen.workers, isolated.seen.printed], [0, []]);
  const inWorkers = async () => (await new app.CPCA().fitAsync(app.target, app.background)).eigenvalues_;
  assertFit(await isolated.page.evaluate(inWorkers));
});

test("the standalone module takes the tensors of a page's own TensorFlow.js, and leaves that copy alone", async () => {
  const { page, seen } = await open('standalone.html');
  for (const file of ['tfjs-core/dist/tf-core.min.js', 'tfjs-backend-cpu/dist/tf-backend-cpu.min.js']) {
    await page.addScriptTag({ path: join(ROOT, 'node_modules/@tensorflow', file) });
  }
  const { backend, values } = await page.evaluate(async () => {
    await app.setBackend('cpu');
    const backend = globalThis.tf.getBackend();
    const model = new app.CPCA({ alphaValue: 0, standardize: false, nComponents: 1 });
    const tensor = globalThis.tf.tensor2d([
      [0, 1],
      [2, 1],
      [4, 1],
    ]);
    return { backend, values: model.fit(tensor, tensor).eigenvalues_ };
  });
  assert.deepEqual([backend, seen.printed], [undefined, []]);
  assert.ok(Math.abs(values[0] - 4) < 1e-12);
});

test('neither a fit nor setBackend, failed or not, keeps TensorFlow.js from the backend that it would pick', async () => {
  const { page } = await open();
  const backends = await page.evaluate(async () => {
    new app.CPCA().fit(app.target, app.background);
    await app.setBackend('wasm', { wasmPaths: '/nowhere/' }).catch(() => undefined);
    await app.setBackend('wasm');
    app.tf.registerBackend('webgl', () => new app.tf.KernelBackend(), 2);
    await app.tf.ready();
    return [app.tf.getBackend(), app.getBackend()];
  });
  assert.deepEqual(backends, ['webgl', 'wasm']);
});

test("wrong wasmPaths reject, and right ones run the kernels through TensorFlow.js's wasm backend", async () => {
  const { page } = await open();
  const { refusal, backend, kernelNames, result } = await page.evaluate(async () => {
    const refusal = await app.setBackend('wasm', { wasmPaths: '/nowhere/' }).catch((error) => error.message);
    await app.setBackend('wasm', { wasmPaths: app.wasmPaths });
    const { kernelNames, result } = await app.tf.profile(
      () => new app.CPCA().fit(app.target, app.background).eigenvalues_,
    );
    return { refusal, backend: app.tf.getBackend(), kernelNames, result };
  });
  assert.match(refusal, /\/nowhere\/.*404/);
  assert.deepEqual([backend, kernelNames.includes('ContrastiveCovariance')], ['wasm', true]);
  assertFit(result);
});

test('fitAsync runs in Web Workers, reports progress and aborts', async () => {
  const { page, seen } = await open();
  const { values, stages, abort } = await page.evaluate(async () => {
    const stages = [];
    const model = await new app.CPCA().fitAsync(app.target, app.background, {
      workers: 2,
      onProgress: ({ stage }) => stages.push(stage),
    });
    const endless = new app.GcPCA({ nShuffle: 1e6 }).fitAsync(app.target, app.background, {
      signal: AbortSignal.timeout(200),
    });
    return { values: model.eigenvalues_, stages, abort: await endless.catch((error) => error.name) };
  });
  assertFit(values);
  assert.deepEqual(
    [seen.workers >= 2, stages.includes('alphas'), abort, seen.printed],
    [true, true, 'TimeoutError', []],
  );
});

for (const policy of ["script-src 'self'", "script-src 'self'; worker-src blob:"]) {
  test(`under "${policy}", setBackend names the cause, and fit and fitAsync still work`, async () => {
    const { page } = await open(`index.html?policy=${encodeURIComponent(policy)}`);
    const { refusal, backend, fits } = await page.evaluate(async () => {
      const refusal = await app.setBackend('wasm').catch((error) => error.message);
      const models = [
        new app.CPCA().fit(app.target, app.background),
        await new app.CPCA().fitAsync(app.target, app.background),
      ];
      return { refusal, backend: app.getBackend(), fits: models.map((model) => model.eigenvalues_) };
    });
    assert.match(refusal, /WebAssembly.*Content Security Policy must allow 'wasm-unsafe-eval'/);
    assert.equal(backend, 'cpu');
    fits.forEach(assertFit);
  });
}

test("offline, the explorer's slider moves the points and the features, and markup stays text", async () => {
  const markup = '</script><img src=x onerror="document.title=`run`">';
  const html = await (
    await open()
  ).page.evaluate((text) => {
    const options = {
      labels: app.labels.map((group) => `${text}${group}`),
      names: app.labels.map((_, i) => `${text} ${i}`),
    };
    return app.explorer(new app.CPCA().fit(app.target, app.background), app.target, options);
  }, markup);
  writeFileSync(join(folder, 'explorer.html'), html);
  const page = await (await browser.newContext({ offline: true })).newPage();
  await page.goto(pathToFileURL(join(folder, 'explorer.html')).href);
  const showing = async (key, entry) => {
    await page.locator('#slider').press(key);
    const canvas = await page.waitForSelector(`#canvas[data-entry="${entry}"]`);
    return [await canvas.evaluate((element) => element.toDataURL()), await page.locator('#features').textContent()];
  };
  const [first, last] = [await showing('Home', 0), await showing('End', 40)];
  assert.ok(first[0] !== last[0] && first[1] !== last[1]);

  await page.locator('#canvas').press('ArrowRight');
  const ring = await page.locator('#highlight').boundingBox();
  await page.locator('#canvas').press('Escape');
  await page.mouse.move(ring.x + ring.width / 2, ring.y + ring.height / 2);
  await page.waitForSelector('#tooltip:not([hidden])');
  assert.ok((await page.locator('#tooltip').textContent()).includes(markup));
  assert.deepEqual([await page.locator('img').count(), (await page.title()) === 'run'], [0, false]);
});
