// The command, from its arguments to its exit code.
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { debuglog, getSystemErrorMap } from 'node:util';
import { messageOf, ValidationError } from '../core/errors.js';
import { formatCount, plural } from '../core/format.js';
import { getBackend, setWarningHandler } from '../index.js';
import { fitAll, type Result } from './fit.js';
import { help } from './help.js';
import { readSets } from './input/sets.js';
import { locate } from './input/source.js';
import { filesOf } from './output/files.js';
import { requireWritable, writeResults } from './output/folder.js';
import { formatReport, gatherFindings } from './output/report.js';
import { parseFlags } from './parse-flags.js';
import { type Request, requestOf } from './request.js';
import { type Stream, Terminal } from './terminal.js';
import { Warnings } from './warnings.js';
import { inFlags } from './wording.js';

/** What the command runs in. */
export interface Surroundings {
  stdout: Stream;
  stderr: Stream;
  version: string;
  /** The folder of the results, without `--out`. */
  defaultOut: string;
  /** Whether no file means the built-in example. */
  hasExample: boolean;
}

/** Why the command's defaults are not the library's, for those that are in use. */
function reasonFor(results: Result[]): string[] {
  const settings = results.map(({ model }) => model.summary().settings);
  const used = [
    ...(settings.some(({ alphaSelection }) => alphaSelection === 'ratio') ? ['α by the ratio'] : []),
    ...(settings.some(({ shrinkage }) => shrinkage === 'auto') ? ['automatic shrinkage'] : []),
  ];
  if (used.length === 0) return [];
  return [
    `Fitted with ${used.join(' and ')}: on real data, such components hold on new rows`,
    "more often than those of the original packages' defaults.",
  ];
}

function notesOn(results: Result[]): string[] {
  const hasCluster = results.some(({ kind }) => kind.takesRest);
  const onCluster =
    'CCPCA looks for what shifts the cluster, not for what spreads it, so its specificity may well be low.';
  return [...(hasCluster ? [onCluster] : []), ...reasonFor(results)];
}

async function analyse(request: Request, terminal: Terminal, folder: string, record: object): Promise<void> {
  const { files: named, metadata, reading } = request;
  const inputs = [...named.map((file) => locate(file).path), metadata, reading.features].flatMap((path) =>
    path === undefined ? [] : String(path),
  );
  // A slip in the last name should not cost the reading of the first file.
  for (const path of inputs) statSync(path);
  requireWritable(folder);
  const warnings = new Warnings(terminal);
  setWarningHandler(warnings.show);

  const sets = await readSets(request, terminal);
  const [rows, features] = sets.target.shape;
  const backgroundRows = sets.backgrounds.map(({ shape }) => formatCount(shape[0])).join(' + ');
  terminal.say(
    `${formatCount(rows)} target and ${backgroundRows} background rows of ${plural(features, 'feature')}, on ${getBackend()}.`,
  );
  const results = await fitAll(sets, request, terminal, warnings);

  const findings = await terminal.showing('Measuring', () => gatherFindings(results));
  terminal.say(['', formatReport(findings), ...notesOn(results)].join('\n'));
  const files = await terminal.showing('Drawing', () => filesOf(results));
  const removed = writeResults(folder, files, { ...record, warnings: terminal.warned, findings }, inputs);
  const isPicture = (name: string): boolean => /\.(svg|html)$/.test(name);
  const names = Object.keys(files);
  terminal.say(
    ['\nOpen these in a browser:', ...names.filter(isPicture).map((name) => join(folder, name))].join('\n  '),
  );
  terminal.say(`Beside them: ${names.filter((name) => !isPicture(name)).join(', ')} and run.json.`);
  if (removed.length > 0) terminal.say(`Removed the last run's ${removed.join(', ')}.`);
}

function explain(error: unknown): string {
  if (error instanceof ValidationError) return inFlags(error.message);
  const { errno, path } = (error ?? {}) as NodeJS.ErrnoException;
  const cause = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  if (cause) return path ? `${path}: ${cause}.` : `${cause} (${messageOf(error)}).`;
  debuglog('contrastive-pca')('%O', error);
  return `${messageOf(error)} (NODE_DEBUG=contrastive-pca shows where)`;
}

/** Runs the command, and returns its exit code. It throws nothing. */
export async function run(args: readonly string[], surroundings: Surroundings): Promise<number> {
  const { stdout, stderr, version, defaultOut, hasExample } = surroundings;
  const terminal = new Terminal(stdout, stderr);
  try {
    const parsed = parseFlags(args);
    if (parsed.command.help || parsed.command.version) terminal.say(parsed.command.help ? help() : version);
    else {
      const request = requestOf(parsed, hasExample);
      await analyse(request, terminal, resolve(request.out ?? defaultOut), { version, arguments: args });
    }
    return 0;
  } catch (error) {
    terminal.complain(`Error: ${explain(error)}`);
    return 1;
  } finally {
    setWarningHandler(null);
  }
}
