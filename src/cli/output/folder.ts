// The output folder, which changes all at once or not at all.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { ValidationError } from '../../core/errors.js';
import { isNestedTooDeeply } from '../../core/json.js';

/** Each file's text or bytes, or the pieces of its text, by its name. */
export type Files = Record<string, string | Uint8Array | Iterable<string>>;

/** The record of a run. Its list of files tells the next run which ones are results. */
const RECORD = 'run.json';
const SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;

const digestOf = (content: Uint8Array): string => createHash('sha256').update(content).digest('hex');
const entryAt = (path: string): fs.Stats | undefined => fs.lstatSync(path, { throwIfNoEntry: false });

/** Throws unless the folder, an absolute path, can be written or made. It is asked before the work, and changes nothing. */
export function requireWritable(folder: string): void {
  let nearest = folder;
  while (!fs.existsSync(nearest) && dirname(nearest) !== nearest) nearest = dirname(nearest);
  if (!fs.statSync(nearest).isDirectory()) throw new ValidationError(`--out needs a folder, and ${nearest} is a file.`);
  fs.accessSync(nearest, fs.constants.W_OK | fs.constants.X_OK);
}

/** The files that the last run wrote, and that nobody has changed since. */
function earlierResults(folder: string): string[] {
  let listed: [string, unknown][];
  try {
    const text = fs.readFileSync(join(folder, RECORD), 'utf8');
    listed = isNestedTooDeeply(text) ? [] : Object.entries(JSON.parse(text).sha256);
  } catch {
    // Without a record, no file is known to be ours.
    return [];
  }
  const isUnchanged = ([name, digest]: [string, unknown]): boolean =>
    name === basename(name) &&
    Boolean(entryAt(join(folder, name))?.isFile()) &&
    digestOf(fs.readFileSync(join(folder, name))) === digest;
  return listed.filter(isUnchanged).map(([name]) => name);
}

function isAmong(path: string, inputs: readonly string[]): boolean {
  const own = entryAt(path);
  const isSame = (input?: fs.Stats): boolean => input?.ino === own?.ino && input?.dev === own?.dev;
  return own !== undefined && inputs.some((input) => isSame(fs.statSync(input, { throwIfNoEntry: false })));
}

/** Whether a file is one of the results of the last run in the folder. */
export function isEarlierResult(folder: string, path: string): boolean {
  return earlierResults(folder).some((name) => isAmong(join(folder, name), [path]));
}

/** Writes a file, and returns its checksum. */
function writeFile(path: string, content: Files[string]): string {
  const hash = createHash('sha256');
  const file = fs.openSync(path, 'w');
  try {
    for (const piece of typeof content === 'string' || ArrayBuffer.isView(content) ? [content] : content) {
      fs.writeFileSync(file, piece);
      hash.update(piece);
    }
  } finally {
    fs.closeSync(file);
  }
  return hash.digest('hex');
}

/** Writes beside the old files, and then only renames. If a step fails, the renames are undone. */
function replace(folder: string, files: Files, record: object, outdated: string[]): void {
  const stage = fs.mkdtempSync(join(folder, '.contrastive-pca-'));
  const moves: [string, string][] = [];
  const move = (from: string, to: string): void => {
    fs.renameSync(from, to);
    moves.unshift([from, to]);
  };
  try {
    const written = Object.entries(files).map(([name, content]) => [name, writeFile(join(stage, name), content)]);
    writeFile(join(stage, RECORD), `${JSON.stringify({ ...record, sha256: Object.fromEntries(written) }, null, 2)}\n`);
    for (const name of outdated) move(join(folder, name), join(stage, `${name}.old`));
    for (const name of [...Object.keys(files), RECORD]) move(join(stage, name), join(folder, name));
  } catch (error) {
    // Should this fail too, the stage stays, with the old files in it.
    for (const [from, to] of moves) fs.renameSync(to, from);
    fs.rmSync(stage, { recursive: true });
    throw error;
  }
  fs.rmSync(stage, { recursive: true });
}

/**
 * Writes the files and the `record`, and removes the last run's results that these don't replace, whose names it
 * returns. Other files stay, and none of the `inputs` is touched.
 */
export function writeResults(folder: string, files: Files, record: object, inputs: readonly string[]): string[] {
  const replaced = [...Object.keys(files), RECORD].filter((name) => entryAt(join(folder, name)));
  for (const path of replaced.map((name) => join(folder, name))) {
    const kind = entryAt(path)?.isDirectory() ? 'a folder' : isAmong(path, inputs) && 'an input';
    if (kind) throw new ValidationError(`${path} is ${kind}, and a result would replace it. Choose another --out.`);
  }
  const stale = earlierResults(folder).filter((name) => !(name in files) && !isAmong(join(folder, name), inputs));

  // With a listener, a signal can't end the process between two renames.
  const hold = (): void => undefined;
  for (const signal of SIGNALS) process.on(signal, hold);
  try {
    fs.mkdirSync(folder, { recursive: true });
    replace(folder, files, record, [...replaced, ...stale]);
  } finally {
    for (const signal of SIGNALS) process.off(signal, hold);
  }
  return stale;
}
