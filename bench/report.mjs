import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';

export const pathOf = (file) => fileURLToPath(new URL(file, import.meta.url));
export const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
export const figure = (value) => String(Number(value.toPrecision(value >= 100 ? 3 : 2)));
export const megabytes = (bytes) => (bytes / 1e6).toFixed(0);

/** Prints a row of a Markdown table. */
export const printRow = (...cells) => console.log(`| ${cells.join(' | ')} |`);

export function printHead(title, ...cells) {
  console.log(`\n## ${title}\n`);
  printRow(...cells);
  printRow(...cells.map(() => '---'));
}

/** Our time and memory on one job, from a fresh process. */
export function measure({ shape, estimator, options }, mode) {
  const args = [pathOf('measure.mjs'), JSON.stringify({ shape, estimator, options }), mode];
  const result = JSON.parse(execFileSync(process.execPath, args, { encoding: 'utf8' }));
  return { ...result, seconds: median(result.seconds) };
}
