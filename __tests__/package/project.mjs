// Makes empty projects in a temporary folder, and installs the library into them as a user would.
import { execFileSync, spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), 'contrastive-pca-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

/** What an ES module bundle for Node starts with. It is the manual's own, so that this is known to work. */
export const BANNER = readFileSync(join(ROOT, 'docs/backends.md'), 'utf8').match(/--banner:js="(.*)"/)[1];

/** Runs a program that must succeed, and returns all that it printed. */
export function run(cwd, program, ...args) {
  const { status, stdout, stderr, error } = spawnSync(program, args, { cwd, encoding: 'utf8', timeout: 900_000 });
  if (status !== 0) throw new Error(`${program} ${args.join(' ')} failed:\n${error ?? ''}${stdout}${stderr}`);
  return stdout + stderr;
}

/** A tool from this repository's own dependencies. */
export const tool = (name) => join(ROOT, 'node_modules/.bin', name);

/** The path of a fresh tarball. */
export function pack() {
  const output = execFileSync('npm', ['pack', '--silent', '--pack-destination', scratch], {
    cwd: ROOT,
    encoding: 'utf8',
  });
  return join(scratch, output.trim().split('\n').at(-1));
}

/** A project with the files of `template`, a folder beside this one, and with the library installed from `source`. */
export function project(template, source) {
  const folder = mkdtempSync(join(scratch, template));
  cpSync(new URL(template, import.meta.url), folder, { recursive: true });
  const example = readFileSync(join(ROOT, 'dist/esm/src/data/example.js'), 'utf8');
  writeFileSync(join(folder, 'classic-data.mjs'), `${example}\nexport { exampleData as classicData };\n`);
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ private: true }));
  run(folder, 'npm', 'install', '--prefer-offline', source);
  return folder;
}
