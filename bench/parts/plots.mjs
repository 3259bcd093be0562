// How long the figures take to make, and how smoothly the explorer moves in headless Chromium without a GPU.
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { wanted } from '../flags.mjs';
import { callTimed, scratchFolder } from '../processes.mjs';
import { count, figure, median, printHead, printRow, time } from '../report.mjs';

const POINTS = [10_000, 100_000];
const PIXEL_RATIOS = [1, 2];

const MOTIONS = ['slider', 'zoom'];

/** What a reader does, each as a function that runs in the page. */
const ACTIONS = {
  'colour by an annotation': () =>
    Object.assign(document.getElementById('colour'), { value: 'batch' }).dispatchEvent(new Event('change')),
  'hide a group': () => document.querySelector('#legend button').click(),
  'colour by a feature': () => document.querySelector('#features button').click(),
  'find a name': () =>
    Object.assign(document.getElementById('search'), { value: 'row 77' }).dispatchEvent(new Event('input')),
  select: () => document.getElementById('select-view').click(),
};

/**
 * Runs in the page and times its frames. The slider goes along the whole path, a step every fourth frame. The wheel
 * zooms in and out again, a step every frame.
 */
async function sweep(motion) {
  const nextFrame = requestAnimationFrame.bind(window);
  const milliseconds = [];
  window.requestAnimationFrame = (draw) =>
    nextFrame((now) => {
      const start = performance.now();
      draw(now);
      milliseconds.push(performance.now() - start);
    });
  const [slider, canvas] = ['slider', 'canvas'].map((id) => document.getElementById(id));
  const { x, y, width, height } = canvas.getBoundingClientRect();
  const middle = { clientX: x + width / 2, clientY: y + height / 2 };
  const frames = 4 * (Number(slider.max) + 1);
  const start = await new Promise(nextFrame);
  for (let frame = 0; frame < frames; frame++) {
    // Between frames, as a hand would.
    await new Promise((resolve) => setTimeout(resolve));
    if (motion === 'zoom') {
      canvas.dispatchEvent(new WheelEvent('wheel', { ...middle, deltaY: frame < frames / 2 ? -10 : 10 }));
    } else if (frame % 4 === 0) {
      slider.value = frame / 4;
      slider.dispatchEvent(new Event('input'));
    }
    await new Promise(nextFrame);
  }
  window.requestAnimationFrame = nextFrame;
  return { milliseconds, perSecond: (1000 * frames) / (performance.now() - start) };
}

/** The milliseconds from the start of `work` to the frame after it. */
async function untilShown(page, work) {
  const start = performance.now();
  await work();
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  return figure(performance.now() - start);
}

async function measurePage(browser, path, deviceScaleFactor) {
  const page = await browser.newPage({ viewport: { width: 1200, height: 760 }, deviceScaleFactor });
  const [frames, waits] = [[], [await untilShown(page, () => page.goto(pathToFileURL(path).href))]];
  for (const motion of MOTIONS) {
    const { milliseconds, perSecond } = await page.evaluate(sweep, motion);
    frames.push(figure(median(milliseconds)), figure(perSecond));
  }
  for (const action of Object.values(ACTIONS)) waits.push(await untilShown(page, () => page.evaluate(action)));
  await page.close();
  return { frames, waits };
}

async function printFrames(pages) {
  const { launch } = await import('../../__tests__/package/chromium.mjs');
  let browser;
  try {
    browser = await launch();
  } catch (error) {
    return console.log(`\n- The explorer's frames: skipped (${error.message.split('\n')[0]})`);
  }
  try {
    const runs = [];
    for (const { points, path } of pages) {
      for (const ratio of PIXEL_RATIOS) {
        runs.push({ head: [count(points), ratio], ...(await measurePage(browser, path, ratio)) });
      }
    }
    const perMotion = MOTIONS.flatMap((motion) => [`${motion}: script time, median ms`, `${motion}: frames a second`]);
    printHead("The explorer's frames", 'points', 'pixel ratio', ...perMotion);
    for (const { head, frames } of runs) printRow(...head, ...frames);
    printHead("The explorer's waits, ms", 'points', 'pixel ratio', 'open', ...Object.keys(ACTIONS));
    for (const { head, waits } of runs) printRow(...head, ...waits);
  } finally {
    await browser.close();
  }
}

export async function benchPlots() {
  const columns = ['`plotScores`, s', 'SVG, MB', '`explorer`, s', 'page, MB', 'bytes for a point at an entry'];
  printHead('Drawing', 'points', ...columns);
  const pages = [];
  for (const points of POINTS.filter((points) => wanted(`plots-${points / 1000}k`))) {
    const path = join(scratchFolder(), `${points}.html`);
    const { svg, page, entries, error } = callTimed('draw', { points, path });
    if (error) {
      printRow(count(points), time({ error }));
      continue;
    }
    const costs = [svg, page].flatMap((made) => [time(made), figure(made.bytes / 1e6)]);
    printRow(count(points), ...costs, figure(page.bytes / points / entries));
    pages.push({ points, path });
  }
  if (pages.length > 0) await printFrames(pages);
}
