// Joins the command to its process. Ctrl-C is left to end the process at once, which a handler could not do while a
// large file is read: nothing is on disk before the last step.
import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ranInNewProcess } from './restart.js';
import { run } from './run.js';

/** Runs the command on this process's arguments. `folder` is where the user's paths start. */
export async function main(entry: { folder: string; defaultOut: string; hasExample: boolean }): Promise<void> {
  if (await ranInNewProcess()) return;
  const { argv, stdout, stderr } = process;
  // A reader that stops early, as `head` does, is no reason to lose the results.
  for (const stream of [stdout, stderr]) stream.on('error', () => undefined);
  const { version } = JSON.parse(readFileSync(join(__dirname, '../../../../package.json'), 'utf8'));
  const defaultOut = resolve(entry.defaultOut);
  process.chdir(entry.folder);
  process.exitCode = await run(argv.slice(2), { stdout, stderr, version, defaultOut, hasExample: entry.hasExample });
}
