// What the user asks for, checked as far as that can be done before any file is read.
import { ASYNC_RULES } from '../backend/run-async.js';
import { describeValue, messageOf, ValidationError } from '../core/errors.js';
import { checkDataOptions, type DataOptions } from '../io/data-options.js';
import { either, integer, oneOf, real, requireValue } from '../core/options.js';
import { DEFAULT_KINDS, type Kind, KINDS, makeModel, type Options, ownName } from './estimators.js';
import { flagOf } from './flags.js';
import { USAGE } from './help.js';
import type { Parsed } from './parse-flags.js';

/** The command's own flags. */
interface CommandFlags {
  split?: string;
  target?: string[];
  background?: string[];
  metadata?: string;
  /** The column that joins the sheet to the data: one name for both, or the data's and then the sheet's. */
  joinOn?: string[];
  labels?: string;
  subjects?: string;
  subjectPattern?: string;
  intersect?: boolean;
  counts?: boolean;
  topVariance?: number | 'all';
  impute?: 'median' | 'mean' | number;
  folds?: number;
  stability?: boolean;
  /** A saved model to apply, in place of a fit. */
  model?: string;
  workers?: number;
  out?: string;
}

/** One run of the command. Without `files`, it fits the built-in example. */
export interface Request extends CommandFlags {
  files: string[];
  reading: DataOptions;
  /** The estimators. The first one leads. */
  kinds: Kind[];
  /** The options for every estimator that has them. */
  options: Options;
  /** The options for one estimator, by its name. */
  byKind: Record<string, Options>;
  /** The column of SCPCA's known groups. */
  clusters?: string;
}

const RULES = {
  topVariance: either(integer(1), oneOf('all')),
  impute: either(
    oneOf('median', 'mean'),
    real('that is finite', () => true),
  ),
  folds: either(oneOf(0), integer(2)),
  workers: ASYNC_RULES.workers,
};

function kindsOf(names: string[]): Kind[] {
  return [...new Set(names)].map((name) => {
    const bare = (word: string): string => word.toLowerCase().replace(/[_-]/g, '');
    const kind = KINDS.find((one) => bare(one.name) === bare(name));
    if (kind) return kind;
    const known = KINDS.map((one) => one.name).join(', ');
    throw new ValidationError(`There is no estimator ${describeValue(name)}. Choose from ${known}.`);
  });
}

/** The options that are given for an estimator. Its own flags win over those for all. */
export function optionsFor({ name }: Kind, { options, byKind }: Pick<Request, 'options' | 'byKind'>): Options {
  return { ...options, ...byKind[name] };
}

/** Refuses a flag that none of the estimators would use. */
function requireUsed(given: Pick<Request, 'options' | 'byKind'>, kinds: Kind[]): void {
  const takers = (name: string, among: readonly Kind[]): string[] =>
    among.filter((kind) => ownName(kind, name, optionsFor(kind, given)) !== null).map((kind) => kind.name);
  for (const name of Object.keys(given.options)) {
    if (takers(name, kinds).length > 0) continue;
    const [chosen, able] = [kinds.map((kind) => kind.name), takers(name, KINDS)].map((names) => names.join(' or '));
    throw new ValidationError(`${flagOf(name)} has no effect on ${chosen} here. It goes with --estimator ${able}.`);
  }
  for (const [owner, options] of Object.entries(given.byKind)) {
    const name = Object.keys(options).find((option) => !takers(option, kinds).includes(owner));
    if (name === undefined) continue;
    const reason = takers(name, KINDS).includes(owner)
      ? `needs --estimator ${owner}`
      : `has no effect on ${owner} here`;
    throw new ValidationError(`${flagOf(name, owner)} ${reason}.`);
  }
}

function requirePattern(pattern: string): void {
  try {
    new RegExp(pattern);
  } catch (error) {
    throw new ValidationError(`--subject-pattern needs a regular expression, such as '^(.+)_'. ${messageOf(error)}.`);
  }
}

/** The command's flags that still mean something when nothing is fitted. */
const WITH_MODEL = ['model', 'metadata', 'joinOn', 'labels', 'read', 'workers', 'out'];

function requireApplying({ command, estimator, byKind, files }: Parsed): void {
  const model = String(command.model);
  if (KINDS.some(({ name }) => name === model.split(',')[0])) {
    throw new ValidationError(`--model takes a saved model, such as output/model.json. Use --estimator ${model}.`);
  }
  const [stray] = [
    ...[...Object.keys(command).filter((name) => !WITH_MODEL.includes(name)), ...Object.keys(estimator)].map((name) =>
      flagOf(name),
    ),
    ...Object.entries(byKind).map(([kind, options]) => flagOf(Object.keys(options)[0], kind)),
  ];
  if (stray) throw new ValidationError(`${stray} does not go with --model, which applies a model as it was saved.`);
  if (files.length !== 1) throw new ValidationError(`--model takes one file of new rows; got ${files.length}.`);
}

function readingOf(json: unknown, flags: Options): DataOptions {
  let parsed: DataOptions;
  try {
    parsed = JSON.parse(String(json ?? '{}'));
  } catch (error) {
    throw new ValidationError(`--read needs JSON, such as '{"decimal":","}'. ${messageOf(error)}.`);
  }
  return checkDataOptions({ ...checkDataOptions(parsed), ...flags });
}

function requireSets({ files, split, target, background }: Request): void {
  const refuse = (reason: string): never => {
    throw new ValidationError(`${reason}\n${USAGE}\n--help lists the options.`);
  };
  if (split === undefined) {
    if (target || background) refuse('--target and --background are values of the column that --split names.');
    if (files.length < 2) refuse('Give a target and a background, or one file and --split.');
  } else if (files.length !== 1) refuse(`--split takes one file; got ${files.length}.`);
}

/** Checks the flags against each other. With `hasExample`, no file means the built-in example. */
export function requestOf(parsed: Parsed, hasExample: boolean): Request {
  const { command, reader, estimator, byKind, files } = parsed;
  if (command.model !== undefined) requireApplying(parsed);
  const { read, estimator: names = DEFAULT_KINDS, example, ...flags } = command;
  for (const [name, rule] of Object.entries(RULES)) {
    if (flags[name] !== undefined) requireValue(flagOf(name), flags[name], rule);
  }
  if (KINDS.some(({ name }) => name === estimator.method)) {
    throw new ValidationError(`--method is gcPCA's version, such as v4.1. Use --estimator ${estimator.method}.`);
  }
  const { joinOn, metadata, subjectPattern } = flags as CommandFlags;
  if (subjectPattern !== undefined) requirePattern(subjectPattern);
  if (joinOn && metadata === undefined) throw new ValidationError('--join-on needs --metadata, the sheet to join.');
  if (joinOn && joinOn.length > 2) {
    throw new ValidationError("--join-on takes one column, or two: the data's and then the sheet's.");
  }
  const kinds = kindsOf(names as string[]);
  requireUsed({ options: estimator, byKind }, kinds);
  const { clusters, ...options } = estimator as Options & { clusters?: string };
  for (const kind of kinds) makeModel(kind, optionsFor(kind, { options, byKind }));
  const request: Request = { ...flags, files, reading: readingOf(read, reader), kinds, options, byKind, clusters };

  if (request.model !== undefined) return request;
  if (example && files.length > 0) throw new ValidationError('--example takes no file.');
  if (files.length > 0 || !(example || hasExample)) requireSets(request);
  else {
    const forFiles = ['split', 'target', 'background', 'metadata', 'read', 'intersect'].filter((name) => command[name]);
    const [stray] = [...forFiles, ...Object.keys(reader)];
    if (stray) throw new ValidationError(`${flagOf(stray)} needs a file; the built-in example reads none.`);
  }
  return request;
}
