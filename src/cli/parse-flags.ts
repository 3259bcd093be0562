// From the words of a command line to options by name.
import { parseArgs } from 'node:util';
import { describeValue, messageOf, ValidationError } from '../core/errors.js';
import { checkOptions, text } from '../core/options.js';
import { KINDS, type Options } from './estimators.js';
import { type Flag, flagOf, FLAGS, type Form, namesOf } from './flags.js';

/** The flags that were given, by owner, and the other words. */
export type Parsed = Record<Flag['owner'], Options> & {
  files: string[];
  /** The options that are meant for one estimator, by its name. */
  byKind: Record<string, Options>;
};

/** What other tools call the flags. */
const ADVICE = {
  seed: '--random-state',
  output: '--out',
  sheet: '--key',
  layer: '--key',
  sep: '--delimiter',
  threads: '--workers',
  raw: 'Use "--counts" for raw counts, or "--key raw" for that part of an .h5ad file.',
};

const WORDS = new Map(Object.entries({ true: true, false: false, null: null }));

function valueOf(word: string): unknown {
  if (WORDS.has(word)) return WORDS.get(word);
  return word.trim() === '' || Number.isNaN(Number(word)) ? word : Number(word);
}

const columnOf = (word: string): string | number => (/^\d+$/.test(word) ? Number(word) : word);
const listOf = (words: string): string[] => words.split(',').map((word) => word.trim());

/** The forms that give a list add to it when their flag comes again. */
const READ: Record<Form, (word: string, before: unknown[]) => unknown> = {
  switch: valueOf,
  text: (word) => (word === '\\t' ? '\t' : word),
  texts: (words, before) => [...before, ...listOf(words)],
  repeated: (word, before) => [...before, word],
  // "3," is a list of one.
  value: (words) => (words.includes(',') ? listOf(words).filter(Boolean).map(valueOf) : valueOf(words)),
  column: (word) => (word === 'false' ? false : columnOf(word)),
  columns: (words, before) => [...before, ...listOf(words).map(columnOf)],
};
const LISTS: readonly Form[] = ['texts', 'repeated', 'columns'];

/** An estimator's flag may start with its name, as `--pcpca-gamma` does. SCPCA alone has `--clusters`. */
const MEANINGS = new Map<string, { name: string; kind?: string }>([
  ...KINDS.flatMap(({ name: kind }) =>
    namesOf('estimator')
      .filter((name) => name !== 'clusters')
      .map((name) => [flagOf(name, kind), { name, kind }] as const),
  ),
  ...[...FLAGS.keys()].map((name) => [flagOf(name), { name }] as const),
]);

const isSwitch = (flag: string): boolean => FLAGS.get(MEANINGS.get(flag)?.name ?? '')?.form === 'switch';

function refuseUnknown(flag: string): never {
  const known = Object.fromEntries([...FLAGS.keys()].map((name) => [flagOf(name), text]));
  let message = '';
  try {
    checkOptions('The command', { [flag]: '' }, known, ADVICE);
  } catch (error) {
    message = messageOf(error);
  }
  throw new ValidationError(message.replace(/The options are .*/, '--help lists them.'));
}

/** Reads the words after the command's name. Only the flags' names and forms are checked here. */
export function parseFlags(args: readonly string[]): Parsed {
  const options = Object.fromEntries(
    [...MEANINGS.keys()].map((flag) => [flag.slice(2), { type: isSwitch(flag) ? 'boolean' : 'string' }]),
  ) as Record<string, { type: 'boolean' | 'string' }>;
  // Strict parsing would refuse a negative number as a value.
  const { tokens } = parseArgs({ args: [...args], options, strict: false, tokens: true });
  const parsed: Parsed = { command: {}, reader: {}, estimator: {}, files: [], byKind: {} };
  for (let at = 0; at < tokens.length; at++) {
    const [token, next] = [tokens[at], tokens.at(at + 1)];
    if (token.kind === 'positional') parsed.files.push(token.value);
    if (token.kind !== 'option') continue;
    const given = token.rawName === '-h' ? '--help' : token.rawName;
    const positive = given.replace(/^--no-/, '--');
    const isNegated = positive !== given && isSwitch(positive);
    const { name, kind } = MEANINGS.get(isNegated ? positive : given) ?? refuseUnknown(given);
    const { owner, form } = FLAGS.get(name) as Flag;

    let word = token.value;
    if (form === 'switch') {
      if (word === undefined && next?.kind === 'positional' && /^(true|false)$/.test(next.value)) {
        word = next.value;
        at++;
      }
      if (word !== undefined && (isNegated || !/^(true|false)$/.test(word))) {
        throw new ValidationError(`${given} takes no value; got ${describeValue(word)}.`);
      }
      word ??= String(!isNegated);
    } else if (!word || (!token.inlineValue && word.startsWith('--'))) {
      throw new ValidationError(`${given} needs a value.`);
    }
    const into = kind === undefined ? parsed[owner] : (parsed.byKind[kind] ??= {});
    const before = into[name];
    if (before !== undefined && !LISTS.includes(form)) {
      throw new ValidationError(`${flagOf(name, kind)} is given twice.`);
    }
    into[name] = READ[form](word, (before ?? []) as unknown[]);
  }
  return parsed;
}
