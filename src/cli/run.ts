// The command, from its arguments to its exit code.
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { debuglog, getSystemErrorMap } from 'node:util';
import { messageOf, ValidationError } from '../core/errors.js';
import { setWarningHandler } from '../index.js';
import { analyse } from './analysis.js';
import { applyModel } from './apply.js';
import { withGamma } from './cautions.js';
import type { Fits } from './fit.js';
import { flagOf } from './flags.js';
import { help } from './help.js';
import { locate } from './input/source.js';
import { type Account, filesOfAnalysis, filesOfApplication } from './output/files.js';
import { type Files, isEarlierResult, requireWritable, writeResults } from './output/folder.js';
import { formatFindings, printedFindings } from './output/printed.js';
import { parseFlags } from './parse-flags.js';
import { type Request, requestOf } from './request.js';
import { type Stream, Terminal } from './terminal.js';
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

/** What is known of a run from its start. */
type Start = Pick<Account, 'version' | 'arguments'>;

function explain(error: unknown): string {
  if (error instanceof ValidationError) return inFlags(error.message);
  const { errno, path } = (error ?? {}) as NodeJS.ErrnoException;
  const cause = errno === undefined ? undefined : getSystemErrorMap().get(errno)?.[1];
  if (cause) return path ? `${path}: ${cause}.` : `${cause} (${messageOf(error)}).`;
  debuglog('contrastive-pca')('%O', error);
  return `${messageOf(error)} (NODE_DEBUG=contrastive-pca shows where)`;
}

/** An estimator's error, under its name. Where its flag is, or must be, one of its own, the advice gives that one. */
function explainFailure({ kind, error }: Fits['failures'][number], request: Request): string {
  const own = [...Object.keys(request.byKind[kind.name] ?? {}), ...(withGamma(request).length > 1 ? ['gamma'] : [])];
  const text = explain(error).replace(/--[a-z\d-]+/g, (flag) => {
    const name = own.find((option) => flagOf(option) === flag);
    return name === undefined ? flag : flagOf(name, kind.name);
  });
  return request.kinds.length === 1 || text.startsWith(kind.Class.name) ? text : `${kind.Class.name}: ${text}`;
}

/** The files to write, if any, and what run.json says besides. */
interface Outcome {
  files?: Files;
  record?: object;
  errors: string[];
}

async function fitSets(request: Request, terminal: Terminal, start: Start): Promise<Outcome> {
  const analysis = await analyse(request, terminal);
  const { fits, pca, sets } = analysis;
  const errors = fits.failures.map((failure) => explainFailure(failure, request));
  if (fits.results.length === 0) return { errors: errors.slice(0, 1) };
  const account = { ...start, notes: terminal.notes, warnings: terminal.warned, errors };
  terminal.print(formatFindings(analysis));
  const files = await terminal.showing('Drawing', () => filesOfAnalysis(analysis, account));
  const record = { bySubject: Boolean(sets.subjects), findings: printedFindings(analysis), pca };
  return { files, record, errors };
}

async function applySaved(request: Request, terminal: Terminal, start: Start): Promise<Outcome> {
  const application = await applyModel(request, terminal);
  const account = { ...start, notes: terminal.notes, warnings: terminal.warned, errors: [] };
  return { files: await terminal.showing('Drawing', () => filesOfApplication(application, account)), errors: [] };
}

/** Does what is asked, and returns the exit code. */
async function serve(request: Request, terminal: Terminal, folder: string, start: Start): Promise<number> {
  const { metadata, reading, model } = request;
  const named = [...request.files, ...(metadata === undefined ? [] : [metadata])];
  const inputs = [...named.map((file) => locate(file).path), reading.features, model].flatMap((path) =>
    path === undefined ? [] : String(path),
  );
  // A slip in the last name should not cost the reading of the first file.
  for (const path of inputs) statSync(path);
  requireWritable(folder);
  if (model !== undefined && isEarlierResult(folder, model)) {
    throw new ValidationError(
      `${folder} holds the fit that made ${model}, which this run would replace. Choose another --out.`,
    );
  }

  const { files, record, errors } = await (model === undefined ? fitSets : applySaved)(request, terminal, start);
  if (files) {
    const removed = writeResults(folder, files, { ...start, warnings: terminal.warned, errors, ...record }, inputs);
    terminal.print('');
    if (removed.length > 0) terminal.print(`Removed the last run's ${removed.join(', ')}.`);
    terminal.print(
      `Open the report in a browser. The tables and pictures are beside it.\n  ${join(folder, 'report.html')}`,
    );
  }
  for (const error of errors) terminal.complain(`Error: ${error}`);
  if (files && errors.length > 0) terminal.complain("The other estimators' results were written.");
  return errors.length > 0 ? 1 : 0;
}

/** Runs the command, and returns its exit code. It throws nothing. */
export async function run(args: readonly string[], surroundings: Surroundings): Promise<number> {
  const { stdout, stderr, version, defaultOut, hasExample } = surroundings;
  const terminal = new Terminal(stdout, stderr);
  try {
    const parsed = parseFlags(args);
    if (parsed.command.help || parsed.command.version) {
      terminal.print(parsed.command.help ? help() : version);
      return 0;
    }
    const request = requestOf(parsed, hasExample);
    return await serve(request, terminal, resolve(request.out ?? defaultOut), { version, arguments: args });
  } catch (error) {
    terminal.complain(`Error: ${explain(error)}`);
    return 1;
  } finally {
    setWarningHandler(null);
  }
}
